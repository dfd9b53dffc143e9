"""Matches binary descriptors, fast enough to go through a whole map."""

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.kernel import inlined, kernel

DESCRIPTOR_BYTES = 32
MOST_DIFFERING_BITS = 64

UNIQUENESS = 0.8
"""A match differs in less than this share of the bits in which the next best does."""

Descriptors = NDArray[np.uint8]
Rows = NDArray[np.intp]


def match(wanted: Descriptors, among: Descriptors) -> tuple[Rows, Rows]:
    """Rows of the two sets that are close, and clearly closer than any other."""
    partners = np.full(len(wanted), -1, np.intp)
    _find_partners(wanted.copy().view(np.uint64), among.copy().view(np.uint64), partners)
    rows = np.flatnonzero(partners >= 0)
    return rows, partners[rows]


@kernel
def _find_partners(wanted: NDArray[np.uint64], among: NDArray[np.uint64], partners: Rows) -> None:
    for i in range(len(wanted)):
        a, b, c, d = wanted[i, 0], wanted[i, 1], wanted[i, 2], wanted[i, 3]
        least, next_least, nearest = 8 * DESCRIPTOR_BYTES, 8 * DESCRIPTOR_BYTES, -1
        for j in range(len(among)):
            bits = _ones(a ^ among[j, 0]) + _ones(b ^ among[j, 1]) + _ones(c ^ among[j, 2]) + _ones(d ^ among[j, 3])
            if bits < next_least:
                nearest = j if bits < least else nearest
                least, next_least = min(bits, least), max(bits, least)
        if least <= MOST_DIFFERING_BITS and least < UNIQUENESS * next_least:
            partners[i] = nearest


@inlined
def _ones(word: np.uint64) -> int:
    """The compiler knows this way of counting bits, and makes one instruction of it."""
    u = np.uint64
    word = word - ((word >> u(1)) & u(0x5555555555555555))
    word = (word & u(0x3333333333333333)) + ((word >> u(2)) & u(0x3333333333333333))
    word = (word + (word >> u(4))) & u(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * u(0x0101010101010101)) >> u(56))  # type: ignore[return-value]
