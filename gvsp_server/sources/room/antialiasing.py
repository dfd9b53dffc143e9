"""Smooths the steps along edges. The geometry says where between two pixels a border really lies."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from gvsp_server.sources.room.raster import View
from gvsp_server.vision.images import Image16
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats


def smooth_edges(view: View, light: Image16) -> None:
    """Changes `light`, which is (rows, columns, channels)."""
    facets, width = view.facets.ravel(), view.facets.shape[1]
    beside_another = view.spans[view.spans // width * width != view.spans] - 1
    above_another = np.flatnonzero(facets[:-width] != facets[width:])
    channels = tuple(range(light.shape[2]))  # The length of a tuple is a constant to the compiler.
    for pixels, dx, dy in ((beside_another, 1, 0), (above_another, 0, 1)):
        _mix_neighbours(pixels, dx, dy, width, facets, view.edges, view.planes, view.surfaces, channels, light.ravel())


@kernel
def _mix_neighbours(
    pixels: NDArray[np.int64],
    dx: int,
    dy: int,
    width: int,
    facets: Image16,
    edges: Floats,
    planes: Floats,
    surfaces: NDArray[np.int64],
    channels: tuple[int, ...],
    light: Image16,
) -> None:
    """An edge is smoothed only along the axis that crosses it more squarely."""
    count = uint64(len(channels))
    for number in range(len(pixels)):
        pixel, neighbour = uint64(pixels[number]), uint64(pixels[number] + dx + dy * width)
        here, there = facets[pixel], facets[neighbour]
        if max(here, there) >= len(edges):
            continue
        # Most borders are between the strips of something round, and the texture runs on across them.
        if surfaces[here] == surfaces[there] and abs(np.int64(here) - np.int64(there)) == 1:
            continue
        y = np.floor((pixels[number] + 0.5) / width)
        walk = pixels[number] - y * width, y, float(dx), float(dy)

        # Walking from here (0) to there (1), the one facet may end and the other begin.
        ends, begins = (np.inf, 0.0, False), (-np.inf, 0.0, False)
        for edge in range(4):
            crossing = _crossing(edges[here, edge, 0], edges[here, edge, 1], edges[here, edge, 2], walk)
            ends = crossing if (crossing[1] < 0) & (crossing[0] < ends[0]) else ends
            crossing = _crossing(edges[there, edge, 0], edges[there, edge, 1], edges[there, edge, 2], walk)
            begins = crossing if (crossing[1] > 0) & (crossing[0] > begins[0]) else begins
        # They may also pierce each other, where the difference of their inverse depths is zero.
        border, slope, squarely = _crossing(
            planes[here, 2, 0] - planes[there, 2, 0],
            planes[here, 2, 1] - planes[there, 2, 1],
            planes[here, 2, 2] - planes[there, 2, 2],
            walk,
        )
        ends_in_front = (ends[0] - border) * slope > 0
        if ends[0] <= 1 and (begins[0] < 0 or ends_in_front):
            border, slope, squarely = ends
        elif begins[0] >= 0:
            border, slope, squarely = begins

        if squarely and 0 <= border <= 1:
            mixed, other = (pixel, neighbour) if border < 0.5 else (neighbour, pixel)
            for c in range(count):
                a, b = float(light[mixed * count + c]), float(light[other * count + c])
                light[mixed * count + c] = a + (b - a) * abs(border - 0.5)


@kernel
def _crossing(a: float, b: float, c: float, walk: tuple[float, float, float, float]) -> tuple[float, float, bool]:
    """After how many steps ax + by + c is zero, how it changes with each, and whether the walk crosses it squarely."""
    x, y, dx, dy = walk
    slope = a * dx + b * dy
    return -(a * x + b * y + c) / slope, slope, abs(slope) >= abs(a * dy + b * dx)
