"""Calibration targets: white plates with a black print. Lengths are in metres.

A plate's frame has its origin in the middle of the print, x to the right, y down and z into the plate.
The patterns need OpenCV, and so are imported only when there is a plate.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gvsp_server.sources.room.bounds import check_range
from gvsp_server.vision.pose import Floats, Pose

SIDE_M = (0.01, 3.0)
MAX_TAGS = 16


class Patch(NamedTuple):
    corners_m: Floats
    """(4, 2), clockwise from the front. A triangle has one corner twice."""

    ink: float = 1.0
    """-1 takes away what another patch has put there."""


@dataclass(frozen=True)
class GridPrint:
    """Seven by five squares, measured over their outer edges. The middle one shows which way is up."""

    width_m: float = 0.26
    height_m: float = 0.18

    def __post_init__(self) -> None:
        check_range("width_m", self.width_m, SIDE_M)
        check_range("height_m", self.height_m, SIDE_M)

    @classmethod
    def of(cls, width_m: float, height_m: float | None) -> "GridPrint":
        """Without a height, its squares are square."""
        return cls(width_m, round(width_m * 9 / 13, 12) if height_m is None else height_m)

    @property
    def plate_m(self) -> tuple[float, float]:
        return self.width_m * 16 / 13, self.height_m * 11.5 / 9

    def patches(self) -> list[Patch]:
        from gvsp_server.vision.targets.grid import Grid

        grid = Grid(self.width_m, self.height_m)
        return [*map(Patch, grid.squares_m[..., :2]), Patch(grid.mark_m[[0, 1, 2, 2], :2], ink=-1.0)]


@dataclass(frozen=True)
class TagPrint:
    """An AprilTag such as 36h11_5, measured over its black border."""

    id: str
    size_m: float = 0.06

    def __post_init__(self) -> None:
        from gvsp_server.vision.targets.tags import parse_tag_ids, tag_cells

        check_range("size_m", self.size_m, SIDE_M)
        tag_cells(self.id)
        object.__setattr__(self, "id", *parse_tag_ids(self.id))  # without leading zeros

    @property
    def plate_m(self) -> tuple[float, float]:
        return 1.5 * self.size_m, 1.5 * self.size_m

    def patches(self) -> list[Patch]:
        from gvsp_server.vision.targets.tags import tag_cells
        from gvsp_server.vision.targets.target import rectangle

        cells = tag_cells(self.id)
        cell_m = self.size_m / len(cells)
        centres_m = (np.argwhere(cells == 0)[:, ::-1] + 0.5) * cell_m - self.size_m / 2
        return [Patch(centre_m + rectangle(cell_m, cell_m)[:, :2]) for centre_m in centres_m]


@dataclass(frozen=True)
class Plate:
    print: GridPrint | TagPrint
    world_from_plate: Pose

    def moved(self, new_from_old: Pose) -> "Plate":
        return Plate(self.print, new_from_old @ self.world_from_plate)
