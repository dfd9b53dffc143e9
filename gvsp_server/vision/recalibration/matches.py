"""Finds the same points in two rectified images whose rows may be out of line. OpenCV alone, so nothing compiles."""

import math
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets.target import as_grey

CELLS = (11, 15)
"""Rows and columns of a grid, in which each cell gives one corner at most."""

_SEARCH_WIDTH_PX = 400
"""Images are halved until they are no wider than this for the search, which is then refined at twice that size."""
_REACH = 0.022
"""How far up and down the search goes, in image widths. That is 1.5 degrees in an rc_visard."""
_RADIUS_PX = 5
_WEAKEST_CORNER = 1e-4
_LEAST_CORRELATION = 0.85
_LEAD = 0.08
"""By which the best correlation must beat any other peak. A repeated texture has several alike."""
_WINDOW_PX = 15


def find_matches(left: Image8, right: Image8, *, is_wary: bool = False) -> tuple[Floats, Floats]:
    """The pixels (n, 2) in the left and in the right image. Some may be wrong.

    On tiles whose true match is out of view, all are wrong alike. A wary search avoids that, at four times the cost.
    """
    fine = coarse = as_grey(left), as_grey(right)
    fine_scale = coarse_scale = 1
    while coarse[0].shape[1] > _SEARCH_WIDTH_PX:
        fine, fine_scale = coarse, coarse_scale
        coarse, coarse_scale = (_halved(coarse[0]), _halved(coarse[1])), 2 * coarse_scale
    # Blurred, a match between two pixels correlates nearly as well as one on a pixel.
    smooth = [np.asarray(cv2.GaussianBlur(image, (0, 0), 0.8), np.uint8) for image in coarse]
    pairs = [(corner, match) for corner in _corners(smooth[0]) if (match := _search(smooth[0], smooth[1], *corner))]
    if is_wary:
        pairs = [pair for pair in pairs if all(map(_is_alone, smooth, pair))]
    if not pairs:
        return np.empty((0, 2)), np.empty((0, 2))
    in_left, guesses = np.array(pairs, np.float32).transpose(1, 0, 2) * (coarse_scale // fine_scale)
    in_right, is_good = _refined(*fine, in_left, guesses)
    is_good &= np.abs(in_right - guesses).max(axis=1) < 1.5 * coarse_scale / fine_scale
    return in_left[is_good].astype(np.float64) * fine_scale, in_right[is_good].astype(np.float64) * fine_scale


def _halved(image: Image8) -> Image8:
    return np.asarray(cv2.pyrDown(image), np.uint8)


def _corners(image: Image8) -> list[tuple[int, int]]:
    """Only where the whole search fits between top and bottom, so that it cannot miss the true match there."""
    top, left = _RADIUS_PX + _reach_px(image), 2 * _RADIUS_PX
    (rows, columns), (height, width) = CELLS, image.shape
    down, across = (height - 2 * top) // rows, (width - 2 * left) // columns
    if min(down, across) < 1:
        return []
    strength = cv2.cornerMinEigenVal(image, 7)[top : top + rows * down, left : left + columns * across]
    cells = strength.reshape(rows, down, columns, across).transpose(0, 2, 1, 3).reshape(rows, columns, -1)
    row, column = np.nonzero(cells.max(axis=2) > _WEAKEST_CORNER)
    y, x = np.divmod(cells.argmax(axis=2)[row, column], across)
    return list(zip((left + column * across + x).tolist(), (top + row * down + y).tolist(), strict=True))


def _reach_px(image: Image8) -> int:
    return math.ceil(_REACH * int(image.shape[1]))


def _search(left: Image8, right: Image8, x: int, y: int) -> tuple[int, int] | None:
    """Over disparities of up to half the width."""
    radius, reach = _RADIUS_PX, _reach_px(left)
    first_x, first_y = max(x - left.shape[1] // 2 - radius, 0), y - reach - radius
    patch = left[y - radius : y + radius + 1, x - radius : x + radius + 1]
    strip = right[first_y : y + reach + radius + 1, first_x : x + reach + radius + 1]
    scores = cv2.matchTemplate(strip, patch, cv2.TM_CCOEFF_NORMED)
    _, best, _, (column, row) = cv2.minMaxLoc(scores)
    if best < _LEAST_CORRELATION or not 0 < row < 2 * reach:
        return None
    return (first_x + column + radius, first_y + row + radius) if _count_peaks(scores, best - _LEAD) == 1 else None


def _is_alone(image: Image8, pixel: tuple[int, int]) -> bool:
    """Whether nothing in the rows around a corner, over the whole width, looks like it."""
    (x, y), radius, reach = pixel, _RADIUS_PX, _reach_px(image)
    patch = image[y - radius : y + radius + 1, x - radius : x + radius + 1]
    strip = image[max(y - 2 * reach - radius, 0) : y + 2 * reach + radius + 1]
    return _count_peaks(cv2.matchTemplate(strip, patch, cv2.TM_CCOEFF_NORMED), 1 - _LEAD) == 1


def _count_peaks(scores: NDArray[Any], above: float) -> int:
    return int(np.count_nonzero((scores > above) & (scores == cv2.dilate(scores, np.ones((3, 3), np.uint8)))))


def _refined(
    left: Image8, right: Image8, pixels: NDArray[np.float32], guesses: NDArray[np.float32]
) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
    found, status, _ = cv2.calcOpticalFlowPyrLK(
        _detail(left),
        _detail(right),
        np.ascontiguousarray(pixels),
        guesses.copy(),
        winSize=(_WINDOW_PX, _WINDOW_PX),
        maxLevel=0,
        flags=cv2.OPTFLOW_USE_INITIAL_FLOW,
    )
    return np.asarray(found, np.float32), status.ravel() == 1


def _detail(image: Image8) -> Image8:
    """Without the local brightness and at a fixed contrast, since the two cameras may differ in both."""
    detail = cv2.subtract(image, cv2.blur(image, (_WINDOW_PX, _WINDOW_PX)), dtype=cv2.CV_16S)
    gain = 16 / max(float(cv2.meanStdDev(detail)[1][0, 0]), 1.0)
    return np.asarray(cv2.addWeighted(detail, gain, detail, 0, 128, dtype=cv2.CV_8U), np.uint8)
