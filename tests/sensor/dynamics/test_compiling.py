import signal
import subprocess

import pytest

from gvsp_server.sensor.dynamics import compiling
from gvsp_server.vision.odometry import motion


@pytest.fixture
def children(monkeypatch):
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *args, **more: started.append(popen(*args, **more)) or started[-1])
    return started


def test_once_the_kernels_are_compiled_no_process_is_started(children):
    compiling._compile()
    with compiling.compiling_ahead():
        assert not children


def test_changed_sources_start_one_and_it_does_not_outlast_the_device(children, monkeypatch):
    monkeypatch.setattr(motion._linearise._cache, "_edition", "another")
    with compiling.compiling_ahead():
        (child,) = children
    assert child.returncode == -signal.SIGKILL
