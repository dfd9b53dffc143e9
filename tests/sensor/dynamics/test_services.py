"""What needs no thread to run."""

from array import array

import pytest

from gvsp_server.sensor.dynamics.slam_node import Session
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.slam.slam import Slam
from tests.gige.wire import primary


def test_each_service_answers_with_the_first_state_that_it_enters(rig):
    calls = {
        "stop": "IDLE",
        "start": "WAITING_FOR_INS",
        "start_slam": "WAITING_FOR_INS_AND_SLAM",
        "stop_slam": "WAITING_FOR_INS",
        "restart_slam": "STOPPING",
        "restart": "STOPPING",
    }
    for service, state in calls.items():
        assert rig.call(service) == {"accepted": True, "current_state": state}
    assert rig.call("reset", "rc_slam") == {"accepted": True, "current_state": "RESETTING"}


def test_a_source_without_an_imu_says_so(make_rig, caplog):
    rig = make_rig("pattern")
    for service in ("start", "restart_slam"):
        response = rig.call(service)
        assert (response["accepted"], response["current_state"]) == (False, "IDLE")
        assert "no IMU" in response["return_code"]["message"]
    assert "no IMU" in caplog.text
    assert rig.call("get_cam2imu_transform")["return_code"]["value"] < 0
    rig.listen("imu")
    assert "will stay silent" in caplog.text


@pytest.mark.parametrize(
    ("component", "node", "starts"),
    [("svo", "rc_stereovisodo", False), ("fusion", "rc_stereo_ins", False), ("slam", "rc_slam", True)],
)
def test_nothing_starts_without_its_licence(rig, component, node, starts):
    rig.post("/v1/system/license", files={"file": b'{"components": {"%s": false}}' % component.encode()})
    rig.reboot()
    assert not rig.sensor.is_licensed(rig.sensor.nodes[node])
    assert component in rig.call("start_slam")["return_code"]["message"]
    assert rig.call("start")["accepted"] is starts
    assert rig.call("get_cam2imu_transform")["pose"]["pose"]["position"]["x"] == -0.08


def test_parameters_are_saved_and_no_gige_client_locks_them(rig):
    primary(rig.sensor.device)
    rig.put("/v1/nodes/rc_stereovisodo/parameters?nkey=2")
    rig.call("save_parameters", "rc_stereovisodo")
    rig.call("reset_defaults", "rc_slam")
    rig.reboot()
    assert rig.sensor.dynamics.odometry.settings.nkey == 2
    assert rig.get("/v1/nodes/rc_stereo_ins")["services"] == []


def seconds(value, nsec=0):
    return {"sec": value, "nsec": nsec}


def section(start=None, end=None, relative=""):
    times = {name: time for name, time in (("start_time", start), ("end_time", end)) if time is not None}
    return times | {f"{name}_time_relative": True for name in relative.split()}


def give_trajectory(rig, stamps_s):
    """A pose each second, at x = 0, 1, 2 and so on."""
    slam = Slam()
    for index in range(len(stamps_s)):
        slam.add_pose((7 + index) * 10**9, Pose(translation_m=(index, 0, 0)))
    rig.sensor.dynamics.slam.session = Session(slam, array("q", [stamp * 10**9 for stamp in stamps_s]))


def chosen(rig, args):
    response = rig.call("get_trajectory", "rc_slam", **args)
    poses = response["trajectory"]["poses"]
    return response["return_code"]["value"], [round(pose["pose"]["position"]["x"]) for pose in poses]


def test_get_trajectory_takes_every_form_of_time(rig):
    assert chosen(rig, {}) == (102, [])
    give_trajectory(rig, range(100, 106))
    everything, middle = (0, [0, 1, 2, 3, 4, 5]), (0, [2, 3, 4])
    for args, expected in (
        ({}, everything),
        (section({}, {}), everything),
        (section(seconds(0), seconds(0), "start end"), everything),
        (section(seconds(102), seconds(104)), middle),
        (section(seconds(2), seconds(4), "start end"), middle),
        (section(seconds(2), seconds(-1), "start end"), middle),
        (section(seconds(-3), seconds(-1), "start end"), middle),
        (section(seconds(-3), seconds(4), "start end"), middle),
        (section(seconds(101, 1), seconds(0, -1), "end"), middle),
        (section(seconds(-1, -500_000_000), relative="start"), (0, [4, 5])),
        (section(end={"sec": 101}), (0, [0, 1])),
        (section(seconds(-60), seconds(60), "start end"), everything),
        (section(seconds(200)), (101, [])),
        (section(seconds(4), seconds(-4), "start end"), (101, [])),
        (section(seconds(104), seconds(102)), (-1, [])),
        (section(seconds(-3)), (-1, [])),
    ):
        assert chosen(rig, args) == expected, args
    rig.put("/v1/nodes/rc_slam/services/get_trajectory", {"args": {"start_time": 3}}, status=400)


def test_relative_times_do_not_notice_a_step_of_the_clock(rig):
    give_trajectory(rig, [100, 101, 102, 1, 2, 3])
    assert chosen(rig, section(seconds(2), seconds(-1), "start end")) == (0, [2, 3, 4])
    assert chosen(rig, section(seconds(2), seconds(50))) == (0, [4, 5])


def test_the_map_services_say_what_is_wrong(rig):
    assert [rig.code(service) for service in ("save_map", "load_map", "remove_map")] == [-8, -4, 101]
    file = rig.system.folder.path / "slam.map"
    file.write_bytes(b"rubbish")
    assert "not a SLAM map" in rig.call("load_map", "rc_slam")["return_code"]["message"]
    rig.call("start_slam")
    rig.call("stop")
    assert ([rig.code("load_map"), rig.code("save_map")], file.read_bytes()) == ([-8, -4], b"rubbish")
    assert (rig.code("remove_map"), file.exists()) == (0, False)


def test_a_saved_map_outlasts_a_reboot_but_no_change_of_firmware(rig):
    rig.system.folder.write("slam.map", b"a map")
    rig.reboot()
    assert (rig.system.folder.path / "slam.map").read_bytes() == b"a map"
    rig.put("/v1/system/rollback")
    rig.reboot()
    assert rig.code("load_map") == -4
