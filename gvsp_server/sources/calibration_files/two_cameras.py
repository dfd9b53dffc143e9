"""OpenCV, ROS, EuRoC and Kalibr. All give two lenses; they differ in spelling, and in how they state the pose."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from gvsp_server.sources.calibration_files.entries import Entries, Entry
from gvsp_server.sources.calibration_files.rig import Rig, pinhole, projection, rotation, stated_size, transform
from gvsp_server.vision.calibration import Lens, LensModel
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose

_SIDES = (
    ("left", "right"),
    ("l", "r"),
    ("cam0", "cam1"),
    ("cam1", "cam2"),
    ("camera1", "camera2"),
    ("0", "1"),
    ("1", "2"),
)

_MATRIX = ("camera_matrix", "intrinsics", "intrinsic", "intrinsic_matrix", "cam_mat", "K", "M", "CM", "mtx")
_DISTORTION = (
    *("distortion_coefficients", "distortion_coeffs", "distortion", "dist_coefficients", "dist_coeffs"),
    *("dist_coeff", "dist_coefs", "dist", "D"),
)
_ROTATION = ("R", "rotation", "rotation_matrix", "rot", "rot_mat", "rvec", "om")
_TRANSLATION = ("T", "translation", "translation_vector", "trans", "trans_vec", "tvec")

_LENS_MODELS = {
    **dict.fromkeys(
        ("plumb_bob", "rational_polynomial", "radtan", "radial-tangential", "none"), LensModel.RADIAL_TANGENTIAL
    ),
    **dict.fromkeys(("equidistant", "equi", "fisheye"), LensModel.FISHEYE),
}

_UNITS = {"m": (1.0, 2.0), "cm": (0.01, 20.0), "mm": (0.001, np.inf)}
"""Metres per unit, and the number up to which a baseline without a unit is taken to be in this one."""

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Camera:
    """The entries of one camera: those that begin or end with its label, as left.K and K_left do."""

    label: str
    entries: Entries

    def spellings(self, *names: str) -> list[str]:
        return [spelling for name in names for spelling in (f"{self.label}.{name}", f"{name}_{self.label}")]

    def find(self, *names: str) -> Entry | None:
        return self.entries.find(*self.spellings(*names))

    def require(self, what: str, *names: str) -> Entry:
        if not self.label:
            return self.entries.require(what, *names)
        return self.entries.require(f"{what} of camera '{self.label}'", *self.spellings(*names))


def read_two_cameras(entries: Entries) -> Rig:
    left, right = _find_cameras(entries)
    left_size, right_size = stated_size(left), stated_size(right)
    if left_size and right_size and left_size != right_size:
        raise entries.error(f"one camera is {left_size} and the other {right_size}", "calibrate both at one size")
    size = left_size or right_size or stated_size(entries)
    return Rig(_lens(left), _lens(right), _in_metres(_right_from_left(left, right), right), size)


def read_one_camera(entries: Entries) -> tuple[Lens, Size | None] | None:
    """None unless the file describes exactly one camera."""
    labels = dict.fromkeys(("", "camera", *(label for pair in _SIDES for label in pair)))
    cameras = [camera for label in labels if (camera := _Camera(label, entries)).find(*_MATRIX)]
    return (_lens(cameras[0]), stated_size(cameras[0]) or stated_size(entries)) if len(cameras) == 1 else None


def _find_cameras(entries: Entries) -> tuple[_Camera, _Camera]:
    pairs = [(_Camera(left, entries), _Camera(right, entries)) for left, right in _SIDES]
    for left, right in pairs:
        if left.find(*_MATRIX) and right.find(*_MATRIX):
            return left, right
    lone = entries.find(*_MATRIX, *(key for pair in pairs for camera in pair for key in camera.spellings(*_MATRIX)))
    raise entries.error(
        f"has only one camera matrix, {lone.name}" if lone else "has no camera matrices",
        "a stereo calibration needs two, such as M1 and M2, or left.yaml and right.yaml; "
        "--calibration none takes the images as rectified",
    )


def _lens(camera: _Camera) -> Lens:
    if kind := camera.find("camera_model"):
        kind.choice({"pinhole": None})  # Kalibr's omni, ds and eucm have no counterpart here.
    matrix = camera.require("the matrix", *_MATRIX)
    numbers = matrix.numbers(9, 4)  # EuRoC and Kalibr list fx, fy, cx, cy.
    lens = pinhole(matrix, numbers.reshape(3, 3) if numbers.size == 9 else Lens(*numbers.tolist()).matrix)

    named = camera.find("distortion_model") or camera.entries.find("distortion_model")
    model = named.choice(_LENS_MODELS) if named else LensModel.RADIAL_TANGENTIAL
    # Required, because a misspelt key would otherwise pass for a perfect lens.
    distortion = camera.require("the distortion (an empty list for none)", *_DISTORTION)
    return replace(lens, distortion=tuple(distortion.coefficients(0, *model.coefficient_counts).tolist()), model=model)


def _right_from_left(left: _Camera, right: _Camera) -> Pose:
    entries = left.entries
    if chained := right.find("T_cn_cnm1"):  # Kalibr
        return transform(chained)
    if left.find("T_BS") or right.find("T_BS"):  # EuRoC
        body_from_left, body_from_right = (transform(camera.require("the pose", "T_BS")) for camera in (left, right))
        return body_from_right.inverse() @ body_from_left
    if entries.find(*_TRANSLATION) or not right.find("projection_matrix", "P"):  # OpenCV
        turn = entries.require("the rotation between the cameras", *_ROTATION)
        return Pose(rotation(turn), entries.require("the translation between the cameras", *_TRANSLATION).numbers(3))
    return _rectified_from_raw(right).inverse() @ _rectified_from_raw(left)  # ROS


def _rectified_from_raw(camera: _Camera) -> Pose:
    """Into the rectified frame that both cameras share. A projection's t leads out of it, hence the minus."""
    turn = rotation(camera.require("the rectifying rotation", "rectification_matrix", "R"))
    _, shift = projection(camera.require("the projection", "projection_matrix", "P"))
    return Pose(turn, -shift)


def _in_metres(pose: Pose, right: _Camera) -> Pose:
    """Calibration tools answer in whatever unit the board was measured in, and do not record it."""
    baseline = float(np.linalg.norm(pose.translation_m))
    if stated := right.entries.find("baseline_unit") or right.find("baseline_unit"):
        unit = stated.choice({unit: unit for unit in _UNITS})
    else:
        unit = next((unit for unit, (_, longest) in _UNITS.items() if baseline < longest), "m")
        if unit != "m":
            # Between 2 and 20 it could as well be in chessboard squares, or the metres of a wide rig.
            level = logging.WARNING if unit == "cm" else logging.INFO
            message = "%s: taking the baseline of %.4g to be in %s; if it is not, add baseline_unit: m, cm or mm"
            log.log(level, message, right.entries.origin, baseline, unit)
    return Pose(pose.rotation, pose.translation_m * _UNITS[unit][0])
