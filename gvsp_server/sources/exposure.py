"""Exposure, gain and white balance for images that some other camera has exposed already."""

from functools import lru_cache
from typing import cast

import cv2
import numpy as np

from gvsp_server.sources.hdr import compressed
from gvsp_server.sources.source import Exposure, RawPair
from gvsp_server.vision.images import Image8

RECORDED = Exposure()
"""The settings under which an image comes out as it was recorded."""


def expose(pair: RawPair, exposure: Exposure) -> RawPair:
    """Scales the pixels in proportion to exposure time, gain and colour ratios, and clips or compresses them."""
    table = _lookup_table(exposure, pair.left.ndim == 3)
    if table is None:
        return pair
    right = None if pair.right is None else cast(Image8, cv2.LUT(pair.right, table))
    return RawPair(cast(Image8, cv2.LUT(pair.left, table)), right)


@lru_cache(maxsize=8)
def _lookup_table(exposure: Exposure, colour: bool) -> Image8 | None:
    """None if it would change no pixel, so that the usual case costs no copy."""
    brightness = exposure.time_s / RECORDED.time_s * 10 ** (exposure.gain_db / 20)
    balance = [exposure.red_ratio / RECORDED.red_ratio, 1, exposure.blue_ratio / RECORDED.blue_ratio] if colour else [1]
    levels = np.arange(256).reshape(256, 1, 1)
    linear = levels * brightness * balance
    table: Image8 = np.rint(compressed(linear) if exposure.hdr else linear).clip(0, 255).astype(np.uint8)
    return None if (table == levels).all() else table
