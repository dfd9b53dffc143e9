"""Decides whether two views show one place, and measures the pose between them.

A poster that hangs twice gives matches that fit a pose. So that pose must also explain the rest of both images, and
it must come out the same with either view's depths.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from gvsp_server.vision.odometry.disparities import find_disparities
from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.odometry.motion import find_motion
from gvsp_server.vision.odometry.step import Motion
from gvsp_server.vision.odometry.tracking import measure, search
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.slam.views import View

FEWEST_MATCHES = 20
FEWEST_TRACKS = 30

LEAST_SHARE = 0.45
"""Of the features that the other camera should see, so many must be found where they belong."""

MOST_DEVIATION_RAD = 0.004
"""A pose that is less certain is no better than the INS's. A shift counts as the angle that it makes at the scene."""

BEYOND_DOUBT_SHARE, BEYOND_DOUBT_COVERAGE = 0.6, 0.5
_GRID = 4


@dataclass(frozen=True)
class Sighting:
    old_from_new: Pose
    deviation_m: float
    deviation_rad: float

    is_beyond_doubt: bool
    """Whether so much agrees, all over both images, that it can be believed without knowing roughly where one is."""


def verify(keyframe: Keyframe, view: View, old_view: View) -> Sighting | None:
    """`view` is that of the keyframe."""
    guess = _rough_old_from_new(keyframe, view, old_view)
    old = old_view.as_keyframe(keyframe.camera) if guess else None
    if guess is None or old is None:
        return None
    there = search(keyframe, old.pyramid, guess)
    back = there and measure(old, keyframe.pyramid, there.camera_from_keyframe.inverse())
    if there is None or back is None:
        return None
    old_from_new, deviation_m, deviation_rad = _combined(there, back)
    share = min(_share_found(keyframe, there), _share_found(old, back))
    if share < LEAST_SHARE or max(deviation_rad, deviation_m / typical_depth_m(keyframe)) > MOST_DEVIATION_RAD:
        return None
    coverage = min(_coverage(keyframe, there), _coverage(old, back))
    is_beyond_doubt = share >= BEYOND_DOUBT_SHARE and coverage >= BEYOND_DOUBT_COVERAGE
    return Sighting(old_from_new, deviation_m, deviation_rad, is_beyond_doubt)


def typical_depth_m(keyframe: Keyframe) -> float:
    return float(np.median(keyframe.points_m[:, 2]))


def _combined(there: Motion, back: Motion) -> tuple[Pose, float, float]:
    """The pose halfway between the two, and its deviations: those of both fits, and their disagreement."""
    round_trip = back.camera_from_keyframe @ there.camera_from_keyframe
    miss_rad, miss_m = round_trip.rotation_vector, round_trip.translation_m
    variances = np.linalg.inv(np.array([there.information, back.information]) + 1e-6 * np.eye(6)).diagonal(0, 1, 2)
    squares = variances.sum(axis=0) + np.append(miss_rad, miss_m) ** 2
    halfway = there.camera_from_keyframe @ Pose.from_rotation_vector(-miss_rad / 2, -miss_m / 2)
    return halfway, math.sqrt(squares[3:].sum()), math.sqrt(squares[:3].sum())


def _rough_old_from_new(keyframe: Keyframe, view: View, old_view: View) -> Pose | None:
    pixels, old_pixels = view.matching_corners(old_view)
    if len(pixels) < FEWEST_MATCHES:
        return None
    disprange = math.ceil(1.25 * keyframe.disparities_px.max()) + 2
    disparities_px = find_disparities(keyframe.left, keyframe.right, pixels, disprange)
    has_depth = np.isfinite(disparities_px)
    matched = replace(keyframe, pixels=pixels[has_depth], disparities_px=disparities_px[has_depth])
    return find_motion(keyframe.camera, matched.points_m, old_pixels[has_depth])


def _share_found(keyframe: Keyframe, motion: Motion) -> float:
    expected = keyframe.seen_from(motion.camera_from_keyframe)
    in_view = int(((expected >= 0) & (expected < keyframe.camera.size)).all(axis=1).sum())
    found = len(motion.tracks.pixels)
    return found / max(in_view, found) if found >= FEWEST_TRACKS else 0.0


def _coverage(keyframe: Keyframe, motion: Motion) -> float:
    """The share of the cells of a grid over the image in which a feature was found."""
    cells = (motion.tracks.pixels * _GRID // keyframe.camera.size) @ (1, _GRID)
    return len(np.unique(cells)) / _GRID**2
