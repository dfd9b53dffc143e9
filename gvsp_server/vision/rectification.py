"""Turns raw stereo images into those of two ideal, parallel pinhole cameras (manual, section 6.1.2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.calibration import Lens, LensModel, StereoCalibration, focal_px_for
from gvsp_server.vision.images import Image8, Image16, Size
from gvsp_server.vision.pose import Floats, Pose

NARROWEST_VIEW_DEG = 0.1
WIDEST_VIEW_DEG = 140.0
"""A fisheye may see 180 degrees and more, which no pinhole image can hold."""

LANES = 16
"""Values that a warp blends in one step."""

Pixel = TypeVar("Pixel", np.uint8, np.uint16)
_Plan = tuple[NDArray[np.uint32], Image16]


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

    def __init__(self, calibration: StereoCalibration) -> None:
        _check_plausible(calibration)
        size, left, right = calibration.size, calibration.left, calibration.right
        if _is_rectified(calibration):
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
        size = Size(image.shape[1], image.shape[0])
        if size != self.rectified.size:
            raise ValueError(f"the image is {size}, but the calibration is for {self.rectified.size}")
        return image if self._warp is None else self._warp(image)

    @cached_property
    def _warp(self) -> "Warp | None":
        lens, ideal, size = self.lens, self.rectified.lens, self.rectified.size
        rotation = self.rectified_from_raw.rotation
        if lens.is_pinhole and _same(rotation, np.eye(3)) and _same(lens.matrix, ideal.matrix):
            return None
        build = (cv2.fisheye if lens.model is LensModel.FISHEYE else cv2).initUndistortRectifyMap
        columns, rows = build(lens.matrix, lens.coefficients, rotation, ideal.matrix, size, cv2.CV_32FC1)
        return Warp(columns, rows, size)


class Warp:
    """Bilinear `cv2.remap` with a repeated border, several times as fast on the gentle maps of a lens.

    Such a map moves long runs of neighbouring pixels by the same whole offset, and a run is blended with plain vector
    loads where `cv2.remap` fetches every pixel on its own.
    """

    def __init__(self, columns: NDArray[Any], rows: NDArray[Any], source_size: Size) -> None:
        """For each pixel of the result, `columns` and `rows` say where it lies in the source."""
        self._shape, self._source_size = columns.shape, source_size
        column, across = _whole_and_fraction(columns, source_size.width)
        row, down = _whole_and_fraction(rows, source_size.height)
        source = row * source_size.width + column
        starts = np.append(0, np.flatnonzero(np.diff(source) != 1) + 1)
        self._runs = starts, np.diff(starts, append=source.size), source[starts]
        self._fractions = (across | down << 8).astype(np.uint16)
        self._end_of_origins = int(source.max()) + 1
        self._plans: dict[int, _Plan] = {}

    def __call__(self, image: NDArray[Pixel]) -> NDArray[Pixel]:
        """Takes 8 or 16 bits, and any number of channels."""
        width, height = self._source_size
        if image.shape[:2] != (height, width):
            raise ValueError(f"this warp takes images of {self._source_size}, not the shape {image.shape}")
        channels = image.size // (width * height)
        if channels not in self._plans:
            self._plans[channels] = self._plan(channels)
        # The kernel reads and writes a little past the ends of runs, so its arrays need room to spare.
        source = np.require(image, requirements=("C", "W")).ravel()
        missing = (self._end_of_origins + width + 1) * channels + LANES - source.size
        if missing > 0:
            source = np.concatenate([source, np.zeros(missing, source.dtype)])
        result = np.empty(math.prod(self._shape) * channels + LANES, image.dtype)
        _compiled_blend()(source, tuple(range(channels)), width * channels, *self._plans[channels], result)
        return result[:-LANES].reshape(self._shape + image.shape[2:])

    def _plan(self, channels: int) -> _Plan:
        """Cuts the runs into steps of one vector each."""
        start, length, origin = (pixels * channels for pixels in self._runs)
        counts = -(-length // LANES)
        into_run = (np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)) * LANES
        steps = np.column_stack([start, origin]).repeat(counts, axis=0) + into_run[:, None]
        return steps.astype(np.uint32), np.pad(self._fractions.repeat(channels), (0, LANES))


def _whole_and_fraction(positions: NDArray[Any], count: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Splits positions into pixels and 256ths. `fmax` also turns NaN into 0."""
    fixed = (np.fmin(np.fmax(positions.ravel(), 0), count - 1) * 256 + 0.5).astype(np.int32)
    return fixed >> 8, fixed & 255


def _blend(
    source: NDArray[Pixel],
    channels: tuple[int, ...],
    stride: int,
    steps: NDArray[np.uint32],
    fractions: Image16,
    result: NDArray[Pixel],
) -> None:
    """What a step spills over the end of its run is overwritten by the next step."""
    # Unsigned indices spare Numba's test for negative ones, which would keep the loop from being vectorised.
    # The channels come as a tuple because its length is a constant to the compiler.
    right, below = np.uint64(len(channels)), np.uint64(stride)
    for step in range(len(steps)):
        to, origin = steps[step, 0], steps[step, 1]
        for lane in range(np.uint64(LANES)):
            i, j = to + lane, origin + lane
            across, down = np.int32(fractions[i] & 255), np.int32(fractions[i] >> 8)
            a, b = np.int32(source[j]), np.int32(source[j + right])
            c, d = np.int32(source[j + below]), np.int32(source[j + below + right])
            upper, lower = (a << 8) + (b - a) * across, (c << 8) + (d - c) * across
            result[i] = np.uint32((upper << 8) + (lower - upper) * down + 32768) >> 16


@cache
def _compiled_blend() -> Callable[..., None]:
    from gvsp_server.vision.kernel import kernel  # Numba is slow to import, and rectified sources never need it.

    return kernel(_blend)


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


def _turn_to_baseline(right_from_left: Pose) -> Pose:
    """The turn of the left camera that puts x along the baseline and z nearest to both optical axes."""
    left_from_right = right_from_left.inverse()
    x = left_from_right.translation_m
    y = np.cross(left_from_right.rotation[:, 2] + (0, 0, 1), x)
    axes = np.array([x, y, np.cross(x, y)])
    return Pose(axes / np.linalg.norm(axes, axis=1, keepdims=True))


def _shortest_focal_px(size: Size, lens: Lens, rectified_from_raw: Pose) -> float:
    """Zooms out for as long as the rectified image's outline stays within the raw image."""
    last_pixel = np.subtract(size, 1)
    along, edge = np.linspace(-1, 1, 33), np.ones(33)
    outline = np.hstack([(along, edge), (along, -edge), (edge, along), (-edge, along)]).T * last_pixel / 2

    def raw_outline(focal_px: float) -> Floats:
        rays = np.column_stack([outline, np.full(len(outline), focal_px)])
        return _project(lens, rays @ rectified_from_raw.rotation)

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


def _project(lens: Lens, rays: Floats) -> Floats:
    """The raw pixels at which rays arrive; NaN for those from behind."""
    project = (cv2.fisheye if lens.model is LensModel.FISHEYE else cv2).projectPoints
    pixels, _ = project(rays.reshape(-1, 1, 3), np.zeros(3), np.zeros(3), lens.matrix, lens.coefficients)
    return np.where(rays[:, 2:] > 0, pixels.reshape(-1, 2), np.nan)
