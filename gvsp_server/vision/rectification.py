"""Turns raw stereo images into those of two ideal, parallel pinhole cameras (manual, section 6.1.2)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from gvsp_server.vision.calibration import Lens, LensModel, StereoCalibration, focal_px_for
from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.projection import project
from gvsp_server.vision.warp import Warp

NARROWEST_VIEW_DEG = 0.1
WIDEST_VIEW_DEG = 140.0
"""A fisheye may see 180 degrees and more, which no pinhole image can hold."""


@dataclass(frozen=True)
class RectifiedCamera:
    """The ideal left camera. Pixel centres are at +0.5, so a centred principal point is (width / 2, height / 2)."""

    size: Size
    focal_px: float
    principal_u: float
    principal_v: float
    baseline_m: float

    @property
    def lens(self) -> Lens:
        """The same intrinsics in OpenCV's convention."""
        return Lens(self.focal_px, self.focal_px, self.principal_u - 0.5, self.principal_v - 0.5)


class Rectifier:
    """Puts each scene point on the same row of both images, at the disparity focal length x baseline / depth.

    Raises `ValueError` for a calibration that cannot be that of a side-by-side rig.
    """

    camera: RectifiedCamera

    rectified_from_left: Pose
    """How rectification turns the left camera."""

    def __init__(self, calibration: StereoCalibration, *, like: "Rectifier | None" = None) -> None:
        """`like` lends its view: focal length, principal point and, as far as the baseline allows, direction."""
        _check_plausible(calibration)
        size, left, right = calibration.size, calibration.left, calibration.right
        if like:
            self.rectified_from_left = _turn_to_baseline(calibration.right_from_left, like.rectified_from_left)
            rectified_from_right = self.rectified_from_left @ Pose(calibration.right_from_left.rotation.T)
            is_as_long = math.isclose(calibration.baseline_m, like.camera.baseline_m)
            self.camera = like.camera if is_as_long else replace(like.camera, baseline_m=calibration.baseline_m)
        elif _is_rectified(calibration):
            self.rectified_from_left = rectified_from_right = Pose()
            self.camera = RectifiedCamera(size, left.fx, left.cx + 0.5, left.cy + 0.5, calibration.baseline_m)
        else:
            self.rectified_from_left = _turn_to_baseline(calibration.right_from_left)
            rectified_from_right = self.rectified_from_left @ Pose(calibration.right_from_left.rotation.T)
            focal_px = calibration.rectified_focal_px or max(
                _shortest_focal_px(size, left, self.rectified_from_left),
                _shortest_focal_px(size, right, rectified_from_right),
            )
            self.camera = RectifiedCamera(size, focal_px, size.width / 2, size.height / 2, calibration.baseline_m)
        self.is_idle = _is_rectified(calibration)
        """Whether the images come rectified already."""
        self._left = _RawCamera(left, self.rectified_from_left, self.camera)
        self._right = _RawCamera(right, rectified_from_right, self.camera)

    def left(self, image: Image8) -> Image8:
        """The rectified image, which is the argument itself if that needs no change."""
        return self._left.rectify(image)

    def right(self, image: Image8) -> Image8:
        return self._right.rectify(image)


@dataclass(frozen=True)
class _RawCamera:
    lens: Lens
    rectified_from_raw: Pose
    rectified: RectifiedCamera

    def rectify(self, image: Image8) -> Image8:
        size = Size.of(image)
        if size != self.rectified.size:
            raise ValueError(f"the image is {size}, but the calibration is for {self.rectified.size}")
        return image if self._warp is None else self._warp(image)

    @cached_property
    def _warp(self) -> Warp | None:
        lens, ideal, size = self.lens, self.rectified.lens, self.rectified.size
        rotation = self.rectified_from_raw.rotation
        if lens.is_pinhole and _same(rotation, np.eye(3)) and _same(lens.matrix, ideal.matrix):
            return None
        build = (cv2.fisheye if lens.model is LensModel.FISHEYE else cv2).initUndistortRectifyMap
        columns, rows = build(lens.matrix, lens.coefficients, rotation, ideal.matrix, size, cv2.CV_32FC1)
        return Warp(columns, rows, size)


def _same(first: Floats, second: Floats) -> bool:
    """Equal but for the rounding of a calibration file."""
    return np.allclose(first, second, rtol=1e-7, atol=1e-7)


def _check_plausible(calibration: StereoCalibration) -> None:
    if min(calibration.size) < 1:
        raise ValueError(f"the calibration's image size is {calibration.size}")
    _check_lens(calibration.left, "left")
    _check_lens(calibration.right, "right")
    _check_rig(calibration.right_from_left)
    if calibration.rectified_focal_px is not None and not 0 < calibration.rectified_focal_px < math.inf:
        raise ValueError(f"the rectified focal length must be positive, not {calibration.rectified_focal_px}")


def _check_lens(lens: Lens, side: str) -> None:
    if not np.isfinite([lens.fx, lens.fy, lens.cx, lens.cy, *lens.distortion]).all():
        raise ValueError(f"the {side} camera's intrinsics hold a value that is NaN or infinite")
    if min(lens.fx, lens.fy) <= 0:
        raise ValueError(f"the {side} camera's focal length must be positive, not {min(lens.fx, lens.fy):g}")
    if lens.distortion and len(lens.distortion) not in lens.model.coefficient_counts:
        raise ValueError(
            f"the {side} camera has {len(lens.distortion)} distortion coefficients, but the {lens.model.value} model "
            f"takes {' or '.join(map(str, lens.model.coefficient_counts))}"
        )


def _check_rig(right_from_left: Pose) -> None:
    rotation = right_from_left.rotation
    if not np.isfinite(right_from_left.matrix).all():
        raise ValueError("the pose between the cameras holds a value that is NaN or infinite")
    if not np.allclose(rotation @ rotation.T, np.eye(3), atol=1e-2) or np.linalg.det(rotation) < 0:
        raise ValueError("the matrix between the cameras is not a rotation")
    if np.trace(rotation) < 2:  # The trace is 1 + 2 cos(angle).
        raise ValueError("the cameras are turned more than 60 degrees against each other")
    x, y, z = right_from_left.inverse().translation_m
    if math.hypot(x, y, z) < 1e-6:
        raise ValueError("the baseline is zero: both cameras are in the same place")
    if math.hypot(x, y, z) > 1e6:
        raise ValueError("the baseline is more than 1000 km; give it in metres")
    if abs(y) > max(abs(x), abs(z)):
        raise ValueError("the rig is vertical, but the cameras must be side by side")
    if abs(z) > abs(x):
        raise ValueError("one camera is behind the other, but they must be side by side")
    if x < 0:
        raise ValueError("left and right are swapped: the right camera is to the left of the left one")


def _is_rectified(calibration: StereoCalibration) -> bool:
    """Allows for different cx, which a shift of the right image mends."""
    left, right = calibration.left, calibration.right
    focals_px = np.array([left.fy, right.fx, right.fy, calibration.rectified_focal_px or left.fx])
    return (
        left.is_pinhole
        and right.is_pinhole
        and _same(np.append(focals_px, right.cy), np.append(np.full(4, left.fx), left.cy))
        and _same(calibration.right_from_left.matrix, Pose(translation_m=(-calibration.baseline_m, 0, 0)).matrix)
    )


def _turn_to_baseline(right_from_left: Pose, near: Pose | None = None) -> Pose:
    """The turn of the left camera that puts x along the baseline, and z nearest to both optical axes or to `near`'s."""
    left_from_right = right_from_left.inverse()
    x = left_from_right.translation_m
    y = np.cross(near.rotation[2] if near else left_from_right.rotation[:, 2] + (0, 0, 1), x)
    axes = np.array([x, y, np.cross(x, y)])
    return Pose(axes / np.linalg.norm(axes, axis=1, keepdims=True))


def _shortest_focal_px(size: Size, lens: Lens, rectified_from_raw: Pose) -> float:
    """Zooms out for as long as the rectified image's outline stays within the raw image."""
    last_pixel = np.subtract(size, 1)
    along, edge = np.linspace(-1, 1, 33), np.ones(33)
    outline = np.hstack([(along, edge), (along, -edge), (edge, along), (-edge, along)]).T * last_pixel / 2

    def raw_outline(focal_px: float) -> Floats:
        rays = np.column_stack([outline, np.full(len(outline), focal_px)])
        rays = rays @ rectified_from_raw.rotation
        return np.where(rays[:, 2:] > 0, project(lens, rays), np.nan)

    def fits(focal_px: float) -> bool:
        pixels = raw_outline(focal_px)
        # A distortion polynomial folds back at some angle; beyond that it shows the image again, mirrored.
        moves_outward = np.sum((pixels - raw_outline(focal_px * 1.001)) * outline, axis=1) > 0
        return bool(np.all((pixels >= 0) & (pixels <= last_pixel)) and moves_outward.all())

    fitting_px, limit_px = (focal_px_for(size.width, view) for view in (NARROWEST_VIEW_DEG, WIDEST_VIEW_DEG))
    if not fits(fitting_px):
        raise ValueError("the rectified view misses a camera's image: check the principal points and the rotation")
    # Small steps first, because a wide view can fit again beyond a fold.
    for step in (1.3, 1.03, 1.003, 1.0003):
        while fitting_px / step >= limit_px and fits(fitting_px / step):
            fitting_px /= step
    return fitting_px
