"""Smooths the steps along edges. The geometry says where between two pixels a border really lies.

Selecting, locating and mixing are loops of their own, and free of branches, so that their cache misses overlap.
"""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from gvsp_server.sources.room.raster import View
from gvsp_server.vision.images import Image16
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats

Borders = NDArray[np.uint32]
"""A row for each: the number of the pixel to its left or above it, that pixel's facet, and the neighbour's."""


def smooth_edges(view: View, light: Image16) -> None:
    """Changes `light`, which is (rows, columns, channels)."""
    facets, width = view.facets.ravel(), view.facets.shape[1]
    beside_another = view.spans[view.spans // width * width != view.spans] - 1
    above_another = np.flatnonzero(facets[:-width] != facets[width:])
    channels = tuple(range(light.shape[2]))  # The length of a tuple is a constant to the compiler.
    for pixels, dx, dy in ((beside_another, 1, 0), (above_another, 0, 1)):
        borders = np.empty((len(pixels), 3), np.uint32)
        borders = borders[: _select(pixels, dx + dy * width, facets, view.surfaces, borders)]
        overlaps = np.empty(len(borders))
        _locate(borders, float(dx), float(dy), float(width), view.edges, view.planes, overlaps)
        _mix(borders, overlaps, dx + dy * width, channels, light.ravel())


@kernel
def _select(
    pixels: NDArray[np.int64], step: int, facets: Image16, surfaces: NDArray[np.int64], borders: Borders
) -> int:
    """Keeps the borders between two surfaces, and counts them. Within one surface the texture just runs on."""
    count, last = 0, uint64(len(surfaces) - 1)
    for number in range(len(pixels)):
        here, there = uint64(facets[uint64(pixels[number])]), uint64(facets[uint64(pixels[number] + step)])
        borders[count, 0], borders[count, 1], borders[count, 2] = pixels[number], here, there
        count += (max(here, there) <= last) & (surfaces[min(here, last)] != surfaces[min(there, last)])
    return count


@kernel
def _locate(
    borders: Borders, dx: float, dy: float, width: float, edges: Floats, planes: Floats, overlaps: Floats
) -> None:
    """How far the first pixel's facet reaches into the neighbour, or if negative, how far the reverse is true.

    An edge is smoothed only along the axis that crosses it more squarely; along the other it has no overlap.
    """
    for number in range(len(borders)):
        pixel, here, there = borders[number, 0], borders[number, 1], borders[number, 2]
        y = np.floor((pixel + 0.5) * (1 / width))
        x = pixel - y * width

        # The one facet may end and the other begin, each at the edge that the other's pixel is furthest outside of.
        last, first, beyond_last, before_first = 0, 0, np.inf, np.inf
        for edge in range(4):
            inside = edges[here, edge, 0] * (x + dx) + edges[here, edge, 1] * (y + dy) + edges[here, edge, 2]
            last, beyond_last = edge if inside < beyond_last else last, min(beyond_last, inside)
            inside = edges[there, edge, 0] * x + edges[there, edge, 1] * y + edges[there, edge, 2]
            first, before_first = edge if inside < before_first else first, min(before_first, inside)
        # They may also pierce each other, where the difference of their inverse depths is zero.
        a, b = planes[here, 2, 0] - planes[there, 2, 0], planes[here, 2, 1] - planes[there, 2, 1]
        c = planes[here, 2, 2] - planes[there, 2, 2]
        here_is_in_front = a * (x + dx / 2) + b * (y + dy / 2) + c > 0
        if (beyond_last < 0) & ((before_first >= 0) | here_is_in_front):
            a, b, c = edges[here, last, 0], edges[here, last, 1], edges[here, last, 2]
        elif before_first < 0:
            a, b, c = edges[there, first, 0], edges[there, first, 1], edges[there, first, 2]

        along, sideways = a * dx + b * dy, a * dy + b * dx
        overlap = -(a * x + b * y + c) / along - 0.5
        overlaps[number] = overlap if (abs(along) >= abs(sideways)) & (abs(overlap) <= 0.5) else 0.0


@kernel
def _mix(borders: Borders, overlaps: Floats, step: int, channels: tuple[int, ...], light: Image16) -> None:
    count = uint64(len(channels))
    for number in range(len(borders)):
        here, there, overlap = borders[number, 0] * count, uint64(borders[number, 0] + step) * count, overlaps[number]
        for channel in range(count):
            a, b = float(light[here + channel]), float(light[there + channel])
            light[here + channel] = np.int32(a + (a - b) * min(overlap, 0.0))
            light[there + channel] = np.int32(b + (a - b) * max(overlap, 0.0))
