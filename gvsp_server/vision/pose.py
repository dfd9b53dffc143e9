"""Rigid transforms. Name each one `a_from_b`, so that `a_from_b @ b_from_c` reads as `a_from_c`."""

import math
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
        return cls(rotation_by(np.asarray(rotation_rad, np.float64).reshape(3)), translation_m)

    @classmethod
    def from_quaternion(cls, xyzw: ArrayLike, translation_m: ArrayLike = (0, 0, 0)) -> Self:
        """From a quaternion of any length but zero."""
        quaternion = np.asarray(xyzw, np.float64).reshape(4)
        largest = np.abs(quaternion).max()
        if not 0 < largest < np.inf:
            raise ValueError("a quaternion that is zero or not finite is no rotation; the identity is w = 1")
        quaternion = quaternion / largest  # so that its squares neither overflow nor vanish
        cross = cross_matrix(quaternion[:3])
        return cls(np.eye(3) + 2 * (quaternion[3] * cross + cross @ cross) / (quaternion @ quaternion), translation_m)

    @property
    def quaternion(self) -> Floats:
        """The rotation as x, y, z and w, of length 1 and with w >= 0."""
        (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = self.rotation.tolist()  # plain floats are several times faster
        # Each row is a multiple of the quaternion. The longest has lost the least to rounding.
        rows = (
            (1 + xx - yy - zz, xy + yx, xz + zx, zy - yz),
            (xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx),
            (xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy),
            (zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz),
        )
        row = rows[max(range(4), key=lambda index: rows[index][index])]
        return np.asarray(np.array(row) / (math.hypot(*row) * (-1 if row[3] < 0 else 1)))

    @property
    def rotation_vector(self) -> Floats:
        """The axis of the rotation, times its angle of 0 to pi."""
        quaternion = self.quaternion
        half_angle = math.atan2(math.hypot(*quaternion[:3]), quaternion[3])
        return quaternion[:3] * (2 * half_angle / math.sin(half_angle) if half_angle else 2.0)

    @property
    def matrix(self) -> Floats:
        """The homogeneous 4 x 4 matrix."""
        matrix = np.eye(4)
        matrix[:3, :3], matrix[:3, 3] = self.rotation, self.translation_m
        return matrix

    @property
    def adjoint(self) -> Floats:
        """The 6 x 6 matrix that takes a small turn and shift in frame b to the same one in frame a."""
        adjoint = np.zeros((6, 6))
        adjoint[:3, :3] = adjoint[3:, 3:] = self.rotation
        adjoint[3:, :3] = cross_matrix(self.translation_m) @ self.rotation
        return adjoint

    def inverse(self) -> "Pose":
        return Pose(self.rotation.T, -self.rotation.T @ self.translation_m)

    def normalised(self) -> "Pose":
        """With an exact rotation. Rounding errors double each time that a pose meets its inverse in a product."""
        return Pose.from_quaternion(self.quaternion, self.translation_m)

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


def cross_matrix(vector: Floats) -> Floats:
    """`cross_matrix(a) @ b` is the cross product of a and b."""
    x, y, z = vector.tolist()
    return np.array(((0.0, -z, y), (z, 0.0, -x), (-y, x, 0.0)))


def rotation_by(vector_rad: Floats) -> Floats:
    """The matrix of a rotation vector, by Rodrigues' formula."""
    angle_rad = math.hypot(*vector_rad.tolist())
    if angle_rad == 0:
        return np.eye(3)
    x, y, z = (vector_rad / angle_rad).tolist()
    sin, cos, rest = float(np.sin(angle_rad)), float(np.cos(angle_rad)), 2 * float(np.sin(angle_rad / 2)) ** 2
    return np.array(
        (
            (rest * x * x + cos, rest * x * y - sin * z, rest * x * z + sin * y),
            (rest * x * y + sin * z, rest * y * y + cos, rest * y * z - sin * x),
            (rest * x * z - sin * y, rest * y * z + sin * x, rest * z * z + cos),
        )
    )


def nearest_rotation(matrix: Floats) -> Floats:
    """To any 3 x 3 matrix, by least squares. It is never a mirroring."""
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left * (1, 1, np.sign(np.linalg.det(left @ right))) @ right)


def _read_only(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = np.array(values, np.float64, order="C").reshape(shape)
    array.flags.writeable = False
    return array
