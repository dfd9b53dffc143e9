"""The whole rc_visard: a source, the nodes and the GigE Vision device, joined."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Self

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Command, Enumeration, Node, numbered
from gvsp_server import __version__
from gvsp_server.gige.bindings import Binding, attribute, fixed
from gvsp_server.gige.chunks import Chunks
from gvsp_server.gige.device import DEFAULT_LINK_SPEED_MBIT, Device
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.identity import Identity, mac_for
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.link import Link
from gvsp_server.gige.own_interface import OwnInterface
from gvsp_server.gige.server import Server
from gvsp_server.health import Health
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.components import Components
from gvsp_server.sensor.delivery import Buffer, Delivery
from gvsp_server.sensor.dynamics.dynamics import Dynamics
from gvsp_server.sensor.features.chunks import rc_visard_chunks
from gvsp_server.sensor.features.delivery import delivery_features
from gvsp_server.sensor.features.digital_io import digital_io_features
from gvsp_server.sensor.features.image_format import image_format_features
from gvsp_server.sensor.features.parameters import parameter_features
from gvsp_server.sensor.features.scan3d import scan3d_features
from gvsp_server.sensor.hand_eye.node import HandEyeCalibration
from gvsp_server.sensor.io_control import IoControl
from gvsp_server.sensor.licence import Licence
from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.sensor.matching_parameters import CATEGORY as DEPTH_CATEGORY
from gvsp_server.sensor.models import DEFAULT_SERIAL, DEFAULT_USER_NAME, FIRMWARE_VERSION, MAX_FPS, VENDOR, Model
from gvsp_server.sensor.node import Node as SensorNode
from gvsp_server.sensor.previews import Previews
from gvsp_server.sensor.stereo_calibration.node import CameraCalibration
from gvsp_server.sensor.system.folder import StateFolder
from gvsp_server.sources.source import Head, Source


def head_of(model: Model) -> Head:
    return Head(model.baseline_mm / 1000, model.colour)


def identity_of(
    model: Model, serial: str = DEFAULT_SERIAL, *, vendor: str = VENDOR, name: str | None = None, mac: str | None = None
) -> Identity:
    info = f"Software camera, gvsp-server {__version__}"
    return Identity(vendor, name or model.name, FIRMWARE_VERSION, info, serial, mac or mac_for(serial))


@dataclass(frozen=True)
class Hardware:
    """What no reboot changes."""

    model: Model
    source: Source
    identity: Identity
    interface: Interface
    max_fps: float = MAX_FPS
    link_speed_mbit: int = DEFAULT_LINK_SPEED_MBIT
    clock_offset_s: float = 0.0
    own_interface: OwnInterface | None = None
    link: Link = field(default_factory=Link)
    features: tuple[Binding, ...] = ()
    """The user's own."""


_EVERYTHING = Licence()


class Sensor:
    """The device from one boot to the next. Making one opens no socket; it runs inside a `with` block."""

    def __init__(
        self,
        hardware: Hardware,
        licence: Licence = _EVERYTHING,
        user_name: str = DEFAULT_USER_NAME,
        folder: StateFolder | None = None,
    ) -> None:
        self.hardware, self.licence = hardware, licence
        self.source, colour = hardware.source, hardware.model.colour
        self.device = device = Device(
            hardware.identity,
            hardware.interface,
            user_name=user_name,
            link_speed_mbit=hardware.link_speed_mbit,
            clock_offset_s=hardware.clock_offset_s,
        )
        self.io = IoControl(device.clock.now_ns, is_licensed=licence.iocontrol)
        self.camera = StereoCamera(self.source, device, self.io, colour=colour, max_fps=hardware.max_fps)
        is_stereo, self.calibration = self.source.is_stereo, None
        if is_stereo:
            self.camera.rectification.restore(folder, hardware.model.name)
            self.calibration = CameraCalibration(self.camera, may_self_calibrate=licence.self_calibration)
        matching = StereoMatching(lambda: self.camera.geometry, self.camera.stage, self.io) if is_stereo else None
        if matching and not licence.stereo_plus:
            matching.do_without_stereo_plus()
        self.dynamics = Dynamics(self.camera, device, hardware.link, licence)
        self.hand_eye = HandEyeCalibration(self.camera, folder)
        nodes = self.camera, matching, self.io, *self.dynamics.nodes, self.hand_eye, self.calibration
        self.nodes: dict[str, SensorNode] = {node.name: node for node in nodes if node}
        """Also those without a licence, which do no work."""
        self.matching = matching if licence.stereo else None
        self._nodes = [node for node in (self.camera, self.matching) if node]
        for node in self._nodes:
            node.healths.append(node.stage.health)
        self.components = Components(self.camera, self.matching, colour=colour, is_stereo=self.source.is_stereo)
        self.chunks = Chunks[Buffer](rc_visard_chunks(self.components, self.matching, is_test=self.camera.is_test))
        self.delivery = Delivery(device, self.components, self.chunks)
        self.is_parameter_lock_disabled = False

        device.acquisition.content = self.components.in_words
        device.control.on_release.append(self.chunks.enable_all)
        self.camera.consumers.append(self.delivery)
        if self.matching:
            self.camera.consumers.append(self.matching)
            self.camera.gatherer = self.matching
            self.matching.consumers.append(self.delivery)
            self.matching.is_client_losing = lambda: device.stream.has_resent
            device.acquisition.on_change.append(self.matching.changed)
        self.previews = Previews(device, self.camera, self.matching, self.delivery)
        self.device.describe(self._features())
        self._running = ExitStack()

    @property
    def is_ready(self) -> bool:
        """Whether every component would come at once. Control works before that."""
        return all(node.stage.is_prepared for node in self._nodes)

    @property
    def is_starting(self) -> bool:
        """False once it is ready, or has failed to become so."""
        return any(node.stage.is_preparing for node in self._nodes)

    @property
    def locked_by(self) -> Endpoint | None:
        """The GigE Vision client that keeps the parameters which it shares with the REST API to itself."""
        return None if self.is_parameter_lock_disabled else self.device.control.primary

    @property
    def healths(self) -> list[Health]:
        of_nodes = dict.fromkeys(health for node in self.nodes.values() for health in node.healths)
        return [*of_nodes, self.previews.health, *self.device.healths]

    def is_up(self, node: SensorNode) -> bool:
        return (self.matching if self.matching and node is self.matching else self.camera).stage.is_prepared

    def is_licensed(self, node: SensorNode) -> bool:
        return self.licence.permits(node.name)

    def wait_until_ready(self) -> None:
        for node in self._nodes:
            node.stage.wait_until_prepared()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            server = Server(self.device, self.hardware.own_interface, self.hardware.link)
            self.camera.stage.start()
            stack.callback(self.camera.stage.stop)
            stack.callback(self.camera.pairs.snapshots.close)
            if self.matching:
                self.matching.stage.start()
                stack.callback(self.matching.close)
            if self.calibration:
                self.calibration.start()
                stack.callback(self.calibration.close)
            self.dynamics.start()
            stack.callback(self.dynamics.close)
            stack.callback(server.close)  # first, since a stage that compiles is slow to stop
            self._running = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()

    def _features(self) -> Iterator[Node | Binding]:
        doc = "Whether start-up is complete. Before that, images may be slow to come."
        ready = Boolean(name="RcSystemReady", doc=doc, category=Category.DEVICE, is_standard=False)
        yield Binding(ready, lambda: self.is_ready)
        doc = "Whether the REST API may change parameters while a client has control."
        unlock = Boolean(name="RcParamLockDisable", doc=doc, category=Category.DEVICE, is_standard=False)
        yield attribute(unlock, self, "is_parameter_lock_disabled")
        yield from image_format_features(self.components)
        yield from delivery_features(self.delivery)
        doc = "The channels that Gain acts on."
        yield fixed(Enumeration(name="GainSelector", doc=doc, category=Category.ANALOG, entries=numbered("All")), "All")
        for node in self._nodes:
            yield from parameter_features(node, colour=self.hardware.model.colour)
        if self.matching:
            doc = "Computes one depth image in the single-frame modes."
            trigger = Command(name="DepthAcquisitionTrigger", doc=doc, category=DEPTH_CATEGORY, is_standard=False)
            yield Binding(trigger, None, self.matching.acquisition_trigger)
        yield from scan3d_features(self.components)
        yield from digital_io_features(self.io)
        yield from self.chunks.features()
        yield from self.hardware.features
