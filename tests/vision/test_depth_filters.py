import subprocess
import sys

import numpy as np
import pytest

from gvsp_server.vision.depth_filters import fill_from, smooth
from gvsp_server.vision.stereo.matcher import Matcher
from gvsp_server.vision.stereo.settings import DepthImages, MatchSettings
from tools.stereo_pairs import Accuracy, Calibration, read_pairs

ROWS, COLUMNS = np.indices((40, 640))


def depth_of(disparity, confidence=200, error=4):
    disparity = np.rint(disparity).astype(np.uint16)
    return DepthImages(disparity, (disparity > 0) * np.uint8(confidence), (disparity > 0) * np.uint8(error))


def smoothed(disparity):
    return smooth(depth_of(disparity)).disparity.astype(int)


def plain_along_rows(disparity, reach):
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(disparity, ((0, 0), (reach, reach))), 2 * reach + 1, 1)
    opposite = windows[..., ::-1]
    in_line = (windows > 0) & (opposite > 0) & (np.abs(windows + opposite - 2 * disparity[..., None]) <= 12)
    shift = ((windows - disparity[..., None]) * in_line).sum(axis=2) / np.maximum(in_line.sum(axis=2), 1)
    return np.where(disparity > 0, disparity + np.rint(shift).astype(int), 0)


def test_importing_the_filters_does_not_load_numba():
    code = "import sys, gvsp_server.vision.depth_filters; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize(("shape", "reach"), [((1, 1), 1), ((31, 214), 2), ((23, 640), 5), ((3, 2500), 8)])
@pytest.mark.parametrize("lowest", [1, 16_300])
def test_smoothing_equals_its_plain_twin(shape, reach, lowest):
    random = np.random.default_rng(0)
    disparity = random.integers(lowest, lowest + 25, shape) * (random.random(shape) < 0.8)
    expected = plain_along_rows(plain_along_rows(disparity, reach).T, reach).T
    np.testing.assert_array_equal(smoothed(disparity), expected)


@pytest.mark.parametrize("slope", [0, 0.3, 9])
def test_smoothing_more_than_halves_the_noise_on_a_plane_of_any_slant(slope):
    plane = 400 + slope * (COLUMNS + 2 * ROWS)
    noisy = plane + np.random.default_rng(0).normal(0, 2, plane.shape)
    assert np.sqrt(np.mean((smoothed(noisy) - plane) ** 2)) < 1


def test_slanted_planes_stay_exactly_in_place_up_to_their_edges_and_holes():
    disparity = 400 + 3 * COLUMNS - 5 * ROWS
    disparity[10:30, 100:200] += 16
    disparity[:, 300] += 500
    disparity[5:20, 400:420] = 0
    np.testing.assert_array_equal(smoothed(disparity), disparity)


def test_smoothing_keeps_validity_ratings_and_its_input():
    disparity = np.random.default_rng(0).integers(4, size=ROWS.shape)
    depth = depth_of(disparity)
    result = smooth(depth)
    np.testing.assert_array_equal(result.disparity > 0, disparity > 0)
    np.testing.assert_array_equal([result.confidence, result.error], [200 * (disparity > 0), 4 * (disparity > 0)])
    np.testing.assert_array_equal(depth.disparity, disparity)


def test_smoothing_real_pairs_harms_neither_score_nor_calibration(shared_data):
    with Matcher() as matcher:
        raw = [(matcher.match(p.left, p.right, MatchSettings()), p) for p in read_pairs(shared_data / "stereo")]
    filtered = [(smooth(depth), pair) for depth, pair in raw]
    before, after = (Accuracy.mean(Accuracy.of_ours(*result) for result in results) for results in (raw, filtered))
    assert after.score <= before.score
    assert after.median_error_px < before.median_error_px
    # Fewer misses make a confidence that was exact a shade too modest.
    assert Calibration.of(filtered).worst_gap < Calibration.of(raw).worst_gap + 0.005


def test_only_holes_take_the_second_pass_with_its_confidence_and_error():
    first = depth_of([[500, 0, 0, 70]])
    filled = fill_from(first, depth_of([[9000, 8000, 0, 0]], confidence=90, error=7))
    assert filled.disparity.tolist() == [[500, 8000, 0, 70]]
    assert filled.confidence.tolist() == [[200, 90, 0, 200]]
    assert filled.error.tolist() == [[4, 7, 0, 4]]
    assert (filled.disparity.dtype, filled.confidence.dtype, filled.error.dtype) == (np.uint16, np.uint8, np.uint8)
    assert first.disparity.tolist() == [[500, 0, 0, 70]]


def test_a_second_pass_of_another_size_is_refused():
    with pytest.raises(ValueError, match="differ in shape"):
        fill_from(depth_of([[1, 0], [0, 1]]), depth_of([[1, 1]]))
