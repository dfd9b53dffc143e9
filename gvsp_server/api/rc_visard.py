"""The whole rc_visard, as `serve` runs it."""

import logging
import os
import tempfile
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from numpy.typing import ArrayLike

from gvsp_server.api.assembly import powered
from gvsp_server.api.camera import FilePath, Options, RunningCamera, in_python_terms, within
from gvsp_server.api.features import check_names
from gvsp_server.api.feeds import Feed, first_of
from gvsp_server.api.geometry import rectified_rig
from gvsp_server.api.last_resort import warnings_still_printed
from gvsp_server.api.pairs import PairKind
from gvsp_server.api.shutter import HIGHEST_FPS
from gvsp_server.errors import UserError
from gvsp_server.gige.device import Device
from gvsp_server.gige.identity import Identity
from gvsp_server.gige.interface import Interface
from gvsp_server.sensor.models import DEFAULT_MODEL, MAX_FPS, MODELS, Model
from gvsp_server.sensor.sensor import Hardware, head_of, identity_of
from gvsp_server.sensor.system.system import System
from gvsp_server.sources.calibration_files.loading import load_calibration
from gvsp_server.sources.calibration_files.search import files_given
from gvsp_server.sources.handed import HandedSource
from gvsp_server.sources.room.motion import centre_of
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import RawPair, Source
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.web.guards import Origins
from gvsp_server.web.server import WebServer

log = logging.getLogger(__name__)

Pair = tuple[ArrayLike, ArrayLike]


class RcVisard(RunningCamera):
    """A stereo camera that computes depth from its images, and has the REST API.

    `source` is what `serve --source` takes; or the first (left, right), after which others can be pushed; or a
    callable that gives each pair. Pairs are taken as rectified unless `calibration` names their calibration file.
    """

    def __init__(
        self,
        source: FilePath | Pair | Callable[[], Pair | None] = "room",
        *,
        model: str = DEFAULT_MODEL.key,
        size: tuple[int, int] | None = None,
        motion: str | None = None,
        calibration: FilePath | None = None,
        focal_px: float | None = None,
        baseline_m: float | None = None,
        principal_px: tuple[float, float] | None = None,
        pixel_format: str | None = None,
        max_fps: float = MAX_FPS,
        parameters: Mapping[str, Mapping[str, Any]] | None = None,
        http_port: int | None = None,
        state_dir: FilePath | None = None,
        **options: Unpack[Options],
    ) -> None:
        if model not in MODELS:
            raise UserError(f"there is no model {model!r}; choose from {', '.join(MODELS)}")
        self._model = MODELS[model]
        super().__init__(identity_of(self._model), **options)
        self._max_fps = within("max_fps", max_fps, 1, HIGHEST_FPS)
        self._http_port = None if http_port is None else round(within("http_port", http_port, 0, 65535))
        self._parameters, self._state_dir = parameters, state_dir
        self._feed: Feed[RawPair] | None = None
        geometry: dict[str, Any] = {"focal_px": focal_px, "baseline_m": baseline_m, "principal_px": principal_px}
        path = None if calibration is None else Path(calibration)
        with in_python_terms():
            if isinstance(source, str | os.PathLike):
                _refuse(geometry | {"pixel_format": pixel_format}, "is for pairs from Python")
                self._source = _opened(os.fspath(source), self._model, size, path, motion)
            else:
                _refuse({"size": size, "motion": motion}, "does not apply to pairs from Python")
                _refuse(geometry if path else {}, "comes from the calibration")
                self._source = self._handed(source, pixel_format, path, geometry)

    @property
    def url(self) -> str:
        """Of the web server; the REST API is under /api."""
        self._started_device()
        return self._web.url

    @property
    def world_from_camera(self) -> Floats:
        """The left camera's pose in the simulated room, as a 4 x 4 matrix in metres. Setting it moves the rig."""
        return centre_of(self._room().motion).matrix

    @world_from_camera.setter
    def world_from_camera(self, matrix: ArrayLike) -> None:
        try:
            self._room().change_pose(_rigid(Pose.from_matrix(matrix)))
        except ValueError as error:
            raise UserError(str(error)) from error

    def push(self, left: ArrayLike, right: ArrayLike) -> None:
        """Copies the pair. The camera sees it until the next one comes."""
        if self._feed is None:
            raise UserError(f"this camera shows {self._source.description}; to push pairs, make it with the first")
        self._feed.push((left, right), None)

    def _handed(self, pairs: object, pixel_format: str | None, path: Path | None, geometry: dict[str, Any]) -> Source:
        first = first_of(pairs)
        kind = PairKind(first, pixel_format)
        copy_of = partial(kind.copy_of, colour=self._model.colour)
        self._feed = feed = Feed(pairs, first, copy_of, self._user_code, is_queued=False)
        if geometry["baseline_m"] is None:
            geometry["baseline_m"] = head_of(self._model).baseline_m
        size = kind.image.size
        rig = load_calibration(files_given(path), size) if path else rectified_rig(size, **geometry)
        return HandedSource(lambda: feed.next_frame() or feed.newest, rig)

    def _room(self) -> RoomSource:
        if not isinstance(self._source, RoomSource):
            raise UserError(f"the source ({self._source.description}) is not simulated; use the room or the wall")
        return self._source

    def _serve(self, stack: ExitStack, identity: Identity, interface: Interface) -> None:
        limits = self._max_fps, self._link_speed_mbit
        hardware = Hardware(
            self._model, self._source, identity, interface, *limits, link=self._link, features=self._own_bindings
        )
        folder = self._state_dir or stack.enter_context(tempfile.TemporaryDirectory(prefix="gvsp-server-"))
        stack.enter_context(warnings_still_printed())
        self._system = system = stack.enter_context(powered(hardware, Path(folder), self._parameters))
        check_names(system.sensor.device.xml)
        self._web = stack.enter_context(closing(_web_server(system, self._http_port)))
        ready: Future[None] = Future()
        thread = threading.Thread(target=_run, args=[system, ready], name="system", daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(system.stop)
        ready.result()

    def _device(self) -> Device:
        return self._system.sensor.device

    def _release(self) -> None:
        if self._feed:
            self._feed.close()
        self._source.close()


def _refuse(arguments: Mapping[str, object], reason: str) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise UserError(f"{name} {reason}; leave it out")


def _opened(spec: str, model: Model, size: object, calibration: Path | None, motion: str | None) -> Source:
    if size is not None and not (isinstance(size, tuple | list) and list(map(type, size)) == [int, int]):
        raise UserError(f"size takes (width, height), not {size!r}")
    return open_source(spec, head_of(model), size=Size(*size) if size else None, calibration=calibration, motion=motion)


def _rigid(pose: Pose) -> Pose:
    if not abs(Pose.from_quaternion(pose.quaternion).rotation - pose.rotation).max() < 1e-3:
        raise ValueError("the upper left 3 x 3 of a pose must be a rotation")
    return pose


def _web_server(system: System, port: int | None) -> WebServer:
    try:
        return WebServer(system, port, Origins())
    except UserError:
        if port is not None:
            raise
        return WebServer(system, 0, Origins())


def _run(system: System, ready: Future[None]) -> None:
    try:
        system.run(on_first_ready=partial(ready.set_result, None))
    except Exception as error:
        if ready.done():
            log.exception("the camera has not come back from its reboot")
        else:
            ready.set_exception(error)
