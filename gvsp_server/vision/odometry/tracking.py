"""Finds a keyframe's features in a later image."""

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.odometry.motion import find_motion, refine_motion
from gvsp_server.vision.odometry.patches import RADIUS_PX, Pyramid, find_patches
from gvsp_server.vision.odometry.step import Motion, Tracks
from gvsp_server.vision.pose import Floats, Pose

SCOUTS = 80
"""How many features a wide search takes."""

LEAST_CORRELATION = 0.8
LEAST_AGREEMENT = 0.5
"""The share of the features found that must fit one motion."""

FEWEST_THINNED = 40
"""Thinning leaves at least so many features."""

REACH_PX = 1.5
"""How far from its guess a feature is surely found."""

STUCK_SHARE = 0.3
"""A feature that has come less than this share of the expected way may be moving with the rig."""

GOOD_RECALL = 0.6
"""A guess at which this share of the features in view is found needs no wide search."""


def search(keyframe: Keyframe, image: Pyramid, guess: Pose) -> Motion | None:
    """From a `camera_from_keyframe` that may be off by a tenth of the image."""
    in_view, guesses = _in_view(keyframe, guess)
    near = measure(keyframe, image, guess)
    if near and near.correspondences >= GOOD_RECALL * len(in_view):
        # Features that the guess put out of reach are missing, and those are the near ones that tell the position.
        missed_px = np.abs(keyframe.seen_from(near.camera_from_keyframe) - guesses)[in_view]
        if missed_px.max() < REACH_PX:
            return near
        return measure(keyframe, image, near.camera_from_keyframe) or near
    located = _locate(keyframe, image, guess)
    far = measure(keyframe, image, located) if located else None
    return max(near, far, key=lambda motion: motion.correspondences if motion else 0)


def measure(keyframe: Keyframe, image: Pyramid, guess: Pose, stride: int = 1) -> Motion | None:
    """From a `camera_from_keyframe` that is right within about two pixels. `stride` thins the features out."""
    in_view, guesses = _in_view(keyframe, guess)
    stride = max(1, min(stride, len(in_view) // FEWEST_THINNED))
    found, pixels = _find(keyframe, in_view[::stride], image, guess, guesses, levels=1)
    is_free = ~_is_stuck(keyframe.pixels[found], guesses[found], pixels)
    found, pixels = found[is_free], pixels[is_free]
    fit = refine_motion(keyframe.camera, keyframe.points_m[found], pixels, guess)
    if fit is None or fit.is_inlier.mean() < LEAST_AGREEMENT:
        return None
    tracks = Tracks(pixels[fit.is_inlier], keyframe.pixels[found[fit.is_inlier]])
    overlap = len(tracks.pixels) * stride / len(keyframe.pixels)
    return Motion(keyframe.timestamp_ns, fit.camera_from_keyframe, fit.information, tracks, overlap)


def _locate(keyframe: Keyframe, image: Pyramid, guess: Pose) -> Pose | None:
    """If only stuck features agree on a motion, the guess was wrong and the camera rests."""
    in_view, guesses = _in_view(keyframe, guess)
    found, pixels = _find(keyframe, in_view[:SCOUTS], image, guess, guesses, levels=len(image))
    camera, points_m = keyframe.camera, keyframe.points_m[found]
    is_free = ~_is_stuck(keyframe.pixels[found], guesses[found], pixels)
    return find_motion(camera, points_m[is_free], pixels[is_free]) or find_motion(camera, points_m, pixels)


def _is_stuck(before: Floats, guesses: Floats, after: Floats) -> NDArray[np.bool_]:
    """Which features stay where they should move, as do those on a gripper or a projector's dots."""
    moved_px, expected_px = np.hypot(*(after - before).T), np.hypot(*(guesses - before).T)
    return np.asarray((expected_px > REACH_PX) & (moved_px < STUCK_SHARE * expected_px))


def _in_view(keyframe: Keyframe, guess: Pose) -> tuple[NDArray[np.intp], Floats]:
    """Which features should be in the image, and where all of them should be."""
    guesses, last_px = keyframe.seen_from(guess), np.subtract(keyframe.camera.size, 2 + RADIUS_PX)
    is_inside = (guesses > RADIUS_PX) & (guesses < last_px)
    return np.flatnonzero(is_inside[:, 0] & is_inside[:, 1]), guesses


def _find(
    keyframe: Keyframe, sought: NDArray[np.intp], image: Pyramid, guess: Pose, guesses: Floats, levels: int
) -> tuple[NDArray[np.intp], Floats]:
    """Which features were found, and where."""
    warps = keyframe.warps_from(guess, sought)
    pixels, correlations = find_patches(
        keyframe.pyramid, keyframe.pixels[sought], image, guesses[sought], warps, levels
    )
    is_found = correlations > LEAST_CORRELATION
    return sought[is_found], pixels[is_found]
