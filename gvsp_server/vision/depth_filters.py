"""Filters on finished depth images: smoothing, and filling from a second pass. Importing this compiles nothing."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image16
from gvsp_server.vision.stereo.settings import DepthImages

REACH_PER_WIDTH = 1 / 128
"""How far smoothing looks to each side. In a small image surfaces are small too, and a long reach would bend them."""

LONGEST_REACH_PX = 8

MOST_BEND = 12
"""In 1/16 px. Two opposite neighbours whose sum differs by more from twice the pixel are not on its surface."""

STRETCH_PX = 2048
"""So many pixels are smoothed at a time, for their sums to stay in the processor's cache."""

Sums = NDArray[np.int16]


def warm_up() -> None:
    """Compiles the kernel, or loads it from the cache."""
    blank = np.zeros((1, 1), np.uint8)
    smooth(DepthImages(blank.astype(np.uint16), blank, blank))


def smooth(depth: DepthImages) -> DepthImages:
    """Lowers the noise of disparities and keeps depth edges. Confidence and error are shared with `depth`.

    Along rows and then along columns, a pixel is averaged with those pairs of opposite neighbours that lie on one
    straight line with it. Taking neighbours in pairs leaves a slanted surface where it is, even at its border.
    """
    height, width = depth.disparity.shape
    reach = min(max(round(width * REACH_PER_WIDTH), 1), LONGEST_REACH_PX)
    # A margin of invalid pixels lets one flat loop serve rows and columns alike.
    plane = np.zeros((height + 2 * reach, width + reach), np.uint16)
    image = plane[reach:-reach, :width]
    image[:] = depth.disparity
    along_rows, (bends, counts) = np.zeros_like(plane), np.empty((2, STRETCH_PX), np.int16)
    _compiled_average()(plane.ravel(), 1, reach, bends, counts, along_rows.ravel())
    _compiled_average()(along_rows.ravel(), plane.shape[1], reach, bends, counts, plane.ravel())
    return replace(depth, disparity=image.copy())


def fill_from(depth: DepthImages, other: DepthImages) -> DepthImages:
    """New images in which the holes of `depth` have the disparity, confidence and error of `other`."""
    if depth.disparity.shape != other.disparity.shape:
        raise ValueError(f"the depth images differ in shape: {depth.disparity.shape} and {other.disparity.shape}")
    # All three images are 0 in a hole, so adding is choosing, and several times as fast as `np.where`.
    is_hole = depth.disparity == 0
    return DepthImages(
        depth.disparity + other.disparity * is_hole,
        depth.confidence + other.confidence * is_hole,
        depth.error + other.error * is_hole,
    )


def _average(source: Image16, step: int, reach: int, bends: Sums, counts: Sums, result: Image16) -> None:
    """The images are flat, and neighbours are `step` apart. The casts keep the loops vectorised, in narrow lanes."""
    margin = reach * step
    for first in range(margin, len(source) - margin, len(bends)):
        start, length = np.uint64(first), np.uint64(min(len(bends), len(source) - margin - first))
        for i in range(length):
            bends[i], counts[i] = 0, 1
        for offset in range(step, margin + 1, step):
            # Without `max`, the compiler sees an index that runs backwards, and shuns its own vectorised loop.
            behind, ahead = np.uint64(max(first - offset, 0)), np.uint64(first + offset)
            for i in range(length):
                before, after = source[behind + i], source[ahead + i]
                bend = np.int16(before + after - source[start + i] - source[start + i])
                is_in_line = (np.uint16(bend + MOST_BEND) <= np.uint16(2 * MOST_BEND)) & (before != 0) & (after != 0)
                bends[i] += bend * is_in_line
                counts[i] += 2 * is_in_line
        for i in range(length):
            centre, shift = source[start + i], np.int32(np.rint(np.float32(bends[i]) / np.float32(counts[i])))
            result[start + i] = (centre + shift) * (centre != 0)


@cache
def _compiled_average() -> Callable[..., None]:
    from gvsp_server.vision.kernel import kernel  # Numba is slow to import.

    return kernel(_average)
