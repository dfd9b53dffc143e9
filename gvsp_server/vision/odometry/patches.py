"""Finds small patches of one image in another, to a fraction of a pixel and whatever the exposure."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.kernel import inlined, kernel, summing
from gvsp_server.vision.pose import Floats

RADIUS_PX = 5
SIDE_PX = 2 * RADIUS_PX + 1
AREA_PX = SIDE_PX**2
PADDED_AREA_PX = -(-AREA_PX // 32) * 32
"""With zeros, to whole vectors."""

RIMMED_PX = SIDE_PX + 2
"""With a rim, for the slopes."""

MOST_STEPS = 10
SETTLED_PX = 0.02
NARROWEST_LEVEL_PX = 40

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
    scratch = np.zeros((5, max(RIMMED_PX**2, PADDED_AREA_PX)), np.float32)
    for level in reversed(range(min(levels, len(source)))):
        _align(source[level], target[level], 0.5**level, pixels, warps, found, correlations, scratch)
    return found, correlations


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
        _differentiate(rimmed, patch, slope_x, slope_y)
        contrast, xx, yy, xy = math.sqrt(_centre(patch)), _centre(slope_x), _centre(slope_y), _dot(slope_x, slope_y)
        patch_x, patch_y, determinant = _dot(patch, slope_x), _dot(patch, slope_y), xx * yy - xy * xy
        x, y = found[i, 0] * scale, found[i, 1] * scale
        for _ in range(MOST_STEPS):
            if not (0 <= x <= target.shape[1] - 1 and 0 <= y <= target.shape[0] - 1):
                break
            _sample(target, x, y, seen)
            gain = contrast / math.sqrt(_centre(seen))
            pull_x, pull_y = patch_x - gain * _dot(seen, slope_x), patch_y - gain * _dot(seen, slope_y)
            step_x, step_y = (yy * pull_x - xy * pull_y) / determinant, (xx * pull_y - xy * pull_x) / determinant
            x, y = x + step_x, y + step_y
            if (step_x**2 + step_y**2) * scale**2 < SETTLED_PX**2:
                correlation = gain * _dot(seen, patch) / contrast**2
                if correlation > 0.5:
                    found[i, 0], found[i, 1], correlations[i] = x / scale, y / scale, correlation
                break


@inlined
def _blend(image: Levels, column: int, row: int, across: np.float32, down: np.float32) -> float:
    # Unsigned indices spare Numba's test for negative ones.
    left, top, right, bottom = np.uint32(column), np.uint32(row), np.uint32(column + 1), np.uint32(row + 1)
    upper = image[top, left] + across * (image[top, right] - image[top, left])
    lower = image[bottom, left] + across * (image[bottom, right] - image[bottom, left])
    return upper + down * (lower - upper)  # type: ignore[no-any-return]


@inlined
def _between(image: Levels, x: float, y: float) -> float:
    """Bilinear, with the border repeated."""
    x, y = min(max(0.0, x), image.shape[1] - 1.001), min(max(0.0, y), image.shape[0] - 1.001)
    return _blend(image, int(x), int(y), np.float32(x - int(x)), np.float32(y - int(y)))


@inlined
def _sample_warped(image: Levels, x: float, y: float, warp: Floats, rimmed: Levels) -> None:
    xu, xv, yu, yv = warp[0, 0], warp[0, 1], warp[1, 0], warp[1, 1]
    for row in range(RIMMED_PX):
        for column in range(RIMMED_PX):
            u, v = column - RADIUS_PX - 1, row - RADIUS_PX - 1
            rimmed[row * RIMMED_PX + column] = _between(image, x + xu * u + xv * v, y + yu * u + yv * v)


@inlined
def _sample(image: Levels, x: float, y: float, seen: Levels) -> None:
    left, top = int(x) - RADIUS_PX, int(y) - RADIUS_PX
    if left < 0 or top < 0 or left + SIDE_PX >= image.shape[1] or top + SIDE_PX >= image.shape[0]:
        for i in range(AREA_PX):
            seen[i] = _between(image, x + i % SIDE_PX - RADIUS_PX, y + i // SIDE_PX - RADIUS_PX)
        return
    across, down = np.float32(x - int(x)), np.float32(y - int(y))
    for row in range(SIDE_PX):
        for column in range(SIDE_PX):
            seen[row * SIDE_PX + column] = _blend(image, left + column, top + row, across, down)


@inlined
def _differentiate(rimmed: Levels, patch: Levels, slope_x: Levels, slope_y: Levels) -> None:
    for row in range(SIDE_PX):
        for column in range(SIDE_PX):
            i, at = row * SIDE_PX + column, (row + 1) * RIMMED_PX + column + 1
            patch[i] = rimmed[at]
            slope_x[i] = (rimmed[at + 1] - rimmed[at - 1]) / np.float32(2)
            slope_y[i] = (rimmed[at + RIMMED_PX] - rimmed[at - RIMMED_PX]) / np.float32(2)


@summing
def _centre(patch: Levels) -> float:
    """Takes the mean away, and gives the sum of the squares that remain."""
    total = np.float32(0)
    for i in range(AREA_PX):
        total += patch[i]
    for i in range(AREA_PX):
        patch[i] -= total / np.float32(AREA_PX)
    return _dot(patch, patch)


@summing
def _dot(first: Levels, second: Levels) -> float:
    total = np.float32(0)
    for i in range(PADDED_AREA_PX):
        total += first[i] * second[i]
    return float(total)
