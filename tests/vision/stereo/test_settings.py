import math
import subprocess
import sys

import pytest

from gvsp_server.vision.stereo.settings import DepthLimits, MatchSettings


@pytest.mark.parametrize(
    ("name", "value"),
    [("disparities", 0), ("disparities", 1025), ("fill", -1), ("seg", -1), ("median", 6), ("min_confidence", math.nan)],
)
def test_a_setting_out_of_range_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=name):
        MatchSettings(**{name: value})


@pytest.mark.parametrize(
    "values", [(0, 0.1, 1, 2, 1), (500, math.inf, 1, 2, 1), (500, 0.1, -1, 2, 1), (500, 0.1, 1, 0, 1)]
)
def test_impossible_depth_limits_are_refused(values):
    with pytest.raises(ValueError, match="positive"):
        DepthLimits(*values)


@pytest.mark.parametrize(("min_depth_m", "wanted"), [(0, 256), (0.1, 256), (1, 52), (math.inf, 2)])
def test_the_minimum_depth_shortens_the_search_to_just_beyond_its_disparity(min_depth_m, wanted):
    assert MatchSettings(limits=DepthLimits(400, 0.125, min_depth_m, math.inf, math.inf)).wanted_disparities == wanted


def test_the_settings_can_be_imported_without_numba():
    code = "import sys, gvsp_server.vision.stereo.settings; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
