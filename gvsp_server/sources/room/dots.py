"""The slide in the projector: bright dots on black, scattered so that no stretch of it repeats."""

import cv2
import numpy as np

from gvsp_server.vision.images import Image8, Size

SEED = 0x0D07
"""Every projector has the same slide."""

PITCH_PX = 9.0
"""Of the honeycomb whose cells hold a dot or none. Chance clusters and gaps are what survives in small depth images."""

OCCUPIED_SHARE = 0.58
JITTER_PX = 2.2
RADIUS_PX = (2.0, 3.3)
DEFOCUS_PX = 0.7

CORNER_BRIGHTNESS = 0.6
"""Against the centre."""

_SUBPIXEL_BITS = 4


def dot_slide(size: Size) -> Image8:
    """Its pixels are meant to look as large as the cameras'."""
    random = np.random.default_rng(SEED)
    row_pitch_px = PITCH_PX * np.sqrt(3) / 2
    row, column = np.indices((int(size.height / row_pitch_px) + 1, int(size.width / PITCH_PX) + 1)).reshape(2, -1)
    centres_px = np.column_stack([(column + row % 2 / 2) * PITCH_PX, row * row_pitch_px])
    centres_px = centres_px[random.random(len(centres_px)) < OCCUPIED_SHARE]
    centres_px += random.uniform(-JITTER_PX, JITTER_PX, centres_px.shape)
    circles = np.column_stack([centres_px, random.uniform(*RADIUS_PX, len(centres_px))]) * (1 << _SUBPIXEL_BITS)
    off_centre = np.mean((2 * centres_px / size - 1) ** 2, axis=1)
    brightnesses = 255 * (1 - (1 - CORNER_BRIGHTNESS) * off_centre)

    slide = np.zeros((size.height, size.width), np.uint8)
    for (x, y, radius), brightness in zip(circles.astype(int).tolist(), brightnesses.tolist(), strict=True):
        # OpenCV draws a smooth outline half a pixel outside of the radius.
        cv2.circle(
            slide, (x, y), radius - (1 << _SUBPIXEL_BITS) // 2, brightness, cv2.FILLED, cv2.LINE_AA, _SUBPIXEL_BITS
        )
    return np.asarray(cv2.GaussianBlur(slide, (5, 5), DEFOCUS_PX), np.uint8)
