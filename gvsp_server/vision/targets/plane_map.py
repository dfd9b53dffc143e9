"""Where a flat target's points lie in the image, learnt from some of them and with no knowledge of the lens."""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats

_STIFFNESS = 1e-3


@dataclass(frozen=True, eq=False)
class PlaneMap:
    """A homography for the perspective, plus a cubic for what the lens and a bent plate add to it."""

    homography: Floats
    cubic: Floats
    extent: float

    @classmethod
    def fit(cls, points: Floats, pixels: Floats) -> Self:
        """The points lie around the origin."""
        homography, _ = cv2.findHomography(points, pixels)
        homography = np.eye(3) if homography is None else np.asarray(homography, np.float64)
        extent = float(np.abs(points).max())
        terms, rest = _terms(points / extent), pixels - _through(homography, points)
        cubic = np.linalg.solve(terms.T @ terms + _STIFFNESS * np.eye(terms.shape[1]), terms.T @ rest)
        return cls(homography, np.asarray(cubic, np.float64), extent)

    def __call__(self, points: Floats) -> Floats:
        return _through(self.homography, points) + _terms(points / self.extent) @ self.cubic


def brightness_at(grey: Image8, pixels: Floats) -> Floats:
    """Interpolates bilinearly; NaN outside the image. OpenCV's `remap` would round to 1/32 pixel."""
    height, width = grey.shape
    x, y = pixels[..., 0], pixels[..., 1]
    inside = (x >= 0) & (x < width - 1) & (y >= 0) & (y < height - 1)
    x, y = np.where(inside, x, 0), np.where(inside, y, 0)
    column, row = x.astype(np.intp), y.astype(np.intp)
    right, down, first, flat = x - column, y - row, row * width + column, grey.ravel()
    upper = flat[first] * (1 - right) + flat[first + 1] * right
    lower = flat[first + width] * (1 - right) + flat[first + width + 1] * right
    return np.where(inside, upper + (lower - upper) * down, np.nan)


def _through(homography: Floats, points: Floats) -> Floats:
    mapped = points @ homography[:, :2].T + homography[:, 2]
    return mapped[..., :2] / mapped[..., 2:]


def _terms(points: Floats) -> Floats:
    x, y = points[..., 0], points[..., 1]
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y, x * x * x, x * x * y, x * y * y, y * y * y], axis=-1)
