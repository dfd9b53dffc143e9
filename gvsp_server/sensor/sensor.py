"""The whole rc_visard: a source, the nodes and the GigE Vision device, joined."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Self

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Command, Enumeration, Node, numbered
from gvsp_server import __version__
from gvsp_server.gige.bindings import Binding, attribute, fixed
from gvsp_server.gige.chunks import Chunks
from gvsp_server.gige.device import DEFAULT_LINK_SPEED_MBIT, Device
from gvsp_server.gige.identity import Identity, mac_for
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.server import Server
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.components import Components
from gvsp_server.sensor.delivery import Buffer, Delivery
from gvsp_server.sensor.features.chunks import rc_visard_chunks
from gvsp_server.sensor.features.delivery import delivery_features
from gvsp_server.sensor.features.digital_io import digital_io_features
from gvsp_server.sensor.features.image_format import image_format_features
from gvsp_server.sensor.features.parameters import parameter_features
from gvsp_server.sensor.features.scan3d import scan3d_features
from gvsp_server.sensor.io_control import IoControl
from gvsp_server.sensor.matching import CATEGORY as DEPTH_CATEGORY
from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.sensor.models import DEFAULT_SERIAL, DEFAULT_USER_NAME, FIRMWARE_VERSION, MAX_FPS, VENDOR, Model
from gvsp_server.sources.pattern import PatternSource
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
        clock_offset_s: float = 0.0,
        owns_interface: bool = False,
    ) -> None:
        self.model = model
        self.source = source
        self._owns_interface = owns_interface
        self.device = device = Device(
            identity,
            interface,
            user_name=DEFAULT_USER_NAME,
            link_speed_mbit=link_speed_mbit,
            clock_offset_s=clock_offset_s,
        )
        self.io = IoControl(time.monotonic_ns)
        self.camera = StereoCamera(source, device, self.io, max_fps)
        self.matching = StereoMatching(self.camera.geometry, self.camera.stage, self.io) if source.is_stereo else None
        self._nodes = [node for node in (self.camera, self.matching) if node]
        self.components = Components(self.camera, self.matching, model.colour)
        is_test = isinstance(source, PatternSource)
        self.chunks = Chunks[Buffer](rc_visard_chunks(self.components, self.matching, is_test=is_test))
        self.delivery = Delivery(device, self.components, self.chunks)
        self.is_parameter_lock_disabled = False

        device.control.on_release.append(self.chunks.enable_all)
        self.camera.consumers.append(self.delivery)
        if self.matching:
            self.camera.consumers.append(self.matching)
            self.matching.consumers.append(self.delivery)
            device.acquisition.on_change.append(self.matching.changed)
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
            stack.callback(Server(self.device, owns_interface=self._owns_interface).close)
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
        doc = "Whether other interfaces may change parameters while a client has control. This device has none."
        unlock = Boolean(name="RcParamLockDisable", doc=doc, category=Category.DEVICE, is_standard=False)
        yield attribute(unlock, self, "is_parameter_lock_disabled")
        yield from image_format_features(self.components)
        yield from delivery_features(self.delivery)
        doc = "The channels that Gain acts on."
        yield fixed(Enumeration(name="GainSelector", doc=doc, category=Category.ANALOG, entries=numbered("All")), "All")
        for node in self._nodes:
            yield from parameter_features(node, colour=self.model.colour)
        if self.matching:
            doc = "Computes one depth image in the single-frame modes."
            trigger = Command(name="DepthAcquisitionTrigger", doc=doc, category=DEPTH_CATEGORY, is_standard=False)
            yield Binding(trigger, None, self.matching.acquisition_trigger)
        yield from scan3d_features(self.components)
        yield from digital_io_features(self.io)
        yield from self.chunks.features()
