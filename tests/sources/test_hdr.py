import numpy as np
import pytest

from gvsp_server.sources.exposure import expose
from gvsp_server.sources.hdr import compressed
from gvsp_server.sources.source import Exposure, RawPair

RAMP = np.arange(256, dtype=np.uint8)[None]


def exposed(**settings):
    return expose(RawPair(RAMP, None), Exposure(**settings)).left[0]


def test_the_curve_rises_without_a_kink_from_black_to_white_at_16_times_white():
    levels = compressed(np.arange(16 * 255 + 1))
    slopes = np.diff(levels)
    assert (levels[0], levels[-1]) == pytest.approx((0, 255), abs=0.05)
    assert 0 < slopes.min() < slopes.max() == 1
    assert np.abs(np.diff(slopes)).max() < 0.04


def test_a_recorded_image_keeps_its_shadows_and_no_longer_clips():
    assert exposed(hdr=True)[:90].tolist() == list(range(90))
    assert np.mean(exposed(gain_db=18) == 255) > 0.8
    assert exposed(gain_db=18, hdr=True).max() < 255
    assert (np.diff(exposed(gain_db=18, hdr=True)[::8].astype(int)) > 0).all()


@pytest.mark.parametrize("time_s", [0.0001, 0.08])
def test_an_exposure_loop_that_assumes_a_linear_response_settles_in_12_frames(time_s):
    for _ in range(12):
        time_s *= 110 / exposed(time_s=time_s, hdr=True).mean()
    assert exposed(time_s=time_s, hdr=True).mean() == pytest.approx(110, rel=0.04)
