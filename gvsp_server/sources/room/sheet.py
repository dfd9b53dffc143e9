"""A sheet to paint a surface's texture on. Positions are in metres from its top left corner."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8, Size

Colour = tuple[float, float, float]
"""RGB from 0 to 255."""

Point = tuple[float, float]

SUBPIXEL_BITS = 4
GRAIN_CELLS = 1536
GRAIN_OCTAVES = 7
GRAIN_SIGMA = 32
"""Grain is kept in 8 bits, as this many levels per standard deviation about 128."""


@dataclass(frozen=True)
class Material:
    paint: Callable[["Sheet"], None]

    gloss: float = 0.0
    """How strongly it mirrors the lamps."""

    glow: float = 0.0
    """Light of its own, as if it were illuminated by this much more."""


class Grain:
    """Two large random fields. Cutting a piece from one is far quicker than making noise for each surface."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        white = self.random.integers(256, size=(GRAIN_CELLS, GRAIN_CELLS), dtype=np.uint8)
        clouds = np.zeros((1, 1), np.float32)
        for octave in reversed(range(GRAIN_OCTAVES)):
            cells = GRAIN_CELLS >> octave
            clouds = cv2.resize(clouds, (cells, cells), interpolation=cv2.INTER_CUBIC) + white[-cells:, :cells]
        self.speckles, self.clouds = _standardised(white), _standardised(clouds)

    def cut(self, field: Image8, cells: Point, size: Size) -> Image8:
        """A piece of so many cells, stretched to `size`."""
        columns, rows = (min(max(int(count), 2), most, GRAIN_CELLS) for count, most in zip(cells, size, strict=True))
        left, top = (int(self.random.random() * (GRAIN_CELLS - count)) for count in (columns, rows))
        return np.asarray(cv2.resize(field[top : top + rows, left : left + columns], size))


def _standardised(field: NDArray[Any]) -> Image8:
    mean, deviation = (float(value[0, 0]) for value in cv2.meanStdDev(field))
    scale = GRAIN_SIGMA / deviation
    return np.asarray(cv2.convertScaleAbs(field, alpha=scale, beta=128 - mean * scale), np.uint8)


class Sheet:
    """Has two layers: the colour, and a relief that lightens and darkens whatever is painted, before or after."""

    def __init__(self, size_m: Point, size: Size, grain: Grain) -> None:
        self.width_m, self.height_m = size_m
        self.size, self.random, self._grain = size, grain.random, grain
        self._texels_per_m = size.width / self.width_m, size.height / self.height_m
        self._rgb = np.zeros((size.height, size.width, 3), np.uint8)
        self._relief = np.full((size.height, size.width), 128, np.uint8)

    def finished(self, *, colour: bool) -> Image8:
        if colour:
            return np.asarray(cv2.multiply(self._rgb, cv2.cvtColor(self._relief, cv2.COLOR_GRAY2RGB), scale=1 / 128))
        return np.asarray(cv2.multiply(cv2.cvtColor(self._rgb, cv2.COLOR_RGB2GRAY), self._relief, scale=1 / 128))

    def mottle(self, contrast: float, grain_m: float, stretch: Point = (1, 1)) -> None:
        """Clouds of every size from `grain_m` to 64 times that."""
        self._roughen(self._grain.clouds, contrast, grain_m, stretch)

    def speckle(self, contrast: float, grain_m: float, stretch: Point = (1, 1)) -> None:
        """Specks of one size."""
        self._roughen(self._grain.speckles, contrast, grain_m, stretch)

    def fill(self, colour: Colour) -> None:
        cv2.rectangle(self._rgb, (0, 0), self.size, colour, cv2.FILLED)

    def patch(self, corner: Point, size_m: Point, colour: Colour, opacity: float = 1.0) -> None:
        """A rectangle, on whole texels."""
        left, top = self._texel(corner)
        right, bottom = self._texel((corner[0] + size_m[0], corner[1] + size_m[1]))
        area = self._rgb[max(top, 0) : max(bottom, top + 1, 0), max(left, 0) : max(right, left + 1, 0)]
        if area.size:
            ink = cv2.rectangle(np.empty_like(area), (0, 0), area.shape[1::-1], colour, cv2.FILLED)
            area[:] = cv2.addWeighted(area, 1 - opacity, ink, opacity, 0)

    def border(self, width_m: float, colour: Colour, opacity: float = 1.0) -> None:
        self.patch((0, 0), (self.width_m, width_m), colour, opacity)
        self.patch((0, self.height_m - width_m), (self.width_m, width_m), colour, opacity)
        self.patch((0, 0), (width_m, self.height_m), colour, opacity)
        self.patch((self.width_m - width_m, 0), (width_m, self.height_m), colour, opacity)

    def polygon(self, points: Sequence[Point], colour: Colour) -> None:
        cv2.fillPoly(self._rgb, [self._fixed(points)], colour, cv2.LINE_AA, SUBPIXEL_BITS)

    def disc(self, centre: Point, radius_m: float, colour: Colour) -> None:
        self.polygon(circle(centre, radius_m), colour)

    def stroke(self, points: Sequence[Point], width_m: float, colour: Colour) -> None:
        thickness = max(round(width_m * self._texels_per_m[0]), 1)
        cv2.polylines(self._rgb, [self._fixed(points)], False, colour, thickness, cv2.LINE_AA, SUBPIXEL_BITS)

    def text(self, words: str, corner: Point, size_m: Point, colour: Colour) -> None:
        """Fits the words to a rectangle, so that the layout does not depend on the fonts of OpenCV's version."""
        (width, height), _ = cv2.getTextSize(words, cv2.FONT_HERSHEY_DUPLEX, 1.5, 3)
        mask = np.zeros((2 * height, width + 8), np.uint8)
        cv2.putText(mask, words, (4, height + 4), cv2.FONT_HERSHEY_DUPLEX, 1.5, (255,), 3, cv2.LINE_AA)
        x, y, width, height = cv2.boundingRect(mask)
        self.stencil(mask[y : y + height, x : x + width], corner, size_m, colour)

    def stencil(self, mask: Image8, corner: Point, size_m: Point, colour: Colour) -> None:
        """Paints through a mask that is stretched to a rectangle."""
        (left, top), (width, height) = self._texel(corner), self._texel(size_m)
        area = self._rgb[top : top + height, left : left + width]
        if area.size:
            cover = cv2.resize(mask, area.shape[1::-1], interpolation=cv2.INTER_AREA)[..., None] / np.float32(255)
            area[:] = area + (np.array(colour, np.float32) - area) * cover

    def _roughen(self, field: Image8, contrast: float, grain_m: float, stretch: Point) -> None:
        cells = self.width_m / grain_m / stretch[0], self.height_m / grain_m / stretch[1]
        weight = contrast * 128 / GRAIN_SIGMA
        cv2.addWeighted(self._relief, 1, self._grain.cut(field, cells, self.size), weight, -128 * weight, self._relief)

    def _texel(self, point: Point) -> tuple[int, int]:
        return round(point[0] * self._texels_per_m[0]), round(point[1] * self._texels_per_m[1])

    def _fixed(self, points: Sequence[Point]) -> NDArray[np.int32]:
        return np.asarray((np.multiply(points, self._texels_per_m) - 0.5) * (1 << SUBPIXEL_BITS), np.int32)


def circle(centre: Point, radius_m: float) -> list[Point]:
    rim = complex(*centre) + radius_m * np.exp(2j * np.pi * np.arange(33) / 32)
    return list(zip(rim.real, rim.imag, strict=True))


def shaded(colour: Colour, factor: float) -> Colour:
    return colour[0] * factor, colour[1] * factor, colour[2] * factor
