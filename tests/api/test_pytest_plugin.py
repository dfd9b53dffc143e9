import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from gvsp_server import Feature, ImageCamera
from tests.api.frames import grab, noise

LEVEL = Feature("Level", 1)
pytestmark = pytest.mark.gvsp_camera(vendor="Module", model_name="Module", features=[LEVEL])


def run_pytest(folder, source, *options):
    """With no other plugin than ours and those that the options name, which saves seconds."""
    (folder / "test_user.py").write_text(source)
    command = [sys.executable, "-m", "pytest", "-p", "gvsp_server", *options]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.gvsp_camera(noise(), model_name="Test")
@pytest.mark.parametrize("gvsp_camera", [{"fps": 10}, {"fps": 20}], indirect=True)
def test_markers_and_parameters_add_up_and_no_test_inherits_a_value(gvsp_camera, request):
    features, fps = gvsp_camera.features, request.node.callspec.params["gvsp_camera"]["fps"]
    names = ("DeviceVendorName", "DeviceModelName", "AcquisitionFrameRate", "Level")
    assert [features[name] for name in names] == ["Module", "Test", fps, 1]
    assert np.array_equal(grab(gvsp_camera, Level=2).pixels, noise())


def test_the_factory_keeps_to_loopback_and_to_an_address_that_is_named(gvsp_camera, gvsp_start):
    picked, named = gvsp_start(ImageCamera(noise())), gvsp_start(ImageCamera(noise(), address="127.9.9.9"))
    assert picked.address.startswith("127.") and picked.address != gvsp_camera.address
    assert named.address == "127.9.9.9"


@pytest.mark.gvsp_rc_visard("pattern", size=(64, 48))
def test_the_rc_visard_is_ready_when_the_test_begins(gvsp_rc_visard):
    assert gvsp_rc_visard.features["RcSystemReady"] and gvsp_rc_visard.features["Width"] == 64


def test_it_loads_nothing_heavy_and_a_callback_s_fault_is_the_test_s_error(tmp_path):
    source = """
import sys

def test_unrelated():
    ours = {name for name in sys.modules if name.startswith("gvsp_server")}
    assert ours == {"gvsp_server", "gvsp_server.errors", "gvsp_server.api", "gvsp_server.api.pytest_plugin"}
    assert "numpy" not in sys.modules

def test_faulty(gvsp_start):
    import numpy as np
    from gvsp_server import Command, ImageCamera
    from contextlib import suppress
    camera = gvsp_start(ImageCamera(np.zeros((4, 4), np.uint8), features=[Command("Go", lambda: 1 / 0)]))
    with suppress(Exception):
        camera.features.execute("Go")
"""
    output = run_pytest(tmp_path, source).stdout
    assert "2 passed, 1 error" in output and "the callback of Go raised ZeroDivisionError" in output


def test_pytest_rewrites_the_user_s_asserts_but_not_ours(tmp_path):
    source = """
import pytest
pytest.register_assert_rewrite("mine")
import mine, gvsp_server.protocol.status

def test_loaders():
    assert "Rewriting" in type(mine.__loader__).__name__
    assert "Rewriting" not in type(gvsp_server.protocol.status.__loader__).__name__
"""
    (tmp_path / "mine.py").write_text("")
    assert "1 passed" in run_pytest(tmp_path, source).stdout


def test_each_worker_has_a_private_network_in_which_it_finds_only_its_own_camera(tmp_path):
    source = """
import os, socket
import pytest
from gvsp_server.testbench.client import discover

@pytest.mark.parametrize("_", range(2))
def test_alone(gvsp_camera, _):
    assert os.readlink("/proc/thread-self/ns/net") != {outside!r}
    assert [name for _, name in socket.if_nameindex()] == ["lo", "lab0", "cable2"]
    assert gvsp_camera.address == "10.77.0.2"
    assert len(next(filter(None, (discover(wait_s=0.2) for _ in range(50))))) == 1
"""
    source = source.format(outside=str(Path("/proc/thread-self/ns/net").readlink()))
    result = run_pytest(tmp_path, source, "-p", "xdist", "-n", "2", "--gvsp-private-network")
    assert "2 passed" in result.stdout, result.stdout + result.stderr
