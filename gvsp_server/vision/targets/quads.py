"""Finds dark quadrilaterals, any of which may be a square of the grid."""

from collections.abc import Iterator

import cv2
import numpy as np

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats

_SMALLEST_AREA_PX = 5
_MOST_QUADS = 1500
_FLATTEST = 0.15
_COARSE_WIDTH = 160

_PASSES = ((1 / 6, 0.8), (1 / 30, 0.85), (1 / 2.5, 0.65), (1 / 12, 0.93))
"""The width of the neighbourhood as a share of the image's, and the share of its brightness below which is dark."""


def dark_quads(grey: Image8) -> Iterator[Floats]:
    """Yields (n, 4, 2) corners, clockwise, for one threshold after another. The first serves most images."""
    height, width = grey.shape
    shrink = max(1, max(width, height) // _COARSE_WIDTH)
    coarse = cv2.resize(grey, (max(1, width // shrink), max(1, height // shrink)), interpolation=cv2.INTER_AREA)
    for index, (reach, share) in enumerate(_PASSES):
        window = int(max(coarse.shape) * reach) | 1
        limit = cv2.resize(cv2.convertScaleAbs(cv2.blur(coarse, (window, window)), alpha=share), (width, height))
        smooth = cv2.blur(grey, (3, 3)) if index >= 2 else grey
        contours, _ = cv2.findContours(cv2.compare(smooth, limit, cv2.CMP_LT), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
        # The outlines of dark regions have a negative area, those of their holes a positive one.
        areas = np.array([-cv2.contourArea(contour, oriented=True) for contour in contours])
        sized = np.flatnonzero((areas >= _SMALLEST_AREA_PX) & (areas < grey.size / 40))
        quads = (_quad(contours[i][:, 0], areas[i]) for i in sized[np.argsort(-areas[sized])][:_MOST_QUADS])
        yield np.array([quad for quad in quads if quad is not None], np.float64).reshape(-1, 4, 2)


def _quad(contour: cv2.typing.MatLike, area_px: float) -> Floats | None:
    """The parallelogram with the contour's moments, if the contour is about that."""
    if area_px < 0.8 * cv2.contourArea(cv2.convexHull(contour)):
        return None
    moments = cv2.moments(contour)
    centre = np.array([moments["m10"], moments["m01"]]) / area_px
    xx, xy, yy = (moments[name] / area_px for name in ("mu20", "mu11", "mu02"))
    determinant = xx * yy - xy * xy
    if determinant < (_FLATTEST * (xx + yy)) ** 2 or area_px < 0.9 * 12 * determinant**0.5:
        return None
    # Whitening makes a parallelogram a square, whose corners are the points farthest from its centre.
    shape = np.array([[xx, 0], [xy, determinant**0.5]]) / xx**0.5
    x, y = (contour - centre).T
    whitened = x / shape[0, 0] + 1j * (y - x * xy / xx) / shape[1, 1]
    farthest = whitened[np.argmax(np.abs(whitened))]
    corners = farthest / abs(farthest) * 6**0.5 * np.array([1, 1j, -1, -1j])
    grown = 1 + 1 / area_px**0.5  # a contour runs through the centres of the outermost pixels
    return np.asarray(centre + grown * np.column_stack([corners.real, corners.imag]) @ shape.T)
