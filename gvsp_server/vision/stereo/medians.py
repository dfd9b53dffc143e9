"""Median filters: two that clean up the search's result, and the one that the user asks for."""

import numpy as np

from gvsp_server.vision.kernel import inlined, kernel
from gvsp_server.vision.stereo.cues import Cue
from gvsp_server.vision.stereo.lanes import (
    LANES,
    Lanes,
    convert,
    distance,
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

VOTERS = np.array([(dy, dx) for dy in (-6, -3, 0, 3, 6) for dx in (-8, -3, 0, 3, 8)])
FULL_WEIGHT = 20
"""A voter's weight is this less its difference in grey from the pixel, and at least 1."""
LEAST_SUPPORT = 8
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


@kernel
def vote(disparity: Shorts, leads: Bytes, grey: Bytes, voted: Shorts, cues: Bytes, top: int, bottom: int) -> None:
    """Gives each pixel the weighted median of the disparities around it; pixels of like grey weigh most.

    This removes stray matches, closes small gaps and pulls the edges of surfaces onto the edges in the image.
    """
    width = grey.shape[1] - SPARE_COLUMNS
    values, weights = np.empty((len(VOTERS), LANES), np.int16), np.empty((len(VOTERS), LANES), np.int16)
    for y in range(MARGIN + top, MARGIN + bottom):
        for x in range(MARGIN, MARGIN + width, LANES):
            centre = load(grey, (y, x))
            for voter in range(len(VOTERS)):
                at = y + VOTERS[voter, 0], x + VOTERS[voter, 1]
                value = load(disparity, at)
                weight = FULL_WEIGHT - minimum(distance(load(grey, at), centre), FULL_WEIGHT - 1)
                store(values, (voter, 0), value)
                store(weights, (voter, 0), where(value >= 0, convert(weight, np.int16), 0))
            result, total = _weighted_median(values, weights)

            support = lead_sum = repeat(0, np.int16)
            for voter in range(len(VOTERS)):
                lead = convert(load(leads, (y + VOTERS[voter, 0], x + VOTERS[voter, 1])), np.int16)
                lead = where(distance(load(values, (voter, 0)), result) <= 1, lead, 0)
                support += where(lead > 0, load(weights, (voter, 0)), 0)
                lead_sum += lead

            inside = lane_numbers(np.int16) < MARGIN + width - x
            store(voted, (y, x), where(inside & (support >= LEAST_SUPPORT), result, NONE))
            majority = convert(support, np.float32) * 255 / convert(maximum(total, 1), np.float32)
            store(cues, (Cue.MAJORITY.value, y, x), convert(majority, np.uint8))
            store(cues, (Cue.LEAD.value, y, x), convert(lead_sum / len(VOTERS), np.uint8))


@inlined
def _sorted(a: Lanes, b: Lanes, c: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    low, high = minimum(a, b), maximum(a, b)
    return minimum(low, c), maximum(low, minimum(high, c)), maximum(high, c)


@inlined
def _sorted_column(plane: Shorts, y: int, x: int, stand_in: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    a, b, c = load(plane, (y - 1, x)), load(plane, (y, x)), load(plane, (y + 1, x))
    return _sorted(where(a < 0, stand_in, a), where(b < 0, stand_in, b), where(c < 0, stand_in, c))


@kernel
def despeckle(voted: Shorts, whole: Shorts, top: int, bottom: int) -> None:
    """The 3 x 3 median, in which a neighbour without a value counts as the pixel itself.

    Next-door pixels have no voter in common, so along an edge the vote leaves single pixels on the wrong side.
    """
    for y in range(MARGIN + top, MARGIN + bottom):
        for x in range(MARGIN, MARGIN + voted.shape[1] - SPARE_COLUMNS, LANES):
            own = load(voted, (y, x))
            a, b = _sorted_column(voted, y, x - 1, own), _sorted_column(voted, y, x, own)
            c = _sorted_column(voted, y, x + 1, own)
            low, middle, high = _sorted(a[0], b[0], c[0]), _sorted(a[1], b[1], c[1]), _sorted(a[2], b[2], c[2])
            store(whole, (y, x), _sorted(low[2], middle[1], high[0])[1])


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
