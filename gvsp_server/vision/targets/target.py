"""What all targets share.

A target's frame has its origin in the middle of the printed face. Seen upright, x points right, y down and z into the
plate, so a target that stands upright in front of a camera has the camera's axes. The centre of the first pixel is
(0, 0), as for a `Lens`.
"""

from dataclasses import dataclass
from typing import Protocol

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats


@dataclass(frozen=True, eq=False)
class Square:
    """One black square, for drawing over the image."""

    column: int
    row: int

    corners_px: Floats
    """(4, 2), clockwise from the target's top left. For a square that was not found, where it should be."""

    found: bool
    overexposed: bool


@dataclass(frozen=True, eq=False)
class Detection:
    """A target in one image, or why there is none."""

    pixels: Floats
    """(n, 2): where each of the target's `points_m` lies. NaN for a point that was not seen."""

    outline_px: Floats | None = None
    """(4, 2): the target's `outline_m` in the image."""

    squares: tuple[Square, ...] = ()
    """May hold some although the target was not found. Their columns and rows then mean nothing."""

    problem: str = ""
    """Why the target was not found, as a clause such as "5 of the 35 squares are hidden"."""

    @classmethod
    def failure(cls, point_count: int, problem: str, squares: tuple[Square, ...] = ()) -> "Detection":
        return cls(np.full((point_count, 2), np.nan), None, squares, problem)

    @property
    def found(self) -> bool:
        return not self.problem

    @property
    def seen(self) -> NDArray[np.bool_]:
        """Which points have a pixel."""
        return np.isfinite(self.pixels[:, 0])

    @property
    def overexposed(self) -> bool:
        return any(square.overexposed for square in self.squares)


class Target(Protocol):
    @property
    def points_m(self) -> Floats:
        """(n, 3): the points that are measured, all with z = 0."""

    @property
    def outline_m(self) -> Floats:
        """(4, 3): the corners of the pattern, clockwise from the top left."""

    @property
    def ambiguous_turns_deg(self) -> tuple[int, ...]:
        """The turns about z that a detection may be off by, because the target looks the same after them."""

    def detect(self, image: Image8) -> Detection:
        """Works on raw and on rectified images."""


def rectangle(width: float, height: float) -> Floats:
    """(4, 3): the corners around the origin, clockwise from the top left."""
    return np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], np.float64) * (width / 2, height / 2, 0)


def as_grey(image: Image8) -> Image8:
    return np.ascontiguousarray(image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), np.uint8)
