import numpy as np
import pytest

from gvsp_server.sources.exposure import expose
from gvsp_server.sources.source import Exposure, RawPair

RAMP = np.array([[0, 10, 100, 200]], np.uint8)


@pytest.mark.parametrize("exposure", [Exposure(), Exposure(time_s=float(np.float32(0.005))), Exposure(red_ratio=3)])
def test_settings_that_change_no_grey_pixel_cost_no_copy(exposure):
    assert expose(RawPair(RAMP, None), exposure).left is RAMP


@pytest.mark.parametrize(
    ("exposure", "expected"),
    [
        (Exposure(time_s=0.0025), [0, 5, 50, 100]),
        (Exposure(time_s=0.01), [0, 20, 200, 255]),
        (Exposure(gain_db=20), [0, 100, 255, 255]),
        (Exposure(time_s=0.0005, gain_db=20), [0, 10, 100, 200]),
    ],
)
def test_time_and_gain_scale_both_images_up_to_white(exposure, expected):
    pair = expose(RawPair(RAMP, RAMP), exposure)
    assert pair.left.tolist() == pair.right.tolist() == [expected]


def test_colour_ratios_scale_red_and_blue_alone():
    grey = np.full((1, 1, 3), 100, np.uint8)
    assert expose(RawPair(grey, None), Exposure(red_ratio=2.4, blue_ratio=1.2)).left.tolist() == [[[200, 100, 50]]]
