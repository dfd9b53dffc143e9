"""Rigid transforms. Name each one `a_from_b`, so that `a_from_b @ b_from_c` reads as `a_from_c`."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, init=False, eq=False)
class Pose:
    """Takes a point p to `rotation @ p + translation_m`. `Pose()` is the identity."""

    rotation: Floats
    translation_m: Floats

    def __init__(
        self, rotation: ArrayLike = ((1, 0, 0), (0, 1, 0), (0, 0, 1)), translation_m: ArrayLike = (0, 0, 0)
    ) -> None:
        object.__setattr__(self, "rotation", _read_only(rotation, (3, 3)))
        object.__setattr__(self, "translation_m", _read_only(translation_m, (3,)))

    @classmethod
    def identity(cls) -> Self:
        return cls()

    @classmethod
    def from_matrix(cls, matrix: ArrayLike) -> Self:
        """From a homogeneous 4 x 4 matrix, or its upper three rows."""
        rows = np.asarray(matrix, np.float64)
        if rows.shape not in ((3, 4), (4, 4)):
            raise ValueError(f"a pose matrix is 4 x 4 or 3 x 4, but this one has the shape {rows.shape}")
        return cls(rows[:3, :3], rows[:3, 3])

    @classmethod
    def from_rotation_vector(cls, rotation_rad: ArrayLike, translation_m: ArrayLike = (0, 0, 0)) -> Self:
        """From a right-handed turn about the vector's direction, by the vector's length."""
        vector = np.asarray(rotation_rad, np.float64).reshape(3)
        half_turns = np.linalg.norm(vector) / np.pi
        cross = np.cross(np.eye(3), vector)
        # Rodrigues' formula, written with sinc so that a zero angle is no special case.
        rotation = np.eye(3) + np.sinc(half_turns) * cross + np.sinc(half_turns / 2) ** 2 / 2 * cross @ cross
        return cls(rotation, translation_m)

    @classmethod
    def from_quaternion(cls, xyzw: ArrayLike, translation_m: ArrayLike = (0, 0, 0)) -> Self:
        """From a quaternion of any length but zero."""
        quaternion = np.asarray(xyzw, np.float64).reshape(4)
        largest = np.abs(quaternion).max()
        if not 0 < largest < np.inf:
            raise ValueError("a quaternion that is zero or not finite is no rotation; the identity is w = 1")
        quaternion = quaternion / largest  # so that its squares neither overflow nor vanish
        cross = np.cross(np.eye(3), quaternion[:3])
        return cls(np.eye(3) + 2 * (quaternion[3] * cross + cross @ cross) / (quaternion @ quaternion), translation_m)

    @property
    def quaternion(self) -> Floats:
        """The rotation as x, y, z and w, of length 1 and with w >= 0."""
        r, trace = self.rotation, np.trace(self.rotation)
        axis = r[2, 1] - r[1, 2], r[0, 2] - r[2, 0], r[1, 0] - r[0, 1]
        # Each row is a multiple of the quaternion. The longest has lost the least to rounding.
        rows = np.vstack([np.column_stack([r + r.T + (1 - trace) * np.eye(3), axis]), (*axis, 1 + trace)])
        row = rows[rows.diagonal().argmax()]
        return np.asarray(row / np.linalg.norm(row) * (-1 if row[3] < 0 else 1))

    @property
    def matrix(self) -> Floats:
        """The homogeneous 4 x 4 matrix."""
        return np.vstack([np.column_stack([self.rotation, self.translation_m]), (0.0, 0.0, 0.0, 1.0)])

    def inverse(self) -> "Pose":
        return Pose(self.rotation.T, -self.rotation.T @ self.translation_m)

    def apply(self, points_m: ArrayLike) -> Floats:
        """Transforms one point, or an array with x, y and z along its last axis."""
        return np.asarray(points_m, np.float64) @ self.rotation.T + self.translation_m

    def __matmul__(self, other: "Pose") -> "Pose":
        return Pose(self.rotation @ other.rotation, self.apply(other.translation_m))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pose) and self._numbers() == other._numbers()

    def __hash__(self) -> int:
        return hash(self._numbers())

    def _numbers(self) -> tuple[float, ...]:
        return (*self.rotation.flat, *self.translation_m.flat)


def _read_only(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = np.array(values, np.float64, order="C").reshape(shape)
    array.flags.writeable = False
    return array
