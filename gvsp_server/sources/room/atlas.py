"""Paints and lights every surface once, and keeps the result at several levels of detail."""

from collections.abc import Sequence
from dataclasses import dataclass
from threading import Lock
from typing import Self

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.lighting import Lighting
from gvsp_server.sources.room.scenes import Scene
from gvsp_server.sources.room.shapes import Surface
from gvsp_server.sources.room.sheet import Grain, Sheet
from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.pose import Pose

LEVELS = 6

TEXEL_RAD = 0.00095
"""What a texel spans as seen from the viewpoint: about one pixel."""

LIGHT_PER_COLOUR_LEVEL = 16.0
"""Under an illumination of 1."""


@dataclass(frozen=True, eq=False)
class Atlas:
    texels: tuple[Image8, ...]
    """For grey, or for each of red, green and blue: all levels of all textures, row after row."""

    levels: NDArray[np.int64]
    """(surfaces, level, 3): the first texel, the width and the height. Each level is half as wide as the last."""

    light_per_texel: NDArray[np.float32]
    """For each surface, so that a lamp and a dark corner both make good use of 8 bits."""

    @classmethod
    def allocate(cls, finest: Sequence[Size], channels: int) -> Self:
        sizes = np.maximum(np.array(finest)[:, None] >> np.arange(LEVELS)[:, None], 2)
        counts = sizes.prod(axis=2)
        return cls(
            texels=tuple(np.empty((channels, counts.sum()), np.uint8)),
            levels=np.dstack([counts.cumsum().reshape(counts.shape) - counts, sizes]),
            light_per_texel=np.empty(len(finest), np.float32),
        )

    def store(self, surface: int, texture: Image8, light_per_texel: float) -> None:
        self.light_per_texel[surface] = light_per_texel
        for texels, channel in zip(self.texels, cv2.split(texture), strict=True):
            for first, width, height in self.levels[surface].tolist():
                level = texels[first : first + width * height].reshape(height, width)
                channel = cv2.resize(channel, (width, height), dst=level)


class Textures:
    """Of all surfaces. Most texels are spent on what is near `viewpoint` and in its view."""

    lit: Atlas
    """The surfaces under the lamps."""

    def __init__(self, scene: Scene, viewpoint: Pose, *, colour: bool, seed: int) -> None:
        surfaces = [surface for solid in scene.solids for surface in solid.surfaces]
        sizes = [_texture_size(surface, viewpoint) for surface in surfaces]
        lighting, grain = Lighting(scene.solids, scene.lamps, viewpoint.translation_m), Grain(seed)
        self.lighting = lighting
        self.lit = Atlas.allocate(sizes, channels=3 if colour else 1)
        self._paints: list[Image8] = []
        self._paint: Atlas | None = None
        self._storing = Lock()
        for number, (surface, size) in enumerate(zip(surfaces, sizes, strict=True)):
            sheet = Sheet(surface.size_m, size, grain)
            surface.material.paint(sheet)
            paint = sheet.finished(colour=colour)
            self.lit.store(number, *_lit(paint, surface, lighting))
            self._paints.append(np.asarray(cv2.resize(paint, (size.width // 2, size.height // 2))))

    @property
    def paint(self) -> Atlas:
        """The surfaces under an illumination of 1, at half the detail."""
        with self._storing:
            if self._paint is None:
                atlas = Atlas.allocate([Size.of(paint) for paint in self._paints], len(self.lit.texels))
                for number, paint in enumerate(self._paints):
                    atlas.store(number, paint, LIGHT_PER_COLOUR_LEVEL)
                self._paint, self._paints = atlas, []
            return self._paint


def _texture_size(surface: Surface, viewpoint: Pose) -> Size:
    offsets_m = (surface.points_m - viewpoint.translation_m).reshape(-1, 3)
    centre_m = offsets_m.mean(axis=0)
    distance_m = max(float(np.linalg.norm(offsets_m, axis=1).mean()), 1.0)
    faces_viewpoint = (offsets_m * surface.normals.reshape(-1, 3)).sum(axis=1).min() < 0
    is_ahead = centre_m @ viewpoint.rotation[:, 2] > 0.5 * distance_m
    texel_m = TEXEL_RAD * distance_m * (1 if faces_viewpoint and is_ahead else 2.2)
    # Multiples of four halve exactly, which is both quicker and sharper.
    return Size(*(4 * max(round(extent_m / texel_m / 4), 1) for extent_m in surface.size_m))


def _lit(paint: Image8, surface: Surface, lighting: Lighting) -> tuple[Image8, float]:
    """The texture, and the light that one of its levels stands for."""
    size, texels_per_cell = Size.of(paint), 9 if surface.is_flat else 4
    light = lighting.on(surface, Size(*(extent // texels_per_cell + 1 for extent in size)))
    diffuse, sheen = light.diffuse + surface.material.glow, light.sheen * 255
    if paint.ndim == 2:
        diffuse, sheen = diffuse[..., 1], sheen[..., 1]
    brightest = float((diffuse * paint.max() + sheen).max()) / 255
    step = float(diffuse.max()) / 255
    texture = cv2.multiply(paint, _enlarged(diffuse / step, size), scale=step / brightest)
    if surface.material.gloss:
        texture = cv2.add(texture, _enlarged(sheen / brightest, size))
    return np.asarray(texture), brightest * LIGHT_PER_COLOUR_LEVEL


def _enlarged(levels: NDArray[np.float32], size: Size) -> Image8:
    return np.asarray(cv2.resize((levels + 0.5).astype(np.uint8), size))
