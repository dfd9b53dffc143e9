from dataclasses import replace

import cv2
import numpy as np
import pytest

from gvsp_server.vision.images import Size
from gvsp_server.vision.odometry.odometry import Odometry
from gvsp_server.vision.odometry.settings import OdometrySettings
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera
from tests.vision.odometry.stage import BOARD_M, CAMERA, WALL_M, distance, pair, texture

PATH = [
    Pose.from_rotation_vector((0, 0.3 * np.sin(2 * a), 0.5 * a), (0.4 * np.sin(2 * a), 0, 0.15 * a))
    for a in np.r_[:3:50j]
]
MOVE = Pose.from_rotation_vector((0.02, -0.03, 0.01), (0.03, 0.01, 0.04))


def follow(poses, settings=None, spoil=lambda image, number: image):
    odometry = Odometry(CAMERA, settings)
    return [odometry.track(n, *(spoil(image, n) for image in pair(pose))) for n, pose in enumerate(poses)]


def assert_near(step, pose, metres=0.003, degrees=0.1):
    assert step.motions
    assert np.less(distance(step.odometry_from_camera, pose), (metres, degrees)).all()


@pytest.mark.parametrize("nkey", [1, 4])
def test_it_follows_a_path_while_the_exposure_jumps(nkey):
    steps = follow(
        PATH, OdometrySettings(nkey=nkey), lambda image, n: cv2.convertScaleAbs(image, alpha=1 - n % 3 * 0.3)
    )
    assert max(len(step.motions) for step in steps) == nkey
    assert 3 < sum(step.keyframe is not None for step in steps) < 20
    for step, pose in zip(steps[1:], PATH[1:], strict=True):
        assert_near(step, pose, metres=0.01, degrees=0.3)


def test_coming_and_going_adds_neither_keyframes_nor_drift():
    steps = follow([Pose(), MOVE] * 25 + [Pose()])
    assert not any(step.keyframe for step in steps[1:])
    assert_near(steps[-1], Pose(), metres=1e-4, degrees=0.005)


def test_the_counts_keep_to_the_settings_as_soon_as_they_change():
    odometry = Odometry(CAMERA)
    odometry.track(0, *pair(Pose()))
    odometry.settings = OdometrySettings(nkey=1, ncorner=120, nfeature=70)
    steps = [odometry.track(n, *pair(Pose())) for n in (1, 2)]
    assert [(step.corner, step.feature) for step in steps] == [(120, 70)] * 2
    assert steps[0].correspondences > 250
    assert 65 <= steps[1].correspondences <= 70
    assert min(steps[1].time_frame_s, steps[1].time_vo_s) > 0


def test_disprange_counts_pixels_of_640_columns_and_leaves_near_things_out():
    """The wall's disparity is 16 of 320 columns, and the board's 29."""
    wide, narrow = (follow([Pose()], OdometrySettings(disprange=px))[0].keyframe.points_m[:, 2] for px in (64, 48))
    np.testing.assert_allclose(np.percentile(wide, (10, 70)), (BOARD_M, WALL_M), rtol=0.01)
    np.testing.assert_allclose(np.percentile(narrow, (10, 70)), WALL_M, rtol=0.01)


def test_tracks_join_a_features_pixels_in_keyframe_and_image():
    tracks = follow([Pose(), Pose(translation_m=(0, 0.04, 0))])[1].tracks
    flow_px = np.median(tracks.pixels - tracks.keyframe_pixels, axis=0)
    np.testing.assert_allclose(flow_px, (0, -0.04 * CAMERA.focal_px / WALL_M), atol=0.1)


def test_keyframes_outlast_the_dark_and_its_noise():
    def darken(image, number):
        return np.random.default_rng(int(image.sum())).integers(0, 30, image.shape, np.uint8) if number else image

    steps = follow([Pose()] * 6 + [MOVE], spoil=lambda image, n: darken(image, n % 6))
    assert not any(step.motions or step.keyframe for step in steps[1:-1])
    assert_near(steps[-1], MOVE)


def test_a_prediction_bridges_a_turn_too_wide_to_search():
    odometry, turned = Odometry(CAMERA), Pose.from_rotation_vector((0, 0.3, 1.5))
    odometry.track(0, *pair(Pose()))
    assert_near(odometry.track(1, *pair(turned), previous_from_camera=turned @ MOVE), turned)


def test_what_moves_with_the_rig_is_outvoted_even_if_it_fills_most_of_the_image():
    odometry, gripper = Odometry(CAMERA), texture(400, 240, seed=2)
    for number, pose in enumerate((Pose(), MOVE)):
        left, right = pair(pose)
        left[95:], right[95:] = gripper[95:, :320], gripper[95:, 40:360]
        step = odometry.track(number, left, right, previous_from_camera=pose)
    assert_near(step, MOVE, metres=0.006, degrees=0.2)


def test_a_keyframe_can_be_asked_for_at_rest():
    odometry = Odometry(CAMERA)
    odometry.track(0, *pair(Pose()))
    odometry.request_keyframe()
    assert [odometry.track(n, *pair(Pose())).keyframe is not None for n in (1, 2)] == [True, False]


def test_large_colour_images_are_shrunk():
    camera = RectifiedCamera(Size(1281, 961), 1080.0, 640.0, 480.0, 0.12)
    odometry = Odometry(camera)
    first, second = (
        odometry.track(n, *(cv2.cvtColor(image, cv2.COLOR_GRAY2RGB) for image in pair(pose, camera)))
        for n, pose in enumerate((Pose(), MOVE))
    )
    assert first.keyframe.left.shape == (480, 640)
    assert_near(second, MOVE, metres=0.001, degrees=0.03)


def test_wrong_sizes_are_refused():
    with pytest.raises(ValueError, match="20 x 10 are too small"):
        Odometry(replace(CAMERA, size=Size(20, 10)))
    with pytest.raises(ValueError, match="is 100 x 80, but the odometry is for 320 x 240"):
        Odometry(CAMERA).track(0, texture(100, 80), texture(100, 80))
