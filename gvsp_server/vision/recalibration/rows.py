"""How the right camera is turned out of line, judged by the rows in which both images show the same points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.recalibration.matches import find_matches
from gvsp_server.vision.rectification import RectifiedCamera

FEWEST_MATCHES = 25
LEAST_AGREEMENT = 0.7
"""The share of the matches that one turn must explain."""

_TYPICAL_YAW_RAD = 0.01
"""Yaw is fitted only to keep it out of pitch and roll. It moves rows a tenth as much as pitch does, and in a way that
the smallest flaw of a lens mimics: healthy real pairs seem to have up to 0.2 degrees of it."""


@dataclass(frozen=True)
class Twist:
    """A turn of the right camera about x and z, which are the turns that move rows."""

    pitch_rad: float = 0.0
    roll_rad: float = 0.0

    def __add__(self, other: "Twist") -> "Twist":
        return Twist(self.pitch_rad + other.pitch_rad, self.roll_rad + other.roll_rad)

    def __sub__(self, other: "Twist") -> "Twist":
        return Twist(self.pitch_rad - other.pitch_rad, self.roll_rad - other.roll_rad)

    @classmethod
    def mean(cls, twists: Sequence["Twist"]) -> "Twist":
        return cls(*np.mean([(twist.pitch_rad, twist.roll_rad) for twist in twists], axis=0).tolist())

    @property
    def angle_rad(self) -> float:
        return math.hypot(self.pitch_rad, self.roll_rad)

    def offset_px(self, camera: RectifiedCamera) -> float:
        """How far it moves the rows: the root of the mean square along the middle row."""
        return math.hypot(self.pitch_rad * camera.focal_px, self.roll_rad * camera.size.width / math.sqrt(12))

    def applied_to(self, rig: StereoCalibration) -> StereoCalibration:
        if self == Twist():
            return rig
        turned_from_right = Pose.from_rotation_vector((self.pitch_rad, 0, self.roll_rad)).inverse()
        return replace(rig, right_from_left=turned_from_right @ rig.right_from_left)


def least_offset_px(camera: RectifiedCamera) -> float:
    """Less than this is within what a good calibration leaves."""
    return max(0.5, camera.size.width / 2560)


def measure_rows(left: Image8, right: Image8, camera: RectifiedCamera) -> Twist | None:
    """None if the images do not tell: with too little texture, only repeated texture, or matches that disagree."""
    twist = _twist_of(*find_matches(left, right), camera)
    if twist and twist.offset_px(camera) >= least_offset_px(camera):
        return _twist_of(*find_matches(left, right, is_wary=True), camera)
    return twist


def _twist_of(in_left: Floats, in_right: Floats, camera: RectifiedCamera) -> Twist | None:
    if len(in_left) < FEWEST_MATCHES:
        return None
    lens, tolerance_px = camera.lens, max(0.5, camera.size.width / 1600)
    x, y = ((in_right - (lens.cx, lens.cy)) / camera.focal_px).T
    slopes = camera.focal_px * np.column_stack([1 + y * y, -x, -x * y])  # by pitch, roll and yaw
    drops_px = in_right[:, 1] - in_left[:, 1]
    turn = _rough_turn(slopes, drops_px)
    for limit_px in (3 * tolerance_px, 1.5 * tolerance_px, tolerance_px, tolerance_px):
        agrees = np.abs(drops_px - slopes @ turn) < limit_px
        if agrees.sum() < max(FEWEST_MATCHES, LEAST_AGREEMENT * len(agrees)):
            return None
        turn, deviations = _fit(slopes[agrees], drops_px[agrees])
    is_certain = Twist(*deviations[:2]).offset_px(camera) < least_offset_px(camera) / 5
    return Twist(*turn[:2].tolist()) if is_certain else None


def _rough_turn(slopes: Floats, drops_px: Floats) -> Floats:
    """By medians, as Theil and Sen fit a line."""
    across, level = slopes[:, 1] / slopes[:, 0], drops_px / slopes[:, 0]
    runs, rises = across[:, None] - across, level[:, None] - level
    is_apart = runs > np.ptp(across) / 4
    roll_rad = np.median(rises[is_apart] / runs[is_apart]) if is_apart.any() else 0.0
    return np.array([np.median(level - roll_rad * across), roll_rad, 0.0])


def _fit(slopes: Floats, drops_px: Floats) -> tuple[Floats, Floats]:
    """The turn and its standard deviations."""
    inverse = np.linalg.inv(slopes.T @ slopes + np.diag([1e-6, 1e-6, (0.2 / _TYPICAL_YAW_RAD) ** 2]))
    turn = inverse @ slopes.T @ drops_px
    noise_px = max(float(np.std(drops_px - slopes @ turn)), 0.05)
    return turn, noise_px * np.sqrt(np.diag(inverse))
