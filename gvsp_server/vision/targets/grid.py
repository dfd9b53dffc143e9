"""The calibration grid: 7 x 5 separate black squares, with a mark in the middle one that shows which way is up."""

from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets import grid_layout as layout
from gvsp_server.vision.targets.grid_detection import detect_grid
from gvsp_server.vision.targets.target import Detection, rectangle


@dataclass(frozen=True)
class Grid:
    """Width and height run from outer edge to outer edge of the squares. A detection holds for any size."""

    width_m: float = 0.26
    height_m: float = 0.18

    @property
    def points_m(self) -> Floats:
        """The centres of the 34 plain squares, row by row. Unlike corners, they stay put when white bleeds."""
        return self._in_metres(layout.CENTRES[layout.PLAIN])

    @property
    def outline_m(self) -> Floats:
        return rectangle(self.width_m, self.height_m)

    @property
    def ambiguous_turns_deg(self) -> tuple[int, ...]:
        return ()

    @property
    def squares_m(self) -> Floats:
        """(35, 4, 3): the corners of the black squares."""
        return self._in_metres(layout.CENTRES[:, None] + layout.CORNERS)

    @property
    def mark_m(self) -> Floats:
        """(3, 3): the corners of the white triangle on the middle square."""
        return self._in_metres(layout.MARK_TRIANGLE)

    def detect(self, image: Image8) -> Detection:
        return detect_grid(image)

    def _in_metres(self, sides: Floats) -> Floats:
        flat = sides * (self.width_m, self.height_m) / layout.SPAN
        return np.concatenate([flat, np.zeros_like(flat[..., :1])], axis=-1)
