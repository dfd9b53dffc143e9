import pytest
import requests

from gvsp_server import RcVisard
from tests.web.hand_eye.routine import Routine


@pytest.fixture(scope="session")
def direct():
    with requests.Session() as session:
        session.trust_env = False  # no proxy
        yield session


@pytest.fixture(scope="module")
def camera(private_network):
    with RcVisard(size=(480, 360), http_port=0) as running:
        yield running


@pytest.fixture
def routine(camera, direct):
    """A camera on a robot, with the grid in view and its size set."""
    fresh = Routine.on(camera, direct)
    fresh.api.request("DELETE", "/sim/robot")
    fresh.api.put("/v2/pipelines/0/nodes/rc_camera/services/reset_defaults")
    for service in ("remove_calibration", "reset_defaults"):
        fresh.call(service)
    fresh.set(grid_width=0.26, grid_height=0.18)
    fresh.api.put("/sim/robot", {})
    return fresh
