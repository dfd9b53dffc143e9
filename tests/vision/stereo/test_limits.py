import math

import numpy as np
import pytest

from gvsp_server.vision.stereo.limits import apply_limits
from gvsp_server.vision.stereo.settings import DepthImages, DepthLimits, MatchSettings

FOCAL_PX, BASELINE_M = 541.3, 0.065


@pytest.mark.parametrize(
    ("disparities", "min_confidence", "min_depth_m", "max_depth_m", "max_depth_error_m"),
    [
        (256, 0, 0, math.inf, math.inf),
        (37, 0, 0, math.inf, math.inf),
        (256, 0.2, 0, math.inf, math.inf),
        (256, 1, 0, math.inf, math.inf),
        (256, 0, 0.7, math.inf, math.inf),
        (256, 0, 0.1, 2.5, math.inf),
        (256, 0, 0.1, math.inf, 0.05),
        (256, 0, 3, 2, math.inf),
    ],
)
def test_exactly_the_pixels_within_the_manual_s_formulas_are_kept(
    disparities, min_confidence, min_depth_m, max_depth_m, max_depth_error_m
):
    random = np.random.default_rng(0)
    before = [random.integers(1, 1200, (80, 90), np.uint16), *random.integers(1, 256, (2, 80, 90), np.uint8)]
    images = DepthImages(*(image.copy() for image in before))
    limits = DepthLimits(FOCAL_PX, BASELINE_M, min_depth_m, max_depth_m, max_depth_error_m)

    apply_limits(images, MatchSettings(disparities, min_confidence=min_confidence, limits=limits))

    disparity_px, confidence, error_px = before[0] / 16, before[1] / 255, before[2] / 16
    depth_m = FOCAL_PX * BASELINE_M / disparity_px
    kept = (disparity_px < disparities) & (confidence >= min_confidence)
    kept &= (min_depth_m <= depth_m) & (depth_m <= max_depth_m)
    kept &= error_px * FOCAL_PX * BASELINE_M / disparity_px**2 <= max_depth_error_m
    np.testing.assert_array_equal([images.disparity, images.confidence, images.error], before * kept)
