"""Fills a view with light from each facet's texture, at the level of detail that fits its size in the image.

A row goes through three loops: locate, fetch and blend. Apart, all but the fetching can be vectorised.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32, uint64
from numpy.typing import NDArray

from gvsp_server.sources.room.atlas import Atlas
from gvsp_server.sources.room.raster import LANES, View
from gvsp_server.vision.images import Image8, Image16
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats

SPAN_PX = 256
"""The level of detail is chosen anew at least this often along a row."""

MOST_TEXELS_PER_PX = 1.7
"""Beyond this a texture would shimmer, and the next coarser level takes over."""


class _Taps(NamedTuple):
    """For each pixel of a row, which four texels to blend, and how."""

    upper: NDArray[uint32]
    lower: NDArray[uint32]
    """The numbers of the left two."""

    across: NDArray[uint32]
    """In 256ths of a texel."""

    upper_weight: NDArray[float32]
    lower_weight: NDArray[float32]
    """They include the surface's brightness."""


def shade(view: View, atlas: Atlas) -> Image16:
    """(rows, columns, channels). The last facets may have no texture, and stay black."""
    surfaces = view.surfaces[: np.searchsorted(view.surfaces, len(atlas.levels))]
    height, width = view.facets.shape
    taps = _Taps(*np.empty((3, width + LANES), uint32), *np.empty((2, width + LANES), float32))
    quads = np.empty((len(atlas.texels), width), uint32)
    light = np.empty((height, width, len(atlas.texels)), np.uint16)
    _shade(
        view.spans, view.facets, view.planes, surfaces, atlas.levels, atlas.light_per_texel, atlas.texels,
        taps, quads, light.reshape(height, -1),
    )  # fmt: skip
    return light


@kernel
def _shade(
    spans: NDArray[np.int64],
    facets: Image16,
    planes: Floats,
    surfaces: NDArray[np.int64],
    levels: NDArray[np.int64],
    light_per_texel: NDArray[float32],
    texels: tuple[Image8, ...],
    taps: _Taps,
    quads: NDArray[uint32],
    light: Image16,
) -> None:
    height, width = facets.shape
    upper, lower, across, upper_weight, lower_weight = taps
    span = uint64(0)
    for y in range(height):
        # Locate.
        x = 0
        while x < width:
            span += uint64(spans[span] == y * width + x)
            count, facet = min(spans[span] - y * width - x, SPAN_PX), facets[y, uint64(x)]
            if facet < len(surfaces):
                surface = uint64(surfaces[facet])
                u = _from(x, y, planes[facet, 0, 0], planes[facet, 0, 1], planes[facet, 0, 2])
                v = _from(x, y, planes[facet, 1, 0], planes[facet, 1, 1], planes[facet, 1, 2])
                w = _from(x, y, planes[facet, 2, 0], planes[facet, 2, 1], planes[facet, 2, 2])
                wanted = _level(u, v, w, float32(count >> 1), levels[surface, 0, 1], levels[surface, 0, 2])
                level = uint64(min(wanted, levels.shape[1] - 1))
                first, columns, rows = levels[surface, level, 0], levels[surface, level, 1], levels[surface, level, 2]
                weight = light_per_texel[surface] / float32(256)
            else:
                u = v = w = _from(x, y, 0.0, 0.0, 1.0)
                first, columns, rows, weight = 0, 2, 2, float32(0)
            # What whole vectors spill over the end of the span is overwritten by the next span.
            for lane in range(uint64((count + LANES - 1) & -LANES)):
                step, to = float32(int32(lane)), uint64(x) + lane
                depth = float32(1) / (w[2] + w[0] * step)
                column, row = _texel(u, step, depth, float32(columns)), _texel(v, step, depth, float32(rows))
                whole_column, whole_row = np.floor(column), np.floor(row)
                index = int32(whole_row * float32(columns) + whole_column)
                upper[to], lower[to] = uint32(first) + uint32(index), uint32(first + columns) + uint32(index)
                across[to] = int32((column - whole_column) * float32(256))
                below = (row - whole_row) * weight
                upper_weight[to], lower_weight[to] = weight - below, below
            x += count

        # Fetch.
        for channel in range(len(texels)):
            plane = texels[channel]
            for x in range(width):
                # The compiler makes one 16-bit load of each pair.
                i, j = uint64(upper[x]), uint64(lower[x])
                top = np.uint16(plane[i] | plane[i + uint64(1)] << 8)
                bottom = np.uint16(plane[j] | plane[j + uint64(1)] << 8)
                quads[channel, x] = uint32(top) | uint32(bottom) << 16

        # Blend.
        for x in range(width):
            for channel in range(len(texels)):
                # The upper and the lower pair are blended at once, in the two halves of a word.
                lefts, rights = quads[channel, x] & 0x00FF00FF, quads[channel, x] >> 8 & 0x00FF00FF
                both = uint32((lefts << 8) + (rights - lefts) * across[x])
                value = float32(both & 0xFFFF) * upper_weight[x] + float32(both >> 16) * lower_weight[x]
                light[y, uint64(x * len(texels) + channel)] = int32(value)


Line = tuple[float32, float32, float32]
"""The slopes along x and y, and the value at the start of the span."""


@kernel
def _from(x: int, y: int, per_x: float, per_y: float, offset: float) -> Line:
    return float32(per_x), float32(per_y), float32(per_x * x + per_y * y + offset)


@kernel
def _level(u: Line, v: Line, w: Line, step: float32, columns: int, rows: int) -> int:
    """The finest level that does not shimmer, from the gradients of u / w and v / w."""
    u_here, v_here, w_here = u[2] + u[0] * step, v[2] + v[0] * step, w[2] + w[0] * step
    u_dx, u_dy = u[0] * w_here - u_here * w[0], u[1] * w_here - u_here * w[1]
    v_dx, v_dy = v[0] * w_here - v_here * w[0], v[1] * w_here - v_here * w[1]
    along_u, along_v = (u_dx * u_dx + u_dy * u_dy) * (columns * columns), (v_dx * v_dx + v_dy * v_dy) * (rows * rows)
    # A slanted surface may shimmer a little along its foreshortened axis, rather than be blurred along the other.
    squared = max(min(along_u, along_v), max(along_u, along_v) / 2)
    limit, level = MOST_TEXELS_PER_PX * w_here * w_here, 0
    while squared > limit * limit > 0:
        limit, level = 2 * limit, level + 1
    return level


@kernel
def _texel(line: Line, step: float32, depth: float32, count: float32) -> float32:
    """The position along one axis of a texture. It has a texel on either side, even if `depth` is infinite."""
    position = (line[2] * count + line[0] * count * step) * depth - float32(0.5)
    return min(position if position > 0 else float32(0), count - float32(1.002))
