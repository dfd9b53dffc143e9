"""Automatic exposure and white balance: from the last image, by what factor to change the next."""

import math
from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.images import Image8

TARGET_BRIGHTNESS = 110 / 255
_SAMPLES = 5000
_CLIPPED, _BLACK = 250, 8
_TOLERANCE = 0.03
"""Within this the settings are left alone, so that noise does not make the image flicker."""
_MAX_FACTOR = 4.0


@dataclass(frozen=True)
class Region:
    """Empty, or wholly outside the image, it stands for the whole image."""

    x: int = 0
    y: int = 0
    width: int = 0
    height: int = 0

    def of(self, image: Image8) -> Image8 | None:
        part = image[self.y : self.y + self.height, self.x : self.x + self.width]
        return part if part.size else None


def exposure_factor(*images: Image8) -> float:
    """Brings the mean brightness to the target."""
    samples = np.concatenate([_sample(image).ravel() for image in images])
    # Clipped pixels are brighter than they read; counting them extra leaves overexposure in fewer frames.
    clipped_share = float(np.mean(samples >= _CLIPPED))
    brightness = float(samples.mean()) / 255 * (1 + clipped_share**2)
    return _settled(TARGET_BRIGHTNESS / max(brightness, 1e-3))


def balance_factors(rgb: Image8) -> tuple[float, float]:
    """For red and blue. Takes the world to be grey on average, leaving out pixels whose colour is lost."""
    pixels = _sample(rgb).reshape(-1, 3)
    usable = pixels[(pixels.max(axis=1) < _CLIPPED) & (pixels.max(axis=1) > _BLACK)]
    if not len(usable):
        return 1.0, 1.0
    red, green, blue = np.maximum(usable.mean(axis=0), 1.0)
    return _settled(float(green / red)), _settled(float(green / blue))


def _sample(image: Image8) -> Image8:
    step = max(math.isqrt(image.shape[0] * image.shape[1] // _SAMPLES), 1) | 1  # odd, so as not to beat with stripes
    return image[::step, ::step]


def _settled(factor: float) -> float:
    return 1.0 if abs(factor - 1) < _TOLERANCE else min(max(factor, 1 / _MAX_FACTOR), _MAX_FACTOR)
