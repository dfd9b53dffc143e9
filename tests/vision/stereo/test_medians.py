import numpy as np
import pytest

from gvsp_server.vision.stereo import medians
from gvsp_server.vision.stereo.cues import Cue
from gvsp_server.vision.stereo.planes import NONE, image_of, new_plane
from tests.vision.stereo.scenes import neighbours, plane_of

SHAPE = 23, 75


def lower_weighted_median(values, weights):
    order = values.argsort(axis=0)
    below = np.take_along_axis(weights, order, 0).cumsum(axis=0)
    return np.take_along_axis(np.sort(values, axis=0), (2 * below >= below[-1]).argmax(axis=0)[None], 0)[0]


def some(choices, seed, dtype=np.int16):
    return np.random.default_rng(seed).choice(choices, SHAPE).astype(dtype)


def test_the_vote_is_a_median_weighted_by_likeness_in_grey_and_needs_support():
    disparity, grey = some([0, 7, 8, 9, 30, 1023], 0), some(range(100, 150), 1, np.uint8)
    disparity[5] = NONE
    leads = some([0, 0, 30, 255], 2, np.uint8) * (disparity >= 0)
    voted, cues = new_plane(*SHAPE, np.int16, NONE), np.stack([new_plane(*SHAPE, np.uint8) for _ in Cue])

    medians.vote(plane_of(disparity, NONE), plane_of(leads), plane_of(grey), voted, cues, 0, SHAPE[0])

    values = neighbours(disparity, medians.VOTERS, constant_values=NONE)
    unlikeness = np.abs(neighbours(grey, medians.VOTERS) - grey.astype(int))
    weights = np.maximum(medians.FULL_WEIGHT - unlikeness, 1) * (values >= 0)
    result = lower_weighted_median(values, weights)
    backing = neighbours(leads, medians.VOTERS) * (np.abs(values - result) <= 1)
    support = (weights * (backing > 0)).sum(axis=0)
    assert 0.1 < np.mean(support >= medians.LEAST_SUPPORT) < 0.9
    expected = np.where(support >= medians.LEAST_SUPPORT, result, NONE)
    np.testing.assert_array_equal(voted, plane_of(expected, NONE))
    np.testing.assert_array_equal(image_of(cues[Cue.LEAD]), backing.sum(axis=0) // len(values))
    np.testing.assert_array_equal(image_of(cues[Cue.MAJORITY]), support * 255 // weights.sum(axis=0))


def test_despeckling_is_a_3_by_3_median_in_which_the_pixel_stands_in_for_missing_neighbours():
    voted, whole = some([NONE, NONE, 0, 3, 4, 50, 700], 0), new_plane(*SHAPE, np.int16, NONE)

    medians.despeckle(plane_of(voted, NONE), whole, 0, SHAPE[0])

    window = neighbours(voted, [(dy, dx) for dy in (-1, 0, 1) for dx in (-1, 0, 1)], constant_values=NONE)
    expected = np.median(np.where(window < 0, voted, window), axis=0).astype(np.int16)
    np.testing.assert_array_equal(whole, plane_of(expected, NONE))


@pytest.mark.parametrize("side", [1, 2, 3, 4, 5])
def test_the_median_filter_leaves_out_invalid_pixels_and_keeps_them_invalid(side):
    disparity, filtered = some(range(1, 2**15), 0) * some([0, 1, 1], 1), new_plane(*SHAPE, np.int16)

    medians.median_filter(plane_of(disparity), side, filtered, 0, SHAPE[0])

    window = neighbours(disparity, np.array(list(np.ndindex(side, side))) - side // 2)
    np.testing.assert_array_equal(image_of(filtered), lower_weighted_median(window, window > 0) * (disparity > 0))
