"""Works out, once, how much light falls on every surface: lamps with soft shadows, and the room's diffuse glow."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from gvsp_server.sources.room.shadows import TILE, Floats32, Shadows
from gvsp_server.sources.room.shapes import Solid, Surface
from gvsp_server.vision.images import Size
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats, Pose

RAYS = 12
"""From each point to each lamp, and as many again into its surroundings."""

AMBIENT_REACH_M = 0.3
AMBIENT_RGB = (0.345, 0.355, 0.375)


@dataclass(frozen=True)
class Lamp:
    """A glowing rectangle that casts no shadow of its own."""

    world_from_lamp: Pose
    """It lies in the x-z plane and shines towards -y, like an upright panel."""

    size_m: tuple[float, float]

    strength: float
    """The illumination one metre in front of it, where 1 shows a surface in its own colour."""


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
        self._shadows = Shadows([block for _, block in casting])
        self._viewpoint_m = viewpoint_m
        self._lamps = np.array([_as_point(lamp) for lamp in lamps])
        self._lamp_aims, self._ambient_aims = [_spread_over(lamp) for lamp in lamps], _spread_over_sphere()

    def on(self, surface: Surface, size: Size) -> Lightmap:
        """At the centres of `size` equal cells."""
        points, normals = _sample(surface, size)
        own, origin = self._own_block.get(surface, -1), np.zeros_like(points)
        shares = [self._shadows.clear_share(points, origin, aims, own) for aims in self._lamp_aims]
        # Aiming at a ball that rests on the surface favours directions just as a matt surface does.
        shares.append(self._shadows.clear_share(points, points + AMBIENT_REACH_M * normals, self._ambient_aims, own))
        seen = np.asarray(cv2.blur(np.dstack(shares), (TILE, TILE)))
        diffuse, sheen = np.empty_like(points), np.zeros_like(points)
        _illuminate(points, normals, seen, self._lamps, self._viewpoint_m, diffuse, sheen)
        return Lightmap(diffuse[1:-1, 1:-1], sheen[1:-1, 1:-1] * np.float32(surface.material.gloss))


def _as_point(lamp: Lamp) -> tuple[float, ...]:
    """Its centre, the direction of its back, and its strength."""
    return (*lamp.world_from_lamp.translation_m, *lamp.world_from_lamp.rotation[:, 1], lamp.strength)


def _even_square() -> tuple[Floats, Floats]:
    """A Fibonacci lattice from -0.5 to 0.5, dealt out as (TILE, TILE, RAYS)."""
    number = np.arange(TILE * TILE * RAYS).reshape(RAYS, TILE, TILE).T
    return (number + 0.5) / number.size - 0.5, number * (np.sqrt(5) - 1) / 2 % 1 - 0.5


def _spread_over(lamp: Lamp) -> Floats32:
    s, t = _even_square()
    points = lamp.world_from_lamp.apply(np.stack([s * lamp.size_m[0], 0 * s, t * lamp.size_m[1]], axis=3))
    return np.ascontiguousarray(points.swapaxes(2, 3), np.float32)


def _spread_over_sphere() -> Floats32:
    s, t = _even_square()
    radius = np.sqrt(1 - 4 * s**2)
    directions = np.stack([radius * np.cos(2 * np.pi * t), radius * np.sin(2 * np.pi * t), 2 * s], axis=2)
    return np.ascontiguousarray(AMBIENT_REACH_M * directions, np.float32)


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
                facing = lamps[lamp, 3] * x + lamps[lamp, 4] * y + lamps[lamp, 5] * z
                # Diffusers spread the light more widely than a bare panel would, and its size softens the fall-off.
                arriving = (
                    seen[row, column, lamp] * lamps[lamp, 6] * np.sqrt(max(facing, 0.0)) * 2 / (1 + distance * distance)
                )
                direct += arriving * max(n[0] * x + n[1] * y + n[2] * z, 0.0)
                x, y, z = x + vx, y + vy, z + vz
                halfway = (n[0] * x + n[1] * y + n[2] * z) / np.sqrt(x * x + y * y + z * z)
                off_mirror = 1 - halfway
                shine += arriving * (
                    1.5 / (1 + 6000 * off_mirror * off_mirror) + 0.5 / (1 + 90 * off_mirror * off_mirror)
                )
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
