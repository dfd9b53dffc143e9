from contextlib import ExitStack
from ipaddress import IPv4Interface

import pytest

from gvsp_server.gige.interface import Interface
from gvsp_server.sensor.models import MODELS
from gvsp_server.sensor.sensor import Hardware, head_of, identity_of
from gvsp_server.sensor.system.folder import open_folder
from gvsp_server.sensor.system.system import System
from gvsp_server.sources.room.motion import STILL
from gvsp_server.sources.room.settings import Lamplight
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size
from gvsp_server.web.guards import Origins
from tests.sensor.dynamics.rig import Rig

MODEL = MODELS["160m"]


@pytest.fixture(scope="session")
def small_room():
    return open_source("room", head_of(MODEL), size=Size(320, 240))


@pytest.fixture
def make_rig(private_network, small_room, tmp_path):
    small_room.motion = STILL
    small_room.change_lamplight(Lamplight())
    with ExitStack() as stack:

        def make(source=None):
            source = open_source(source, head_of(MODEL)) if source else small_room
            hardware = Hardware(MODEL, source, identity_of(MODEL), Interface("lo", IPv4Interface("127.0.0.1/8")))
            rig = Rig(System(hardware, stack.enter_context(open_folder(tmp_path / "state", "1"))), Origins())
            stack.enter_context(rig.stack)
            return rig

        yield make


@pytest.fixture
def rig(make_rig):
    return make_rig()
