"""Between points in space and pixels, through a `Lens`."""

import cv2
import numpy as np

from gvsp_server.vision.calibration import Lens, LensModel
from gvsp_server.vision.pose import Floats, Pose

_NO_MOTION = np.zeros(3)
_NEAREST_M = 1e-6


def project(lens: Lens, points_m: Floats) -> Floats:
    """The pixels of points in the camera's frame, with any leading axes."""
    return project_with_slopes(lens, points_m)[0]


def project_with_slopes(lens: Lens, points_m: Floats) -> tuple[Floats, Floats]:
    """The pixels (..., 2) and their derivatives by the points (..., 2, 3)."""
    leading = points_m.shape[:-1]
    points = points_m.reshape(-1, 3).copy()
    points[:, 2] = np.maximum(points[:, 2], _NEAREST_M)
    if lens.is_pinhole:
        rays, focal_px = points[:, :2] / points[:, 2:], np.array([lens.fx, lens.fy])
        pixels = rays * focal_px + (lens.cx, lens.cy)
        slopes = np.dstack([np.broadcast_to(np.eye(2), (len(rays), 2, 2)), -rays]) * focal_px[:, None]
        slopes /= points[:, 2, None, None]
    else:
        fisheye = lens.model is LensModel.FISHEYE
        through = (cv2.fisheye if fisheye else cv2).projectPoints
        pixels, jacobian = through(points[:, None], _NO_MOTION, _NO_MOTION, lens.matrix, lens.coefficients)
        slopes = jacobian[:, 11:14] if fisheye else jacobian[:, 3:6]  # those by the translation
    return pixels.reshape(*leading, 2), slopes.reshape(*leading, 2, 3)


def rays_of(lens: Lens, pixels: Floats) -> Floats:
    """(n, 2): x / z and y / z of what the pixels see."""
    undistort = (cv2.fisheye if lens.model is LensModel.FISHEYE else cv2).undistortPoints
    rays: Floats = undistort(np.ascontiguousarray(pixels[:, None]), lens.matrix, lens.coefficients).reshape(-1, 2)
    for _ in range(0 if lens.is_pinhole else 3):  # OpenCV's few rounds fall short near the corners of a wide lens
        reached, slopes = project_with_slopes(lens, np.column_stack([rays, np.ones(len(rays))]))
        rays = rays + (np.linalg.pinv(slopes[..., :2]) @ (pixels - reached)[..., None])[..., 0]
    return rays


def locate(lens: Lens, points_m: Floats, pixels: Floats) -> Pose:
    """`camera_from_target` for a flat target. Points whose pixels are NaN are skipped."""
    seen = np.isfinite(pixels[:, 0])
    points_m, rays = points_m[seen], rays_of(lens, pixels[seen])
    _, turn, shift = cv2.solvePnP(points_m, rays, np.eye(3), np.zeros(4), flags=cv2.SOLVEPNP_SQPNP)
    _, turn, shift = cv2.solvePnP(points_m, rays, np.eye(3), np.zeros(4), turn, shift, useExtrinsicGuess=True)
    return Pose.from_rotation_vector(turn, shift)
