"""Finds a keyframe's features in a later image."""

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.odometry.motion import find_motion, refine_motion
from gvsp_server.vision.odometry.patches import RADIUS_PX, Pyramid, find_patches
from gvsp_server.vision.odometry.step import Motion, Tracks
from gvsp_server.vision.pose import Floats, Pose

SCOUTS = 80
"""How many features are searched widely."""

LEAST_CORRELATION = 0.8
LEAST_AGREEMENT = 0.5
"""The share of the features found that must fit one motion."""


def locate(keyframe: Keyframe, image: Pyramid, guess: Pose) -> Pose | None:
    """Roughly the `camera_from_keyframe`, from a guess that may be off by a tenth of the image."""
    chosen, pixels = _find(keyframe, image, guess, SCOUTS, levels=len(image))
    return find_motion(keyframe.camera, keyframe.points_m[chosen], pixels)


def measure(keyframe: Keyframe, image: Pyramid, guess: Pose) -> Motion | None:
    """Precisely, from a `camera_from_keyframe` that is right within about two pixels."""
    chosen, pixels = _find(keyframe, image, guess, len(keyframe.pixels), levels=1)
    fit = refine_motion(keyframe.camera, keyframe.points_m[chosen], pixels, guess)
    if fit is None or fit.is_inlier.mean() < LEAST_AGREEMENT:
        return None
    tracks = Tracks(pixels[fit.is_inlier], keyframe.pixels[chosen[fit.is_inlier]])
    return Motion(keyframe.timestamp_ns, fit.camera_from_keyframe, fit.information, tracks)


def _find(keyframe: Keyframe, image: Pyramid, guess: Pose, most: int, levels: int) -> tuple[NDArray[np.intp], Floats]:
    """Which features were found, and where."""
    guesses = keyframe.seen_from(guess)
    last_px = np.subtract(keyframe.camera.size, 2 + RADIUS_PX)
    in_view = np.flatnonzero(((guesses > RADIUS_PX) & (guesses < last_px)).all(axis=1))[:most]
    warps = keyframe.warps_from(guess)[in_view]
    pixels, correlations = find_patches(
        keyframe.pyramid, keyframe.pixels[in_view], image, guesses[in_view], warps, levels
    )
    is_found = correlations > LEAST_CORRELATION
    return in_view[is_found], pixels[is_found]
