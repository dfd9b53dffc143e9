"""Stereo matching for single points, independent of the disparity image."""

import math

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.kernel import inlined, kernel, summing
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
    _search_rows(left[0], right[0], np.rint(pixels).astype(np.int64, order="C"), disprange, whole_px)
    guesses = pixels - whole_px[:, None] * (1, 0)
    found, correlations = find_patches(left, pixels, right, guesses, np.tile(np.eye(2), (len(pixels), 1, 1)), levels=1)
    disparities_px, row_errors_px = (pixels - found).T
    is_good = (correlations > LEAST_CORRELATION) & (np.abs(row_errors_px) < ROW_TOLERANCE_PX)
    is_good &= (np.abs(disparities_px - whole_px) < 1.5) & (disparities_px <= disprange)
    return np.where(is_good, np.maximum(disparities_px, LEAST_DISPARITY_PX), np.nan)


@kernel
def _search_rows(
    left: Levels, right: Levels, pixels: NDArray[np.int64], disprange: int, disparities_px: Floats
) -> None:
    """Correlates each patch with all its candidates at once. Candidates count from the largest disparity."""
    scratch = np.empty((3, disprange + SIDE_PX), np.float32)
    costs, sums, squares = scratch[0], scratch[1], scratch[2]
    for i in range(len(pixels)):
        x, y = pixels[i, 0] - RADIUS_PX, pixels[i, 1] - RADIUS_PX
        if x < 0 or y < 0 or x + SIDE_PX > left.shape[1] or y + SIDE_PX > left.shape[0]:
            continue
        count = min(disprange, x) + 1
        mean, norm = _mean_and_norm(left, x, y)
        for k in range(len(sums)):
            costs[k] = sums[k] = squares[k] = 0.0
        for row in range(y, y + SIDE_PX):
            _add_row(left[row, x:], right[row, x + 1 - count :], np.float32(mean), count, costs, sums, squares)
        _normalise(costs, sums, squares, np.float32(norm), count)
        best = _unique_least(costs, count)
        if best >= 0:
            disparities_px[i] = count - 1 - best


@summing
def _add_row(
    patch: Levels, line: Levels, mean: np.float32, count: int, products: Levels, sums: Levels, squares: Levels
) -> None:
    """To each candidate's product with the patch, and to each column's sum and sum of squares."""
    for k in range(count):
        product = products[k]
        for column in range(SIDE_PX):
            product += (patch[column] - mean) * line[k + column]
        products[k] = product
    for k in range(count + SIDE_PX - 1):
        sums[k] += line[k] - mean
        squares[k] += (line[k] - mean) * (line[k] - mean)


@summing
def _normalise(products: Levels, sums: Levels, squares: Levels, norm: np.float32, count: int) -> None:
    """Turns each product into a cost: one less the correlation."""
    for k in range(count):
        total = total_square = np.float32(0)
        for column in range(SIDE_PX):
            total, total_square = total + sums[k + column], total_square + squares[k + column]
        spread = max(total_square - total * total / np.float32(AREA_PX), np.float32(1))
        products[k] = np.float32(1) - products[k] / (norm * math.sqrt(spread))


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
