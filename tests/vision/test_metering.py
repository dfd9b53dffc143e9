import numpy as np
import pytest

from gvsp_server.vision.metering import Region, balance_factors, exposure_factor


@pytest.mark.parametrize(("level", "factor"), [(55, 2), (220, 0.5), (111, 1), (0, 4), (255, 0.25)])
def test_the_exposure_factor_leads_to_the_target_in_bounded_steps(level, factor):
    assert exposure_factor(np.full((300, 400), level, np.uint8)) == pytest.approx(factor)


def test_white_balance_ignores_clipped_and_black_pixels():
    image = np.array([[(50, 100, 200), (255, 255, 100), (0, 0, 3)]], np.uint8)
    assert balance_factors(image) == (2, 0.5)
    assert balance_factors(image[:, 1:]) == (1, 1)


@pytest.mark.parametrize("region", [Region(), Region(0, 0, 5, 0), Region(10, 0, 5, 5)])
def test_a_region_without_pixels_is_none(region):
    assert region.of(np.zeros((10, 10), np.uint8)) is None
