"""Finds corners all over an image."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats

BORDER_PX = 8
WEAKEST_CORNER = 2e-5
"""In the units of `cv2.cornerMinEigenVal`: a slope of about one grey level a pixel, in the flattest direction."""

REGIONS = (4, 6)
"""Rows and columns of a grid whose regions take turns at giving a corner."""


def find_corners(image: Image8, count: int) -> Floats:
    """At most `count` whole pixels, as x and y. Any first part of the list is both strong and well spread."""
    strength = cv2.cornerMinEigenVal(image, 5)[BORDER_PX:-BORDER_PX, BORDER_PX:-BORDER_PX]
    cell_px = max(3, int(math.sqrt(strength.size / count / 3)))
    is_peak = (strength >= cv2.dilate(strength, np.ones((cell_px | 1,) * 2, np.uint8))) & (strength > WEAKEST_CORNER)
    rows, columns = np.divmod(np.flatnonzero(is_peak), strength.shape[1])
    strongest_first = np.argsort(-strength[rows, columns])
    rows, columns = rows[strongest_first], columns[strongest_first]
    region = rows * REGIONS[0] // strength.shape[0] * REGIONS[1] + columns * REGIONS[1] // strength.shape[1]
    chosen = np.argsort(_turns(region), kind="stable")[:count]
    return np.column_stack([columns[chosen], rows[chosen]]).astype(np.float64) + BORDER_PX


def _turns(groups: NDArray[np.intp]) -> NDArray[np.intp]:
    """For each element, how many before it are of the same group."""
    order = np.argsort(groups, kind="stable")
    turns = np.empty_like(order)
    turns[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return turns
