"""Estimates one camera's lens from views of a flat target."""

import math
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.calibration import Lens, focal_px_for
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets.target import Detection, Target

_NO_K3 = cv2.CALIB_FIX_K3
_RADIAL = _NO_K3 | cv2.CALIB_ZERO_TANGENT_DIST
_MODELS = {4: _RADIAL | cv2.CALIB_FIX_K2 | cv2.CALIB_FIX_K1, 5: _RADIAL | cv2.CALIB_FIX_K2, 6: _RADIAL, 8: _NO_K3, 9: 0}
"""OpenCV's flags by the number of unknowns, which are the first of fx, fy, cx, cy, k1, k2, p1, p2 and k3."""

_WORTHWHILE = 0.97
"""One more unknown must shrink the error to this share, or it only follows the flaws of the target."""

_MOST_VIEWS = 30
_LEAST_TILT_DEG = 5.0
_WORST_DOUBT = 0.05

_Points = Sequence[NDArray[np.float32]]


def estimate_lens(target: Target, detections: Sequence[Detection], size: Size) -> tuple[Lens, int]:
    """The simplest lens that explains the views, and its number of unknowns. `ValueError` if they do not fix one."""
    detections = detections[:: math.ceil(len(detections) / _MOST_VIEWS)]
    points = [target.points_m[detection.seen].astype(np.float32) for detection in detections]
    pixels = [detection.pixels[detection.seen].astype(np.float32) for detection in detections]
    focal_px = focal_px_for(size.width)
    start = Lens(focal_px, focal_px, (size.width - 1) / 2, (size.height - 1) / 2)
    _check_tilts(start, points, pixels)
    start = _best_start(start, points, pixels, size)
    fits = []
    for unknowns, flags in _MODELS.items():
        spare = sum(view.size - 6 for view in pixels) - unknowns
        if spare < unknowns:
            break
        error_px, matrix, distortion, _, _, deviations, _, _ = cv2.calibrateCameraExtended(
            points, pixels, size, start.matrix, np.zeros(5), flags=flags | cv2.CALIB_USE_INTRINSIC_GUESS
        )
        lens = _lens(np.array([*matrix[[0, 1, 0, 1], [0, 1, 2, 2]], *distortion.ravel()]))
        fits.append((error_px / math.sqrt(spare) / _WORTHWHILE**unknowns, unknowns, lens, deviations.ravel()[:4].max()))
    if not fits:
        raise ValueError("the views show too few points")
    _, unknowns, lens, doubt_px = min(fits, key=lambda fit: fit[0])
    if not doubt_px < _WORST_DOUBT * lens.fx:
        raise ValueError("the target is too small in the images, or at too much the same tilt")
    return lens, unknowns


def _best_start(usual: Lens, points: _Points, pixels: _Points, size: Size) -> Lens:
    """From a usual lens the fit of a long one goes astray, and distortion spoils the closed form of a wide one."""
    flags = _MODELS[5] | cv2.CALIB_FIX_PRINCIPAL_POINT | cv2.CALIB_USE_INTRINSIC_GUESS
    starts = (usual.matrix, cv2.initCameraMatrix2D(points, pixels, size))
    fits = [
        cv2.calibrateCamera(points, pixels, size, matrix, np.zeros(5), flags=flags)
        for matrix in starts
        if np.isfinite(matrix).all()
    ]
    matrix = min(fits, key=lambda fit: fit[0])[1]
    return replace(usual, fx=abs(float(matrix[0, 0])), fy=abs(float(matrix[1, 1])))


def _check_tilts(lens: Lens, points: _Points, pixels: _Points) -> None:
    """Parallel planes have one horizon, and so one normal even through the wrong focal length."""
    mappings = (cv2.findHomography(flat[:, :2], seen)[0] for flat, seen in zip(points, pixels, strict=True))
    normals = np.array([np.cross(mapping[:, 0], mapping[:, 1]) @ lens.matrix for mapping in mappings])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    if (normals @ normals.T).min() > math.cos(math.radians(_LEAST_TILT_DEG)):
        raise ValueError("all views see the target at the same tilt")


def slopes_by_lens(lens: Lens, points_m: Floats) -> Floats:
    """(n, 2, 9): the derivatives of the pixels by the unknowns of a lens from `estimate_lens`."""
    _, jacobian = cv2.projectPoints(points_m, np.zeros(3), np.zeros(3), lens.matrix, lens.coefficients)
    return np.asarray(jacobian[:, 6:15], np.float64).reshape(-1, 2, 9)


def adjusted_lens(lens: Lens, steps: Floats) -> Lens:
    """With `steps` added to its first unknowns."""
    if not len(steps):
        return lens
    return _lens(np.array([lens.fx, lens.fy, lens.cx, lens.cy, *lens.distortion]) + np.pad(steps, (0, 9 - len(steps))))


def _lens(unknowns: Floats) -> Lens:
    fx, fy, cx, cy, *distortion = unknowns.tolist()
    return Lens(fx, fy, cx, cy, tuple(distortion))
