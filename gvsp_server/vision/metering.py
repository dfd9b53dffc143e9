"""Automatic exposure and white balance: from the last image, by what factor to change the next."""

import math
from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.images import Image8

_SAMPLES = 5000
_CLIPPED, _BLACK = 250, 8
_HIGHLIGHT_PERCENTILE, _HIGHLIGHT_LEVEL = 98, 240
"""Exposure rises until this percentile has this level, so a few reflections may clip."""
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


def exposure_factor(*images: Image8, darkest: float, brightest: float) -> float:
    """Aims at a mean of `brightest`, but gives way to highlights down to a mean of `darkest`. Both are 0 to 1."""
    counts = sum(np.bincount(_sample(image).ravel(), minlength=256) for image in images)
    shares = np.cumsum(counts) / np.sum(counts)
    mean = max(float(np.sum(1 - shares)) / 255, 1e-3)
    clipped_share = float(1 - shares[_CLIPPED - 1])
    highlight = max(int(np.searchsorted(shares, _HIGHLIGHT_PERCENTILE / 100)), 1)
    # How bright clipped pixels are is unknown. The more there are, the longer the step.
    for_highlights = _HIGHLIGHT_LEVEL / highlight * ((1 - clipped_share) ** 2 if highlight >= _CLIPPED else 1)
    return _settled(min(max(for_highlights, darkest / mean), brightest / mean))


def balance_factors(rgb: Image8) -> tuple[float, float]:
    """For red and blue. Takes the world to be grey on average, leaving out pixels whose colour is lost."""
    pixels = _sample(rgb).reshape(-1, 3)
    peaks = pixels.max(axis=1)
    usable = pixels[(peaks < _CLIPPED) & (peaks > _BLACK)]
    if not len(usable):
        return 1.0, 1.0
    red, green, blue = np.maximum(usable.mean(axis=0), 1.0)
    return _settled(float(green / red)), _settled(float(green / blue))


def brightness(image: Image8) -> float:
    """The mean, from 0 to 1."""
    return float(_sample(image).mean()) / 255


def noise(image: Image8) -> float:
    """The standard deviation of the noise, from 0 to 1. Second differences cancel shading, and edges are left out."""
    left, middle, right = (_sample(image[:, start : image.shape[1] - 2 + start]).astype(np.int16) for start in range(3))
    bends = np.abs(left - 2 * middle + right)
    kept = bends[bends <= 4.5 * np.median(bends) + 1]  # three standard deviations
    return math.sqrt(np.mean(kept.astype(float) ** 2) / 6) / 255


def _sample(image: Image8) -> Image8:
    step = max(math.isqrt(image.shape[0] * image.shape[1] // _SAMPLES), 1) | 1  # odd, so as not to beat with stripes
    return image[::step, ::step]


def _settled(factor: float) -> float:
    return 1.0 if abs(factor - 1) < _TOLERANCE else min(max(factor, 1 / _MAX_FACTOR), _MAX_FACTOR)
