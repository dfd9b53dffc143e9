from contextlib import ExitStack

import pytest

from gvsp_server.sensor.system.folder import open_folder
from gvsp_server.sensor.system.system import System
from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.room.motion import STILL
from gvsp_server.sources.room.settings import Lamplight
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Head
from gvsp_server.vision.images import Size
from gvsp_server.web.guards import Origins
from tests.sensor.rig import make_sensor
from tests.sensor.stereo_calibration.rig import CalibratingRig


@pytest.fixture(scope="session")
def calibration_room():
    return RoomSource(Head(0.16, colour=False), size=Size(480, 360))


@pytest.fixture
def room(calibration_room):
    calibration_room.workcell.clear()
    calibration_room.motion = STILL
    calibration_room.change_knock(Knock())
    calibration_room.change_lamplight(Lamplight())
    return calibration_room


@pytest.fixture
def start(room, tmp_path):
    """Ends the device before, as if its process had ended, and makes another with the same state folder."""
    with ExitStack() as stack:

        def make(source=room, model="160m"):
            stack.close()
            folder = stack.enter_context(open_folder(tmp_path / "state", "1"))
            rig = CalibratingRig(System(make_sensor(model, source).hardware, folder), Origins())
            stack.enter_context(rig.system.logs)
            stack.enter_context(rig.stack)
            return rig

        yield make
