import math
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest
from numba.core import event

from gvsp_server.vision.stereo.matcher import Matcher
from gvsp_server.vision.stereo.settings import DepthLimits, MatchSettings
from tests.vision.stereo.scenes import FINE, board_before_wall, photograph, shifted, texture, wall

DEFAULTS = MatchSettings()
BOARD, WALL = np.s_[30:66, 112:148], np.s_[:, 172:]


def all_three(images):
    return np.array([images.disparity, images.confidence, images.error])


def share_near(disparity, expected_px, tolerance_px=0.5):
    return np.mean((disparity > 0) & (np.abs(disparity / 16 - expected_px) <= tolerance_px))


@pytest.mark.parametrize("look", [{}, {"blur_px": 3, "contrast": 20}, {"contrast": 6, "noise": 2}], ids=str)
def test_a_wall_is_measured_within_half_a_percent_at_every_fraction_of_a_pixel(matcher, look):
    for disparity_px in np.arange(20, 21, 0.1):
        disparity = matcher.match(*wall(disparity_px, **look), DEFAULTS).disparity[:, 30:]
        assert np.mean(disparity > 0) > 0.98
        assert disparity[disparity > 0].mean() / 16 == pytest.approx(disparity_px, rel=0.005)


def test_a_floor_is_smooth_and_has_no_seam_between_bands(matcher):
    truth_px, fine = 5 + np.arange(300) // 2 / FINE, texture(300, 120)
    right = np.vstack([shifted(row[None], disparity_px) for row, disparity_px in zip(fine, truth_px, strict=True)])
    disparity = matcher.match(photograph(fine, 1, 1), photograph(right, 1, 2), DEFAULTS).disparity[:, 25:-3]
    assert np.abs(disparity / 16 - truth_px[:, None]).mean(axis=1).max() < 0.15


def test_there_are_results_from_where_the_views_begin_to_overlap_to_the_right_edge(matcher):
    disparity = matcher.match(*wall(30), DEFAULTS).disparity
    assert share_near(disparity[:, 30:34], 30) > 0.95
    assert share_near(disparity[:, -4:], 30) > 0.95
    assert not disparity[:, :20].any()


def test_what_the_right_view_cannot_see_is_invalid(matcher):
    disparity = matcher.match(*board_before_wall(40, 10), DEFAULTS).disparity
    assert share_near(disparity[BOARD], 40) > 0.99
    assert share_near(disparity[WALL], 10) > 0.99
    # The board hides columns 70 to 99. The vote carries the wall up to 9 px into them.
    assert np.mean(disparity[28:68, 79:95] > 0) < 0.02


def test_a_point_at_infinity_has_the_smallest_disparity_above_0(matcher):
    left, _ = wall(0)
    assert (matcher.match(left, left, DEFAULTS).disparity == 1).all()


@pytest.mark.parametrize(("gain", "offset"), [(0.4, 0), (1.3, -20)])
def test_a_different_exposure_of_the_right_view_does_no_harm(matcher, gain, offset):
    left, right = wall(12.3)
    disparity = matcher.match(left, (right * gain + offset).clip(0, 255).astype(np.uint8), DEFAULTS).disparity
    assert share_near(disparity[:, 16:-3], 12.3, 0.2) > 0.98


@pytest.mark.parametrize("noise", [0, 0.4, 1, 3, 40])
def test_a_blank_wall_is_invalid_however_noisy(matcher, noise):
    images = matcher.match(*wall(10, height=240, width=320, contrast=0, noise=noise), DEFAULTS)
    assert np.mean(images.disparity > 0) < 0.02


def test_the_stated_error_grows_with_noise_and_covers_the_truth(matcher):
    clean, noisy = (matcher.match(*wall(9.3, contrast=10, noise=noise), DEFAULTS) for noise in (0, 6))
    assert noisy.error[:, 16:].mean() > 1.3 * clean.error[:, 16:].mean()
    assert share_near(noisy.disparity[:, 16:], 9.3, 3 * noisy.error[:, 16:] / 16) > 0.95


def test_confidence_and_error_are_0_exactly_where_the_disparity_is(matcher):
    images = matcher.match(*board_before_wall(40, 10), MatchSettings(median=3, min_confidence=0.9))
    assert [image.dtype for image in vars(images).values()] == [np.uint16, np.uint8, np.uint8]
    assert set((all_three(images) > 0).sum(axis=0).flat) == {0, 3}
    assert images.confidence[images.disparity > 0].min() == math.ceil(0.9 * 255)


@pytest.mark.parametrize(("disparities", "disparity_px"), [(1, 0), (33, 32), (86, 85), (256, 255), (1024, 1023)])
def test_the_last_disparity_of_the_range_is_found(matcher, disparities, disparity_px):
    images = matcher.match(*wall(disparity_px, height=30, width=disparity_px + 100), MatchSettings(disparities))
    assert share_near(images.disparity[:, -80:], disparity_px) > 0.95


@pytest.mark.parametrize(
    "settings",
    [
        MatchSettings(disparities=39),
        MatchSettings(disparities=12),
        MatchSettings(limits=DepthLimits(400, 0.1, 1.02, math.inf, math.inf)),
        MatchSettings(limits=DepthLimits(400, 0.1, 3.5, math.inf, math.inf)),
    ],
)
def test_a_surface_that_is_too_near_is_invalid_and_the_rest_is_kept(matcher, settings):
    disparity = matcher.match(*board_before_wall(40, 10), settings).disparity
    assert np.mean(disparity[BOARD] > 0) < 0.05
    assert share_near(disparity[WALL], 10) > 0.99


def test_seg_removes_an_object_of_fewer_pixels(matcher):
    pair = board_before_wall(16, 10, np.s_[30:60, 100:130])
    kept, removed = (matcher.match(*pair, MatchSettings(fill=0, seg=seg)).disparity for seg in (700, 1200))
    assert share_near(kept[36:54, 106:124], 16) == 1
    assert not removed[36:54, 106:124].any()


def test_fill_closes_that_object_s_hole_with_the_wall_at_a_confidence_of_one_half(matcher):
    images = matcher.match(*board_before_wall(16, 10, np.s_[30:60, 100:130]), MatchSettings(fill=4, seg=1500))
    assert share_near(images.disparity[36:54, 106:124], 10) == 1
    assert (images.confidence[36:54, 106:124] == 128).all()


@pytest.mark.parametrize("side", [3, 5])
def test_median_is_that_filter_on_the_disparity_image(matcher, side):
    pair = wall(4.4, contrast=8, noise=3)
    plain, smoothed = (matcher.match(*pair, MatchSettings(median=median)).disparity for median in (1, side))
    np.testing.assert_array_equal(smoothed[3:-3, 12:-3], cv2.medianBlur(plain, side)[3:-3, 12:-3])
    assert (smoothed != plain).mean() > 0.1


def test_results_depend_neither_on_the_number_of_threads_nor_on_earlier_calls(matcher):
    pair, settings = board_before_wall(40, 10, height=300), MatchSettings(median=2)
    first = matcher.match(*pair, settings)
    expected = all_three(first)
    matcher.match(*board_before_wall(7, 25, height=300)[::-1], settings)
    np.testing.assert_array_equal(all_three(first), expected)
    np.testing.assert_array_equal(all_three(matcher.match(*pair, settings)), expected)
    for threads in 1, 3, 7:
        with Matcher(threads) as other:
            np.testing.assert_array_equal(all_three(other.match(*pair, settings)), expected)


def test_several_threads_may_share_a_matcher(matcher):
    pairs = [wall(disparity_px) for disparity_px in range(5, 17)]
    with ThreadPoolExecutor(3) as callers:
        results = callers.map(lambda pair: matcher.match(*pair, DEFAULTS), pairs)
    assert [np.median(images.disparity) / 16 for images in results] == list(range(5, 17))


def test_after_warming_up_no_size_layout_or_setting_compiles_again(matcher):
    left, right = wall(3, height=70, width=70)
    left.flags.writeable = False
    limits = DepthLimits(500, 1, 1, 1000, 100)
    settings = MatchSettings(np.int32(300), np.uint8(2), np.int16(9), np.int8(4), np.float32(0.25), limits)
    matcher.warm_up()
    with event.install_recorder("numba:compiler_lock") as compilations:
        for part in np.s_[:1, :1], np.s_[:1, :], np.s_[:, :1], np.s_[:3, :33], np.s_[::-1, ::2], np.s_[:, :]:
            images = matcher.match(left[part], np.asfortranarray(right)[part], settings)
            copies = matcher.match(left[part].copy(), right[part].copy(), settings)
            assert images.disparity.shape == left[part].shape
            np.testing.assert_array_equal(all_three(images), all_three(copies))
    assert not compilations.buffer


@pytest.mark.parametrize(
    ("left", "right", "message"),
    [
        (np.zeros((4, 5), np.uint8), np.zeros((4, 6), np.uint8), "5 x 4 and 6 x 4"),
        (np.zeros((4, 5), np.uint8), np.zeros((4, 5), np.uint16), "8-bit"),
        (np.zeros((4, 5, 3), np.uint8), np.zeros((4, 5, 3), np.uint8), "grey"),
        (np.zeros((0, 5), np.uint8), np.zeros((0, 5), np.uint8), "5 x 0"),
        (np.zeros((1, 8193), np.uint8), np.zeros((1, 8193), np.uint8), "8192"),
    ],
)
def test_unfit_images_are_refused_with_the_reason(matcher, left, right, message):
    with pytest.raises(ValueError, match=message):
        matcher.match(left, right, DEFAULTS)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a priority for each thread")
def test_the_threads_take_the_caller_s_priority_and_end_on_closing():
    def match_politely():
        before, niceness = set(threading.enumerate()), os.nice(3)
        own.match(*wall(5), DEFAULTS)
        return set(threading.enumerate()) - before, niceness

    with Matcher(threads=2) as own, ThreadPoolExecutor(1) as caller:
        workers, niceness = caller.submit(match_politely).result()
        assert {os.getpriority(os.PRIO_PROCESS, worker.native_id) for worker in workers} == {niceness}
    assert not any(worker.is_alive() for worker in workers)
