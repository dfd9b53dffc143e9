import numba
import numpy as np
import pytest

from gvsp_server.vision.stereo import lanes
from gvsp_server.vision.stereo.lanes import LANES, load, store


@numba.njit
def operate(a_b, out):
    a, b = load(a_b, (0, 0)), load(a_b, (1, 0))
    store(out, (0, 0), a + b)
    store(out, (1, 0), 3 - a * b)
    store(out, (2, 0), (a >> 1) ^ (a & b | 5))
    store(out, (3, 0), lanes.where(a < b, a, 7))
    store(out, (4, 0), lanes.distance(a, b))
    store(out, (5, 0), lanes.saturating_add(a, b))
    store(out, (6, 0), lanes.reverse(a))
    store(out, (7, 0), lanes.count_bits(a))
    return lanes.least(a), lanes.first_true(a == b), lanes.first_true(a > a)


@pytest.mark.parametrize("dtype", [np.uint8, np.int16])
def test_lanes_compute_what_numpy_computes(dtype):
    limits = np.iinfo(dtype)
    a, b = a_b = np.random.default_rng(0).integers(limits.min, limits.max, (2, LANES), dtype)
    b[19] = a[19]
    out = np.zeros((8, LANES), dtype)

    assert operate(a_b, out) == (a.min(), 19, LANES)

    wide = a.astype(int)
    expected = [
        a + b,
        3 - a * b,
        (a >> 1) ^ (a & b | 5),
        np.where(a < b, a, 7),
        np.abs(wide - b).astype(dtype),
        np.clip(wide + b, limits.min, limits.max),
        a[::-1],
        np.bitwise_count(wide % 2**limits.bits),
    ]
    np.testing.assert_array_equal(out, expected)


def test_lanes_of_different_types_do_not_mix():
    mixed = numba.njit(lambda: lanes.least(lanes.repeat(1, np.uint8) + lanes.repeat(1, np.int16)))
    with pytest.raises(numba.TypingError):
        mixed()
