"""Traces rays from points on a surface, to find what the solids hide from them."""

from collections.abc import Sequence

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from gvsp_server.sources.room.shapes import Block
from gvsp_server.vision.kernel import kernel

Floats32 = NDArray[float32]

TILE = 3
"""The points of a tile this wide all aim differently. Averaging them gives nine times the rays for nothing."""

PATCH = 2 * TILE
"""The rays from a patch this wide are traced together, and skip together the blocks that none comes near."""


class Shadows:
    def __init__(self, blocks: Sequence[Block]) -> None:
        count = len(blocks)
        world_from_blocks = np.reshape([block.world_from_block.matrix for block in blocks], (count, 4, 4))
        half_sizes = np.reshape([block.size_m for block in blocks], (count, 3, 1)) / 2
        self._blocks = np.dstack([np.linalg.inv(world_from_blocks)[:, :3], half_sizes]).astype(float32)
        centres, reaches = world_from_blocks[:, :3, 3:], np.abs(world_from_blocks[:, :3, :3]) @ half_sizes
        self._bounds = np.dstack([centres - reaches, centres + reaches]).astype(float32)

    def clear_share(self, points: Floats32, anchors: Floats32, aims: Floats32, ignored: int) -> Floats32:
        """For a grid of points, the share of their rays that meets no block but the one numbered `ignored`.

        A point's rays end at its anchor plus each of the aims (TILE, TILE, 3, rays) for its place in the tile.
        """
        share = np.empty(points.shape[:2], float32)
        rays = np.empty((7, PATCH * PATCH * aims.shape[3]), float32)
        _trace(points, anchors, aims, self._blocks, self._bounds, ignored, rays, np.empty((3, 4), float32), share)
        return share


@kernel
def _trace(
    points: Floats32,
    anchors: Floats32,
    aims: Floats32,
    blocks: Floats32,
    bounds: Floats32,
    ignored: int,
    rays: Floats32,
    shaft: Floats32,
    share: Floats32,
) -> None:
    """`rays` has a row each for the start's x, y, z, the end's x, y, z, and whether the ray is still clear."""
    rows, columns = share.shape
    per_point = aims.shape[3]
    for top in range(0, rows, PATCH):
        for left in range(0, columns, PATCH):
            width = min(PATCH, columns - left)
            count = min(PATCH, rows - top) * width
            for axis in range(3):
                start_low = end_low = float32(np.inf)
                start_high = end_high = float32(-np.inf)
                for point in range(count):
                    row, column = top + point // width, left + point % width
                    start = points[row, column, axis]
                    start_low, start_high = min(start_low, start), max(start_high, start)
                    for aim in range(per_point):
                        ray = np.uint64(point * per_point + aim)
                        end = anchors[row, column, axis] + aims[row % TILE, column % TILE, axis, aim]
                        end_low, end_high = min(end_low, end), max(end_high, end)
                        rays[axis, ray], rays[3 + axis, ray], rays[6, ray] = start, end, 1
                shaft[axis, 0], shaft[axis, 1] = start_low, start_high
                shaft[axis, 2], shaft[axis, 3] = end_low, end_high

            for block in range(len(blocks)):
                # The box round the starts moves steadily to become the box round the ends. When does it touch?
                first, last = float32(0), float32(1)
                for axis in range(3):
                    low, high = bounds[block, axis, 0], bounds[block, axis, 1]
                    first, last = _while_positive(high - shaft[axis, 0], high - shaft[axis, 2], first, last)
                    first, last = _while_positive(shaft[axis, 1] - low, shaft[axis, 3] - low, first, last)
                if first <= last and block != ignored:
                    _stop_rays(blocks[block], rays, count * per_point)

            for point in range(count):
                clear = float32(0)
                for aim in range(per_point):
                    clear += rays[6, point * per_point + aim]
                share[top + point // width, left + point % width] = clear / per_point


@kernel
def _while_positive(start: float32, end: float32, first: float32, last: float32) -> tuple[float32, float32]:
    """Narrows an interval within 0 to 1 to where a value that goes from `start` to `end` is not negative."""
    if start < 0 and end < 0:
        return first, float32(-1)
    zero = start / (start - end)
    return max(first, zero) if start < 0 else first, min(last, zero) if end < 0 else last


@kernel
def _stop_rays(block: Floats32, rays: Floats32, count: int) -> None:
    """A block is the overlap of three slabs, each a row of `block`: its normal, its offset and half its width."""
    slabs = (
        (block[0, 0], block[0, 1], block[0, 2], block[0, 3], block[0, 4]),
        (block[1, 0], block[1, 1], block[1, 2], block[1, 3], block[1, 4]),
        (block[2, 0], block[2, 1], block[2, 2], block[2, 3], block[2, 4]),
    )
    for ray in range(count):
        x, y, z = rays[0, ray], rays[1, ray], rays[2, ray]
        dx, dy, dz = rays[3, ray] - x, rays[4, ray] - y, rays[5, ray] - z
        enters, leaves = float32(0), float32(1)
        for slab in range(3):
            nx, ny, nz, offset, half_width = slabs[slab]
            per_metre = float32(1) / (nx * dx + ny * dy + nz * dz + float32(1e-9))
            middle, half = -(nx * x + ny * y + nz * z + offset) * per_metre, half_width * abs(per_metre)
            enters, leaves = max(enters, middle - half), min(leaves, middle + half)
        rays[6, ray] *= float32(enters >= leaves)
