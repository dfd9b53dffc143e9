"""The camera's motion, from a keyframe's points and the pixels at which it sees them."""

import math
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats, Pose, rotation_by
from gvsp_server.vision.rectification import RectifiedCamera

FEWEST_POINTS = 10
INLIER_PX = 1.5
CONSENSUS_PX = 2.5
LEAST_NOISE_PX = 0.05
"""However well the points agree, they are not trusted more than this."""

SCALES_PX = (2.0, 0.7, 0.3, 0.3)
"""Of Cauchy's loss, for each step of the refinement."""


class Fit(NamedTuple):
    camera_from_keyframe: Pose

    information: Floats
    """The inverse covariance of a small turn and shift that is applied after it, in the camera's frame."""

    is_inlier: NDArray[np.bool_]


def find_motion(camera: RectifiedCamera, points_m: Floats, pixels: Floats) -> Pose | None:
    """The `camera_from_keyframe` that most points agree on, even if they are few among many."""
    if len(points_m) < FEWEST_POINTS:
        return None
    is_found, turn, shift_m, inliers = cv2.solvePnPRansac(
        points_m, pixels, camera.lens.matrix, np.zeros(4), None, None, False, 60, CONSENSUS_PX, 0.995, None,
        cv2.SOLVEPNP_AP3P,
    )  # fmt: skip
    if not is_found or len(inliers) < FEWEST_POINTS or not np.isfinite([turn, shift_m]).all():
        return None
    return Pose.from_rotation_vector(turn, shift_m)


def refine_motion(camera: RectifiedCamera, points_m: Floats, pixels: Floats, guess: Pose) -> Fit | None:
    """Minimises the robust reprojection error, from a `camera_from_keyframe` that is a few pixels off at most."""
    if len(points_m) < FEWEST_POINTS:
        return None
    lens, matrix = camera.lens, guess.matrix
    points_m, centred_px = np.array(points_m, np.float64, order="C"), np.subtract(pixels, (lens.cx, lens.cy), order="C")
    rows, errors_px = np.empty((2 * len(points_m), 7)), np.empty(len(points_m))
    for scale_px in SCALES_PX:
        _linearise(matrix, points_m, centred_px, lens.fx, camera.baseline_m, scale_px, rows, errors_px)
        normal = rows[:, :6].T @ rows
        is_solved, step = cv2.solve(normal[:, :6], normal[:, 6:], flags=cv2.DECOMP_CHOLESKY)
        if not is_solved:
            return None
        matrix[:3] = rotation_by(np.asarray(step[:3, 0], np.float64)) @ matrix[:3]
        matrix[:3, 3] += step[3:, 0]
    is_inlier = errors_px < INLIER_PX
    if is_inlier.sum() < FEWEST_POINTS:
        return None
    noise_px = max(float(np.median(errors_px[is_inlier])), LEAST_NOISE_PX)
    return Fit(Pose.from_matrix(matrix).normalised(), normal[:, :6] / noise_px**2, is_inlier)


@kernel
def _linearise(
    matrix: Floats,
    points_m: Floats,
    centred_px: Floats,
    focal_px: float,
    baseline_m: float,
    scale_px: float,
    rows: Floats,
    errors_px: Floats,
) -> None:
    """Two weighted rows for each point: six derivatives and the error, along its epipolar line and across it.

    An error of the disparity moves a point along that line, so it counts less there, the further the camera has moved.
    """
    for i in range(len(points_m)):
        a, b, c = points_m[i, 0], points_m[i, 1], points_m[i, 2]
        x = matrix[0, 0] * a + matrix[0, 1] * b + matrix[0, 2] * c + matrix[0, 3]
        y = matrix[1, 0] * a + matrix[1, 1] * b + matrix[1, 2] * c + matrix[1, 3]
        z = max(matrix[2, 0] * a + matrix[2, 1] * b + matrix[2, 2] * c + matrix[2, 3], 1e-3)
        u, v = x / z, y / z
        line_u, line_v = matrix[0, 3] - u * matrix[2, 3] + 1e-9, matrix[1, 3] - v * matrix[2, 3]
        length = math.sqrt(line_u**2 + line_v**2)
        cos, sin, trust = line_u / length, line_v / length, 1 / math.sqrt(1 + (length / baseline_m * c / z) ** 2)
        error_u, error_v = centred_px[i, 0] - focal_px * u, centred_px[i, 1] - focal_px * v
        errors_px[i] = math.sqrt((trust * (cos * error_u + sin * error_v)) ** 2 + (cos * error_v - sin * error_u) ** 2)
        weight = 1 / math.sqrt(1 + (errors_px[i] / scale_px) ** 2)
        for row, of_u, of_v in ((2 * i, trust * cos, trust * sin), (2 * i + 1, -sin, cos)):
            du, dv = weight * focal_px * of_u, weight * focal_px * of_v
            outward = du * u + dv * v
            rows[row, 0], rows[row, 1], rows[row, 2] = -dv - outward * v, du + outward * u, dv * u - du * v
            rows[row, 3], rows[row, 4], rows[row, 5] = du / z, dv / z, -outward / z
            rows[row, 6] = weight * (of_u * error_u + of_v * error_v)
