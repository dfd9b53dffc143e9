import errno
import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from gvsp_server.errors import UserError
from tests.web.hand_eye.routine import NODE, SOMEWHERE, Routine
from tests.web.test_system import install_licence

TAGS = [{"id": "36h11_5", "pose": SOMEWHERE, "size": 0.05}]

STATE_OF_FORMAT_1 = """{
  "format": 1,
  "parameters": {"rc_stereocamera": {"fps": 7.0}},
  "network": {},
  "user_name": "left arm",
  "firmware": {},
  "licence": {"slam": false, "hand_eye_calibration": true}
}"""
BACKUP_OF_FORMAT_1 = """{
  "format": 1, "model": "rc_visard 160m", "serial": "02900001",
  "pipelines": {"0": {"nodes": {"rc_stereocamera": {"fps": 9.0}, "rc_stereomatching": {"fill": 1}}}}
}"""


def calibrated(device):
    routine = Routine(device)
    assert routine.outcome("set_calibration", pose=SOMEWHERE, robot_mounted=False, tags=TAGS) == (0, True)
    return routine


def is_calibrated(device):
    saved = Routine(device).call("get_calibration")
    return (saved["status"], saved["pose"], saved["robot_mounted"], saved["tags"]) == (0, SOMEWHERE, False, TAGS)


def fail(*_, **__):
    raise OSError(errno.EROFS, os.strerror(errno.EROFS))


def fps(device):
    return device.get("/v1/nodes/rc_camera/parameters/fps")["value"]


def test_the_calibration_outlasts_a_reboot_a_firmware_update_and_the_process(make_offline):
    routine = calibrated(device := make_offline())
    routine.set(grid_width=0.52)
    routine.call("save_parameters")
    device.reboot()
    assert (is_calibrated(device), device.get(f"{NODE}/parameters/grid_width")["value"]) == (True, 0.52)
    device.system.folder.update(lambda state: replace(state, firmware=replace(state.firmware, will_switch=True)))
    device.reboot()
    assert (is_calibrated(device), device.get(f"{NODE}/parameters/grid_width")["value"]) == (True, 0.0)
    assert is_calibrated(make_offline())


@pytest.mark.parametrize("service", ["remove_calibration", "delete_calibration"])
def test_a_removed_calibration_stays_away(offline, service):
    routine = calibrated(offline)
    assert [routine.outcome(service) for _ in range(2)] == [(0, True), (1, True)]
    offline.reboot()
    assert routine.outcome("get_calibration") == (2, False)


def test_set_calibration_refuses_an_invalid_orientation(offline):
    routine, zero = calibrated(offline), SOMEWHERE | {"orientation": dict.fromkeys("xyzw", 0)}
    assert routine.outcome("set_calibration", pose=zero, robot_mounted=True) == (12, False)
    tags = [TAGS[0] | {"pose": zero}]
    assert routine.outcome("set_calibration", pose=SOMEWHERE, robot_mounted=True, tags=tags) == (12, False)
    assert is_calibrated(offline)


def test_a_folder_that_cannot_be_written_is_reported_and_loses_nothing(offline, monkeypatch):
    routine = calibrated(offline)
    with monkeypatch.context() as read_only:
        read_only.setattr(os, "fsync", fail)
        assert routine.outcome("save_calibration") == (1, False)
        assert routine.outcome("set_calibration", pose=SOMEWHERE, robot_mounted=True) == (1, False)
        read_only.setattr(Path, "unlink", fail)
        assert routine.outcome("remove_calibration") == (2, False)
    assert is_calibrated(offline)
    offline.reboot()
    assert is_calibrated(offline)


def test_a_backup_holds_the_calibration_and_is_restored_whole_or_not_at_all(offline):
    assert offline.get("/v2/system/backup")["format"] == 1
    routine = calibrated(offline)
    backup = offline.get("/v2/system/backup")
    assert backup["format"] == 2
    routine.call("remove_calibration")
    pipeline = backup["pipelines"]["0"]
    pipeline["nodes"]["rc_stereocamera"]["fps"] = 3
    pipeline["hand_eye_calibration"]["error"] = "none"
    assert "error cannot be" in offline.post("/v2/system/backup", backup, status=400)["message"]
    assert fps(offline) == 25
    pipeline["hand_eye_calibration"]["error"] = 0  # as JavaScript writes it
    assert offline.post("/v2/system/backup", backup)["warnings"] == []
    offline.reboot()
    assert (is_calibrated(offline), fps(offline)) == (True, 3)


def test_a_backup_whose_parameters_cannot_be_saved_leaves_the_calibration(offline, monkeypatch):
    calibrated(offline)
    backup = offline.get("/v2/system/backup")
    backup["pipelines"]["0"]["hand_eye_calibration"]["robot_mounted"] = True
    with monkeypatch.context() as full:
        full.setattr(offline.system.folder, "update", fail)
        offline.post("/v2/system/backup", backup, status=507)
    offline.reboot()
    assert is_calibrated(offline)


def test_state_and_backups_of_format_1_open_whole(make_offline, tmp_path):
    (tmp_path / "state").mkdir()
    (tmp_path / "state" / "state.json").write_text(STATE_OF_FORMAT_1)
    device = make_offline()
    sensor = device.system.sensor
    assert (fps(device), str(sensor.device.user_name), sensor.licence.slam) == (7, "left arm", False)
    calibrated(device)
    assert device.post("/v2/system/backup", json.loads(BACKUP_OF_FORMAT_1))["warnings"] == []
    assert (fps(device), sensor.matching.fill, is_calibrated(device)) == (9, 1, True)
    assert json.loads((tmp_path / "state" / "state.json").read_text())["format"] == 1


@pytest.mark.parametrize("text", ["", "[]", '{"format": 1}', '{"format": 1, "tags": [7]}', "[" * 100_000])
def test_a_damaged_file_is_set_aside(offline, text):
    folder = offline.system.folder.path
    (folder / "hand_eye.json").write_text(text)
    offline.reboot()
    assert Routine(offline).outcome("get_calibration") == (2, False)
    assert (folder / "hand_eye.damaged-1.json").read_text() == text


def test_a_damaged_file_that_cannot_be_set_aside_does_not_stop_the_boot(offline, monkeypatch):
    (offline.system.folder.path / "hand_eye.json").write_text("{")
    monkeypatch.setattr(Path, "rename", fail)
    offline.reboot()
    assert Routine(offline).outcome("get_calibration") == (2, False)


def test_a_file_from_a_later_release_stops_the_start_and_stays(make_offline):
    file = make_offline().system.folder.path / "hand_eye.json"
    file.write_text('{"format": 2}')
    with pytest.raises(UserError, match="later release"):
        make_offline()
    assert file.exists()


def test_without_the_licence_the_services_are_refused_and_the_calibration_waits(offline):
    calibrated(offline)
    backup = offline.get("/v2/system/backup")
    install_licence(offline, hand_eye_calibration=False)
    offline.put(f"{NODE}/services/get_calibration", status=403)
    assert "the hand-eye calibration is left out" in offline.post("/v2/system/backup", backup)["warnings"][-1]
    offline.post("/v1/system/license", files={"file": b'{"components": {}}'})
    offline.reboot()
    assert is_calibrated(offline)
