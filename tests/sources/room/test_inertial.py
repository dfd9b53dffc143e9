"""The simulated IMU, and the courses that it feels."""

import math
from itertools import pairwise

import numpy as np
import pytest

from gvsp_server.errors import UserError
from gvsp_server.sources.room import inertial
from gvsp_server.sources.room.bounds import check_in_room
from gvsp_server.sources.room.course import Course, Kinematics
from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.motion import HOME, MOTIONS, HandHeld, Still, centre_of, looking_at
from gvsp_server.sources.room.paths import Loop, Replay
from gvsp_server.sources.room.scenes import robot_cell
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Head
from gvsp_server.sources.spec import open_source
from gvsp_server.sources.tum import write_tum
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.trajectory import Trajectory

GREY, SECOND_NS = Head(0.16, colour=False), 10**9
LEVEL = looking_at((0, 3, 1), from_m=(0, 0, 1))
BEHIND = HOME @ Pose.from_rotation_vector((0, np.pi, 0), (0.5, 0, 0.2))


@pytest.fixture
def flawless(monkeypatch):
    monkeypatch.setattr(inertial, "_errors", lambda seed, second: np.zeros((200, 6)))


def readings(room, start_s, end_s):
    samples = room.imu.samples(round(start_s * SECOND_NS) - 1, round(end_s * SECOND_NS))
    return np.array([(*sample.angular_velocity_rad_s, *sample.acceleration_m_s2) for sample in samples])


def dead_reckoning_error(room, start_s, end_s):
    """In metres and radians, of the samples integrated from the true state."""
    camera_from_imu = room.imu.calibration.imu_from_camera.inverse()
    start = Kinematics.of(room.course, start_s, camera_from_imu)
    rotation, position, velocity = (
        start.world_from_frame.rotation,
        start.world_from_frame.translation_m,
        start.velocity_m_s,
    )
    rows = readings(room, start_s, end_s)
    for before, after in pairwise(rows):
        turned = rotation @ Pose.from_rotation_vector((before[:3] + after[:3]) / 2 * 0.005).rotation
        gained = ((rotation @ before[3:] + turned @ after[3:]) / 2 - (0, 0, 9.81)) * 0.005
        rotation, position, velocity = turned, position + (velocity + gained / 2) * 0.005, velocity + gained
    miss = (room.course.world_from_camera(end_s) @ camera_from_imu).inverse() @ Pose(rotation, position)
    return max(math.hypot(*miss.translation_m), math.hypot(*miss.rotation_vector))


def trajectory(pose_at, duration_s=4.0, rate_hz=30):
    times_s = np.arange(duration_s * rate_hz + 1) / rate_hz
    return Trajectory.of((round((1e9 + time_s) * 1e9), pose_at(time_s)) for time_s in times_s)


def spiral(time_s, radius_m=0.5):
    """Turns so far that its quaternions change their sign."""
    position_m = (radius_m * math.cos(time_s), radius_m * math.sin(time_s), 1.2 + time_s / 10)
    return Pose.from_rotation_vector((0, 0, 1.5 * time_s), position_m) @ Pose(LEVEL.rotation)


def test_a_level_rig_at_rest_feels_gravity_along_z_with_the_stated_noise_and_its_bias():
    room = RoomSource(GREY, motion=Still(LEVEL))
    rows = readings(room, 0, 5)
    bias = np.concatenate(room.imu.true_bias(2.5))
    assert len(rows) == 1001
    assert (np.abs(rows.mean(axis=0) - (0, 0, 0, 0, 0, 9.81) - bias) < np.repeat([3e-4, 3e-3], 3)).all()
    assert np.linalg.norm(bias[:3]) > 1e-3
    assert rows.std(axis=0) == pytest.approx(np.repeat([1.7e-4, 2e-3], 3) * 200**0.5, rel=0.1)


def test_samples_depend_on_the_seed_and_not_on_how_they_are_asked_for():
    room, again, other = (RoomSource(GREY, motion=HandHeld(), seed=seed) for seed in (1, 1, 2))
    pieces = [readings(again, start_s, start_s + 0.099) for start_s in (1.0, 0.9)]
    np.testing.assert_array_equal(readings(room, 0.9, 1.099), np.vstack(pieces[::-1]))
    assert (readings(room, 0, 0.1) != readings(other, 0, 0.1)).all()


@pytest.mark.parametrize("motion", [*MOTIONS.values(), Replay.of(trajectory(spiral, 1.0), "")], ids=[*MOTIONS, "file"])
def test_the_samples_add_up_to_the_motion(flawless, motion):
    assert dead_reckoning_error(RoomSource(GREY, motion=motion), 0.5, 3.5) < 1e-3


def test_while_the_imu_is_on_every_change_is_one_that_it_feels(flawless):
    room = RoomSource(GREY, motion=HandHeld())
    room.imu.start(0)
    room.change_pose(BEHIND, at_s=0.5)
    room.change_motion(Loop(), at_s=1.5)
    room.change_motion(Still(), at_s=2.5)
    assert dead_reckoning_error(room, 0, 4) < 1e-3
    assert not room.imu.has_jumped(0, 4 * SECOND_NS)
    assert room.course.world_from_camera(9) == room.course.world_from_camera(2.5) == centre_of(room.motion)


def test_a_glide_through_half_a_turn_is_gentle():
    reversed_pose = HandHeld().world_from_camera(1) @ Pose.from_rotation_vector((0, np.pi, 0))
    course = Course.of(Still(reversed_pose)).then(HandHeld(), 1, glide_s=4)
    assert max(np.linalg.norm(Kinematics.of(course, time_s, Pose()).angular_velocity_rad_s) for time_s in range(6)) < 2


@pytest.mark.parametrize(("is_on", "glide_s"), [(False, None), (True, 0)])
def test_a_jump_is_told_and_not_felt(flawless, is_on, glide_s):
    room = RoomSource(GREY)
    room.imu.is_on = is_on
    room.change_pose(BEHIND, at_s=0.1, glide_s=glide_s)
    assert [room.course.world_from_camera(time_s) for time_s in (0.099, 0.1)] == [HOME, BEHIND]
    assert [room.imu.has_jumped(0, until_ns) for until_ns in (99_000_000, 100_000_000)] == [False, True]
    assert np.linalg.norm(readings(room, 0, 0.2), axis=1) == pytest.approx(9.81)


def test_a_change_leaves_the_samples_that_were_given_as_they_are():
    room = RoomSource(GREY)
    given = readings(room, 0, 0.2)
    room.change_pose(BEHIND, at_s=0.1)
    np.testing.assert_array_equal(readings(room, 0, 0.2), given)


def test_a_journey_begins_when_it_is_chosen():
    room = RoomSource(GREY)
    room.change_motion(Loop(), at_s=100, glide_s=2)
    np.testing.assert_allclose(room.course.world_from_camera(107).matrix, Loop().world_from_camera(5).matrix)


def test_the_loop_is_long_comes_home_and_keeps_clear_of_everything():
    way = trajectory(Loop().world_from_camera, 41, rate_hz=10)
    assert way.length_m > 20
    np.testing.assert_allclose(way.pose(-1).matrix, HOME.matrix, atol=1e-9)
    corners_m = Mesh.of(robot_cell().solids).corners_m
    for _, pose in way:
        outside_m = np.maximum(corners_m.min(axis=1) - pose.translation_m, pose.translation_m - corners_m.max(axis=1))
        assert np.linalg.norm(outside_m.clip(0), axis=1).min() > 0.3  # from the box round each facet


def test_a_file_in_the_room_is_followed_as_it_is_and_then_back(tmp_path):
    write_tum(tmp_path / "way.txt", trajectory(spiral))
    motion = open_source("room", GREY, motion=str(tmp_path / "way.txt")).motion
    for time_s, file_s in ((0, 0), (2.52, 1.52), (3.2, 2.2), (6, 4), (9, 2), (12, 0)):  # The run-up costs a second.
        np.testing.assert_allclose(motion.world_from_camera(time_s).matrix, spiral(file_s).matrix, atol=1e-4)


def test_a_file_that_begins_with_the_identity_begins_at_home():
    motion = Replay.of(trajectory(lambda time_s: Pose(translation_m=(0, 0, time_s / 10))), "")
    np.testing.assert_allclose(motion.world_from_camera(6).matrix, (HOME @ Pose(translation_m=(0, 0, 0.4))).matrix)


@pytest.mark.parametrize(("radius_m", "is_shrunk"), [(1, False), (50, True)])
def test_any_other_file_is_moved_into_the_room(caplog, radius_m, is_shrunk):
    given = trajectory(lambda time_s: Pose(translation_m=(100, 0, -7)) @ spiral(time_s, radius_m))
    way = trajectory(Replay.of(given, "way.txt").world_from_camera, 6, rate_hz=7)
    for _, pose in way:
        check_in_room(Pose(translation_m=0.999 * pose.translation_m))
    assert ("shrunk" in caplog.text) == is_shrunk == (way.length_m != pytest.approx(given.length_m, rel=0.01))


def test_a_file_that_is_over_at_once_is_refused():
    with pytest.raises(UserError, match=r"lasts only 0\.01 s"):
        Replay.of(trajectory(spiral, 0.01, rate_hz=100), "way.txt")
