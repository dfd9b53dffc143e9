import subprocess
import sys
from pathlib import Path

import pytest

from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Head
from gvsp_server.vision.images import Size
from tests.interop.clients import COMPONENTS, gentl_producers

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.skipif(not gentl_producers(), reason="GENICAM_GENTL64_PATH names no GenTL producer")
def test_the_harvesters_example_gets_all_components_and_the_true_distance(lab):
    lab()
    *images, distance = subprocess.check_output(
        [sys.executable, EXAMPLES / "harvesters_depth.py"], text=True
    ).splitlines()
    assert tuple(line.split()[0] for line in images) == COMPONENTS
    true_px = RoomSource(Head(0.16, colour=False)).true_disparity(0.0, Size(640, 480))[240, 320]
    assert float(distance.removesuffix(" m")) == pytest.approx(543.25 * 0.16 / true_px, rel=0.03)
