"""Finds small patches of one image in another, to a fraction of a pixel and whatever the exposure."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.kernel import inlined, kernel
from gvsp_server.vision.pose import Floats

RADIUS_PX = 5
SIDE_PX = 2 * RADIUS_PX + 1
AREA_PX = SIDE_PX**2
RIMMED_PX = SIDE_PX + 2
"""With a rim, for the slopes."""

MOST_STEPS = 10
SETTLED_PX = 0.02
NARROWEST_LEVEL_PX = 60

Levels = NDArray[np.float32]
Pyramid = tuple[Levels, ...]
"""An image and its halvings. Pixel (x, y) of a level lies at (2x, 2y) of the one before."""


def pyramid_of(image: Image8) -> Pyramid:
    # Interpolation shifts sharp edges towards whole pixels; a slight blur takes most of that away.
    levels = [cv2.GaussianBlur(image.astype(np.float32), (3, 3), 0.7)]
    while levels[-1].shape[1] >= 2 * NARROWEST_LEVEL_PX:
        levels.append(cv2.pyrDown(levels[-1]))
    return tuple(np.asarray(level, np.float32) for level in levels)


def find_patches(
    source: Pyramid, pixels: Floats, target: Pyramid, guesses: Floats, warps: Floats, levels: int
) -> tuple[Floats, Floats]:
    """Where the patches about `pixels` lie in `target`, and their correlations there: 0 for those not found.

    `warps` are 2 x 2 matrices that take a small step in the target to the same step in the source. The search reaches
    about three pixels from the guess, and twice as far with each further level.
    """
    found, correlations = np.array(guesses, order="C"), np.zeros(len(pixels))
    pixels, warps = np.ascontiguousarray(pixels), np.ascontiguousarray(warps)
    for level in reversed(range(min(levels, len(source)))):
        _align(source[level], target[level], 0.5**level, pixels, warps, found, correlations, _scratch())
    return found, correlations


def _scratch() -> Levels:
    return np.empty((5, RIMMED_PX**2), np.float32)


@kernel
def _align(
    source: Levels,
    target: Levels,
    scale: float,
    pixels: Floats,
    warps: Floats,
    found: Floats,
    correlations: Floats,
    scratch: Levels,
) -> None:
    """Lucas and Kanade's method, between patches that are brought to the same mean and contrast."""
    rimmed, patch, slope_x, slope_y, seen = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    for i in range(len(pixels)):
        correlations[i] = 0.0
        _sample_warped(source, pixels[i, 0] * scale, pixels[i, 1] * scale, warps[i], rimmed)
        contrast, xx, xy, yy = _describe(rimmed, patch, slope_x, slope_y)
        determinant = xx * yy - xy * xy
        x, y = found[i, 0] * scale, found[i, 1] * scale
        for _ in range(MOST_STEPS):
            if not (0 <= x <= target.shape[1] - 1 and 0 <= y <= target.shape[0] - 1):
                break
            _sample(target, x, y, seen)
            correlation, pull_x, pull_y = _compare(patch, contrast, slope_x, slope_y, seen)
            step_x, step_y = (yy * pull_x - xy * pull_y) / determinant, (xx * pull_y - xy * pull_x) / determinant
            x, y = x + step_x, y + step_y
            if math.hypot(step_x, step_y) * scale < SETTLED_PX:
                if correlation > 0.5:
                    found[i, 0], found[i, 1], correlations[i] = x / scale, y / scale, correlation
                break


@inlined
def _between(image: Levels, x: float, y: float) -> float:
    """Bilinear, with the border repeated."""
    x, y = min(max(0.0, x), image.shape[1] - 1.001), min(max(0.0, y), image.shape[0] - 1.001)
    column, row, one = np.uint32(x), np.uint32(y), np.uint32(1)
    across, down = x - column, y - row
    upper = image[row, column] + across * (image[row, column + one] - image[row, column])
    lower = image[row + one, column] + across * (image[row + one, column + one] - image[row + one, column])
    return upper + down * (lower - upper)  # type: ignore[no-any-return]


@inlined
def _sample_warped(image: Levels, x: float, y: float, warp: Floats, rimmed: Levels) -> None:
    for row in range(RIMMED_PX):
        for column in range(RIMMED_PX):
            u, v = column - RADIUS_PX - 1, row - RADIUS_PX - 1
            at_x, at_y = x + warp[0, 0] * u + warp[0, 1] * v, y + warp[1, 0] * u + warp[1, 1] * v
            rimmed[row * RIMMED_PX + column] = _between(image, at_x, at_y)


@inlined
def _sample(image: Levels, x: float, y: float, seen: Levels) -> None:
    left, top = int(x) - RADIUS_PX, int(y) - RADIUS_PX
    if left < 0 or top < 0 or left + SIDE_PX >= image.shape[1] or top + SIDE_PX >= image.shape[0]:
        for i in range(AREA_PX):
            seen[i] = _between(image, x + i % SIDE_PX - RADIUS_PX, y + i // SIDE_PX - RADIUS_PX)
        return
    across, down, one = np.float32(x - int(x)), np.float32(y - int(y)), np.uint64(1)
    for row in range(SIDE_PX):
        above, below = image[top + row], image[top + row + 1]
        for column in range(SIDE_PX):
            at = np.uint64(left + column)
            upper = above[at] + across * (above[at + one] - above[at])
            lower = below[at] + across * (below[at + one] - below[at])
            seen[row * SIDE_PX + column] = upper + down * (lower - upper)


@inlined
def _describe(rimmed: Levels, patch: Levels, slope_x: Levels, slope_y: Levels) -> tuple[float, float, float, float]:
    """Fills the patch and its slopes, each less its mean. Gives the patch's norm and the slopes' products."""
    mean = mean_x = mean_y = 0.0
    for row in range(SIDE_PX):
        for column in range(SIDE_PX):
            i, at = row * SIDE_PX + column, (row + 1) * RIMMED_PX + column + 1
            patch[i] = rimmed[at]
            slope_x[i] = (rimmed[at + 1] - rimmed[at - 1]) / 2
            slope_y[i] = (rimmed[at + RIMMED_PX] - rimmed[at - RIMMED_PX]) / 2
            mean, mean_x, mean_y = mean + patch[i], mean_x + slope_x[i], mean_y + slope_y[i]
    squares = xx = xy = yy = 0.0
    for i in range(AREA_PX):
        level, dx, dy = patch[i] - mean / AREA_PX, slope_x[i] - mean_x / AREA_PX, slope_y[i] - mean_y / AREA_PX
        patch[i], slope_x[i], slope_y[i] = level, dx, dy
        squares, xx, xy, yy = squares + level * level, xx + dx * dx, xy + dx * dy, yy + dy * dy
    return math.sqrt(squares), xx, xy, yy


@inlined
def _compare(
    patch: Levels, contrast: float, slope_x: Levels, slope_y: Levels, seen: Levels
) -> tuple[float, float, float]:
    """The correlation, and the difference's product with each slope."""
    total = squares = product = seen_x = seen_y = patch_x = patch_y = 0.0
    for i in range(AREA_PX):
        level = float(seen[i])
        total, squares, product = total + level, squares + level * level, product + level * patch[i]
        seen_x, seen_y = seen_x + level * slope_x[i], seen_y + level * slope_y[i]
        patch_x, patch_y = patch_x + patch[i] * slope_x[i], patch_y + patch[i] * slope_y[i]
    gain = contrast / math.sqrt(max(squares - total * total / AREA_PX, 1e-6))
    return product * gain / contrast**2, patch_x - gain * seen_x, patch_y - gain * seen_y
