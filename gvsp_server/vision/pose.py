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
