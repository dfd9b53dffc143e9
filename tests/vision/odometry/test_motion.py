import cv2
import numpy as np

from gvsp_server.vision.odometry.motion import find_motion, refine_motion
from gvsp_server.vision.pose import Pose
from tests.vision.odometry.stage import CAMERA, distance

TURN_RAD, SHIFT_M = np.array([0.1, -0.2, 0.05]), np.array([0.01, 0.005, -0.01])
TRUTH = Pose.from_rotation_vector(TURN_RAD, SHIFT_M)
POINTS_M = np.random.default_rng(0).uniform((-1, -1, 1.5), (1, 1, 4), (200, 3))
PIXELS = cv2.projectPoints(POINTS_M, TURN_RAD, SHIFT_M, CAMERA.lens.matrix, None)[0][:, 0]


def test_the_motion_is_found_among_as_many_outliers():
    pixels = PIXELS.copy()
    pixels[::2] += np.random.default_rng(1).uniform(5, 40, (100, 2))
    fit = refine_motion(CAMERA, POINTS_M, pixels, find_motion(CAMERA, POINTS_M, pixels))
    assert np.less(distance(fit.camera_from_keyframe, TRUTH), (0.001, 0.02)).all()
    assert fit.is_inlier.tolist() == [False, True] * 100


def test_the_information_tells_the_scatter_of_the_results():
    random, errors = np.random.default_rng(2), []
    for _ in range(100):
        fit = refine_motion(CAMERA, POINTS_M, PIXELS + random.normal(0, 0.15, PIXELS.shape), TRUTH)
        error = fit.camera_from_keyframe @ TRUTH.inverse()
        errors.append([*error.rotation_vector, *error.translation_m])
    ratios = np.sqrt(np.diag(np.linalg.inv(fit.information))) / np.std(errors, axis=0)
    assert ((ratios > 0.7) & (ratios < 2)).all()


def test_too_few_points_or_only_outliers_give_no_motion():
    assert find_motion(CAMERA, POINTS_M[:5], PIXELS[:5]) is None
    assert find_motion(CAMERA, POINTS_M, PIXELS[::-1].copy()) is None
    assert refine_motion(CAMERA, POINTS_M, PIXELS[::-1], TRUTH) is None
