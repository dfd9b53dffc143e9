"""The whole rc_visard, as `serve` runs it."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from numpy.typing import ArrayLike

from gvsp_server.api.arguments import by_node, first_of, in_python_terms, of_type, path_of, rectified_rig, within
from gvsp_server.api.camera import BaseCamera, FilePath, Options
from gvsp_server.api.pairs import PairKind
from gvsp_server.api.rc_visard_engine import RcVisardEngine
from gvsp_server.api.shutter import HIGHEST_FPS
from gvsp_server.api.workcell import WorkcellControls, as_user_errors, floats, rigid
from gvsp_server.errors import UserError
from gvsp_server.sensor.models import DEFAULT_MODEL, MAX_FPS, MODELS
from gvsp_server.sensor.sensor import head_of, identity_of
from gvsp_server.sources.calibration_files.loading import load_calibration
from gvsp_server.sources.calibration_files.search import files_given
from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.source import Head, Source
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Floats

Pair = tuple[ArrayLike, ArrayLike]


class RcVisard(BaseCamera[RcVisardEngine]):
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
        if not isinstance(model, str) or model not in MODELS:
            raise UserError(f"there is no model {model!r}; choose from {', '.join(MODELS)}")
        super().__init__(identity_of(MODELS[model]), **options)
        head, path = head_of(MODELS[model]), path_of("calibration", calibration, "the path of a file or folder")
        geometry: dict[str, Any] = {"focal_px": focal_px, "baseline_m": baseline_m, "principal_px": principal_px}
        origin: Callable[[], Source] | StereoCalibration
        if isinstance(source, str | os.PathLike):
            _refuse(geometry | {"pixel_format": pixel_format}, "is for pairs from Python")
            of_type("motion", motion, str | os.PathLike | None, 'a name such as "sway", or the path of a TUM file')
            origin = partial(open_source, os.fspath(source), head, size=_size(size), calibration=path, motion=motion)
        else:
            _refuse({"size": size, "motion": motion}, "does not apply to pairs from Python")
            first = first_of(source)
            kind = PairKind(first, pixel_format)
            self._supply(source, first, partial(kind.copy_of, colour=head.colour), is_queued=False)
            origin = _rig(kind.image.size, head, path, geometry)
        self._engine = RcVisardEngine(
            MODELS[model],
            origin,
            within("max_fps", max_fps, 1, HIGHEST_FPS),
            by_node(parameters),
            None if http_port is None else round(within("http_port", http_port, 0, 65535)),
            path_of("state_dir", state_dir, "the path of a folder"),
        )

    @property
    def url(self) -> str:
        """Of the web server; the REST API is under /api."""
        return self._running().url()

    @property
    def world_from_camera(self) -> Floats:
        """The left camera's pose in the simulated room, as a 4 x 4 matrix in metres. Setting it moves the rig."""
        return self._running().pose().matrix

    @world_from_camera.setter
    def world_from_camera(self, matrix: ArrayLike) -> None:
        with as_user_errors():
            self._running().change_pose(rigid(matrix))

    @property
    def workcell(self) -> WorkcellControls:
        """The simulated robot, the calibration grid and AprilTags."""
        return WorkcellControls(lambda name, *arguments: self._running().workcell(name, *arguments))

    def knock(self, turn_deg: ArrayLike = (0, 0, 0), shift_m: ArrayLike = (0, 0, 0), zoom: ArrayLike = (1, 1)) -> None:
        """Turns and shifts the simulated right camera, and scales both focal lengths, from their factory state."""
        with as_user_errors():
            parts = [tuple(floats(part).ravel().tolist()) for part in (turn_deg, shift_m, zoom)]
            self._running().change_knock(Knock(*parts))

    def push(self, left: ArrayLike, right: ArrayLike) -> None:
        """Copies the pair. The camera sees it until the next one comes."""
        self._running().push(self._copy_to_push((left, right)))


def _refuse(arguments: Mapping[str, object], reason: str) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise UserError(f"{name} {reason}; leave it out")


def _size(size: object) -> Size | None:
    if size is not None and not (isinstance(size, tuple | list) and list(map(type, size)) == [int, int]):
        raise UserError(f"size takes (width, height), not {size!r}")
    return Size(*size) if size else None


def _rig(size: Size, head: Head, calibration: Path | None, geometry: dict[str, Any]) -> StereoCalibration:
    if calibration is None:
        baseline_m = head.baseline_m if geometry["baseline_m"] is None else geometry["baseline_m"]
        return rectified_rig(size, geometry["focal_px"], baseline_m, geometry["principal_px"])
    _refuse(geometry, "comes from the calibration")
    with in_python_terms():
        return load_calibration(files_given(calibration), size)
