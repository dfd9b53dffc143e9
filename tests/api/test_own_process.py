import contextlib
import ctypes
import itertools
import os
import signal
import socket
import struct
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from gvsp_server import CallbackError, Command, Feature, ImageCamera, RcVisard, UserError
from gvsp_server.protocol import gvcp
from gvsp_server.testbench.client import Camera as Client
from tests.api.frames import PATIENCE_S, grab, noise, numbered, numbers
from tests.gige.ptp.waiting import wait_until

DISCOVERY = bytes.fromhex("4201 0002 0000 0001")


def children():
    return Path(f"/proc/self/task/{threading.get_native_id()}/children").read_text().split()


def is_free(address):
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        try:
            probe.bind((address, gvcp.PORT))
        except OSError:
            return False
    return True


def test_the_api_is_the_same_and_the_user_s_code_runs_in_the_user_s_process():
    before, count, seen = (children(), set(threading.enumerate())), itertools.count(), []
    level = Feature("Level", 100, on_change=seen.append)
    features = [level, Command("Fail", lambda: 1 / 0)]
    camera = ImageCamera(lambda: numbered(level.value + next(count)), queued=True, features=features, own_process=True)
    with pytest.raises(CallbackError, match="ZeroDivisionError"), camera, Client.open(camera.address) as client:
        with camera.faults.during(lose_packets=1):
            assert numbers(client.stream(), 3) == [100, 101, 102]
        assert camera.is_streaming and camera.faults.settings.lose_packets == ()
        client["Level"] = 7
        assert level.value == camera.features["Level"] == 7
        level.value = 8
        assert client["Level"] == 8
        with pytest.raises(UserError, match="did you mean loss"):
            camera.faults.set(los=1)
        with pytest.raises(UserError, match="belongs to a camera that is running"):
            ImageCamera(noise(), features=[level]).start()
        with contextlib.suppress(UserError):  # it is refused unless the machine is very busy
            client.execute("Fail")
    assert (seen, level.value, camera.faults.counters.lost_packets > 0) == ([7], 8, True)
    assert is_free(camera.address) and children() == before[0] and set(threading.enumerate()) <= before[1]


def test_a_callback_can_ask_the_camera_while_the_program_waits_for_it():
    low, may_go, seen = Feature("Low", 5), threading.Event(), []
    high = Feature("High", 9, on_change=lambda _: (may_go.wait(PATIENCE_S), seen.append(low.value)))
    with ImageCamera(noise(), features=[low, high], own_process=True) as camera:
        camera.features["High"] = 7
        with camera._engine._program._calling:  # as during a write; a real one would end after 0.1 s
            may_go.set()
            wait_until(lambda: seen)
    assert seen == [5]


def test_an_rc_visard_takes_pairs_and_answers_while_the_program_holds_the_gil():
    camera = RcVisard((numbered(1),) * 2, own_process=True)
    with camera, socket.socket(type=socket.SOCK_DGRAM) as udp:
        camera.push(numbered(2), numbered(2))
        assert (grab(camera).pixels == 2).all()
        udp.connect((camera.address, gvcp.PORT))
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", PATIENCE_S, 0))
        holding_the_gil, ack = ctypes.PyDLL(None), ctypes.create_string_buffer(1000)
        holding_the_gil.send(udp.fileno(), DISCOVERY, len(DISCOVERY), 0)
        assert holding_the_gil.recv(udp.fileno(), ack, len(ack), 0) > 0
        assert b"rc_visard 160m" in ack.raw


def test_a_start_that_fails_says_why_and_leaves_no_process():
    before = children()
    with ImageCamera(noise()) as first, pytest.raises(UserError, match="another camera has the address"):
        ImageCamera(noise(), address=first.address, own_process=True).start()
    assert children() == before


def test_the_loss_of_the_process_is_told():
    before = children()
    with ImageCamera(noise(), own_process=True, features=[Feature("Level", 1)]) as camera:
        (pid,) = set(children()) - set(before)
        os.kill(int(pid), signal.SIGKILL)
        with pytest.raises(UserError, match="has ended"):
            camera.push(noise())


def test_the_process_ends_when_the_program_is_killed():
    program = """
import os, numpy, gvsp_server
gvsp_server.ImageCamera(numpy.zeros((4, 4), "u1"), address="127.0.0.77", own_process=True).start()
os.kill(os.getpid(), 9)
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == -signal.SIGKILL
    wait_until(lambda: is_free("127.0.0.77"))
