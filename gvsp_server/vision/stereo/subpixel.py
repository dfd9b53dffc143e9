"""Refines whole disparities from the images themselves.

A curve through the search's costs would cling to whole numbers, because the penalties favour them. Instead, each pixel
tells how far the views are still apart by their difference over their slope (one step of Lucas and Kanade's method),
and a window averages that over the pixels of the same surface.
"""

import numpy as np

from gvsp_server.vision.kernel import inlined, kernel
from gvsp_server.vision.stereo.cues import Cue
from gvsp_server.vision.stereo.lanes import (
    LANES,
    Lanes,
    convert,
    distance,
    lane_numbers,
    load,
    maximum,
    minimum,
    repeat,
    square_root,
    store,
    where,
)
from gvsp_server.vision.stereo.planes import MARGIN, SPARE_COLUMNS, Bytes, Floats, Shorts

RADIUS = 3
SIDE = 2 * RADIUS + 1
IDLE_WEIGHT = 150.0
"""Added to each pixel's squared slope, so that with little texture the result is the mean of the whole disparities."""
LARGEST_SHIFT = 0.75
EDGE = 2
"""The gradient of the smoothed image reaches this many pixels to each side."""

_WEIGHT, _PULL, _SQUARED_DIFFERENCE, _COUNT = range(4)


@inlined
def _detail_and_slope(smooth: Shorts, y: int, gain: float, out: Floats) -> None:
    """What is compared is a row's gradient, in which an offset in brightness cancels. Its slope has five taps."""
    for x in range(MARGIN, MARGIN + smooth.shape[1] - SPARE_COLUMNS, LANES):
        near = load(smooth, (y, x - 1)) + load(smooth, (y, x + 1))
        middle = load(smooth, (y, x - 2)) + load(smooth, (y, x + 2)) - 2 * load(smooth, (y, x))
        far = load(smooth, (y, x - 3)) + load(smooth, (y, x + 3)) - near
        detail = convert(load(smooth, (y, x + 1)) - load(smooth, (y, x - 1)), np.float32)
        store(out, (0, x), detail * gain)
        store(out, (1, x), (convert(middle, np.float32) * 8 - convert(far, np.float32)) * (gain / 12))


@inlined
def _observe(left: Floats, right: Floats, whole: Shorts, y: int, terms: Floats) -> None:
    """Fills `terms` with each pixel's own part of the sums. `right` is used up."""
    width = whole.shape[1] - SPARE_COLUMNS
    for x in range(MARGIN + width - 1, MARGIN - 1, -1):
        here, partner = np.uint64(x), np.uint64(max(x - max(whole[y, np.uint64(x)], 0), 0))
        right[0, here], right[1, here] = right[0, partner], right[1, partner]
    for x in range(MARGIN, MARGIN + width, LANES):
        column, start = lane_numbers(np.float32) + (x - MARGIN), convert(load(whole, (y, x)), np.float32)
        # At a view's edge there is nothing to compare. Such a pixel shows that there is texture, but has little say.
        inside = (column - start >= EDGE) & (column < width - EDGE)
        difference = where(inside, load(right, (0, x)) - load(left, (0, x)), 0)
        slope = where(inside, (load(left, (1, x)) + load(right, (1, x))) * 0.5, load(left, (1, x)) * 0.125)
        weight = slope * slope + IDLE_WEIGHT
        store(terms, (_WEIGHT, x), weight)
        store(terms, (_PULL, x), weight * start + slope * difference)
        store(terms, (_SQUARED_DIFFERENCE, x), difference * difference)
        store(terms, (_COUNT, x), repeat(1, np.float32))


@inlined
def _same_surface(whole: Shorts, y: int, x: int, dy: int, dx: int) -> Lanes:
    """1.0 where the neighbour's disparity is within one of the pixel's, else 0.0."""
    step = distance(load(whole, (y + dy, x + dx)), load(whole, (y, x)))
    return convert(2 - minimum(maximum(step, 1), 2), np.float32)


@inlined
def _sum_along_row(terms: Floats, whole: Shorts, y: int, sums: Floats) -> None:
    for x in range(MARGIN, MARGIN + whole.shape[1] - SPARE_COLUMNS, LANES):
        for term in range(4):
            total = repeat(0, np.float32)
            for dx in range(-RADIUS, RADIUS + 1):
                total += _same_surface(whole, y, x, 0, dx) * load(terms, (term, x + dx))
            store(sums, (y % SIDE, term, x), total)


@inlined
def _sum_along_column(sums: Floats, whole: Shorts, y: int, x: int, term: int) -> Lanes:
    total = repeat(0, np.float32)
    for dy in range(-RADIUS, RADIUS + 1):
        total += _same_surface(whole, y, x, dy, 0) * load(sums, ((y + dy) % SIDE, term, x))
    return total


@inlined
def _as_cue(value: Lanes) -> Lanes:
    return convert(convert(minimum(maximum(value, 0), 255), np.int32), np.uint8)


@inlined
def _solve_row(sums: Floats, whole: Shorts, y: int, refined: Shorts, cues: Bytes) -> None:
    for x in range(MARGIN, MARGIN + whole.shape[1] - SPARE_COLUMNS, LANES):
        start = convert(load(whole, (y, x)), np.float32)
        weight, count = _sum_along_column(sums, whole, y, x, _WEIGHT), _sum_along_column(sums, whole, y, x, _COUNT)
        mean = _sum_along_column(sums, whole, y, x, _PULL) / weight
        shift = minimum(maximum(mean - start, -LARGEST_SHIFT), LARGEST_SHIFT)
        sixteenths = maximum((start + shift) * 16 + 0.5, 1)
        texture = weight / count - IDLE_WEIGHT
        measured = (start >= 0) & (texture > 0)
        store(refined, (y, x), convert(where(measured, sixteenths, 0), np.int16))

        mismatch = _sum_along_column(sums, whole, y, x, _SQUARED_DIFFERENCE) / weight - shift * shift
        contrast = square_root(square_root(maximum(texture, 0))) * 8
        majority = convert(load(cues, (Cue.MAJORITY.value, y, x)), np.float32)
        store(cues, (Cue.EXTENT.value, y, x), _as_cue(count))
        store(cues, (Cue.TEXTURE.value, y, x), _as_cue(contrast))
        store(cues, (Cue.TEXTURED_MAJORITY.value, y, x), _as_cue(contrast * majority * (1 / 255)))
        store(cues, (Cue.MISMATCH.value, y, x), _as_cue(square_root(maximum(mismatch, 0)) * 64))
        store(cues, (Cue.SHIFT.value, y, x), _as_cue(distance(shift, 0) * 255))


@kernel
def refine(
    left: Shorts, right: Shorts, gain: float, whole: Shorts, refined: Shorts, cues: Bytes, top: int, bottom: int
) -> None:
    """Fills `refined` with disparities in 1/16 px, and 0 where `whole` has none or the window is blank.

    `left` and `right` are the smoothed planes, and `gain` brings the right one to the contrast of the left.
    `cues` must hold the vote's cues, and gets the rest.
    """
    columns = whole.shape[1]
    left_row, right_row = np.zeros((2, columns), np.float32), np.zeros((2, columns), np.float32)
    terms, sums = np.zeros((4, columns), np.float32), np.zeros((SIDE, 4, columns), np.float32)
    for y in range(MARGIN + top - RADIUS, MARGIN + bottom + RADIUS):
        _detail_and_slope(left, y, 1.0, left_row)
        _detail_and_slope(right, y, gain, right_row)
        _observe(left_row, right_row, whole, y, terms)
        _sum_along_row(terms, whole, y, sums)
        if y - RADIUS >= MARGIN + top:
            _solve_row(sums, whole, y - RADIUS, refined, cues)
