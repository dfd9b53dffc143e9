import gc
import logging
import os
from itertools import chain, islice, pairwise

import pytest

from gvsp_server.errors import UserError
from gvsp_server.sensor import collector
from gvsp_server.sensor.dynamics import mapping, navigation
from gvsp_server.sensor.dynamics.slam_node import SlamNode
from gvsp_server.sensor.dynamics.trail import Trail
from gvsp_server.sources.room.settings import Lamplight
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.slam.slam import Slam
from tests.sensor.dynamics.rig import time_ns, xyz
from tests.sensor.rig import Viewer
from tests.waiting import wait_until


@pytest.fixture
def exposures(small_room, monkeypatch):
    """Of all captures from now on."""
    taken, capture = [], small_room.capture
    monkeypatch.setattr(small_room, "capture", lambda *args, **more: taken.append(args[1]) or capture(*args, **more))
    return taken


def wait_for_more(exposures, count):
    goal = len(exposures) + count
    wait_until(lambda: len(exposures) >= goal)


def test_only_the_imu_streams_while_idle_and_a_step_of_the_clock_moves_nothing(rig, exposures):
    rig.switch_on()
    exposures.clear()
    dynamics, samples = rig.listen("dynamics"), [time_ns(it.timestamp) for it in islice(rig.listen("imu"), 20)]
    assert ({later - earlier for earlier, later in pairwise(samples)}, exposures) == ({5_000_000}, [])
    assert rig.states() == "IDLE IDLE IDLE"
    rig.call("start")
    before = next(dynamics)
    wait_until(lambda: rig.states() == "RUNNING RUNNING IDLE")
    odometry = {name: float(value) for name, value in rig.values("rc_stereovisodo").items()}
    assert 500 >= odometry["corner"] >= odometry["feature"] >= odometry["correspondences"] > 50
    assert min(odometry[name] for name in ("fps", "time_frame", "time_vo")) > 0
    assert rig.values("rc_stereo_ins")["freq"] == "200"
    rig.put("/v1/nodes/rc_stereovisodo/parameters?nfeature=60")
    wait_until(lambda: int(rig.values("rc_stereovisodo")["feature"]) <= 60)
    rig.sensor.device.clock.set(0)
    after = next(it for it in dynamics if 10**9 // 2 < time_ns(it.timestamp) < 10**12)
    assert xyz(after.pose.position) == pytest.approx(xyz(before.pose.position), abs=0.02)
    rig.put("/v1/nodes/rc_dynamics/parameters?covariance=Full")
    full = next(it for it in dynamics if it.covariance)
    assert (len(full.covariance), full.pose.covariance[:6]) == (225, full.covariance[:6])
    rig.call("stop")
    rig.request("DELETE", "/v1/datastreams/imu")
    wait_until(lambda: rig.sensor.camera.stage.is_resting and not rig.system.source.imu.is_on)


def test_odometry_keeps_its_own_rate_in_the_dark_of_the_projector_and_clients_get_only_their_frames(rig, exposures):
    viewer, camera, acquisition = Viewer(), rig.sensor.camera, rig.sensor.device.acquisition
    acquisition.is_triggered = True
    camera.consumers.append(viewer)
    rig.switch_on().call("start")
    poses = rig.listen("pose")
    rig.reach("RUNNING")
    assert viewer.is_empty()
    rig.sensor.io.set(out1_mode="ExposureActive")
    exposures.clear()
    acquisition.triggers_ns.append(camera.started_ns + round(camera.scene_time_s() * 1e9))
    camera.stage.wake()
    assert time_ns(next(poses).pose.timestamp) == viewer.take().taken.timestamp_ns
    wait_for_more(exposures, 3)
    assert (viewer.is_empty(), sum(exposure.projector_share for exposure in exposures)) == (True, 1)

    camera.set(fps=2)
    exposures.clear()
    acquisition.is_triggered = False
    stamps_ns = [viewer.take().taken.timestamp_ns for _ in range(3)]
    assert [time_ns(it.pose.timestamp) for it in islice(poses, 3)] == stamps_ns
    assert min(later - earlier for earlier, later in pairwise(stamps_ns)) >= 499_000_000
    assert sum(not exposure.projector_share for exposure in exposures) >= 2


def test_the_poses_between_two_pairs_do_not_wait_for_the_second(rig, monkeypatch):
    rig.switch_on().call("start")
    rig.reach("RUNNING")
    monkeypatch.setattr(navigation, "_PERIOD_NS", 10**12)
    stamps_ns = [time_ns(it.pose.timestamp) for it in islice(rig.listen("pose"), 8)]
    assert (stamps_ns, rig.states()) == (sorted(set(stamps_ns)), "RUNNING RUNNING IDLE")


def test_long_darkness_is_fatal_until_stop_and_so_is_a_camera_that_fails(rig, small_room, caplog, monkeypatch):
    rig.switch_on().call("start_slam")
    rig.reach("RUNNING_WITH_SLAM")
    small_room.change_lamplight(Lamplight(0))
    rig.reach("FATAL")
    assert (rig.states(), rig.code("get_trajectory")) == ("FATAL FATAL HALTED", 0)
    assert "lost the texture" in caplog.text
    assert [rig.call(service)["accepted"] for service in ("start", "start_slam")] == [False, False]
    small_room.change_lamplight(Lamplight())
    assert rig.call("restart")["current_state"] == "STOPPING"
    rig.reach("RUNNING")

    def fail(*_, **__):
        raise UserError("the file has gone")

    monkeypatch.setattr(navigation, "_SILENCE_S", 0.2)
    monkeypatch.setattr(small_room, "capture", fail)
    rig.reach("FATAL")
    assert "no images" in caplog.text


def test_a_saved_map_takes_a_rig_that_starts_elsewhere_into_its_world(rig, small_room):
    rig.switch_on().call("start")
    rig.reach("RUNNING")
    assert rig.call("start_slam")["current_state"] == "WAITING_FOR_SLAM"
    wait_until(lambda: rig.values("rc_slam")["map_frames"] != "0")
    rig.call("stop")
    home = rig.call("get_trajectory", "rc_slam")["trajectory"]["poses"]
    assert (rig.states(), rig.values("rc_slam")["trajectory_poses"]) == ("IDLE IDLE HALTED", str(len(home)))
    assert rig.code("save_map") == 0

    rig.stack.close()
    rig.reboot()
    small_room.change_pose(Pose(translation_m=(0, 0, 0.2)) @ small_room.motion.world_from_camera(0))
    assert (rig.switch_on().code("load_map"), rig.values("rc_slam")["map_frames"]) == (0, "1")
    corrected, plain = rig.listen("dynamics"), rig.listen("dynamics_ins")
    rig.call("start_slam")
    jump = next(it for it in corrected if it.possible_jump)
    assert (jump.producer, jump.pose.position.z) == ("rt_slam", pytest.approx(0.2, abs=0.02))
    assert not all(it.possible_jump for it in islice(corrected, 5))
    unmoved = next(plain)
    assert (unmoved.producer, unmoved.pose.position.z) == ("rt_ins", pytest.approx(0, abs=0.02))
    rig.call("reset", "rc_slam")
    assert (rig.states(), rig.values("rc_slam")["map_frames"]) == ("RUNNING RUNNING IDLE", "0")
    assert not next(it for it in corrected if it.producer == "rt_ins").possible_jump


def test_without_memory_slam_halts_or_recovers_or_fails_as_its_parameters_say(rig, caplog, monkeypatch):
    caplog.set_level(logging.INFO, "gvsp_server.sensor.dynamics")
    node = rig.sensor.dynamics.slam
    node.adapt(SlamNode.memory_limit, default=0)
    rig.switch_on().call("start_slam")
    wait_until(lambda: rig.states() == "RUNNING RUNNING HALTED")
    assert rig.code("get_trajectory") == 0

    node.set(halt_on_low_memory=False)
    rig.call("start_slam")
    wait_until(lambda: caplog.text.count("SLAM is RESTARTING") >= 3)
    assert rig.values("rc_dynamics")["state"] == "RUNNING_WITH_SLAM"
    node.set(autorecovery=False)
    wait_until(lambda: rig.states() == "FATAL FATAL FATAL")

    node.set(autorecovery=True)
    monkeypatch.setattr(Slam, "add", lambda *_: 1 / 0)
    rig.call("restart_slam")
    wait_until(lambda: rig.states() == "FATAL FATAL FATAL")


def test_at_the_end_of_a_recording_the_ins_starts_over_and_slam_keeps_its_trajectory(make_rig, shared_data):
    rig = make_rig(str(shared_data / "euroc_mh01")).switch_on()
    rig.call("start_slam")
    for state in ("RUNNING_WITH_SLAM", "WAITING_FOR_INS_AND_SLAM"):
        rig.reach(state)
    first_lap = int(rig.values("rc_slam")["trajectory_poses"])
    rig.reach("RUNNING_WITH_SLAM")
    assert int(rig.values("rc_slam")["trajectory_poses"]) > first_lap > 0


def test_a_destination_without_a_route_is_logged_once_and_the_next_one_is_served(rig, caplog):
    rig.put("/v1/datastreams/imu", {"destination": "10.77.9.9:30000"})  # The test's network has no way there.
    assert len(list(islice(rig.switch_on().listen("imu"), 10))) == 10
    assert caplog.text.count("cannot send imu from 127.0.0.1 to 10.77.9.9:30000") == 1


def test_a_pulled_cable_silences_the_streams(rig):
    faults, stamps_ns = rig.system.hardware.link.faults, (time_ns(it.timestamp) for it in rig.switch_on().listen("imu"))
    first_ns = next(stamps_ns)
    with faults.during(unplugged=True):
        wait_until(lambda: faults.counters.unplugged_packets >= 10)
    assert any(later - earlier > 50_000_000 for earlier, later in pairwise(chain([first_ns], islice(stamps_ns, 1000))))


def test_the_streams_run_where_the_scheduler_may_not_be_asked(rig, monkeypatch):
    def forbidden(_):
        raise PermissionError

    monkeypatch.setattr(os, "nice", forbidden)
    assert next(rig.switch_on().listen("imu")).HasField("linear_acceleration")


def test_a_guest_leaves_the_garbage_collector_alone_when_it_loads_odometry_and_slam(monkeypatch):
    monkeypatch.setattr(collector, "_is_ours", False)
    monkeypatch.setattr(gc, "freeze", lambda: pytest.fail("the host program's objects were frozen"))
    navigation._navigator_class.__wrapped__()
    mapping._slam_class.__wrapped__()


@pytest.mark.parametrize(
    ("node", "function"),
    [
        ("rc_stereovisodo", "vision.odometry.odometry.Odometry.track"),
        ("rc_stereo_ins", "vision.ins.navigator.Navigator.add_sample"),
        ("rc_dynamics", "sensor.dynamics.messages.Publisher.send_sample"),
    ],
)
def test_a_thread_that_crashes_takes_its_node_down_and_starts_again(rig, monkeypatch, caplog, node, function):
    def status():
        return rig.get(f"/v1/nodes/{node}/status")

    rig.switch_on().listen("imu")
    rig.call("start_slam")
    with monkeypatch.context() as patch:
        patch.setattr(f"gvsp_server.{function}", lambda *_: 1 / 0)
        wait_until(lambda: int(status()["values"].get("failures", 0)) >= 3)
        assert status()["status"] == "down"
    wait_until(lambda: status()["status"] == "running")
    assert status()["values"]["last_error"] == "ZeroDivisionError: division by zero"
    assert caplog.text.count("Traceback") == 1
    assert rig.values("rc_dynamics")["state"] != "FATAL"


def test_ins_and_slam_that_crash_once_come_back_by_themselves(rig, monkeypatch):
    def crash_once(owner, name):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *_: setattr(owner, name, real) or 1 / 0)

    crash_once(Slam, "add")
    rig.switch_on().call("start_slam")
    rig.reach("RUNNING_WITH_SLAM")
    crash_once(Trail, "add")
    for state in ("WAITING_FOR_INS_AND_SLAM", "RUNNING_WITH_SLAM"):
        rig.reach(state)
    assert [rig.values(node)["failures"] for node in ("rc_slam", "rc_stereo_ins")] == ["1", "1"]
