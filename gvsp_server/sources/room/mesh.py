"""The geometry of the scene as the arrays that the rasteriser reads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.shapes import Solid, Surface
from gvsp_server.vision.pose import Floats


@dataclass(frozen=True, eq=False)
class Mesh:
    """A list of facets: flat, convex, four-cornered, and seen from one side only."""

    corners_m: Floats
    """(facets, 4, 3), clockwise as seen from the front."""

    frames_m: Floats
    """(facets, 3, 3): right, down and origin. The texture's point (u, v), from 0 to 1, is at `(u, v, 1) @ frame`."""

    surfaces: NDArray[np.int64]
    """The number of the surface, and so of the texture, that each facet belongs to."""

    @classmethod
    def of(cls, solids: Sequence[Solid]) -> Self:
        corners, frames = zip(*(_facets(surface) for solid in solids for surface in solid.surfaces), strict=True)
        surfaces = np.arange(len(corners)).repeat([len(facets) for facets in corners])
        return cls(np.concatenate(corners), np.concatenate(frames), surfaces)


def _facets(surface: Surface) -> tuple[Floats, Floats]:
    grid = surface.points_m
    if surface.is_flat:
        corners_m = grid[(0, 0, 1, 1), (0, 1, 1, 0)]
        return corners_m[None], np.array([[corners_m[1] - corners_m[0], corners_m[3] - corners_m[0], corners_m[0]]])
    u, v = (surface.across_m / surface.size_m[0])[:, None], (surface.down_m / surface.size_m[1])[:, None, None]
    top_left, top_right, bottom_right, bottom_left = corners = (
        grid[:-1, :-1],
        grid[:-1, 1:],
        grid[1:, 1:],
        grid[1:, :-1],
    )
    # The cells of a lathe taper, so this is only the nearest affine map.
    right = (top_right - top_left + bottom_right - bottom_left) / 2 / (u[1:] - u[:-1])
    down = (bottom_left - top_left + bottom_right - top_right) / 2 / (v[1:] - v[:-1])
    origin = sum(corners) / 4 - right * (u[1:] + u[:-1]) / 2 - down * (v[1:] + v[:-1]) / 2
    return np.stack(corners, axis=2).reshape(-1, 4, 3), np.stack([right, down, origin], axis=2).reshape(-1, 3, 3)
