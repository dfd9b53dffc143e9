"""Resamples an image through a fixed map, such as a lens's distortion. Importing this compiles nothing."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image16, Size

LANES = 16
"""Values that a warp blends in one step."""

Pixel = TypeVar("Pixel", np.uint8, np.uint16)
_Plan = tuple[NDArray[np.uint32], Image16]


class Warp:
    """Bilinear `cv2.remap` with a repeated border, several times as fast on the gentle maps of a lens.

    Such a map moves long runs of neighbouring pixels by the same whole offset, and a run is blended with plain vector
    loads where `cv2.remap` fetches every pixel on its own.
    """

    def __init__(self, columns: NDArray[Any], rows: NDArray[Any], source_size: Size) -> None:
        """For each pixel of the result, `columns` and `rows` say where it lies in the source."""
        self._shape, self._source_size = columns.shape, source_size
        column, across = _whole_and_fraction(columns, source_size.width)
        row, down = _whole_and_fraction(rows, source_size.height)
        source = row * source_size.width + column
        starts = np.append(0, np.flatnonzero(np.diff(source) != 1) + 1)
        self._runs = np.column_stack([starts, source[starts], np.diff(starts, append=source.size)]).astype(np.uint32)
        """For each: its first pixel in the result, that pixel's origin in the source, and its length."""
        self._fractions = (across | down << 8).astype(np.uint16)
        self._end_of_origins = int(source.max()) + 1
        self._plans: dict[int, _Plan] = {}

    def __call__(self, image: NDArray[Pixel]) -> NDArray[Pixel]:
        """Takes 8 or 16 bits, and any number of channels."""
        width, height = self._source_size
        if image.shape[:2] != (height, width):
            raise ValueError(f"this warp takes images of {self._source_size}, not the shape {image.shape}")
        channels = image.size // (width * height)
        if channels not in self._plans:
            self._plans[channels] = self._plan(channels)
        # The kernel reads and writes a little past the ends of runs, so its arrays need room to spare.
        source = np.require(image, requirements=("C", "W")).ravel()
        missing = (self._end_of_origins + width + 1) * channels + LANES - source.size
        if missing > 0:
            source = np.concatenate([source, np.zeros(missing, source.dtype)])
        result = np.empty(math.prod(self._shape) * channels + LANES, image.dtype)
        _compiled_blend()(source, tuple(range(channels)), width * channels, *self._plans[channels], result)
        return result[:-LANES].reshape(self._shape + image.shape[2:])

    def _plan(self, channels: int) -> _Plan:
        return self._runs * np.uint32(channels), np.pad(self._fractions.repeat(channels), (0, LANES))


def _whole_and_fraction(positions: NDArray[Any], count: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Splits positions into pixels and 256ths. `fmax` also turns NaN into 0."""
    fixed = (np.fmin(np.fmax(positions.ravel(), 0), count - 1) * 256 + 0.5).astype(np.int32)
    return fixed >> 8, fixed & 255


def _blend(
    source: NDArray[Pixel],
    channels: tuple[int, ...],
    stride: int,
    runs: NDArray[np.uint32],
    fractions: Image16,
    result: NDArray[Pixel],
) -> None:
    """Runs are rounded up to whole vectors. What one spills over its end is overwritten by the next."""
    # Unsigned indices spare Numba's test for negative ones, which would keep the loop from being vectorised.
    # The channels come as a tuple because its length is a constant to the compiler.
    right, below = np.uint64(len(channels)), np.uint64(stride)
    for run in range(len(runs)):
        to, origin, length = runs[run, 0], runs[run, 1], runs[run, 2]
        for lane in range(np.uint64((length + LANES - 1) & -LANES)):
            i, j = to + lane, origin + lane
            across, down = np.int32(fractions[i] & 255), np.int32(fractions[i] >> 8)
            a, b = np.int32(source[j]), np.int32(source[j + right])
            c, d = np.int32(source[j + below]), np.int32(source[j + below + right])
            upper, lower = (a << 8) + (b - a) * across, (c << 8) + (d - c) * across
            result[i] = np.uint32((upper << 8) + (lower - upper) * down + 32768) >> 16


@cache
def _compiled_blend() -> Callable[..., None]:
    from gvsp_server.vision.kernel import kernel  # Numba is slow to import, and rectified sources never need it.

    return kernel(_blend)
