"""Clients that find their camera by broadcast. pytest.ini keeps that inside a private network."""

import os
from pathlib import Path

import numpy as np
import pytest

COLOURS = np.random.default_rng(0).integers(0, 256, (120, 160, 3), np.uint8)
FOLDERS = os.environ.get("GENICAM_GENTL64_PATH", "").split(os.pathsep)
PRODUCERS = [path for folder in FOLDERS if folder for path in Path(folder).glob("*.cti")]

pytestmark = pytest.mark.gvsp_camera(frames=COLOURS)


@pytest.mark.skipif(not PRODUCERS, reason="GENICAM_GENTL64_PATH names no GenTL producer")
def test_harvesters(gvsp_camera):
    from harvesters.core import Harvester

    with Harvester() as harvester:
        for producer in PRODUCERS:
            harvester.add_file(str(producer))
        harvester.update()
        with harvester.create({"serial_number": gvsp_camera.serial}) as client:
            client.start()
            with client.fetch(timeout=30) as buffer:
                image = buffer.payload.components[0]
                assert np.array_equal(image.data.reshape(image.height, image.width, 3), COLOURS)


def test_viva_genicam(gvsp_camera):
    import viva_genicam

    found = (info for _ in range(20) for info in viva_genicam.discover(timeout_ms=300))
    with viva_genicam.connect_gige(next(found)) as client, client.stream() as stream:
        assert stream.next_frame(30_000).payload() == COLOURS.tobytes()
