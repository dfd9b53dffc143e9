"""Trajectories in the text format of the TUM RGB-D benchmark: `timestamp tx ty tz qx qy qz qw` on each line."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.files import replacing
from gvsp_server.sources.tables import Columns, parse_table
from gvsp_server.sources.text import read_lines
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.trajectory import Trajectory

_COLUMNS = Columns(("tx", "ty", "tz", "qx", "qy", "qz", "qw"))


def read_tum(path: Path) -> Trajectory:
    """Raises `UserError` for a file that is not one."""
    return parse_tum(read_lines(path), path)


def parse_tum(lines: Iterable[str], origin: object) -> Trajectory:
    table = parse_table(lines, _COLUMNS, origin)
    return Trajectory(table.timestamps_ns, table.values[:, :3], unit_quaternions(table.values[:, 3:], origin))


def unit_quaternions(quaternions: Floats, origin: object) -> Floats:
    """A length far from 1 is no rounding error, but a sign of other columns."""
    lengths = np.linalg.norm(quaternions, axis=1, keepdims=True)
    if (odd := np.flatnonzero(np.abs(lengths - 1) > 0.1)).size:
        raise UserError(
            f"{origin}: the quaternion of pose {odd[0] + 1} has the length {lengths[odd[0], 0]:.3g} instead of 1; "
            "check the order of the columns"
        )
    return np.asarray(quaternions / lengths)


def write_tum(path: Path, stamped_poses: Iterable[tuple[int, Pose]]) -> None:
    """Writes each `(timestamp_ns, pose)` as it comes. Raises `UserError` if the file cannot be written."""
    try:
        with replacing(path) as file:
            file.writelines(line.encode() for line in tum_lines(stamped_poses))
    except OSError as error:
        raise UserError(f"{path}: cannot be written ({error.strerror}); choose another file") from None


def tum_lines(stamped_poses: Iterable[tuple[int, Pose]]) -> Iterator[str]:
    yield f"# timestamp {' '.join(_COLUMNS.names)}\n"
    for timestamp_ns, pose in stamped_poses:
        numbers = " ".join(f"{number:.9f}" for number in (*pose.translation_m, *pose.quaternion))
        yield f"{timestamp_ns // 10**9}.{timestamp_ns % 10**9:09d} {numbers}\n"
