"""The work behind `hand-eye`: from files to views, and to the one reading of the poses that fits them."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.printable import printable
from gvsp_server.sources.calibration_files.optics import load_optics
from gvsp_server.sources.decoding import read_size
from gvsp_server.sources.image_files import read_image, require_size
from gvsp_server.sources.layouts import Recording, find_pairs_or_singles, find_singles
from gvsp_server.sources.robot_poses.notation import Notation, notations
from gvsp_server.sources.robot_poses.pairing import images_of
from gvsp_server.sources.robot_poses.rows import Row, read_rows
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.hand_eye.problem import (
    FEWEST_VIEWS,
    Cause,
    DisagreementError,
    FourAxis,
    HandEye,
    HandEyeError,
    Setup,
    View,
)
from gvsp_server.vision.hand_eye.solver import calibrate
from gvsp_server.vision.images import Size
from gvsp_server.vision.intrinsics import estimate_lens
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.targets.chessboard import Chessboard
from gvsp_server.vision.targets.grid import Grid
from gvsp_server.vision.targets.tags import Tag, detect_tags, parse_tag_ids
from gvsp_server.vision.targets.target import Target

_METRES = r"([0-9]*[.,]?[0-9]+)"
_LARGEST_SQUARE_M, _LARGEST_GRID_M = 1.0, 10.0
_CLEARLY_BETTER = 2.0
_SAMPLES = 5
_IN_FLAGS = {
    "set tcp_rotation_axis to -1": "leave out --tcp-rotation-axis",
    "set tcp_rotation_axis to": "give --tcp-rotation-axis",
    "give tcp_offset": "--tcp-offset",
    "tcp_rotation_axis": "--tcp-rotation-axis",
    "Metres are expected.": "Metres are expected, unless --length-unit says mm.",
    "the mounting is set wrongly": "the mounting (--static) is set wrongly",
}
"""The solver speaks of the node's parameters."""


@dataclass(frozen=True)
class Job:
    folder: Path
    target: Target
    poses: Path
    calibration: Path | None
    robot_mounted: bool
    four_axis: FourAxis | None
    tag_ids: tuple[str, ...]


@dataclass(frozen=True)
class Outcome:
    result: HandEye
    names: dict[int, str]


def parse_board(text: str) -> Target:
    spec = text.strip().lower().replace("\N{MULTIPLICATION SIGN}", "x")
    if match := re.fullmatch(rf"chessboard:([0-9]{{1,2}})x([0-9]{{1,2}}):{_METRES}", spec):
        if min(int(match[1]), int(match[2])) < 3:
            raise UserError(f"--board {text}: a chessboard needs at least 3 x 3 inner corners")
        return Chessboard(int(match[1]), int(match[2]), _metres(match[3], _LARGEST_SQUARE_M))
    if match := re.fullmatch(rf"grid(?::{_METRES}x{_METRES})?", spec):
        return Grid(*(_metres(size, _LARGEST_GRID_M) for size in match.groups() if size))
    if match := re.fullmatch(rf"tag:(\w+):{_METRES}", spec):
        return Tag(parse_tags(match[1])[0], _metres(match[2], _LARGEST_GRID_M))
    raise UserError(f"--board {text[:60]!r} is not like chessboard:9x6:0.025, grid:0.26x0.18 or tag:36h11_0:0.048")


def parse_tags(text: str) -> tuple[str, ...]:
    try:
        return parse_tag_ids(text)
    except ValueError as error:
        raise UserError(str(error)) from None


def calibrate_saved(job: Job, pose_format: str | None, length_unit: str | None, angle_unit: str | None) -> Outcome:
    """Raises `UserError` for bad files, and `HandEyeError` for views that give no result."""
    recording = _recording(job.folder)
    rows = read_rows(job.poses)
    indices = images_of(rows, recording.cameras[0], job.poses)
    readings = {n: [n.pose(row) for row in rows] for n in notations(rows, pose_format, length_unit, angle_unit)}
    frames = [recording.frame(index) for index in indices]
    size = read_size(frames[0][0])
    for path in (path for frame in frames for path in frame):
        require_size(path, size, like=frames[0][0])
    optics = job.calibration and load_optics(job.calibration, size, stereo=len(frames[0]) == 2)
    names = {slot: printable(frame[0].name) for slot, frame in enumerate(frames)}
    job, notes = _with_corners_counted(job, [frame[0] for frame in frames])
    views = [_view(slot, frame if optics and optics[1] else frame[:1], job) for slot, frame in enumerate(frames)]
    notes += _notes(views, names, job, unposed=len(recording) - len(rows))
    views = _usable(views, names)
    lens, unknowns = (optics[0], 0) if optics else _estimated_lens(job, views, size)
    right = optics[1] if optics else None
    setup = Setup(job.target, lens, job.robot_mounted, right, job.four_axis, unknowns, _with_places(names, rows))
    if not (pose_format or length_unit) and next(iter(readings)).length_unit == "mm":
        notes.append(f"The positions look like millimetres, from {setup.name(views[0])} on, and were read so.")
    result = _calibrate_best_reading(views, setup, readings)
    return Outcome(replace(result, warnings=(*notes, *result.warnings)), names)


def _recording(folder: Path) -> Recording:
    """Here im1 to im8 are eight views, not a Middlebury scene with one pair among them."""
    recording = find_pairs_or_singles(folder, colour=False)
    return find_singles(recording.cameras[0].folder) if len(recording) == 1 else recording


def _metres(text: str, most_m: float) -> float:
    metres = float(text.replace(",", "."))
    if not 0 < metres <= most_m:
        raise UserError(f"--board: a size of {text[:30]} is not above 0 and up to {most_m:g}; give it in metres")
    return metres


def _with_places(names: dict[int, str], rows: Sequence[Row]) -> dict[int, str]:
    return {slot: f"{printable(Path(rows[slot].place).name)} ({name})" for slot, name in names.items()}


def _with_corners_counted(job: Job, paths: Sequence[Path]) -> tuple[Job, list[str]]:
    """People count a chessboard's squares as readily as its inner corners, and the images show which it was."""
    given, samples = job.target, paths[:: math.ceil(len(paths) / _SAMPLES)]
    if not isinstance(given, Chessboard) or min(given.columns, given.rows) <= 3:
        return job, []

    def finds(board: Chessboard) -> Iterator[bool]:
        return (board.detect(read_image(path, colour=False)).found for path in samples)

    smaller = replace(given, columns=given.columns - 1, rows=given.rows - 1)
    if any(finds(given)) or not any(finds(smaller)):
        return job, []
    counts = f"{smaller.columns} x {smaller.rows} inner corners, so {given.columns} x {given.rows}"
    return replace(job, target=smaller), [f"The chessboard has {counts} was taken to count its squares."]


def _view(slot: int, frame: Sequence[Path], job: Job) -> View:
    """Its pose is filled in for each reading."""
    left, *right = (read_image(path, colour=False) for path in frame)
    right_detection = job.target.detect(right[0]) if right else None
    return View(slot, Pose(), job.target.detect(left), right_detection, detect_tags(left, job.tag_ids))


def _notes(views: Sequence[View], names: dict[int, str], job: Job, unposed: int) -> list[str]:
    notes = [f"{names[view.slot]} was left out: {view.left.problem}." for view in views if not view.left.found]
    if overexposed := [names[view.slot] for view in views if view.left.found and view.left.overexposed]:
        notes.append(f"The board is overexposed in {', '.join(overexposed)}.")
    if unposed:
        notes.append(f"Images without a pose were left out: {unposed}.")
    return notes + [f"No image shows tag {tag}." for tag in job.tag_ids if all(tag not in view.tags for view in views)]


def _usable(views: Sequence[View], names: dict[int, str]) -> list[View]:
    usable = [view for view in views if view.left.found]
    if len(usable) < FEWEST_VIEWS:
        reason = next((f" In {names[view.slot]}, {view.left.problem}." for view in views if not view.left.found), "")
        message = f"The board was found in {len(usable)} of {len(views)} images, and {FEWEST_VIEWS} are needed.{reason}"
        raise HandEyeError(Cause.TOO_FEW_POSES, message)
    return usable


def _estimated_lens(job: Job, views: Sequence[View], size: Size) -> tuple[Lens, int]:
    try:
        return estimate_lens(job.target, [view.left for view in views], size)
    except ValueError as error:
        raise UserError(f"the intrinsics cannot be estimated, since {error}; give them with --calibration") from None


def _calibrate_best_reading(views: Sequence[View], setup: Setup, readings: dict[Notation, list[Pose]]) -> HandEye:
    """A wrong reading of the poses cannot agree with the images, so the images choose, and the result says how."""
    results, errors = {}, {}
    for notation, poses in readings.items():
        try:
            results[notation] = calibrate([replace(view, base_from_flange=poses[view.slot]) for view in views], setup)
        except HandEyeError as error:
            errors[notation] = error
    if not results:
        notation = min(errors, key=lambda notation: isinstance(errors[notation], DisagreementError))
        message = re.sub("|".join(map(re.escape, _IN_FLAGS)), lambda match: _IN_FLAGS[match[0]], str(errors[notation]))
        raise HandEyeError(errors[notation].cause, f"{message} The poses were read as with {notation}.")
    best, *others = sorted(results, key=lambda notation: results[notation].reprojection_error_px)
    if len(readings) == 1:
        return results[best]
    if others and results[others[0]].reprojection_error_px < _CLEARLY_BETTER * results[best].reprojection_error_px:
        raise UserError(f"the poses fit the images both as {best.format} and as {others[0].format}; give --pose-format")
    note = f"The poses were read as with {best}, which fits the images best."
    return replace(results[best], warnings=(note, *results[best].warnings))
