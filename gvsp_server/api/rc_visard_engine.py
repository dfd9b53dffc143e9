"""The rc_visard as `serve` runs it, with a thread in the place of the command's main loop."""

import logging
import tempfile
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from gvsp_server.api.assembly import powered
from gvsp_server.api.engine import Engine
from gvsp_server.api.last_resort import warnings_still_printed
from gvsp_server.errors import UserError
from gvsp_server.gige.bindings import Binding
from gvsp_server.gige.device import Device
from gvsp_server.gige.identity import Identity
from gvsp_server.gige.interface import Interface
from gvsp_server.sensor.models import Model
from gvsp_server.sensor.node import Values
from gvsp_server.sensor.sensor import Hardware
from gvsp_server.sensor.system.system import System
from gvsp_server.sources.handed import HandedSource
from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.room.motion import centre_of
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Source
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.pose import Pose
from gvsp_server.web.guards import Origins
from gvsp_server.web.server import WebServer

log = logging.getLogger(__name__)


@dataclass
class RcVisardEngine(Engine):
    model: Model
    source: Callable[[], Source] | StereoCalibration
    """What opens it; or the calibration of the pairs that the user supplies."""
    max_fps: float
    parameters: Mapping[str, Values] | None
    http_port: int | None
    state_dir: Path | None

    def url(self) -> str:
        return self._web.url

    def pose(self) -> Pose:
        return centre_of(self._room().motion)

    def change_pose(self, world_from_camera: Pose) -> None:
        self._room().change_pose(world_from_camera)

    def change_knock(self, knock: Knock) -> None:
        self._room().change_knock(knock)

    def workcell(self, name: str, /, *arguments: object) -> object:
        """Calls the workcell's method of that name."""
        return getattr(self._room().workcell, name)(*arguments)

    def _room(self) -> RoomSource:
        source = self._system.source
        if not isinstance(source, RoomSource):
            raise UserError(f"the source ({source.description}) is not simulated; use the room or the wall")
        return source

    def _serve(self, stack: ExitStack, identity: Identity, interface: Interface, own: tuple[Binding, ...]) -> None:
        source = stack.enter_context(closing(self._open_source()))
        limits = self.max_fps, self._setup.link_speed_mbit
        hardware = Hardware(self.model, source, identity, interface, *limits, link=self._link, features=own)
        folder = self.state_dir or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gvsp-server-")))
        stack.enter_context(warnings_still_printed())
        self._system = system = stack.enter_context(powered(hardware, folder, self.parameters))
        self._web = stack.enter_context(closing(_web_server(system, self.http_port)))
        ready: Future[None] = Future()
        thread = threading.Thread(target=_run, args=[system, ready], name="system", daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(system.stop)
        ready.result()

    def _open_source(self) -> Source:
        if callable(self.source):
            return self.source()
        return HandedSource(lambda: self._feed.next_frame() or self._feed.newest, self.source)

    def _device(self) -> Device:
        return self._system.sensor.device


def _web_server(system: System, port: int | None) -> WebServer:
    try:
        return WebServer(system, port, Origins())
    except UserError:
        if port is not None:
            raise
        return WebServer(system, 0, Origins())


def _run(system: System, ready: Future[None]) -> None:
    try:
        system.run(on_first_ready=partial(ready.set_result, None), is_guest=True)
    except Exception as error:
        if ready.done():
            log.exception("the camera has not come back from its reboot")
        else:
            ready.set_exception(error)
