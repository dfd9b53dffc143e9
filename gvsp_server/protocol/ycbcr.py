"""YCbCr411_8: four pixels in six bytes, Y0 Y1 Cb Y2 Y3 Cr, in full-range BT.601."""

import cv2
import numpy as np
from numpy.typing import NDArray

PIXELS_PER_GROUP = 4
_LUMA, _CB, _CR = [0, 1, 3, 4], 2, 5


def encode(rgb: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Returns (rows, groups, 6) bytes. The width must be a multiple of four."""
    height, width = rgb.shape[:2]
    groups, rest = divmod(width, PIXELS_PER_GROUP)
    if rest:
        raise ValueError(f"YCbCr411_8 needs a width that is a multiple of {PIXELS_PER_GROUP}, not {width}")
    luma = cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY).reshape(height, groups, PIXELS_PER_GROUP)
    means = cv2.resize(cv2.resize(rgb, (2 * groups, height)), (groups, height))  # twice as fast as INTER_AREA
    y_cr_cb = cv2.cvtColor(means, cv2.COLOR_RGB2YCrCb)
    packed = np.empty((height, groups, 6), np.uint8)
    # Pairs of source and target channel; the sources count on from luma's four into Y, Cr, Cb.
    routes = [*enumerate(_LUMA), (6, _CB), (5, _CR)]
    cv2.mixChannels([luma, y_cr_cb], [packed], [channel for route in routes for channel in route])
    return packed


def decode(data: NDArray[np.uint8], width: int, height: int, order: str = "YYUYYV") -> NDArray[np.uint8]:
    """Returns RGB. For another format, give the order of the bytes of the pixels that share Cb (U) and Cr (V)."""
    packed, lumas = data.reshape(-1, len(order)), [index for index, letter in enumerate(order) if letter == "Y"]
    planes = [packed[:, lumas], *(packed[:, order.index(letter)].repeat(len(lumas)) for letter in "VU")]
    y_cr_cb = np.dstack([plane.reshape(height, width) for plane in planes])
    return np.asarray(cv2.cvtColor(y_cr_cb, cv2.COLOR_YCrCb2RGB), np.uint8)
