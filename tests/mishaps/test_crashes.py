"""Each long-lived thread has one of its real steps raise, and then work again."""

import socket

import pytest
from waitress import wasyncore

from gvsp_server.gige.control import ControlChannel
from gvsp_server.gige.departures import Departures
from gvsp_server.gige.ptp import service as ptp_service
from gvsp_server.protocol import pcap
from gvsp_server.sensor.stage import PREPARATION_TRIES
from gvsp_server.sensor.system.reset import ResetWindow
from gvsp_server.sources.pattern import PatternSource
from gvsp_server.testbench.client import Camera
from gvsp_server.vision.stereo.matcher import Matcher
from gvsp_server.web.gui_api import pictures
from tests.sensor.rig import make_sensor
from tests.waiting import wait_until

CAUSE = "ZeroDivisionError: on purpose"
READ_VERSION = bytes.fromhex("4201 0080 0004 0001 00000000")


def send(device, data, port):
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.sendto(data, (device.address, port))


def repeat(action, *, until):
    wait_until(lambda: (action(), until())[-1])


def test_a_node_is_down_while_its_stage_crashes_and_keeps_count_and_cause(switch_on, breaking, caplog):
    device = switch_on()
    device.put("/v1/nodes/rc_stereomatching/parameters?force_on=true")
    cases = ("rc_stereomatching", Matcher, "match", "stereo.log"), ("rc_camera", PatternSource, "capture", "camera.log")
    for node, owner, function, log in cases:
        assert "failures" not in device.await_status(node, "running")
        caplog.clear()
        with breaking(owner, function):
            wait_until(lambda node=node: int(device.await_status(node, "down")["failures"]) >= 3)
            assert [failure["last_error"] for failure in device.get("/gui/state")["failures"]] == [CAUSE]
        values = device.await_status(node, "running")
        assert (values["last_error"], int(values["failures"]) >= 3, "fps" in values) == (CAUSE, True, True)
        assert (caplog.text.count("has crashed"), caplog.text.count("Traceback")) == (1, 1)
        assert any(CAUSE in entry["message"] for entry in device.get(f"/v1/logs/{log}")["log"])
    assert device.get("/gui/state")["failures"] == []


def test_a_preparation_that_fails_after_a_reboot_is_shown_and_tried_until_it_works(switch_on, breaking):
    device = switch_on()
    with breaking(Matcher, "warm_up"):
        device.put("/v1/system/reboot")
        wait_until(lambda: device.part("the matching stage")["failures"] > PREPARATION_TRIES)
        assert device.await_status("rc_stereomatching", "down")["last_error"] == CAUSE
        assert not device.get("/v1/system")["ready"]
        device.await_status("rc_camera", "running")
    device.wait_for("/v1/system", lambda system: system["ready"])
    device.await_status("rc_stereomatching", "idle")


def test_whoever_waits_for_a_stage_that_never_gets_prepared_gets_its_error(breaking):
    stage = make_sensor(source="pattern").camera.stage
    with breaking(PatternSource, "prepare"):
        stage.start()
        with pytest.raises(ZeroDivisionError):
            stage.wait_until_prepared()
        assert stage.stop()
    assert stage.health.failures >= PREPARATION_TRIES


def test_the_parts_without_a_node_are_listed_while_they_crash_and_start_again(
    switch_on, breaking, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(ptp_service, "RETRY_S", 0.01)
    device = switch_on(record=tmp_path / "a.pcap")
    device.put("/gui/ptp", {"is_enabled": True})
    ptp = device.system.sensor.device.ptp
    with Camera.open(device.address) as camera, camera.stream() as stream:
        cases = {
            "the stream channel": (Departures, "send", lambda: None),
            "the control channel": (ControlChannel, "receive", lambda: send(device, READ_VERSION, 3956)),
            "the recording": (pcap, "records", lambda: None),
            "the reset listener": (ResetWindow, "receive", lambda: send(device, b"x", 9)),
            "PTP": (ptp_service, "Port", lambda: ptp.health.failures or ptp.restart()),
            "the preview": (pictures, "_picture", lambda: device.get("/gui/state?preview=left")),
            "the REST API": (wasyncore, "poll2", lambda: None),
        }
        for name, (owner, function, provoke) in cases.items():
            health = next(health for health in device.system.healths if health.name == name)
            with breaking(owner, function):
                repeat(provoke, until=lambda health=health: health.failures)
            repeat(provoke, until=lambda name=name: not device.part(name)["is_failing"])
            assert device.part(name)["last_error"] == CAUSE
            assert f"{name} has crashed, and starts again: {CAUSE}" in caplog.messages
        started_ns = device.system.sensor.device.clock.now_ns()
        assert any(image.timestamp > started_ns for image in stream)
