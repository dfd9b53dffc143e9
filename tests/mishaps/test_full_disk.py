import gzip
import json
import subprocess
import sys
import tempfile
from contextlib import closing

import numpy as np
import pytest

from gvsp_server.cli import main
from gvsp_server.gige.recording import Recorder
from gvsp_server.protocol.pcap import Flow
from tests.interop.wireshark import dissect
from tests.sources.samples import write_image
from tests.waiting import wait_until

FULL = "No space left on device"
POSE = {"position": {"x": 0.1, "y": 0, "z": 0}, "orientation": {"x": 0, "y": 0, "z": 0, "w": 1}}
HAND_EYE = "rc_hand_eye_calibration"


def store_all(device, number):
    """Gives the answers' texts."""
    device.put(f"/v1/nodes/rc_camera/parameters?fps={number}")
    licence = json.dumps({"components": {"slam": number == 1}}).encode()
    answers = [
        device.request("PUT", "/v1/nodes/rc_camera/services/save_parameters"),
        device.request("POST", "/v1/system/license", files={"file": licence}),
        device.request("PUT", "/v2/system/network/settings", {"dhcp_enabled": number == 1}),
        device.request("POST", "/v2/system/backup", device.get("/v2/system/backup")),
    ]
    pose = POSE | {"position": {"x": number, "y": 0, "z": 0}}
    hand_eye = [device.call(HAND_EYE, "set_calibration", pose=pose, robot_mounted=True)]
    hand_eye.append(device.call(HAND_EYE, "save_calibration"))
    return [*(answer.text for answer in answers), json.dumps(hand_eye)]


def test_a_full_state_folder_refuses_each_change_and_keeps_every_file(disk, switch_on, caplog):
    caplog.set_level("INFO", "gvsp_server")
    device = switch_on(state_dir=disk.path)
    assert not any(FULL in text for text in store_all(device, 1))
    (disk.path / "slam.map").write_bytes(b"a map")
    device.put("/v1/system/rollback")
    before = disk.contents()
    disk.fill()
    assert [text for text in store_all(device, 2) if FULL not in text] == []
    device.reboot()  # at which the firmware would switch, and take parameters and map with it
    assert disk.contents() == before
    assert device.get("/v1/nodes/rc_camera/parameters/fps")["value"] == 1
    device.call("rc_dynamics", "start")  # the first entry of its log, which so needs a new block
    assert FULL in device.await_part("writing the log files", is_failing=True)["last_error"]

    disk.make_room()
    assert not any(FULL in text for text in store_all(device, 2))
    assert "entries lost" in device.get("/v1/logs/dynamics.log")["log"][0]["message"]
    assert not device.part("writing the log files")["is_failing"]
    assert (caplog.text.count("log entries are lost"), caplog.text.count("Traceback")) == (1, 0)


def test_a_full_temporary_folder_refuses_uploads_and_captures(disk, switch_on, monkeypatch, caplog):
    device = switch_on()
    monkeypatch.setattr(tempfile, "tempdir", str(disk.path))
    disk.fill()
    assert FULL in device.post("/sim/capture", {}, 507)["message"]
    assert FULL in device.post("/v1/system/update", None, 507, files={"file": bytes(3 << 20)})["message"]
    disk.make_room()
    assert "no valid Mender" in device.post("/v1/system/update", None, 400, files={"file": bytes(1 << 20)})["message"]
    assert "Traceback" not in caplog.text


def test_a_stored_file_from_a_later_release_refuses_the_reboot_and_stays(switch_on):
    device = switch_on()
    (path := device.system.folder.path / "hand_eye.json").write_text('{"format": 99}')
    assert "hand_eye.json is from a later release" in device.put("/v1/system/reboot", None, 409)["message"]
    assert (device.get("/v1/system")["ready"], path.read_text()) == (True, '{"format": 99}')
    path.unlink()
    device.reboot()


@pytest.mark.parametrize("name", ["a.pcap", "a.pcap.gz"])
def test_a_recording_has_a_gap_while_the_disk_is_full_and_stays_readable(disk, tool, caplog, name):
    flow, path, noise = Flow(("10.77.0.2", 1), ("10.77.0.1", 2)), disk.path / name, np.random.default_rng(1).bytes(9000)
    with closing(Recorder(path)) as recorder:
        disk.fill()
        wait_until(lambda: recorder.add(flow, lambda: [noise], 9000) or recorder.health.failures > 1)
        assert len(gzip.decompress(path.read_bytes()) if name.endswith("gz") else path.read_bytes()) == 24
        disk.make_room()
        wait_until(lambda: recorder.add(flow, lambda: [noise], 9000) or not recorder.health.is_failing)
    assert dissect(tool("tshark"), path, "udp", "udp.payload")[-1] == noise.hex()
    assert caplog.messages == [f"the recording has a gap: cannot write to {path} ({FULL})", "the recording works again"]


def test_commands_name_the_full_disk_and_leave_their_old_output_whole(disk, switch_on, tmp_path, capsys):
    image = write_image(tmp_path / "a.png", np.random.default_rng(1).integers(0, 256, (48, 64), np.uint8))
    commands = [
        ["grab", switch_on().address, "--components", "Intensity", "--out", disk.path],
        ["match", image, image, "--disprange", "32", "--out", disk.path],
        ["grid", disk.path / "grid.pdf"],
    ]
    assert [main(list(map(str, command))) for command in commands] == [0] * len(commands)
    before = disk.contents()
    disk.fill()
    for command in commands:
        capsys.readouterr()
        assert main(list(map(str, command))) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert (str(disk.path) in line, FULL in line, ".part" in line) == (True, True, False)
    assert disk.contents() == before


def test_a_full_standard_output_is_one_line():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        command = [sys.executable, "-m", "gvsp_server", "--version"]
        ended = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (ended.returncode, ended.stderr) == (2, f"gvsp-server: cannot write the output: {FULL}\n")
