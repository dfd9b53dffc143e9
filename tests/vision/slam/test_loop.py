"""Odometry, INS and SLAM on rendered images, judged by the simulator's truth. The loop is rendered once."""

import math
from dataclasses import replace

import numpy as np
import pytest

from gvsp_server.sources.room.motion import HOME, Still, looking_at
from gvsp_server.sources.room.paths import Loop
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.images import Size
from gvsp_server.vision.odometry.odometry import Odometry
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.slam.maps import Map
from gvsp_server.vision.slam.slam import Slam
from gvsp_server.vision.slam.views import View
from tools.bench_slam import DARK_S, LAP_S, Run, navigate

SECOND_NS = 10**9
ELSEWHERE = Pose.from_rotation_vector((0, 0, 2.5), (3, -2, 1))
"""The world of another INS."""
NEAR_HOME = HOME @ Pose.from_rotation_vector((0.03, -0.08, 0.05), (0.1, 0.05, -0.05))
BACK_POSTER = looking_at((0.08, 3, 1.42), from_m=(0.08, 2, 1.42))


@pytest.fixture(scope="module")
def room():
    return RoomSource(Head(0.16, colour=False), size=Size(320, 240))


@pytest.fixture(scope="module")
def lap(room):
    room.motion = Loop()
    run = Run(room.motion)
    for fix in navigate(room, 0, LAP_S):
        run.add(fix, room.imu.calibration.imu_from_camera)
    return run


@pytest.fixture(scope="module")
def keyframe_at(room):
    def take(world_from_camera, time_s, source=room):
        source.motion, rectifier = Still(world_from_camera), Rectifier(source.calibration)
        raw = source.capture(0, Exposure(), with_right=True)
        pair = rectifier.left(raw.left), rectifier.right(raw.right)
        return Odometry(rectifier.camera).track(time_s * SECOND_NS, *pair).keyframe

    return take


def show(slam, keyframe, ins_from_camera):
    return slam.add_pose(keyframe.timestamp_ns, ins_from_camera, keyframe)


def distance_m(pose, other):
    return math.dist(pose.translation_m, other.translation_m)


def test_the_ins_drifts_by_less_than_a_hundredth_of_the_way(lap):
    assert lap.truth.length_m > 20
    assert max(lap.errors_m(lap.ins)) < 0.01 * lap.truth.length_m


def test_slam_at_least_halves_the_error_at_the_end_and_lowers_it_on_the_way(lap):
    ins_m, slam_m = lap.errors_m(lap.ins), lap.errors_m(lap.slam.trajectory())
    assert slam_m[-1] < ins_m[-1] / 2
    assert np.mean(slam_m) < np.mean(ins_m)


def test_the_live_correction_leads_to_the_end_of_the_corrected_trajectory(lap):
    live = lap.slam.correction @ lap.ins.pose(-1)
    np.testing.assert_allclose(live.matrix, lap.slam.trajectory().pose(-1).matrix, atol=1e-9)
    np.testing.assert_allclose(lap.slam.correction.rotation[2], (0, 0, 1))


def test_loops_close_and_none_is_false(lap):
    assert len(lap.closure_errors()) >= 5
    assert lap.false_closures() == 0


def test_a_second_of_darkness_is_survived(lap):
    assert DARK_S[1] - DARK_S[0] >= 1
    assert sum(DARK_S[0] <= blind_ns / 1e9 <= DARK_S[1] for blind_ns in lap.blind_ns) >= 10
    assert len(lap.ins) == 10 * LAP_S + 1
    errors_m = lap.errors_m(lap.ins)
    assert errors_m[round(10 * DARK_S[1]) + 10] < errors_m[round(10 * DARK_S[0])] + 0.05


@pytest.mark.parametrize("time_s", [0, 9.3, 19.4, 28.1])
def test_a_rig_finds_itself_in_a_saved_map_with_one_look(lap, keyframe_at, time_s):
    truth = Loop().world_from_camera(time_s) @ HOME.inverse() @ NEAR_HOME
    slam = Slam(Map.from_bytes(lap.slam.map().to_bytes()))
    (closure,) = show(slam, keyframe_at(truth, 1), ELSEWHERE @ truth)
    room_from_map = HOME @ lap.ins.pose(0).inverse()
    assert distance_m(room_from_map @ slam.correction @ ELSEWHERE @ truth, truth) < 0.05
    assert closure.old_timestamp_ns is None
    assert slam.trajectory_poses == 1


def test_a_map_serves_another_model_and_image_size(keyframe_at):
    first = Slam()
    show(first, keyframe_at(HOME, 1), HOME)
    other = RoomSource(Head(0.065, colour=False), size=Size(400, 300))
    slam = Slam(first.map())
    assert show(slam, keyframe_at(NEAR_HOME, 1, other), ELSEWHERE @ NEAR_HOME)
    assert distance_m(slam.correction @ ELSEWHERE @ NEAR_HOME, NEAR_HOME) < 0.02


def test_a_new_ins_goes_on_from_the_last_pose_until_a_place_is_recognised(keyframe_at):
    slam = Slam()
    show(slam, keyframe_at(HOME, 1), HOME)
    slam.resume()
    slam.add_pose(2 * SECOND_NS, ELSEWHERE @ NEAR_HOME)
    assert distance_m(slam.trajectory().pose(1), HOME) < 1e-9
    assert show(slam, keyframe_at(NEAR_HOME, 3), ELSEWHERE @ NEAR_HOME)
    assert distance_m(slam.trajectory().pose(0), HOME) < 1e-9
    assert distance_m(slam.trajectory().pose(1), NEAR_HOME) < 0.01


@pytest.mark.parametrize("distance_m", [1.0, 1.5], ids=["as far", "as large"])
def test_a_poster_that_hangs_twice_is_not_taken_for_one_place(keyframe_at, distance_m):
    twin = looking_at((-2, 1, 1.55), from_m=(distance_m - 2, 1, 1.55))
    first, second = keyframe_at(BACK_POSTER, 1), keyframe_at(twin, 20)
    assert len(View.of(second).matching_corners(View.of(first))[0]) > 20
    slam = Slam()
    show(slam, first, BACK_POSTER)
    assert not show(slam, second, BACK_POSTER)  # even if the INS believes that it is back


@pytest.mark.parametrize(
    ("drift", "closes"),
    [
        (Pose(translation_m=(0.05, 0, 0)), True),
        (Pose(translation_m=(0.6, 0, 0)), False),
        (Pose.from_rotation_vector((0, 0, 0.2)), False),
        (HOME @ Pose.from_rotation_vector((0, 0, 0.1)) @ HOME.inverse(), False),
    ],
    ids=["a little drift", "too far", "turned too much", "against gravity"],
)
def test_an_exact_copy_of_a_place_closes_no_loop_where_the_ins_rules_it_out(keyframe_at, drift, closes):
    slam = Slam()
    show(slam, keyframe_at(HOME, 1), HOME)
    assert bool(show(slam, keyframe_at(HOME, 20), drift @ HOME)) == closes


def test_a_place_that_the_map_has_twice_locates_nobody(keyframe_at):
    first = Slam()
    show(first, keyframe_at(HOME, 1), HOME)
    (frame,) = first.map().frames
    slam = Slam(Map((frame, replace(frame, world_from_camera=ELSEWHERE @ HOME))))
    assert not show(slam, keyframe_at(HOME, 1), HOME)


def test_a_view_that_the_map_has_already_takes_no_room(keyframe_at):
    slam = Slam()
    for time_s in (1, 20, 40):
        show(slam, keyframe_at(HOME, time_s), HOME)
    assert slam.map_frames == 1


def test_low_memory_fixes_and_thins_what_is_older_than_ten_minutes_and_the_rest_still_serves(keyframe_at):
    poses = [HOME @ Pose.from_rotation_vector((0, math.radians(angle), 0)) for angle in (0, 14, -14, 60, 74)]
    keyframes = [keyframe_at(pose, time_s) for pose, time_s in zip(poses, (1, 2, 3, 500, 501), strict=True)]
    slam = Slam(memory_limit_bytes=round(1.05 * sum(View.of(keyframe).size_bytes for keyframe in keyframes)))
    for keyframe, pose in zip(keyframes, poses, strict=True):
        show(slam, keyframe, pose)
    assert (slam.map_frames, slam.is_memory_low) == (5, True)
    slam.add_pose(604 * SECOND_NS, poses[-1])
    assert (slam.map_frames, slam.is_memory_low, slam.trajectory_poses) == (3, False, 6)
    (closure,) = show(slam, keyframe_at(poses[1], 605), poses[1])
    assert closure.old_timestamp_ns == SECOND_NS


def test_low_memory_leaves_a_loaded_map_whole(lap):
    known = lap.slam.map()
    slam = Slam(known, memory_limit_bytes=1)
    for time_s in (1, 700):
        slam.add_pose(time_s * SECOND_NS, HOME)
    assert slam.map_frames == len(known)


def test_the_map_stops_growing_at_the_memory_limit(keyframe_at):
    keyframe = keyframe_at(HOME, 1)
    slam = Slam(memory_limit_bytes=round(2.2 * View.of(keyframe).size_bytes))
    states = []
    for step in range(3):
        show(slam, replace(keyframe, timestamp_ns=step), HOME)
        states.append((slam.map_frames, slam.is_memory_low, slam.is_memory_exhausted))
    assert states == [(1, False, False), (2, True, False), (2, True, False)]
    for step in range(3, 200):
        slam.add_pose(step, HOME)
    assert slam.is_memory_exhausted
