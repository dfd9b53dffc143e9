"""Works out, once, how much light falls on every surface: lamps with soft shadows, and the room's diffuse glow."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from gvsp_server.sources.room.shadows import TILE, Floats32, Shadows
from gvsp_server.sources.room.shapes import Solid, Surface
from gvsp_server.vision.images import Size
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
        self._viewpoint_m = viewpoint_m.astype(np.float32)
        self._centres_m = np.array([lamp.world_from_lamp.translation_m for lamp in lamps], np.float32).reshape(-1, 3)
        self._backs = np.array([lamp.world_from_lamp.rotation[:, 1] for lamp in lamps], np.float32).reshape(-1, 3)
        self._strengths = np.array([lamp.strength for lamp in lamps], np.float32)
        self._lamp_aims, self._ambient_aims = [_spread_over(lamp) for lamp in lamps], _spread_over_sphere()

    def on(self, surface: Surface, size: Size) -> Lightmap:
        """At the centres of `size` equal cells."""
        points, normals = _sample(surface, size)
        own, origin = self._own_block.get(surface, -1), np.zeros_like(points)
        shares = [self._shadows.clear_share(points, origin, aims, own) for aims in self._lamp_aims]
        # Aiming at a ball that rests on the surface favours directions just as a matt surface does.
        shares.append(self._shadows.clear_share(points, points + AMBIENT_REACH_M * normals, self._ambient_aims, own))
        seen = np.asarray(cv2.blur(np.dstack(shares), (TILE, TILE)), np.float32).reshape(*points.shape[:2], -1)
        points, normals, seen = points[1:-1, 1:-1, None], normals[1:-1, 1:-1, None], seen[1:-1, 1:-1]

        to_lamps, distances_m = _towards(self._centres_m, points)
        # Diffusers spread the light more widely than a bare panel would, and a lamp's size softens its fall-off.
        spread = np.sqrt(_cosine(to_lamps, self._backs))
        arriving = seen[..., :-1] * self._strengths * spread * 2 / (1 + distances_m**2)
        # Light that has bounced many times reaches a little into every corner.
        ambient = (0.15 + 0.85 * seen[..., -1:]) * np.array(AMBIENT_RGB, np.float32)
        diffuse = ambient + _dot(arriving, _cosine(to_lamps, normals))[..., None]
        if not surface.material.gloss:
            return Lightmap(diffuse, np.zeros_like(diffuse))

        halfway, _ = _towards(to_lamps, -_towards(self._viewpoint_m, points)[0])
        off_mirror = (1 - _cosine(halfway, normals)) ** 2
        glint_and_gleam = 1.5 / (1 + 6000 * off_mirror) + 0.5 / (1 + 90 * off_mirror)
        return Lightmap(diffuse, np.dstack([surface.material.gloss * _dot(arriving, glint_and_gleam)] * 3))


def _towards(targets: Floats32, points: Floats32) -> tuple[Floats32, Floats32]:
    """The directions and the distances."""
    offsets = targets - points
    distances = np.sqrt(_dot(offsets, offsets))
    return offsets / distances[..., None], distances


def _dot(first: Floats32, second: Floats32) -> Floats32:
    return np.asarray(np.einsum("...i,...i", first, second))


def _cosine(first: Floats32, second: Floats32) -> Floats32:
    """Between unit vectors, but 0 where they point apart."""
    return np.maximum(_dot(first, second), 0)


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
