"""Works out, once, how much light falls on every surface: lamps with soft shadows, and the room's diffuse glow."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.shapes import Solid, Surface, Triple
from gvsp_server.vision.images import Size
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats

Floats32 = NDArray[np.float32]

RAYS = 16
"""From each point to each lamp, and as many again into its surroundings."""

TILE = 3
"""The points of a tile this wide all aim differently, and are then averaged: nine times the rays for nothing."""

AMBIENT_REACH_M = 0.3
AMBIENT_RGB = (0.44, 0.45, 0.475)
SHININESS = 40


@dataclass(frozen=True)
class Lamp:
    """A level panel that shines downwards."""

    centre_m: Triple
    size_m: tuple[float, float]

    strength: float
    """The illumination one metre below it, where 1 shows a surface in its own colour."""


@dataclass(frozen=True)
class Lightmap:
    diffuse: Floats32
    """RGB; multiplies the surface's colour."""

    sheen: Floats32
    """The lamps' reflection in a glossy surface. It is baked for one viewpoint, and stays put like paint."""


class Lighting:
    def __init__(self, solids: Sequence[Solid], lamps: Sequence[Lamp], viewpoint_m: Floats) -> None:
        casting = [(solid, solid.shadow) for solid in solids if solid.shadow]
        self._own_block = {surface: number for number, (solid, _) in enumerate(casting) for surface in solid.surfaces}
        self._blocks = np.array(
            [
                np.column_stack([block.world_from_block.inverse().matrix[:3], np.divide(block.size_m, 2)])
                for _, block in casting
            ],
            np.float32,
        ).reshape(-1, 3, 5)
        self._viewpoint_m = viewpoint_m
        self._lamps = np.array([(*lamp.centre_m, lamp.strength) for lamp in lamps])
        self._aims = _aims(lamps)

    def on(self, surface: Surface, size: Size) -> Lightmap:
        """At the centres of `size` equal cells."""
        points, normals = _sample(surface, size)
        seen = np.empty((*points.shape[:2], len(self._lamps) + 1), np.float32)
        _trace(points, normals, self._aims, self._blocks, self._own_block.get(surface, -1), seen)
        seen = np.asarray(cv2.blur(seen, (TILE, TILE)))
        diffuse, sheen = np.empty_like(points), np.zeros_like(points)
        _illuminate(points, normals, seen, self._lamps, self._viewpoint_m, diffuse, sheen)
        return Lightmap(diffuse[1:-1, 1:-1], sheen[1:-1, 1:-1] * np.float32(surface.material.gloss))


def _aims(lamps: Sequence[Lamp]) -> Floats32:
    """(place in the tile, xyz, ray): points on each lamp, then on the unit sphere, all spread evenly."""
    number = np.arange(TILE**2 * RAYS).reshape(RAYS, TILE**2).T
    s, t = (number + 0.5) / number.size - 0.5, (number * (np.sqrt(5) - 1) / 2) % 1 - 0.5
    on_lamps = [np.dstack([s * lamp.size_m[0], t * lamp.size_m[1], 0 * s]) + lamp.centre_m for lamp in lamps]
    radius = np.sqrt(1 - 4 * s**2)
    on_sphere = np.dstack([radius * np.cos(2 * np.pi * t), radius * np.sin(2 * np.pi * t), 2 * s])
    return np.ascontiguousarray(np.hstack([*on_lamps, on_sphere]).transpose(0, 2, 1), np.float32)


def _sample(surface: Surface, size: Size) -> tuple[Floats32, Floats32]:
    """Points just above the surface, and their normals, with one more all round to complete the outer tiles."""
    grid = np.dstack([surface.points_m + 0.0005 * surface.normals, surface.normals]).astype(np.float32)
    for knots_m, count in ((surface.across_m, size.width), (surface.down_m, size.height)):
        centres = np.arange(-0.5, count + 1).clip(0.1, count - 0.1) * knots_m[-1] / count
        fraction, cell = np.modf(np.interp(centres, knots_m, np.arange(len(knots_m))))
        grid = grid.swapaxes(0, 1)
        before, after = grid[cell.astype(int)], grid[cell.astype(int) + 1]
        grid = before + (after - before) * fraction[:, None, None].astype(np.float32)
    return grid[..., :3].copy(), grid[..., 3:].copy()


@kernel
def _trace(points: Floats32, normals: Floats32, aims: Floats32, blocks: Floats32, own: int, seen: Floats32) -> None:
    """The share of each lamp, and last of its surroundings, that no block hides from each point."""
    count = aims.shape[2]
    rays, clear = np.empty((3, count), np.float32), np.empty(count, np.float32)
    for row in range(points.shape[0]):
        for column in range(points.shape[1]):
            point, normal, aim = points[row, column], normals[row, column], aims[row % TILE * TILE + column % TILE]
            for axis in range(3):
                for ray in range(count - RAYS):
                    rays[axis, ray] = aim[axis, ray] - point[axis]
                # The normal plus a point on the sphere favours directions just as a matt surface does.
                for ray in range(count - RAYS, count):
                    rays[axis, ray] = (aim[axis, ray] + normal[axis]) * AMBIENT_REACH_M
            clear.fill(1)
            for number in range(len(blocks)):
                if number == own:
                    continue
                b = blocks[number]
                x = b[0, 0] * point[0] + b[0, 1] * point[1] + b[0, 2] * point[2] + b[0, 3]
                y = b[1, 0] * point[0] + b[1, 1] * point[1] + b[1, 2] * point[2] + b[1, 3]
                z = b[2, 0] * point[0] + b[2, 1] * point[1] + b[2, 2] * point[2] + b[2, 3]
                for ray in range(count):
                    rx, ry, rz = rays[0, ray], rays[1, ray], rays[2, ray]
                    in_x, out_x = _slab(x, b[0, 0] * rx + b[0, 1] * ry + b[0, 2] * rz, b[0, 4])
                    in_y, out_y = _slab(y, b[1, 0] * rx + b[1, 1] * ry + b[1, 2] * rz, b[1, 4])
                    in_z, out_z = _slab(z, b[2, 0] * rx + b[2, 1] * ry + b[2, 2] * rz, b[2, 4])
                    hit = max(in_x, in_y, in_z, np.float32(0)) < min(out_x, out_y, out_z, np.float32(1))
                    clear[ray] = np.float32(0) if hit else clear[ray]
            for source in range(seen.shape[2]):
                total = np.float32(0)
                for ray in range(RAYS):
                    total += clear[source * RAYS + ray]
                seen[row, column, source] = total / RAYS


@kernel
def _slab(start: float, step: float, half_width: float) -> tuple[float, float]:
    """After how many steps a ray enters and leaves the slab about zero."""
    per_step = np.float32(1) / step
    middle, half = -start * per_step, half_width * abs(per_step)
    return middle - half, middle + half


@kernel
def _illuminate(
    points: Floats32,
    normals: Floats32,
    seen: Floats32,
    lamps: Floats,
    viewpoint_m: Floats,
    diffuse: Floats32,
    sheen: Floats32,
) -> None:
    for row in range(points.shape[0]):
        for column in range(points.shape[1]):
            p, n = points[row, column], normals[row, column]
            vx, vy, vz, _ = _towards(viewpoint_m, p)
            direct = shine = 0.0
            for lamp in range(len(lamps)):
                x, y, z, distance = _towards(lamps[lamp], p)
                arriving = seen[row, column, lamp] * lamps[lamp, 3] * max(z, 0) / distance**2
                direct += arriving * max(n[0] * x + n[1] * y + n[2] * z, 0)
                x, y, z = x + vx, y + vy, z + vz
                halfway = (n[0] * x + n[1] * y + n[2] * z) / np.sqrt(x * x + y * y + z * z)
                shine += arriving * max(halfway, 0) ** SHININESS
            # Light that has bounced many times reaches a little into every corner.
            ambient = 0.15 + 0.85 * seen[row, column, -1]
            for channel in range(3):
                diffuse[row, column, channel] = direct + ambient * AMBIENT_RGB[channel]
                sheen[row, column, channel] = shine


@kernel
def _towards(target: Floats, point: Floats32) -> tuple[float, float, float, float]:
    """The direction and the distance."""
    x, y, z = target[0] - point[0], target[1] - point[1], target[2] - point[2]
    distance = np.sqrt(x * x + y * y + z * z)
    return x / distance, y / distance, z / distance, distance
