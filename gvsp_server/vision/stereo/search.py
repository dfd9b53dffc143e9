"""Semi-global matching: the best whole disparity of each pixel.

Costs are summed along three paths, which arrive from the left, from the right and from above. That takes one sweep
down the image and holds no more than a row of costs, which stays in the processor's cache. Costs are saturating bytes,
and a vector holds 32 disparities of one pixel. An index made `np.uint64` spares Numba's test for a negative one.
"""

from typing import NamedTuple

import numpy as np

from gvsp_server.vision.kernel import inlined, kernel
from gvsp_server.vision.stereo.lanes import (
    LANES,
    Lanes,
    count_bits,
    distance,
    first_true,
    lane_numbers,
    least,
    load,
    maximum,
    minimum,
    repeat,
    saturating_add,
    store,
    where,
)
from gvsp_server.vision.stereo.planes import MARGIN, NONE, SPARE_COLUMNS, Bytes, Indices, Shorts

GRADIENT_COST_LIMIT = 10
UNSEEN_COST = 16
"""For a match beyond the right image's edge. Chance costs more, so such pixels choose this and are then dropped."""
STEP_PENALTY = 18
"""For a change of one disparity between neighbours."""
JUMP_PENALTIES = (14 + 120 / (1 + (np.arange(256) / 8) ** 2)).astype(np.uint8)
"""For any larger change, by the neighbours' difference in grey: surfaces tend to end where the image has an edge."""
LEAST_LEAD = 22
"""A winner must cost this much less than every disparity that is not next to it."""
RUN_UP_ROWS = 12
"""The path from above starts this far above a band, so that the seam does not show."""

_IMPASSABLE = 255
_UNCLAIMED = 2**31 - 1
_LEFTWARD, _RIGHTWARD = 0, 1
_AWAY_FROM_WINNER = np.where(np.abs(np.arange(-2 * LANES, 2 * LANES)) > 1, _IMPASSABLE, 0).astype(np.uint8)


class Winners(NamedTuple):
    """Three planes."""

    disparity: Shorts
    """Where there is no match: the farther of the nearest matches in the row, as what is hidden is background."""
    lead: Bytes
    """How much less the match costs than the runner-up. 0 where there is no match."""
    cost: Bytes


class Scratch(NamedTuple):
    """One thread's row of costs, by column and disparity."""

    matching: Bytes
    total: Bytes
    downward: Bytes
    """A path's costs start at LANES. The lanes before and after them are impassable."""
    sideways: Bytes
    downward_least: Bytes
    claims: Indices
    """For the right pixel x, at x + 1: cost << 16 | disparity of the best match that points to it."""

    @classmethod
    def allocate(cls, width: int, disparities: int) -> "Scratch":
        """`disparities`, a multiple of LANES, is how many will be searched."""
        return cls(
            matching=_aligned(width, disparities),
            total=_aligned(width, disparities),
            downward=_aligned(width + 1, LANES + disparities),
            sideways=_aligned(3, LANES + disparities),
            downward_least=np.zeros(width, np.uint8),
            claims=np.zeros(width + 1, np.int32),
        )


def _aligned(rows: int, columns: int) -> Bytes:
    """No vector in it straddles two cache lines."""
    memory = np.full(rows * columns + LANES, _IMPASSABLE, np.uint8)
    return memory[-memory.ctypes.data % LANES :][: rows * columns].reshape(rows, columns)


@inlined
def _start_path(paths: Bytes, path: int) -> None:
    for at in range(LANES, paths.shape[1], LANES):
        store(paths, (path, at), repeat(0, np.uint8))


@inlined
def _advance(paths: Bytes, path: int, d: int, lower: Lanes, cost: Lanes, floor: Lanes, jump: Lanes) -> Lanes:
    """Moves 32 disparities of a path on by a pixel, in place.

    `floor` is the path's least cost so far, and `lower` its costs at one disparity less, which the call before has
    partly overwritten. Returns the penalty for arriving at each disparity, and `lower` for the next call.
    """
    at = LANES + d
    stepped = saturating_add(minimum(lower, load(paths, (path, at + 1))), STEP_PENALTY)
    penalty = minimum(minimum(load(paths, (path, at)), stepped) - floor, jump)
    lower = load(paths, (path, at + LANES - 1))
    store(paths, (path, at), saturating_add(cost, penalty))
    return penalty, lower


@inlined
def _jump_penalty(grey: Bytes, y: int, x: int, dy: int, dx: int) -> Lanes:
    row, column = np.uint64(y + MARGIN), np.uint64(x + MARGIN)
    neighbour = grey[np.uint64(y + MARGIN + dy), np.uint64(x + MARGIN + dx)]
    return repeat(JUMP_PENALTIES[np.uint64(abs(np.int64(grey[row, column]) - np.int64(neighbour)))], np.uint8)


@inlined
def _matching_cost(pixel: tuple[Lanes, Lanes, Lanes, Lanes], right: Bytes, y: int, at: int) -> Lanes:
    """The number of census bits that differ, plus the limited difference in gradient."""
    a, b, c = pixel[0] ^ load(right, (y, 0, at)), pixel[1] ^ load(right, (y, 1, at)), pixel[2] ^ load(right, (y, 2, at))
    # A full adder turns three bytes into two, and counting bits is the slow part.
    twos = count_bits((a & b) | (c & (a ^ b)))
    gradient = minimum(distance(pixel[3], load(right, (y, 3, at))), GRADIENT_COST_LIMIT)
    return count_bits(a ^ b ^ c) + twos + twos + gradient


@inlined
def _sweep_right(left: Bytes, right: Bytes, grey: Bytes, y: int, scratch: Scratch) -> None:
    """Computes a row's matching costs, and adds to them the paths from the left and from above."""
    matching, total, downward, sideways, downward_least, _ = scratch
    width, disparities = matching.shape
    _start_path(sideways, _RIGHTWARD)
    side_floor = repeat(0, np.uint8)
    for x in range(width):
        at = LANES + width - 1 - x
        pixel = (
            repeat(left[y, 0, at], np.uint8),
            repeat(left[y, 1, at], np.uint8),
            repeat(left[y, 2, at], np.uint8),
            repeat(left[y, 3, at], np.uint8),
        )
        down_floor = repeat(downward_least[x], np.uint8)
        down_jump, side_jump = _jump_penalty(grey, y, x, -1, 0), _jump_penalty(grey, y, x, 0, -1)
        down_lower, side_lower = load(downward, (x, LANES - 1)), load(sideways, (_RIGHTWARD, LANES - 1))
        down_best = side_best = repeat(_IMPASSABLE, np.uint8)
        for d in range(0, disparities, LANES):
            if d + LANES <= x:
                cost = _matching_cost(pixel, right, y, at + d)
            elif d <= x:
                cost = where(lane_numbers(np.uint8) > x - d, UNSEEN_COST, _matching_cost(pixel, right, y, at + d))
            else:
                cost = repeat(UNSEEN_COST, np.uint8)
            down, down_lower = _advance(downward, x, d, down_lower, cost, down_floor, down_jump)
            side, side_lower = _advance(sideways, _RIGHTWARD, d, side_lower, cost, side_floor, side_jump)
            down_best = minimum(down_best, saturating_add(cost, down))
            side_best = minimum(side_best, saturating_add(cost, side))
            store(matching, (x, d), cost)
            store(total, (x, d), saturating_add(saturating_add(cost, down), side))
        downward_least[x] = least(down_best)
        side_floor = repeat(least(side_best), np.uint8)


@inlined
def _first_with_cost(total: Bytes, x: int, cost: int) -> int:
    for d in range(0, total.shape[1], LANES):
        lane: int = first_true(load(total, (x, d)) == cost)
        if lane < LANES:
            break
    return d + lane


@inlined
def _runner_up(total: Bytes, x: int, winner: int, best: Lanes, second: Lanes) -> int:
    """The least cost that is not at or next to the winner, given each lane's two least costs."""
    near = repeat(_IMPASSABLE, np.uint8)
    for neighbour in max(winner - 1, 0), min(winner + 1, total.shape[1] - 1):
        d = neighbour & -LANES
        near = minimum(near, load(total, (x, d)) | load(_AWAY_FROM_WINNER, (2 * LANES + d - winner,)))
    cost: int = least(where(near == best, second, best))
    return cost


@inlined
def _sweep_left(grey: Bytes, y: int, scratch: Scratch, winners: Winners) -> None:
    """Adds the path from the right, and notes each pixel's cheapest disparity."""
    matching, total, _, sideways, _, _ = scratch
    width, disparities = matching.shape
    _start_path(sideways, _LEFTWARD)
    floor = repeat(0, np.uint8)
    for x in range(width - 1, -1, -1):
        jump, lower = _jump_penalty(grey, y, x, 0, 1), load(sideways, (_LEFTWARD, LANES - 1))
        side_best = best = second = repeat(_IMPASSABLE, np.uint8)
        for d in range(0, disparities, LANES):
            cost = load(matching, (x, d))
            side, lower = _advance(sideways, _LEFTWARD, d, lower, cost, floor, jump)
            side_best = minimum(side_best, saturating_add(cost, side))
            summed = saturating_add(load(total, (x, d)), side)
            store(total, (x, d), summed)
            best, second = minimum(best, summed), minimum(second, maximum(best, summed))
        floor = repeat(least(side_best), np.uint8)

        lowest = least(best)
        winner = _first_with_cost(total, x, lowest)
        winners.disparity[y + MARGIN, x + MARGIN] = winner
        winners.cost[y + MARGIN, x + MARGIN] = lowest
        winners.lead[y + MARGIN, x + MARGIN] = _runner_up(total, x, winner, best, second) - lowest


@inlined
def _check_left_right(disparity: Shorts, lead: Bytes, cost: Bytes, claims: Indices) -> None:
    """Clears `lead` in a row unless the match is distinct and the right pixel's own best match leads back to it."""
    width = len(claims) - 1  # Slot 0 takes the matches that lie beyond the right image's edge.
    for x in range(width):
        claims[x + 1] = _UNCLAIMED
        slot = np.uint64(max(x + 1 - disparity[x], 0))
        claims[slot] = min(claims[slot], cost[x] << 16 | disparity[x])
    claims[0] = _UNCLAIMED
    for x in range(width):
        way_back = claims[np.uint64(max(x + 1 - disparity[x], 0))] & 0xFFFF
        lead[x] *= (lead[x] >= LEAST_LEAD) & (abs(way_back - disparity[x]) <= 1)


@inlined
def _assume_background(disparity: Shorts, lead: Bytes, width: int) -> None:
    before, gap_start = NONE, 0
    for x in range(width):
        if lead[x]:
            for hidden in range(gap_start, x):
                disparity[np.uint64(hidden)] = disparity[x] if before == NONE else min(before, disparity[x])
            before, gap_start = disparity[x], x + 1
    for hidden in range(gap_start, width):
        disparity[hidden] = before


@kernel
def search(left: Bytes, right: Bytes, grey: Bytes, winners: Winners, scratch: Scratch, top: int, bottom: int) -> None:
    """Matches the rows from `top` to `bottom`, given both views' descriptors and the left view's plane `grey`."""
    width = grey.shape[1] - SPARE_COLUMNS
    for x in range(width):
        _start_path(scratch.downward, x)
        scratch.downward_least[x] = 0
    for y in range(max(top - RUN_UP_ROWS, 0), bottom):
        _sweep_right(left, right, grey, y, scratch)
        if y >= top:
            _sweep_left(grey, y, scratch, winners)
            disparity, lead = winners.disparity[y + MARGIN, MARGIN:], winners.lead[y + MARGIN, MARGIN:]
            _check_left_right(disparity, lead, winners.cost[y + MARGIN, MARGIN:], scratch.claims)
            _assume_background(disparity, lead, width)
