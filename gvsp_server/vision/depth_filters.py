"""Filters on finished depth images: smoothing, and filling from a second pass. Importing this compiles nothing."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from gvsp_server.vision.images import Image16
from gvsp_server.vision.stereo.settings import DepthImages

REACH_PX = 5
"""How far smoothing looks to each side."""

MOST_BEND = 16
"""In 1/16 px. Two opposite neighbours whose sum differs by more from twice the pixel are not on its surface."""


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
    # A margin of invalid pixels lets one flat loop serve rows and columns alike.
    plane = np.zeros((height + 2 * REACH_PX, width + REACH_PX), np.uint16)
    image = plane[REACH_PX:-REACH_PX, :width]
    image[:] = depth.disparity
    along_rows = np.zeros_like(plane)
    _compiled_average()(plane.ravel(), 1, along_rows.ravel())
    _compiled_average()(along_rows.ravel(), plane.shape[1], plane.ravel())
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


def _average(source: Image16, step: int, result: Image16) -> None:
    """Both are flat, and neighbours are `step` apart. The casts keep the loop vectorised, in narrow lanes."""
    margin = np.uint64(REACH_PX * step)
    for number in range(np.uint64(len(source)) - np.uint64(2) * margin):
        here = number + margin
        centre, bends, count = np.int32(source[here]), np.int16(0), np.int16(1)
        for distance in range(1, REACH_PX + 1):
            offset = np.uint64(distance * step)
            before, after = source[here - offset], source[here + offset]
            bend = np.int16(before + after - 2 * centre)
            is_in_line = (np.uint16(bend + MOST_BEND) <= 2 * MOST_BEND) & (min(before, after) != 0)
            bends, count = np.int16(bends + (bend if is_in_line else 0)), np.int16(count + (2 if is_in_line else 0))
        result[here] = centre + np.int32(np.rint(np.float32(bends) / np.float32(count))) if centre else 0


@cache
def _compiled_average() -> Callable[..., None]:
    from gvsp_server.vision.kernel import kernel  # Numba is slow to import.

    return kernel(_average)
