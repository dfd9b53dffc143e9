"""The whole routine against the simulated robot."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from gvsp_server import RcVisard, UserError
from gvsp_server.vision.pose import Pose
from gvsp_server.web.sim.poses import pose_to_json
from tests.interop.test_examples import snippets
from tests.web.hand_eye.routine import Routine
from tools.bench_rehearsal import ROBOTS, distance, pose_from, rehearse

EXAMPLE = Path(__file__).parents[3] / "examples" / "hand_eye_robot.py"
ASKEW = Pose.from_rotation_vector((0.5, -0.9, 2.0), (0.12, -0.03, 0.2))


@pytest.fixture(scope="module")
def full_size(private_network):
    with RcVisard(http_port=0) as running:
        yield running


@pytest.mark.parametrize("robot", ROBOTS)
def test_eight_views_recover_the_true_mounting(full_size, robot):
    run = rehearse(full_size.url, ROBOTS[robot])
    assert (run.error_mm < 0.5, run.error_deg < 0.05) == (True, True), run
    assert run.response["robot_mounted"] is ROBOTS[robot]["robot_mounted"]


@pytest.mark.parametrize("robot_mounted", [True, False])
def test_a_mounting_that_the_user_sets_is_the_one_that_is_found(camera, robot_mounted):
    run = rehearse(camera.url, {"robot_mounted": robot_mounted, "mounting": pose_to_json(ASKEW)})
    error_mm, error_deg = distance(pose_from(run.response["pose"]), ASKEW)
    assert (error_mm < 0.5, error_deg < 0.05) == (True, True)


def test_the_example_program_runs_unchanged_against_a_robot_that_follows(routine, camera):
    truth = routine.api.put("/sim/robot", {"follow": True})
    output = subprocess.check_output([sys.executable, EXAMPLE, camera.url], env=os.environ | {"no_proxy": "*"})
    found = json.loads(output.splitlines()[-1])
    error_mm, error_deg = distance(pose_from(found), pose_from(truth["mounting"]))
    assert (error_mm < 0.5, error_deg < 0.05) == (True, True)
    assert routine.call("get_calibration")["pose"] == found


def test_a_program_taught_elsewhere_sees_the_grid_once_that_is_aimed(routine):
    """Its cell lies far beyond the room's walls, and its first pose looks past the grid."""
    elsewhere = Pose.from_rotation_vector((0, 0, 2), (12, -7, -3))
    taught = [pose_to_json(elsewhere @ pose_from(view)) for view in reversed(routine.views())]
    truth = routine.api.put("/sim/robot", {"follow": True})

    def run():
        return [routine.call("set_pose", slot=slot, pose=pose) for slot, pose in enumerate(taught)]

    first = run()
    assert first[0]["success"] and any("/api/sim/robot/aim" in reply["message"] for reply in first)
    assert routine.api.put("/sim/robot/aim", {})["missed"] == []
    assert all(reply["success"] for reply in run())
    assert distance(pose_from(routine.call("calibrate")["pose"]), pose_from(truth["mounting"]))[0] < 0.5


def test_a_program_for_four_axes_finds_a_static_camera_with_the_offset_that_it_knows(routine):
    """Its flange has z up. The calibration cannot see the offset, so aiming the grid must not change that."""
    cell = {"robot_mounted": False, "tcp_rotation_axis": 2, "tcp_offset": -0.08}
    truth = routine.api.put("/sim/robot", cell | {"follow": True})
    routine.set(**cell)
    taught = [(0, 0.42, -0.06, 0.5), (0.7, 0.45, -0.1, 0.45), (-0.8, 0.36, -0.08, 0.4), (1.5, 0.42, -0.1, 0.3)]
    for slot, (turn, *position) in enumerate(taught):
        pose = pose_to_json(Pose.from_rotation_vector((0, 0, turn), position))
        assert routine.call("set_pose", slot=slot, pose=pose)["success"]
    assert distance(pose_from(routine.call("calibrate")["pose"]), pose_from(truth["mounting"]))[0] < 0.5
    routine.api.put("/sim/robot/aim", {})
    assert routine.api.get("/sim/robot")["tcp_offset"] == pytest.approx(-0.08)


def test_a_program_that_reports_millimetres_is_followed_and_then_told_so(routine):
    views = routine.views()
    routine.api.put("/sim/robot", {"follow": True})
    routine.api.put("/sim/robot/aim", {"poses": views})
    for slot, view in enumerate(views[:5]):
        view["position"] = {axis: 1000 * value for axis, value in view["position"].items()}
        assert routine.call("set_pose", slot=slot, pose=view)["success"]
    result = routine.call("calibrate")
    assert (result["status"], "millimetres" in result["message"]) == (2, True)


def test_tags_are_located_and_measured_even_if_they_are_named_late(routine):
    grid = pose_from(routine.api.get("/sim/grid?frame=robot")["pose"])
    true = grid @ Pose.from_rotation_vector((0, 0, 1), (0, -0.17, -0.01))
    routine.api.put("/sim/tags/36h11_5", {"pose": pose_to_json(true), "frame": "robot", "size_m": 0.07})
    routine.record_all(routine.views())
    routine.set(tag_ids="36h11_5, 16h5_2")
    assert ["36h11_5"] in [pose["tag_ids"] for pose in routine.call("get_poses")["poses"]]
    result = routine.call("calibrate")
    (tag,) = result["tags"]
    error_mm, error_deg = distance(pose_from(tag["pose"]), true)
    assert (tag["id"], tag["size"]) == ("36h11_5", pytest.approx(0.07, abs=5e-4))
    assert (error_mm < 1, error_deg < 0.5, "16h5_2" in result["message"]) == (True, True, True)
    routine.call("save_calibration")
    assert routine.call("get_calibration")["tags"] == [tag]


def test_python_drives_the_robot_and_knocks_the_rig_in_another_process(private_network, direct):
    with RcVisard(size=(320, 240), http_port=0, own_process=True) as camera:
        cell, routine = camera.workcell, Routine.on(camera, direct)
        with pytest.raises(UserError, match="no robot"):
            cell.suggested_poses()
        cell.mount(ASKEW.matrix, tcp_rotation_axis=1)
        assert (np.allclose(cell.mounting, ASKEW.matrix), cell.tcp_offset_m) == (True, -0.03)
        cell.mount(robot_mounted=False)
        cell.base_from_flange = pose = cell.suggested_poses()[1]
        assert np.allclose(pose_from(routine.api.get("/sim/robot")["flange"]).matrix, pose)
        assert routine.call("set_pose", slot=0, pose=pose_to_json(Pose.from_matrix(pose)))["success"]
        cell.clear()
        cell.place_tag("16h5_1", ASKEW.matrix, frame="world")
        assert np.allclose(pose_from(routine.api.get("/sim/tags?frame=world")[0]["pose"]).matrix, ASKEW.matrix)
        camera.knock(turn_deg=(0.2, 0, 0))
        assert routine.api.get("/sim/knock")["turn_deg"] == {"x": 0.2, "y": 0.0, "z": 0.0}
        for wrong in (lambda: camera.knock((9, 0, 0)), lambda: cell.place_grid(np.eye(4), frame="table")):
            with pytest.raises(UserError, match="takes"):
                wrong()


def test_the_snippet_in_the_manual_finds_the_mounting(private_network, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    (snippet,) = snippets("calibration.md")
    exec(snippet, names := {})
    assert distance(pose_from(names["result"]["pose"]), Pose.from_matrix(names["true_mounting"]))[0] < 0.5
