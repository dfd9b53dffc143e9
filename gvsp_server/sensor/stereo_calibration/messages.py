"""What the node's services take and give. Pixels are those of the raw images, with the first one's centre at (0, 0)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from gvsp_server.sensor.services import Int32, Placement, ReturnCode
from gvsp_server.sensor.stereo_calibration.procedure import Procedure, State
from gvsp_server.vision.calibration import Lens, StereoCalibration
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.recalibration.solver import Side, verify
from gvsp_server.vision.recalibration.stations import Mono, Setup, Sight, Station, problem_at
from gvsp_server.vision.targets.target import Detection

_SUCCESS = ReturnCode()


@dataclass(frozen=True)
class StateChange:
    state: str


@dataclass(frozen=True)
class Saving:
    force: bool = False


@dataclass(frozen=True)
class Pixel:
    x: float
    y: float


@dataclass(frozen=True)
class Square:
    corners: tuple[Pixel, ...]
    found: bool
    overexposed: bool


@dataclass(frozen=True)
class Area:
    center: Pixel
    radius: float
    hit: bool


@dataclass(frozen=True)
class Overlay:
    """What to draw over one camera's image. Outline and areas run clockwise from the grid's top left corner."""

    found: bool
    squares: tuple[Square, ...]
    outline: tuple[Pixel, ...]
    sensitive_areas: tuple[Area, ...]

    @classmethod
    def of(cls, detection: Detection, areas: Iterable[Area] = ()) -> "Overlay":
        squares = (Square(_pixels(one.corners_px), bool(one.found), bool(one.overexposed)) for one in detection.squares)
        outline = () if detection.outline_px is None else _pixels(detection.outline_px)
        return cls(detection.found, tuple(squares), outline, tuple(areas))


@dataclass(frozen=True)
class Progress:
    state: str
    poses_done: Int32
    poses_total: Int32
    pose_name: str | None = None
    suggested_pose: Placement | None = None
    problem: str = ""
    left: Overlay | None = None
    right: Overlay | None = None
    error: float | None = None
    return_code: ReturnCode = _SUCCESS


@dataclass(frozen=True)
class Intrinsics:
    fx: float
    fy: float
    cx: float
    cy: float
    model: str
    distortion: tuple[float, ...]

    @classmethod
    def of(cls, lens: Lens) -> "Intrinsics":
        return cls(lens.fx, lens.fy, lens.cx, lens.cy, lens.model.value, lens.distortion)


@dataclass(frozen=True)
class Rig:
    width: Int32
    height: Int32
    left: Intrinsics
    right: Intrinsics
    right_from_left: Placement
    baseline: float

    @classmethod
    def of(cls, rig: StereoCalibration) -> "Rig":
        lenses = Intrinsics.of(rig.left), Intrinsics.of(rig.right)
        return cls(rig.size.width, rig.size.height, *lenses, Placement.of(rig.right_from_left), rig.baseline_m)


@dataclass(frozen=True)
class Result:
    return_code: ReturnCode = _SUCCESS
    calibration: Rig | None = None
    error: float | None = None
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True)
class InForce:
    calibration: Rig
    origin: str
    error: float | None
    return_code: ReturnCode = _SUCCESS


def progress_of(procedure: Procedure, setup: Setup, sight: Sight | None, rectified_from_left: Pose) -> Progress:
    progress = Progress(procedure.state.value, len(procedure.views), procedure.views_wanted)
    if not (station := procedure.station):
        return replace(progress, error=procedure.fit.error_px if procedure.fit else None)
    suggested = Placement.of(rectified_from_left @ station.left_from_grid(setup))
    progress = replace(progress, pose_name=station.name, suggested_pose=suggested)
    if not sight:
        return replace(progress, problem="there has been no look for the grid yet")
    problem, error_px = problem_at(station, setup, sight), None
    if procedure.state is State.VERIFY and not problem:
        error_px = verify(setup.rig, setup.grid.points_m, {side: sight[side].pixels for side in Side})
    left, right = (_overlay(side, station, setup, sight) for side in Side)
    return replace(progress, problem=problem, left=left, right=right, error=error_px)


def _overlay(side: Side, station: Station, setup: Setup, sight: Sight) -> Overlay:
    detection, areas = sight[side], []
    if isinstance(station, Mono) and station.side is side:
        middles, hits = _pixels(station.areas_px(setup)), station.hits(setup, sight)
        areas = [Area(middle, setup.area_radius_px, is_hit) for middle, is_hit in zip(middles, hits, strict=True)]
    return Overlay.of(detection, areas)


def _pixels(pixels: Iterable[Floats]) -> tuple[Pixel, ...]:
    return tuple(Pixel(round(float(x), 2), round(float(y), 2)) for x, y in pixels)
