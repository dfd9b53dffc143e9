"""What the numbers of a pose mean."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.robot_poses.rows import Row
from gvsp_server.vision.pose import Floats, Pose, nearest_rotation
from gvsp_server.vision.pose_formats import rotation_from_abc

FORMATS = {  # the counts of numbers; the usual units of length and angle
    "quaternion": ((7,), "m", None),
    "quaternion-wxyz": ((7,), "m", None),
    "rotation-vector": ((6,), "m", "rad"),
    "xyzabc": ((6,), "mm", "deg"),
    "xyzrpy": ((6,), "mm", "deg"),
    "matrix": ((12, 16), "m", None),
}
_METRES = {"m": 1.0, "mm": 0.001}
_RADIANS = {"rad": 1.0, "deg": math.pi / 180, None: 1.0}
_ROUNDING = 0.02
_LONGEST_REACH_M = 10.0


@dataclass(frozen=True)
class Notation:
    format: str
    length_unit: str
    angle_unit: str | None

    def __str__(self) -> str:
        """The flags that choose it."""
        angles = f" --angle-unit {self.angle_unit}" if self.angle_unit else ""
        return f"--pose-format {self.format} --length-unit {self.length_unit}{angles}"

    def pose(self, row: Row) -> Pose:
        numbers = np.array(row.numbers)
        rotation, position = _matrix(row) if self.format == "matrix" else (self._rotation(row), numbers[:3])
        return Pose(rotation, position * _METRES[self.length_unit])

    def _rotation(self, row: Row) -> Floats:
        numbers = np.array(row.numbers[3:]) * _RADIANS[self.angle_unit]
        if self.format == "rotation-vector":
            return Pose.from_rotation_vector(numbers).rotation
        if self.format in ("xyzabc", "xyzrpy"):
            return rotation_from_abc(numbers if self.format == "xyzabc" else numbers[::-1])
        if abs((length := np.linalg.norm(numbers)) - 1) > _ROUNDING:
            raise UserError(
                f"{row.place}: the last four numbers have the length {length:.3g}, so they are no quaternion; "
                "write x y z and then the quaternion"
            )
        return Pose.from_quaternion(numbers if self.format == "quaternion" else np.roll(numbers, -1)).rotation


def notations(
    rows: Sequence[Row], pose_format: str | None, length_unit: str | None, angle_unit: str | None
) -> list[Notation]:
    """All that the flags and the numbers allow, the likeliest first."""
    count = len(rows[0].numbers)
    if pose_format is not None:
        counts, usual_length, usual_angle = FORMATS[pose_format]
        if count not in counts:
            raise UserError(f"{rows[0].place}: has {count} numbers, but the format {pose_format} has {counts[-1]}")
        return [Notation(pose_format, length_unit or usual_length, usual_angle and (angle_unit or usual_angle))]
    names = [name for name, (counts, _, _) in FORMATS.items() if count in counts]
    positions = np.array([_matrix(row)[1] if names == ["matrix"] else row.numbers[:3] for row in rows])
    if count != 6:
        return [Notation(name, length_unit or _length_unit(positions, None), None) for name in names]
    # Turns of under 7° calibrate nothing.
    angles = angle_unit or ("deg" if max(abs(angle) for row in rows for angle in row.numbers[3:]) > 7 else "rad")
    names.sort(key=lambda name: FORMATS[name][2] != angles)
    return [Notation(name, length_unit or _length_unit(positions, angles), angles) for name in names]


def _length_unit(positions: Floats, angle_unit: str | None) -> str:
    """By medians, so that one position in another unit stays a mistake that gets named.

    A cell may lie far from its origin, so only travel counts, except with degrees, which mostly come with millimetres.
    """
    origin = 0 if angle_unit == "deg" else np.median(positions, axis=0)
    return "mm" if np.median(np.linalg.norm(positions - origin, axis=1)) > _LONGEST_REACH_M else "m"


def _matrix(row: Row) -> tuple[Floats, Floats]:
    """Row by row, or column by column if that puts the 0 0 0 1 in its place."""
    matrix = np.reshape(row.numbers, (-1, 4))
    if len(matrix) == 4 and not np.allclose(matrix[3], (0, 0, 0, 1), atol=1e-6):
        matrix = matrix.T
        if not np.allclose(matrix[3], (0, 0, 0, 1), atol=1e-6):
            raise UserError(f"{row.place}: the matrix does not end in 0 0 0 1; correct it")
    rotation = nearest_rotation(matrix[:3, :3])
    if not np.allclose(rotation, matrix[:3, :3], atol=_ROUNDING):
        raise UserError(f"{row.place}: the upper left 3 x 3 of the matrix is not a rotation; write it row by row")
    return rotation, matrix[:3, 3]
