"""Two median filters: the vote that cleans up the search's result, and the one that the user asks for."""

import numpy as np

from gvsp_server.vision.kernel import inlined, kernel
from gvsp_server.vision.stereo.cues import Cue
from gvsp_server.vision.stereo.lanes import (
    LANES,
    Lanes,
    convert,
    first_true,
    lane_numbers,
    load,
    maximum,
    minimum,
    repeat,
    store,
    where,
)
from gvsp_server.vision.stereo.planes import MARGIN, NONE, SPARE_COLUMNS, Bytes, Shorts
from gvsp_server.vision.stereo.search import Winners

VOTERS = np.array([(dy, dx) for dy in range(-6, 7, 3) for dx in range(-6, 7, 3)])
FULL_WEIGHT = 20
"""A voter's weight is this less its difference in grey from the pixel, and at least 1."""
LEAST_SUPPORT = 20
"""Voters with a match of their own and this much weight must agree with the result."""

_HIGHEST = np.iinfo(np.int16).max


@inlined
def _weighted_median(values: Shorts, weights: Shorts) -> tuple[Lanes, Lanes]:
    """For each column: the least value that has half the weight at or below it, and the whole weight.

    Bisects the range of the values. On a smooth surface that takes a round or two.
    """
    low, high, total = repeat(_HIGHEST, np.int16), repeat(0, np.int16), repeat(0, np.int16)
    for row in range(len(values)):
        value, weight = load(values, (row, 0)), load(weights, (row, 0))
        low = minimum(low, where(weight > 0, value, _HIGHEST))
        high = maximum(high, value)
        total += weight
    while first_true(low < high) < LANES:
        middle = low + ((high - low) >> 1)
        above = repeat(0, np.int16)
        for row in range(len(values)):
            above += where(load(values, (row, 0)) > middle, load(weights, (row, 0)), 0)
        higher = above + above > total
        low, high = where(higher, middle + 1, low), where(higher, high, middle)
    return low, total


@inlined
def _agrees(value: Lanes, result: Lanes) -> Lanes:
    return maximum(value - result, result - value) <= 1


@inlined
def _ratio(part: Lanes, whole: Lanes, scale: float) -> Lanes:
    return convert(convert(part, np.float32) * scale / convert(maximum(whole, 1), np.float32), np.uint8)


@kernel
def vote(winners: Winners, grey: Bytes, voted: Shorts, cues: Bytes, top: int, bottom: int) -> None:
    """Gives each pixel the weighted median of the disparities around it; pixels of like grey weigh most.

    This removes stray matches, closes small gaps and pulls the edges of surfaces onto the edges in the image.
    """
    disparity, leads, costs = winners
    width = grey.shape[1] - SPARE_COLUMNS
    values, weights = np.empty((len(VOTERS), LANES), np.int16), np.empty((len(VOTERS), LANES), np.int16)
    for y in range(MARGIN + top, MARGIN + bottom):
        for x in range(MARGIN, MARGIN + width, LANES):
            centre = convert(load(grey, (y, x)), np.int16)
            for voter in range(len(VOTERS)):
                at = y + VOTERS[voter, 0], x + VOTERS[voter, 1]
                value, shade = load(disparity, at), convert(load(grey, at), np.int16)
                weight = maximum(FULL_WEIGHT - maximum(shade - centre, centre - shade), 1)
                store(values, (voter, 0), value)
                store(weights, (voter, 0), where(value >= 0, weight, 0))
            result, total = _weighted_median(values, weights)

            support = lead_sum = cost_sum = count = repeat(0, np.int16)
            for voter in range(len(VOTERS)):
                at = y + VOTERS[voter, 0], x + VOTERS[voter, 1]
                lead = convert(load(leads, at), np.int16)
                backs = _agrees(load(values, (voter, 0)), result) & (lead > 0)
                support += where(backs, load(weights, (voter, 0)), 0)
                lead_sum += where(backs, lead, 0)
                cost_sum += where(backs, convert(load(costs, at), np.int16), 0)
                count += where(backs, repeat(1, np.int16), 0)

            column = lane_numbers(np.int16) + (x - MARGIN)
            seen = (support >= LEAST_SUPPORT) & (result <= column) & (column < width)
            store(voted, (y, x), where(seen, result, NONE))
            own_lead = where(_agrees(load(disparity, (y, x)), result), load(leads, (y, x)), 0)
            store(cues, (Cue.LEAD.value, y, x), own_lead)
            store(cues, (Cue.NEARBY_LEAD.value, y, x), convert(lead_sum / len(VOTERS), np.uint8))
            store(cues, (Cue.NEARBY_COST.value, y, x), _ratio(cost_sum, count, 1))
            store(cues, (Cue.SUPPORT.value, y, x), convert(support >> 1, np.uint8))
            store(cues, (Cue.MAJORITY.value, y, x), _ratio(support, total, 255))


@kernel
def median_filter(plane: Shorts, side: int, filtered: Shorts, top: int, bottom: int) -> None:
    """Gives each pixel that is not 0 the median of those in its window that are not 0; the lower of two middle ones.

    A window of even side has its extra row and column above and to the left.
    """
    values, weights = np.empty((side * side, LANES), np.int16), np.empty((side * side, LANES), np.int16)
    for y in range(MARGIN + top, MARGIN + bottom):
        for x in range(MARGIN, MARGIN + plane.shape[1] - SPARE_COLUMNS, LANES):
            for row in range(side):
                for column in range(side):
                    value = load(plane, (y + row - side // 2, x + column - side // 2))
                    store(values, (row * side + column, 0), value)
                    store(weights, (row * side + column, 0), minimum(value, 1))
            median, _ = _weighted_median(values, weights)
            store(filtered, (y, x), where(load(plane, (y, x)) > 0, median, 0))
