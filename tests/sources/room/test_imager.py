import numpy as np
import pytest

from gvsp_server.sources.room import imager
from gvsp_server.sources.room.imager import Imager
from gvsp_server.sources.source import Exposure


def middle(light, exposure, channels=1):
    """The part of an evenly lit image that vignetting spares."""
    return Imager(0).expose(np.full((600, 600, channels), light, np.uint16), exposure)[260:340, 260:340]


@pytest.mark.parametrize("response", [np.empty(0, np.uint8), np.uint8(np.arange(511) // 2)], ids=["linear", "table"])
def test_the_kernel_equals_its_plain_twin(response):
    random = np.random.default_rng(0)
    light, starts = random.integers(5000, size=(9, 37), dtype=np.uint16), random.integers(60, size=9)
    falloff, electrons_per_light, levels_per_electron = (random.uniform(0.2, 1, n).astype("f4") for n in (9, 37, 37))
    noise, image = random.standard_normal(100, "f4"), np.empty((9, 37), np.uint8)
    gains, row = levels_per_electron / 4, np.empty(37, np.uint16)
    imager._expose(light, falloff, electrons_per_light, gains, noise, starts, response, row, image)

    electrons = light * np.outer(falloff, electrons_per_light)
    electrons += np.sqrt(electrons + 14**2) * noise[starts[:, None] + np.arange(37)]
    levels = electrons * gains / 2 - 0.25 if len(response) else electrons * gains
    np.testing.assert_allclose(image, levels.clip(0, 255), atol=0.501)


@pytest.mark.parametrize(
    ("time_s", "gain_db", "level"),
    [(0.005, 0, 50), (0.001, 0, 10), (0.018, 0, 180), (0.005, 6.02, 100), (0.001, 20, 100)],
)
def test_brightness_is_linear_in_time_and_gain(time_s, gain_db, level):
    assert middle(800, Exposure(time_s, gain_db)).mean() == pytest.approx(level, rel=0.01)


def test_noise_is_that_of_counting_electrons_plus_that_of_reading_them():
    """40 electrons a level, 14 of read noise, and 1/12 of variance from rounding."""
    for light, gain in ((3200, 1), (320, 1), (200, 8)):
        variance = (light / 16 * 40 + 14**2) * (gain / 40) ** 2 + 1 / 12
        assert middle(light, Exposure(0.005, 20 * np.log10(gain))).var() == pytest.approx(variance, rel=0.08)


def test_white_balance_ratios_multiply_red_and_blue():
    plain = middle(800, Exposure(red_ratio=1, blue_ratio=1), channels=3).mean(axis=(0, 1))
    balanced = middle(800, Exposure(red_ratio=2, blue_ratio=3), channels=3).mean(axis=(0, 1))
    assert balanced / plain == pytest.approx((2, 1, 3), rel=0.01)
    assert plain[1] / plain[::2] == pytest.approx((1.2, 2.4), rel=0.04)


def test_hdr_keeps_shadows_and_mid_grey_and_tells_highlights_apart_up_to_16_times_white():
    def level(linear_level):
        return middle(16 * linear_level, Exposure(hdr=True)).mean()

    assert [level(5), level(60)] == pytest.approx([5, 60], rel=0.01)
    assert level(110) == pytest.approx(110, rel=0.03)
    for highlight in (300, 1000, 3600):
        assert level(highlight) + 2.5 < level(1.1 * highlight) < 255
