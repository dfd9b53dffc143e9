"""Describes each pixel in four bytes that hardly change with exposure: a census signature and a gradient."""

import numpy as np

from gvsp_server.vision.kernel import inlined, kernel
from gvsp_server.vision.stereo.lanes import LANES, Lanes, convert, load, maximum, minimum, repeat, reverse, store, where
from gvsp_server.vision.stereo.planes import MARGIN, SPARE_COLUMNS, Bytes, Shorts

DESCRIPTOR_BYTES = 4
GAIN_ONE = 16

# The 5 x 5 window without its centre, eight neighbours to a byte.
_NEIGHBOURS = np.array([(dy, dx) for dy in range(-2, 3) for dx in range(-2, 3) if dy or dx]).reshape(3, 8, 2)


def new_descriptors(height: int, width: int) -> Bytes:
    """Indexed by row, byte and LANES + width - 1 - x: mirrored, so that a rising disparity is a rising address."""
    return np.zeros((height, DESCRIPTOR_BYTES, width + 2 * LANES), np.uint8)


@inlined
def _column_sum(grey: Bytes, y: int, x: int) -> Lanes:
    """Three rows, weighted 1 2 1."""
    above = convert(load(grey, (y - 1, x)), np.int16)
    below = convert(load(grey, (y + 1, x)), np.int16)
    return above + 2 * convert(load(grey, (y, x)), np.int16) + below


@inlined
def _census_byte(smooth: Shorts, y: int, x: int, byte: int) -> Lanes:
    centre = load(smooth, (y, x))
    bits = repeat(0, np.int16)
    for bit in range(8):
        neighbour = load(smooth, (y + _NEIGHBOURS[byte, bit, 0], x + _NEIGHBOURS[byte, bit, 1]))
        bits = where(neighbour < centre, bits | (1 << bit), bits)
    return convert(bits, np.uint8)


@kernel
def describe(grey: Bytes, gain: int, smooth: Shorts, descriptors: Bytes) -> None:
    """Fills the plane `smooth` with 16 times the 3 x 3 binomial mean of the plane `grey`, and `descriptors`.

    Three bytes tell which neighbours in `smooth` are darker than the pixel. The fourth is 128 plus half the difference
    between the next and the previous pixel of `smooth`, times `gain` / GAIN_ONE, clipped. `gain` is at most 32.
    """
    height, width = descriptors.shape[0], grey.shape[1] - SPARE_COLUMNS
    for y in range(1, grey.shape[0] - 1):
        for x in range(1, width + 2 * MARGIN - 1, LANES):
            blurred = _column_sum(grey, y, x - 1) + 2 * _column_sum(grey, y, x) + _column_sum(grey, y, x + 1)
            store(smooth, (y, x), blurred)

    for row in range(height):
        for column in range(0, width, LANES):
            y, x, mirrored = row + MARGIN, column + MARGIN, width - column
            store(descriptors, (row, 0, mirrored), reverse(_census_byte(smooth, y, x, 0)))
            store(descriptors, (row, 1, mirrored), reverse(_census_byte(smooth, y, x, 1)))
            store(descriptors, (row, 2, mirrored), reverse(_census_byte(smooth, y, x, 2)))
            gradient = (((load(smooth, (y, x + 1)) - load(smooth, (y, x - 1))) >> 2) * gain) >> 3
            clipped = minimum(maximum(gradient + 128, 0), 255)
            store(descriptors, (row, 3, mirrored), reverse(convert(clipped, np.uint8)))
