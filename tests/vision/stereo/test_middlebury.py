"""The matcher on real pairs with measured truth, beside OpenCV's."""

import numpy as np
import pytest

from gvsp_server.vision.stereo.rating import Rating
from gvsp_server.vision.stereo.settings import MatchSettings
from tools.fit_confidence import draw_sample, fit, match_left_out
from tools.stereo_pairs import Accuracy, Calibration, read_pairs


@pytest.fixture(scope="module")
def pairs(shared_data):
    return read_pairs(shared_data / "stereo")


@pytest.fixture(scope="module")
def samples(matcher, pairs):
    return [draw_sample(matcher, pair) for pair in pairs]


def test_it_beats_the_baseline_by_a_tenth_with_no_more_wrong_pixels(matcher, pairs):
    ours = Accuracy.mean(
        Accuracy.of_ours(matcher.match(pair.left, pair.right, MatchSettings()), pair) for pair in pairs
    )
    baseline = Accuracy.mean(Accuracy.of_baseline(pair) for pair in pairs)
    assert baseline.score == pytest.approx(0.200, abs=0.005)  # As published with the data.
    assert ours.score <= 0.9 * baseline.score
    assert ours.wrong_among_valid <= baseline.wrong_among_valid
    assert ours.median_error_px < 0.5


def test_confidence_is_the_probability_of_lying_within_three_errors_on_pairs_left_out_of_the_fit(pairs, samples):
    calibration = Calibration.of(match_left_out(pairs, samples, ["original"])["original"])
    assert calibration.worst_gap <= 0.05
    assert calibration.median_stated_error_px < 0.5


def test_the_shipped_rating_is_what_the_fit_gives_today(samples):
    shipped = Rating.load()
    for cue, curve in fit(samples).curves.items():
        for name, values in vars(curve).items():
            np.testing.assert_allclose(
                getattr(shipped.curves[cue], name), values, atol=0.03, err_msg="run the fit again"
            )
