"""The whole rc_visard: a source, the nodes and the GigE Vision device, joined."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Self

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Enumeration, Node, numbered
from gvsp_server import __version__
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.gige.device import DEFAULT_LINK_SPEED_MBIT, Device
from gvsp_server.gige.identity import Identity, mac_for
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.server import Server
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.components import Components
from gvsp_server.sensor.features.image_format import image_format_features
from gvsp_server.sensor.features.parameters import parameter_features
from gvsp_server.sensor.features.scan3d import scan3d_features
from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.sensor.models import DEFAULT_SERIAL, DEFAULT_USER_NAME, FIRMWARE_VERSION, MAX_FPS, VENDOR, Model
from gvsp_server.sources.source import Head, Source


def head_of(model: Model) -> Head:
    return Head(model.baseline_mm / 1000, model.colour)


def identity_of(
    model: Model, serial: str = DEFAULT_SERIAL, *, vendor: str = VENDOR, name: str | None = None, mac: str | None = None
) -> Identity:
    info = f"Software camera, gvsp-server {__version__}"
    return Identity(vendor, name or model.name, FIRMWARE_VERSION, info, serial, mac or mac_for(serial))


class Sensor:
    """Making one opens no socket. It runs, and is on the network, inside a `with` block."""

    def __init__(
        self,
        model: Model,
        source: Source,
        identity: Identity,
        interface: Interface,
        *,
        max_fps: float = MAX_FPS,
        link_speed_mbit: int = DEFAULT_LINK_SPEED_MBIT,
    ) -> None:
        self.model = model
        self.source = source
        self.device = Device(identity, interface, user_name=DEFAULT_USER_NAME, link_speed_mbit=link_speed_mbit)
        self.camera = StereoCamera(source, self.device.clock, max_fps)
        self.matching = StereoMatching(self.camera.geometry, self.camera.stage) if source.is_stereo else None
        self._nodes = [node for node in (self.camera, self.matching) if node]
        self.components = Components(self.device, self.camera, self.matching, model.colour)
        self.camera.consumers.append(self.components)
        if self.matching:
            self.camera.consumers.append(self.matching)
            self.matching.consumers.append(self.components)
        self.device.describe(self._features())
        self._running = ExitStack()

    @property
    def is_ready(self) -> bool:
        """Whether every component would come at once. Control works before that."""
        return all(node.stage.is_prepared for node in self._nodes)

    def wait_until_ready(self) -> None:
        for node in self._nodes:
            node.stage.wait_until_prepared()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.callback(Server(self.device).close)
            self.camera.stage.start()
            stack.callback(self.camera.stage.stop)
            if self.matching:
                self.matching.stage.start()
                stack.callback(self.matching.close)
            self._running = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()

    def _features(self) -> Iterator[Node | Binding]:
        doc = "Whether start-up is complete. Before that, images may be slow to come."
        ready = Boolean(name="RcSystemReady", doc=doc, category=Category.DEVICE, is_standard=False)
        yield Binding(ready, lambda: self.is_ready)
        yield from image_format_features(self.components)
        doc = "The channels that Gain acts on."
        yield fixed(Enumeration(name="GainSelector", doc=doc, category=Category.ANALOG, entries=numbered("All")), "All")
        for node in self._nodes:
            yield from parameter_features(node, colour=self.model.colour)
        yield from scan3d_features(self.components, self.camera.geometry)
        doc = "Whether the clock follows a PTP master. This device has no PTP."
        yield fixed(Boolean(name="GevIEEE1588", doc=doc, category=Category.TRANSPORT_LAYER), False)
