"""Fills a view with light: each facet's texture at the fitting level of detail, and smooth edges between facets."""

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.atlas import Atlas
from gvsp_server.sources.room.raster import View
from gvsp_server.vision.images import Image8, Image16
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats

SPAN_PX = 128
"""The level of detail is chosen anew at least this often along a row."""

MOST_TEXELS_PER_PX = 1.7
"""Beyond this a texture would shimmer, and the next coarser level takes over."""


def shade(view: View, atlas: Atlas) -> Image16:
    light = np.empty(view.facets.shape + atlas.texels.shape[1:], np.uint16)
    _texture(view.facets, view.planes, view.surfaces, atlas.levels, atlas.light_per_texel, atlas.texels, light)
    _smooth_edges(view.facets, view.edges, view.planes, light.reshape(*view.facets.shape, -1))
    return light


@kernel
def _texture(
    facets: Image16,
    planes: Floats,
    surfaces: NDArray[np.int64],
    levels: NDArray[np.int64],
    light_per_texel: NDArray[np.float32],
    texels: Image8,
    light: Image16,
) -> None:
    """Takes each span through three loops, so that all but the fetching of texels is vectorised."""
    channels = np.uint64(3 if light.ndim == 3 else 1)
    source, result = texels.reshape(-1), light.reshape(-1)
    height, width = facets.shape
    index = np.empty(SPAN_PX, np.uint32)
    across, down = np.empty(SPAN_PX, np.float32), np.empty(SPAN_PX, np.float32)
    for y in range(height):
        end = np.uint64(0)
        while end < width:
            start, facet, limit = end, facets[y, end], min(end + np.uint64(SPAN_PX), np.uint64(width))
            while end < limit and facets[y, end] == facet:
                end += np.uint64(1)
            count, to = end - start, (np.uint64(y * width) + start) * channels
            if facet >= len(surfaces):
                for i in range(count * channels):
                    result[to + i] = 0
                continue

            p, surface = planes[facet], surfaces[facet]
            u0 = p[0, 0] * start + p[0, 1] * y + p[0, 2]
            v0 = p[1, 0] * start + p[1, 1] * y + p[1, 2]
            w0 = p[2, 0] * start + p[2, 1] * y + p[2, 2]
            depth = 1 / (w0 + p[2, 0] * count / 2)
            u, v = (u0 + p[0, 0] * count / 2) * depth, (v0 + p[1, 0] * count / 2) * depth
            u_rate = ((p[0, 0] - u * p[2, 0]) ** 2 + (p[0, 1] - u * p[2, 1]) ** 2) * levels[surface, 0, 1] ** 2
            v_rate = ((p[1, 0] - v * p[2, 0]) ** 2 + (p[1, 1] - v * p[2, 1]) ** 2) * levels[surface, 0, 2] ** 2
            rate, level = max(u_rate, v_rate) * depth**2, 0
            while rate > MOST_TEXELS_PER_PX**2 and level < levels.shape[1] - 1:
                rate, level = rate / 4, level + 1
            first, columns, rows = levels[surface, level, 0], levels[surface, level, 1], levels[surface, level, 2]

            f = np.float32
            for i in range(count):
                x = f(np.int32(i))
                z = f(1) / (f(w0) + f(p[2, 0]) * x)
                column = min(max((f(u0 * columns) + f(p[0, 0] * columns) * x) * z - f(0.5), f(0)), f(columns - 1.001))
                row = min(max((f(v0 * rows) + f(p[1, 0] * rows) * x) * z - f(0.5), f(0)), f(rows - 1.001))
                index[i] = np.int32(row) * columns + np.int32(column) + first
                across[i], down[i] = column - f(np.int32(column)), row - f(np.int32(row))
            scale, below = light_per_texel[surface], np.uint64(columns) * channels
            for i in range(count):
                for c in range(channels):
                    j = index[i] * channels + c
                    a, b, d, e = (
                        f(source[j]),
                        f(source[j + channels]),
                        f(source[j + below]),
                        f(source[j + below + channels]),
                    )
                    upper, lower = a + (b - a) * across[i], d + (e - d) * across[i]
                    result[to + i * channels + c] = np.int32((upper + (lower - upper) * down[i]) * scale)


@kernel
def _smooth_edges(facets: Image16, edges: Floats, planes: Floats, light: Image16) -> None:
    """Wherever neighbours show different facets, mixes them by where the border between the two really lies."""
    height, width = facets.shape
    for dx, dy in ((1, 0), (0, 1)):
        for y in range(height - dy):
            here, there = facets[y], facets[y + dy, dx:]
            for x in range(width - dx):
                if here[x] == there[x] or max(here[x], there[x]) >= len(edges):
                    continue
                border = _border(edges, planes, here[x], there[x], x, y, dx, dy)
                for c in range(light.shape[2]):
                    step = np.float64(light[y + dy, x + dx, c]) - light[y, x, c]
                    light[y, x, c] += step * max(0.5 - border, 0)
                    light[y + dy, x + dx, c] -= step * max(border - 0.5, 0)


@kernel
def _border(edges: Floats, planes: Floats, here: int, there: int, x: int, y: int, dx: int, dy: int) -> float:
    """How far towards the neighbour the border is, from 0 to 1.

    An edge is smoothed along the one axis that crosses it more squarely; along the other this gives 0.5.
    """
    leaves, leaves_squarely = _exit(edges, here, x, y, dx, dy)
    steps_back, enters_squarely = _exit(edges, there, x + dx, y + dy, -dx, -dy)
    enters = 1 - steps_back
    # By how much `here` is nearer than `there`.
    a, b = planes[here, 2, 0] - planes[there, 2, 0], planes[here, 2, 1] - planes[there, 2, 1]
    lead = a * x + b * y + planes[here, 2, 2] - planes[there, 2, 2]
    slope = a * dx + b * dy
    if leaves <= 1 and (enters < 0 or lead + slope * leaves > 0):
        border, squarely = leaves, leaves_squarely
    elif enters >= 0:
        border, squarely = enters, enters_squarely
    else:  # One facet pierces the other.
        border, squarely = -lead / slope, abs(slope) >= abs(a * dy + b * dx)
    return border if squarely and 0 <= border <= 1 else 0.5


@kernel
def _exit(edges: Floats, facet: int, x: int, y: int, dx: int, dy: int) -> tuple[float, bool]:
    """After how many steps a walk from a pixel leaves its facet, and whether it crosses that edge squarely."""
    steps, squarely = np.inf, False
    for edge in range(4):
        a, b, c = edges[facet, edge, 0], edges[facet, edge, 1], edges[facet, edge, 2]
        inside, approach = a * x + b * y + c, -(a * dx + b * dy)
        if approach > 0 and inside < steps * approach:
            steps, squarely = inside / approach, approach >= abs(a * dy + b * dx)
    return steps, squarely
