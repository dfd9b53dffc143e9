import numpy as np

from gvsp_server.vision.stereo.cues import Cue
from gvsp_server.vision.stereo.rating import Curve, Rating, rate
from tests.vision.stereo.scenes import plane_of


def test_error_and_confidence_follow_the_sums_of_the_curves_and_are_0_only_where_invalid():
    random = np.random.default_rng(0)
    curves = {cue: Curve([20, 90, 200], [*random.normal(0, 1.2, 3)], [*random.normal(0, 3, 3)]) for cue in Cue}
    cues, disparity = random.integers(0, 256, (len(Cue), 40, 50), np.uint8), random.integers(0, 4, (40, 50), np.uint16)
    confidence, error = np.full((2, 40, 50), 99, np.uint8)

    rate(disparity, np.stack([plane_of(cue) for cue in cues]), Rating(curves).terms, confidence, error, 0, 40)

    error_px = np.exp(sum(np.interp(cues[cue], curve.knots, curve.log_error_px) for cue, curve in curves.items()))
    odds = np.exp(sum(np.interp(cues[cue], curve.knots, curve.log_odds) for cue, curve in curves.items()))
    np.testing.assert_allclose(error, np.clip(16 * error_px, 1, 255) * (disparity > 0), rtol=0.012, atol=0.5)
    np.testing.assert_allclose(
        confidence, np.maximum(255 * odds / (1 + odds), 1) * (disparity > 0), rtol=0.012, atol=0.5
    )


def test_a_saved_rating_loads_the_same(tmp_path):
    rating = Rating({cue: Curve([0, 10 + cue], [0.5, -0.25], [1.0, float(cue)]) for cue in Cue})
    rating.save(tmp_path / "rating.json", origin='a "test"')
    assert Rating.load(tmp_path / "rating.json") == rating
