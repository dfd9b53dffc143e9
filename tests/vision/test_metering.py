import numpy as np
import pytest

from gvsp_server.vision.metering import Region, balance_factors, exposure_factor, noise


@pytest.mark.parametrize(
    ("levels", "factor"),
    [([51], 3), ([204], 0.75), ([152], 1), ([0], 4), ([60] * 9 + [160], 1.5), ([0] * 8 + [255] * 2, 1)],
    ids=["dark", "bright", "settled", "black", "highlights limit it", "but not below the minimum"],
)
def test_the_exposure_factor_leads_into_the_band_in_bounded_steps(levels, factor):
    assert exposure_factor(np.array([levels], np.uint8), darkest=0.2, brightest=0.6) == pytest.approx(factor)


def test_the_maximum_wins_over_the_minimum():
    assert exposure_factor(np.full((9, 9), 102, np.uint8), darkest=0.8, brightest=0.2) == pytest.approx(0.5)


@pytest.mark.parametrize("deviation", [1.0, 8.0])
def test_noise_is_measured_in_spite_of_shading_and_edges(deviation):
    scene = np.linspace(60, 120, 400) + 70 * (np.arange(400) // 50 % 2)
    image = np.random.default_rng(0).normal(scene, deviation, (300, 400)).round().astype(np.uint8)
    assert noise(image) * 255 == pytest.approx(deviation, rel=0.15)


def test_white_balance_ignores_clipped_and_black_pixels():
    image = np.array([[(50, 100, 200), (255, 255, 100), (0, 0, 3)]], np.uint8)
    assert balance_factors(image) == (2, 0.5)
    assert balance_factors(image[:, 1:]) == (1, 1)


@pytest.mark.parametrize("region", [Region(), Region(0, 0, 5, 0), Region(10, 0, 5, 5)])
def test_a_region_without_pixels_is_none(region):
    assert region.of(np.zeros((10, 10), np.uint8)) is None
