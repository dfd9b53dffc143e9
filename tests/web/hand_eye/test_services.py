"""Each status code of the manual, for its reason."""

import copy

import cv2
import numpy as np
import pytest

from gvsp_server import RcVisard
from gvsp_server.sensor.hand_eye.messages import PoseRequest
from gvsp_server.sensor.services import Placement
from gvsp_server.vision.pose import Pose
from gvsp_server.web.sim.poses import pose_to_json
from tests.web.hand_eye.routine import NODE, SOMEWHERE, Routine
from tools.bench_rehearsal import distance, pose_from

CAMERA = "/v2/pipelines/0/nodes/rc_camera"


def test_set_pose_says_when_there_are_enough_and_the_poses_can_be_read_and_deleted(routine):
    assert routine.outcome("get_poses") == (1, True)
    views = routine.views()[:4]
    assert [reply["status"] for reply in routine.record_all(views)] == [1, 1, 1, 3]
    assert routine.record(15, views[0])["status"] == 3
    stored = routine.call("get_poses")
    assert (stored["status"], stored["success"]) == (0, True)
    assert stored["poses"][1] == {"slot": 1, "pose": views[1], "overexposed": False, "tag_ids": []}
    assert routine.outcome("delete_poses") == routine.outcome("delete_poses", slots=[]) == (1, True)
    assert routine.outcome("delete_poses", slots=[0, 2, 9]) == (0, True)
    routine.call("reset_defaults")
    assert routine.slots() == [1, 3, 15]
    assert routine.outcome("calibrate") == (1, False)
    assert (routine.outcome("reset_calibration"), routine.slots()) == ((0, True), [])


def test_set_pose_refuses_a_wrong_slot_an_invalid_orientation_and_an_image_without_the_grid(routine):
    view = routine.views()[0]
    routine.record(0, view)
    assert routine.outcome("set_pose", slot=16, pose=view) == (13, False)
    for xyzw in ((0, 0, 0, 0), (180, 0, 90, 0)):
        turned = view | {"orientation": dict(zip("xyzw", xyzw, strict=True))}
        assert routine.outcome("set_pose", slot=0, pose=turned) == (12, False)
    half_out = pose_to_json(Pose(translation_m=(0.2, 0, 0)) @ pose_from(view))
    assert routine.record(0, half_out)["status"] == 4
    assert [pose["pose"] for pose in routine.call("get_poses")["poses"]] == [view]
    routine.api.request("DELETE", "/sim/robot")
    assert "PUT /api/sim/robot" in routine.call("set_pose", slot=0, pose=view)["message"]


def test_tags_are_searched_for_when_the_image_is_taken(routine, monkeypatch):
    routine.set(tag_ids="36h11_5")
    routine.record(0, routine.views()[0])
    monkeypatch.setattr("gvsp_server.sensor.hand_eye.slots.detect_tags", lambda image, ids: dict.fromkeys(ids))
    assert routine.call("get_poses")["poses"][0]["tag_ids"] == []


def test_overexposure_is_reported(routine):
    routine.api.put(f"{CAMERA}/parameters?exp_control=Manual&exp_value=0.008&gain_value=0")
    reply = routine.record(0, routine.views()[0])
    assert (reply["success"], reply["overexposed"]) == (True, True)
    assert routine.call("get_poses")["poses"][0]["overexposed"]


def test_set_pose_takes_a_new_image_at_a_low_rate_in_trigger_mode_and_between_the_projectors_flashes(routine, camera):
    routine.api.put(f"{CAMERA}/parameters?fps=1")
    routine.api.put("/v2/pipelines/0/nodes/rc_iocontrol/parameters?out1_mode=ExposureAlternateActive")
    views = routine.views()
    try:
        for slot, view in enumerate(views[:6]):
            camera.features["TriggerMode"] = "On" if slot >= 3 else "Off"
            if slot == 0:
                routine.api.get(f"{CAMERA}/status")  # which has the camera run
            assert routine.record(slot, view)["success"]
    finally:
        camera.features["TriggerMode"] = "Off"
        routine.api.put("/v2/pipelines/0/nodes/rc_iocontrol/services/reset_defaults")
    result = routine.call("calibrate")
    assert (result["message"], result["error"] < 0.05) == ("The calibration is successful.", True)


def test_a_recording_gives_one_image_to_each_pose_and_none_when_its_file_is_gone(routine, camera, direct, tmp_path):
    views, truth = routine.views()[:5], routine.api.get("/sim/robot")
    routine.record_all(views)
    for number, slot in camera._engine._system.sensor.hand_eye.slots.items():
        cv2.imwrite(tmp_path / f"{number}.png", slot.image)
    with RcVisard(tmp_path, http_port=0) as player:
        played = Routine.on(player, direct)
        played.set(grid_width=0.26, grid_height=0.18)
        for slot, view in enumerate(views):
            played.call("set_pose", slot=slot, pose=view)
        assert distance(pose_from(played.call("calibrate")["pose"]), pose_from(truth["mounting"]))[0] < 0.5
        (tmp_path / "0.png").unlink()
        reply = played.call("set_pose", slot=0, pose=views[0])
        assert (reply["status"], reply["success"], "0.png" in reply["message"]) == (8, False, True)


def test_set_pose_has_no_image_while_the_device_boots(offline):
    assert Routine(offline).outcome("set_pose", slot=0, pose=SOMEWHERE) == (8, False)


def test_set_pose_does_not_wait_for_a_camera_that_has_gone_down(private_network):
    with RcVisard("pattern", size=(64, 48), http_port=0) as camera:
        node = camera._engine._system.sensor.hand_eye
    reply = node.set_pose(PoseRequest(Placement.of(Pose()), 0))
    assert (reply.status, reply.message) == (8, "there is no image: the camera has stopped")


def test_calibrate_names_what_is_wrong_with_the_parameters(routine):
    routine.record_all(routine.views()[:5])
    mistakes = [
        ({"grid_width": 0.0}, 3),
        ({"grid_width": 0.18, "grid_height": 0.26}, 3),
        ({"tcp_rotation_axis": 2}, 5),
        ({"robot_mounted": False}, 2),
    ]
    for mistake, status in mistakes:
        routine.set(**mistake)
        assert routine.outcome("calibrate") == (status, False), mistake
        assert routine.outcome("save_calibration") == (2, False)
        routine.set(grid_width=0.26, grid_height=0.18, tcp_rotation_axis=-1, robot_mounted=True)
        assert routine.outcome("calibrate") == (0, True)


def test_calibrate_asks_for_the_axis_of_a_robot_that_has_only_one(routine):
    routine.api.put("/sim/robot", {"tcp_rotation_axis": 0})
    routine.record_all(routine.views()[:5])
    assert routine.outcome("calibrate") == (4, False)
    routine.set(tcp_rotation_axis=0, tcp_offset=0.04)
    assert routine.call("calibrate")["pose"]["position"]["x"] == pytest.approx(0.04)


def test_calibrate_refuses_poses_that_repeat(routine):
    routine.record_all(routine.views()[:2] * 2)
    assert routine.outcome("calibrate") == (6, False)


def test_a_pose_that_disagrees_is_named_in_the_answer_and_the_log(routine):
    views = routine.views()
    routine.record_all(views)
    mistyped = copy.deepcopy(views[5])
    mistyped["position"]["y"] += 0.01
    routine.record(5, views[5], reported=mistyped)
    assert "slot 5 disagrees" in routine.call("calibrate")["message"]
    assert "slot 5 disagrees" in routine.api.request("GET", "/v2/logs/hand_eye.log?format=raw").text


def test_a_result_counts_once_it_is_saved_and_saving_or_removing_deletes_the_poses(routine):
    views = routine.views()
    routine.record_all(views[:4])
    result = routine.call("calibrate")
    assert routine.outcome("get_calibration") == (2, False)
    assert (routine.outcome("save_calibration"), routine.slots()) == ((0, True), [])
    saved = routine.call("get_calibration")
    assert saved | {"message": ""} == result | {"message": ""}

    routine.record_all(views[4:])
    assert routine.call("calibrate")["pose"] != saved["pose"]
    routine.call("reset_calibration")
    routine.call("save_calibration")
    assert routine.call("get_calibration") == saved

    routine.record(0, views[0])
    assert (routine.outcome("remove_calibration"), routine.slots()) == ((0, True), [])
    assert routine.outcome("get_calibration") == routine.outcome("save_calibration") == (2, False)


def test_a_new_stereo_calibration_deletes_the_poses(routine, camera):
    routine.record(0, routine.views()[0])
    for listener in camera._engine._system.sensor.camera.rectification.on_recalibration:
        listener()
    assert routine.slots() == []


def test_a_pushed_pair_is_the_one_that_set_pose_sees(routine, camera, direct):
    routine.record(0, routine.views()[0])
    with_grid = camera._engine._system.sensor.hand_eye.slots[0].image
    with RcVisard((np.zeros_like(with_grid),) * 2, http_port=0) as handed:
        for image, status in ((with_grid, 1), (np.zeros_like(with_grid), 4)):
            handed.push(image, image)
            assert Routine.on(handed, direct).call("set_pose", slot=0, pose=SOMEWHERE)["status"] == status


def test_the_parameters_are_those_of_the_manuals_table(offline):
    described = {p["name"]: p for p in offline.get(f"{NODE}/parameters")}
    assert repr({name: (p["type"], p["min"], p["max"], p["default"]) for name, p in sorted(described.items())}) == repr(
        {
            "grid_height": ("float64", 0.0, 10.0, 0.0),
            "grid_width": ("float64", 0.0, 10.0, 0.0),
            "robot_mounted": ("bool", False, True, True),
            "tag_ids": ("string", "", "", ""),
            "tcp_offset": ("float64", -10.0, 10.0, 0.0),
            "tcp_rotation_axis": ("int32", -1, 2, -1),
        }
    )
    assert "[" not in described["tag_ids"]["description"]  # a client would take that for a list of choices
    assert "36h11_5" in offline.put(f"{NODE}/parameters?tag_ids=five", status=400)["message"]


@pytest.mark.parametrize("service", ["calibrate", "get_calibration"])
def test_a_failure_has_all_that_the_ros_clients_read_with_floats_as_floats(offline, service):
    response = offline.put(f"/v1/nodes/rc_hand_eye_calibration/services/{service}", {})["response"]
    numbers = [response[name] for name in ("error", "translation_error_meter", "rotation_error_degree")]
    numbers += [*response["pose"]["position"].values(), *response["pose"]["orientation"].values()]
    assert [type(number) for number in numbers] == [float] * 10
    assert (response["success"], response["robot_mounted"], bool(response["message"])) == (False, True, True)
