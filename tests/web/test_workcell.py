"""The routes of the grid, the tags, the robot and the knock. None of them needs an image."""

import numpy as np
import pytest

from tools.bench_rehearsal import pose_from

AHEAD = {"position": {"x": 0, "y": 0, "z": 0.5}}
NO_TURN = dict.fromkeys("xyzw", 0)


@pytest.fixture
def room(make_offline):
    return make_offline(source="room")


def test_the_grid_is_placed_before_the_camera_and_stays_when_that_moves_on(room):
    assert "no grid" in room.get("/sim/grid", status=404)["message"]
    camera = pose_from(room.get("/sim/pose"))
    assert room.put("/sim/grid", {"pose": AHEAD, "width_m": 0.52})["height_m"] == 0.36
    room.put("/sim/pose", {"position": {"x": 1, "y": 0, "z": 1}, "look_at": {"x": 0, "y": 1, "z": 1}})
    grid = pose_from(room.get("/sim/grid?frame=world")["pose"])
    assert np.allclose(grid.translation_m, camera.apply((0, 0, 0.5))) and np.allclose(grid.rotation, camera.rotation)
    room.request("DELETE", "/sim/grid")
    room.get("/sim/grid", status=404)


def test_there_is_one_tag_of_each_id_and_a_limit_to_them(room):
    for number in ("00", *range(16)):
        room.put(f"/sim/tags/16h5_{number}", {"pose": AHEAD})
    assert "room for 16" in room.put("/sim/tags/16h5_16", {"pose": AHEAD}, status=400)["message"]
    room.request("DELETE", "/sim/tags/16h5_03")
    assert len(room.get("/sim/tags")) == 15


@pytest.mark.parametrize("robot_mounted", [True, False])
def test_the_flange_carries_either_the_camera_or_the_grid(room, robot_mounted):
    def world():
        return np.array([pose_from(pose).matrix for pose in (room.get("/sim/pose"), room.get(grid)["pose"])])

    grid = "/sim/grid?frame=world"
    flange = room.put("/sim/robot", {"robot_mounted": robot_mounted})["flange"]
    before = world()
    flange["position"]["x"] += 0.1
    room.put("/sim/robot/flange", flange)
    shifts = (world() - before)[:, :3, 3]
    assert np.allclose(shifts, [(0.1, 0, 0), (0, 0, 0)][:: 1 if robot_mounted else -1])


def test_a_rig_that_is_mounted_stops_swaying(room):
    room.put("/sim/motion", {"name": "sway"})
    room.put("/sim/robot", {})
    course = room.system.source.course
    assert course.world_from_camera(1.0) == course.world_from_camera(2.0)


def test_the_tcp_offset_moves_a_carried_camera_along_the_one_axis(room):
    robot = room.put("/sim/robot", {"mounting": AHEAD, "tcp_rotation_axis": 1, "tcp_offset": 0.2})
    assert (robot["mounting"]["position"], robot["tcp_offset"]) == ({"x": 0, "y": 0.2, "z": 0.5}, 0.2)


def test_four_axes_show_the_face_of_the_grid_to_a_camera_that_looks_up(room):
    room.put("/sim/robot", {"robot_mounted": False, "tcp_rotation_axis": 2, "mounting": AHEAD})
    assert pose_from(room.get("/sim/grid")["pose"]).rotation[2, 2] == pytest.approx(1)


def test_aiming_names_the_poses_that_still_miss_the_grid(room):
    room.put("/sim/robot", {})
    looking_up = {"position": {"x": 0.45, "y": 0, "z": 0.7}}
    assert room.put("/sim/robot/aim", {"poses": room.get("/sim/robot/views")["poses"]})["missed"] == []
    assert 8 in room.put("/sim/robot/aim", {"poses": [*room.get("/sim/robot/views")["poses"], looking_up]})["missed"]


def test_a_grid_in_the_robots_frame_is_there_however_far_that_is_from_the_base(room):
    room.put("/sim/robot", {})
    room.put("/sim/grid", {"pose": {"position": {"x": 9, "y": 0, "z": -2}}, "frame": "robot"})
    assert np.allclose(pose_from(room.get("/sim/grid?frame=robot")["pose"]).translation_m, (9, 0, -2))
    assert np.allclose(pose_from(room.get("/sim/grid?frame=world")["pose"]).translation_m, (0, 0, 1.3), atol=0.4)


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        ("/grid", {"pose": AHEAD, "width_m": 260}, 400, "width_m = 260 is out of range"),
        ("/grid", {"pose": AHEAD | {"orientation": NO_TURN}}, 400, "no rotation"),
        ("/grid", {"pose": AHEAD, "frame": "robot"}, 404, "no robot"),
        ("/tags/5", {"pose": AHEAD}, 400, "36h11_5"),
        ("/robot", {"follow": "yes"}, 400, "true or false"),
        ("/robot/flange", AHEAD, 404, "no robot"),
        ("/robot/aim", {"poses": [AHEAD] * 65}, 400, "up to 64"),
        ("/knock", {"turn_deg": {"x": 20}}, 400, "knock.turn_deg.x"),
    ],
)
def test_a_faulty_request_is_refused_with_its_cause(room, path, body, status, cause):
    before = room.system.source.settings
    assert cause in room.put(f"/sim{path}", body, status=status)["message"]
    assert room.system.source.settings == before
