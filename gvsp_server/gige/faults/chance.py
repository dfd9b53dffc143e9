"""Repeatable chance. A draw depends on the seed and on what it is about, never on the draws before it or on time."""

import zlib

import numpy as np
from numpy.typing import ArrayLike, NDArray


def is_hit(share: float, seed: int, fault: str, *keys: ArrayLike) -> NDArray[np.bool_]:
    """For each combination of the keys, which are whole numbers. It is true for `share` of all."""
    state: NDArray[np.integer] = np.array([seed << 32 | zlib.crc32(fault.encode())], np.uint64)
    if not share:
        return np.zeros(np.broadcast(state, *keys).shape, np.bool_)
    for key in keys:
        state = _scrambled(_scrambled(state) ^ np.asarray(key, np.uint64))
    return (state >> 11) * 2.0**-53 < share


def _scrambled(state: NDArray[np.integer]) -> NDArray[np.integer]:
    """A step of Steele, Lea and Flood's SplitMix64."""
    state = state + 0x9E37_79B9_7F4A_7C15
    state = (state ^ state >> 30) * 0xBF58_476D_1CE4_E5B9
    state = (state ^ state >> 27) * 0x94D0_49BB_1331_11EB
    return state ^ state >> 31
