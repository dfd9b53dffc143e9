"""Stereo matching for single points, independent of the disparity image."""

import math

import numpy as np

from gvsp_server.vision.images import Image8
from gvsp_server.vision.kernel import inlined, kernel
from gvsp_server.vision.odometry.patches import AREA_PX, RADIUS_PX, SIDE_PX, Levels, Pyramid, find_patches, pyramid_of
from gvsp_server.vision.pose import Floats

LEAST_CORRELATION = 0.85
UNIQUENESS = 2.0
"""Any other place along the row must differ this many times as much as the best."""

ROW_TOLERANCE_PX = 1.0
LEAST_DISPARITY_PX = 0.1
"""A point that seems further is put there. It still tells how the camera turns."""


def find_disparities(left: Image8, right: Image8, pixels: Floats, disprange: int) -> Floats:
    """For pixels of the left one of two grey, rectified images. NaN where no match is both good and unique."""
    return disparities_in(pyramid_of(left), pyramid_of(right), np.asarray(pixels, np.float64), disprange)


def disparities_in(left: Pyramid, right: Pyramid, pixels: Floats, disprange: int) -> Floats:
    whole_px = np.full(len(pixels), np.nan)
    _search_rows(
        left[0], right[0], np.rint(pixels).astype(np.int64), whole_px, np.empty((5, disprange + 1), np.float32)
    )
    guesses = pixels - whole_px[:, None] * (1, 0)
    found, correlations = find_patches(left, pixels, right, guesses, np.tile(np.eye(2), (len(pixels), 1, 1)), levels=1)
    disparities_px, row_errors_px = (pixels - found).T
    is_good = (correlations > LEAST_CORRELATION) & (np.abs(row_errors_px) < ROW_TOLERANCE_PX)
    is_good &= (np.abs(disparities_px - whole_px) < 1.5) & (disparities_px <= disprange)
    return np.where(is_good, np.maximum(disparities_px, LEAST_DISPARITY_PX), np.nan)


@kernel
def _search_rows(left: Levels, right: Levels, pixels: Floats, disparities_px: Floats, scratch: Levels) -> None:
    """Correlates each patch with all its candidates at once. Candidates count from the largest disparity."""
    products, sums, squares, costs = scratch[0], scratch[1], scratch[2], scratch[3]
    for i in range(len(pixels)):
        x, y = pixels[i, 0] - RADIUS_PX, pixels[i, 1] - RADIUS_PX
        if x < 0 or y < 0 or x + SIDE_PX > left.shape[1] or y + SIDE_PX > left.shape[0]:
            continue
        count = min(len(costs), x + 1)
        mean, contrast = _mean_and_norm(left, x, y)
        for k in range(count):
            products[k] = sums[k] = squares[k] = 0.0
        for row in range(y, y + SIDE_PX):
            line, start = right[row], np.uint64(x + 1 - count)
            for column in range(SIDE_PX):
                weight = np.float32(left[row, x + column] - mean)
                for k in range(np.uint64(count)):
                    level = line[start + np.uint64(column) + k] - np.float32(mean)
                    products[k] += weight * level
                    sums[k] += level
                    squares[k] += level * level
        for k in range(count):
            costs[k] = 1 - products[k] / (contrast * math.sqrt(max(squares[k] - sums[k] ** 2 / AREA_PX, 1.0)))
        best = _unique_least(costs, count)
        if best >= 0:
            disparities_px[i] = count - 1 - best


@inlined
def _mean_and_norm(image: Levels, x: int, y: int) -> tuple[float, float]:
    total = squares = 0.0
    for row in range(y, y + SIDE_PX):
        for column in range(x, x + SIDE_PX):
            level = float(image[row, column])
            total, squares = total + level, squares + level * level
    return total / AREA_PX, math.sqrt(max(squares - total * total / AREA_PX, 1.0))


@inlined
def _unique_least(costs: Levels, count: int) -> int:
    """-1 if another dip is nearly as deep."""
    best = 0
    for k in range(count):
        if costs[k] < costs[best]:
            best = k
    for k in range(count):
        is_dip = costs[k] <= costs[max(k - 1, 0)] and costs[k] <= costs[min(k + 1, count - 1)]
        if is_dip and abs(k - best) > 1 and costs[k] < UNIQUENESS * costs[best] + 0.01:
            return -1
    return best
