"""The shapes that everything in the room is made of. Lengths are in metres."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gvsp_server.sources.room.motion import looking_at
from gvsp_server.sources.room.sheet import Material
from gvsp_server.vision.pose import Floats, Pose

Triple = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Surface:
    """A grid of flat cells under one texture. Seen from its front, columns run to the right and rows run down."""

    points_m: Floats
    """(rows, columns, 3), in the world."""

    normals: Floats
    material: Material

    @cached_property
    def across_m(self) -> Floats:
        """How far each column is from the first, along the longest row."""
        return _along(self.points_m.swapaxes(0, 1))

    @cached_property
    def down_m(self) -> Floats:
        return _along(self.points_m)

    @cached_property
    def size_m(self) -> tuple[float, float]:
        return float(self.across_m[-1]), float(self.down_m[-1])

    @property
    def is_flat(self) -> bool:
        return self.points_m.shape[:2] == (2, 2)


def _along(grid: Floats) -> Floats:
    steps = grid[1:] - grid[:-1]
    return np.concatenate([[0], np.sqrt((steps * steps).sum(axis=2).max(axis=1)).cumsum()])


@dataclass(frozen=True)
class Block:
    """The box that casts a solid's shadow, centred on the origin of its frame."""

    world_from_block: Pose
    size_m: Triple


@dataclass(frozen=True)
class Solid:
    surfaces: tuple[Surface, ...]
    shadow: Block | None = None


def at(x_m: float = 0, y_m: float = 0, z_m: float = 0, turn_deg: float = 0) -> Pose:
    """A place for something, turned anticlockwise as seen from above. Unturned, its front faces -y."""
    cos, sin = np.cos(np.radians(turn_deg)), np.sin(np.radians(turn_deg))
    return Pose(((cos, -sin, 0), (sin, cos, 0), (0, 0, 1)), (x_m, y_m, z_m))


def rectangle(place: Pose, top_left_m: Triple, right_m: Triple, down_m: Triple, material: Material) -> Surface:
    origin, right, down = np.array([top_left_m, right_m, down_m], np.float64)
    normal = place.rotation @ (down[[1, 2, 0]] * right[[2, 0, 1]] - down[[2, 0, 1]] * right[[1, 2, 0]])
    points = place.apply([[origin, origin + right], [origin + down, origin + down + right]])
    return Surface(points, np.full((2, 2, 3), normal / np.linalg.norm(normal)), material)


def panel(place: Pose, width_m: float, height_m: float, material: Material) -> Solid:
    """An upright sheet with its centre at `place`, too thin to cast a shadow."""
    return Solid((rectangle(place, (-width_m / 2, 0, height_m / 2), (width_m, 0, 0), (0, 0, -height_m), material),))


def box(
    place: Pose, size_m: Triple, material: Material, *, front: Material | None = None, top: Material | None = None
) -> Solid:
    """Stands with the middle of its bottom at `place`."""
    width, depth, height = size_m
    x, y, down = width / 2, depth / 2, (0, 0, -height)
    faces = (
        rectangle(place, (-x, -y, height), (width, 0, 0), down, front or material),
        rectangle(place, (x, -y, height), (0, depth, 0), down, material),
        rectangle(place, (x, y, height), (-width, 0, 0), down, material),
        rectangle(place, (-x, y, height), (0, -depth, 0), down, material),
        rectangle(place, (-x, y, height), (width, 0, 0), (0, -depth, 0), top or material),
        rectangle(place, (-x, -y, 0), (width, 0, 0), (0, depth, 0), material),
    )
    return Solid(faces, Block(place @ at(z_m=height / 2), size_m))


def lathe(place: Pose, profile_m: Sequence[tuple[float, float]], material: Material, sides: int | None = None) -> Solid:
    """Turns a profile of (radius, z) about the z axis. The profile runs down the outside."""
    profile = np.array(profile_m, np.float64)
    radius, z = profile.T
    sides = sides or int(np.clip(np.sqrt(radius.max()) * 85, 8, 28))
    # The seam is at the back.
    angle = np.pi / 2 + np.linspace(0, 2 * np.pi, sides + 1)
    outward, up = np.column_stack([np.cos(angle), np.sin(angle), np.zeros_like(angle)]), np.array([0, 0, 1])
    # Long segments outweigh short ones, so that a bevel looks round and the wall beside it straight.
    d_radius, d_z = np.gradient(profile, axis=0).T
    normals = np.multiply.outer(-d_z, outward) + np.multiply.outer(d_radius, up)[:, None]
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    points = np.multiply.outer(radius, outward) + np.multiply.outer(z, up)[:, None]
    surface = Surface(place.apply(points), normals @ place.rotation.T, material)
    width = 1.45 * radius.max()
    return Solid((surface,), Block(place @ at(z_m=(z.min() + z.max()) / 2), (width, width, float(np.ptp(z)))))


def rod(start_m: ArrayLike, end_m: ArrayLike, radius_m: float, material: Material, bevel_m: float = 0.002) -> Solid:
    """A cylinder with rounded rims."""
    length = float(np.linalg.norm(np.subtract(end_m, start_m)))
    turns = np.linspace(0, np.pi / 2, 4 if bevel_m > 0.005 else 2 if bevel_m else 1)
    rim = [(radius_m - bevel_m * (1 - np.sin(turn)), bevel_m * (1 - np.cos(turn))) for turn in turns]
    profile = [(0, length), *((radius, length - z) for radius, z in rim), *reversed(rim), (0, 0)]
    return lathe(looking_at(end_m, from_m=start_m), profile, material)
