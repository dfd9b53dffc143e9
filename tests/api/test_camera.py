import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

import gvsp_server
from gvsp_server import ImageCamera, UserError
from tests.api.frames import grab, noise, numbered

HOST_PROGRAM = """
import gc, logging, os, signal, sys, tempfile, threading, time
import cv2, numpy as np
from gvsp_server import Command, ImageCamera, RcVisard

def state():
    loggers = [logging.root, *(l for l in logging.root.manager.loggerDict.values() if isinstance(l, logging.Logger))]
    return {
        "signals": [signal.getsignal(number) for number in signal.valid_signals()],
        "logging": {l.name: (l.level, l.handlers[:]) for l in loggers if l.level or l.name in ("root", "gvsp_server")},
        "gc": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()),
        "scheduling": (sys.getswitchinterval(), os.nice(0), os.sched_getscheduler(0), cv2.getNumThreads()),
        "environment": dict(os.environ),
        "threads": {thread.name for thread in threading.enumerate()},
        "descriptors": len(os.listdir("/proc/self/fd")),
        "temporary files": os.listdir(tempfile.gettempdir()),
    }

before, frame = state(), np.zeros((48, 64), np.uint8)
camera = RcVisard((frame, frame), features=[Command("Go", lambda: 1 / 0)])
with ImageCamera(frame), camera, RcVisard("pattern"):
    during = state()
    try:
        camera.features.execute("Go")
    except Exception:
        pass
    while not camera.errors:
        time.sleep(0.01)
    camera.errors.clear()
for name in ("signals", "gc", "scheduling", "environment"):
    assert during[name] == before[name], name
deadline = time.monotonic() + 10
while state() != before and time.monotonic() < deadline:
    time.sleep(0.01)
for name, value in state().items():
    assert value == before[name], (name, before[name], value)
"""


def test_cameras_leave_their_host_program_as_they_found_it_and_errors_reach_its_terminal(tmp_path, monkeypatch):
    for name in ("XDG_STATE_HOME", "TMPDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    result = subprocess.run([sys.executable, "-c", HOST_PROGRAM], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert result.stderr.count("the callback of Go raised ZeroDivisionError") == 1


def test_every_public_name_can_be_had():
    assert all(getattr(gvsp_server, name).__name__ == name for name in gvsp_server.__all__)
    assert not hasattr(gvsp_server, "Camera")


def test_cameras_that_start_at_once_get_addresses_and_serials_of_their_own():
    with ExitStack() as stack, ThreadPoolExecutor(4) as pool:
        stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)).bind(("127.0.0.2", 3956))
        cameras = list(map(stack.enter_context, pool.map(lambda n: ImageCamera(numbered(n)).start(), range(4))))
        assert {camera.address for camera in cameras} == {f"127.0.0.{n}" for n in (1, 3, 4, 5)}
        assert len({camera.serial for camera in cameras}) == len({c.features["GevMACAddress"] for c in cameras}) == 4
        assert [grab(camera).pixels[0, 0] for camera in cameras] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"address": "127.0.0.1"}, "another camera has the address 127.0.0.1"),
        ({"address": "localhost"}, "no IPv4 address"),
        ({"interface": "none0"}, "there is no interface 'none0'"),
    ],
)
def test_a_place_that_cannot_be_had_is_refused(options, words):
    with ImageCamera(noise()), pytest.raises(UserError, match=words):
        ImageCamera(noise(), **options).start()


def test_a_camera_says_when_it_has_not_started_or_cannot_again():
    camera = ImageCamera(noise())
    with pytest.raises(UserError, match="has not started"):
        camera.wait()
    camera.start().close()
    with pytest.raises(UserError, match="starts only once"):
        camera.start()


def test_faults_and_the_recording_are_given_at_construction(tmp_path, tool):
    path, frame = tmp_path / "session.pcap", noise(240, 320)
    with ImageCamera(frame, faults={"lose_packets": 2}, record=str(path), vendor="Acme") as camera:
        assert grab(camera).data == frame.tobytes()
        assert camera.faults.counters.lost_packets > 0
        assert camera.features["DeviceVendorName"] == "Acme"
    assert "PACKETRESEND_CMD" in subprocess.check_output([tool("tshark"), "-r", path, "-Y", "gvcp"], text=True)
