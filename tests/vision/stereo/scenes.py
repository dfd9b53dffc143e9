"""Pairs whose disparity is known because they are made that way."""

import cv2
import numpy as np

from gvsp_server.vision.stereo.planes import image_of, new_plane

FINE = 10
"""Textures are drawn this much finer than pixels along the rows, so shifts by tenths are exact."""


def texture(height, width, seed=0, blur_px=0.8, contrast=35):
    noise = np.random.default_rng(seed).normal(size=(height, width * FINE))
    blurred = cv2.GaussianBlur(noise, (0, 0), sigmaX=blur_px * FINE, sigmaY=blur_px)
    return 128 + contrast * blurred / blurred.std()


def photograph(fine, noise=0.0, seed=0):
    pixels = fine.reshape(len(fine), -1, FINE).mean(axis=2)
    return np.clip(np.rint(pixels + np.random.default_rng(seed).normal(0, noise, pixels.shape)), 0, 255).astype(
        np.uint8
    )


def shifted(fine, disparity_px):
    return np.roll(fine, -round(disparity_px * FINE), axis=1)


def wall(disparity_px, height=64, width=160, noise=1.0, **look):
    fine = texture(height, width, **look)
    return photograph(fine, noise, 1), photograph(shifted(fine, disparity_px), noise, 2)


def board_before_wall(board_px, wall_px, board=np.s_[20:76, 100:160], height=96, width=200):
    """`board` is where the left view shows it."""
    front, back = texture(height, width, 1), texture(height, width, 2)
    covered = np.zeros((height, width), bool)
    covered[board] = True
    covered = covered.repeat(FINE, axis=1)
    right = np.where(shifted(covered, board_px), shifted(front, board_px), shifted(back, wall_px))
    return photograph(np.where(covered, front, back), 1, 1), photograph(right, 1, 2)


def plane_of(image, margin_value=0):
    plane = new_plane(*image.shape, image.dtype.type, margin_value)
    image_of(plane)[:] = image
    return plane


def neighbours(image, offsets, **padding):
    """For each (dy, dx), the image as seen from that far away."""
    height, width = image.shape
    padded = np.pad(image, 9, **padding)
    return np.array([padded[9 + dy : 9 + dy + height, 9 + dx : 9 + dx + width] for dy, dx in offsets])
