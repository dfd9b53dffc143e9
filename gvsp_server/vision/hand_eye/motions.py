"""Checks that the robot's motions can show how the camera is mounted."""

import math
from collections.abc import Sequence

import numpy as np

from gvsp_server.vision.hand_eye.problem import FEWEST_VIEWS, Cause, HandEyeError, Setup, View
from gvsp_server.vision.pose import Floats

_SAME_POSITION_M = 0.005
_SAME_ORIENTATION_DEG = 1.0
_LEAST_TURN_DEG = 2.0
"""Both for the turns and for the tilt of their axis: the largest angle from the mean."""


def check_motions(views: Sequence[View], setup: Setup) -> None:
    rotations = np.array([view.base_from_flange.rotation for view in views])
    positions_m = np.array([view.base_from_flange.translation_m for view in views])
    _check_distinct(views, setup, rotations, positions_m)
    axes = np.linalg.svd(rotations.sum(axis=0))[2]  # of the flange, from the steadiest to the one that swings most
    if _swings_deg(rotations, axes[2]).max() < _LEAST_TURN_DEG:
        cause = Cause.POSES_NOT_DISTINCT if setup.four_axis else Cause.INSUFFICIENT_ROTATION
        raise HandEyeError(cause, "The robot hardly turns between the poses. Turn the flange by 20° or more.")
    one_axis = _swings_deg(rotations, axes[0]).max() < _LEAST_TURN_DEG
    nearest = int(np.abs(axes[0]).argmax())
    is_frame_axis = _swings_deg(rotations, np.eye(3)[nearest]).max() < _LEAST_TURN_DEG
    if setup.four_axis is None:
        if one_axis:
            raise HandEyeError(Cause.INSUFFICIENT_ROTATION, _one_axis_advice(nearest if is_frame_axis else None))
    elif not one_axis:
        raise HandEyeError(Cause.SUFFICIENT_ROTATION, _several_axes_advice(views, setup, rotations))
    elif not is_frame_axis or nearest != setup.four_axis.axis:
        advice = _one_axis_advice(nearest if is_frame_axis else None)
        raise HandEyeError(Cause.INSUFFICIENT_ROTATION, f"tcp_rotation_axis is {setup.four_axis.axis}. {advice}")
    else:
        _check_travel(rotations, positions_m, nearest)


def _check_distinct(views: Sequence[View], setup: Setup, rotations: Floats, positions_m: Floats) -> None:
    cosines = (np.einsum("aij,bij->ab", rotations, rotations) - 1) / 2
    near = np.linalg.norm(positions_m[:, None] - positions_m, axis=2) < _SAME_POSITION_M
    repeats = np.tril(near & (cosines > math.cos(math.radians(_SAME_ORIENTATION_DEG))), -1)
    if len(views) - repeats.any(axis=1).sum() < FEWEST_VIEWS:
        later, earlier = np.argwhere(repeats)[0]
        raise HandEyeError(
            Cause.POSES_NOT_DISTINCT,
            f"The poses are not distinct enough: {setup.name(views[later])} repeats {setup.name(views[earlier])}, "
            f"and {FEWEST_VIEWS} different ones are needed.",
        )


def _swings_deg(rotations: Floats, axis: Floats) -> Floats:
    """How far an axis of the flange points from its usual direction in each view."""
    directions = rotations @ axis
    usual = directions.mean(axis=0)
    sines, cosines = np.linalg.norm(np.cross(directions, usual), axis=1), directions @ usual
    return np.asarray(np.degrees(np.arctan2(sines, cosines - 1e-9)))  # 180° if they cancel out


def _one_axis_advice(axis: int | None) -> str:
    if axis is None:
        return "The robot turns about one axis only, which is none of the flange's. Add poses that tilt that axis."
    return (
        f"The robot turns about the flange's {'xyz'[axis]} axis only. Add poses that tilt it or, for a 4-axis robot, "
        f"set tcp_rotation_axis to {axis} and give tcp_offset."
    )


def _several_axes_advice(views: Sequence[View], setup: Setup, rotations: Floats) -> str:
    advice = "The robot turns about more than one axis, so set tcp_rotation_axis to -1."
    assert setup.four_axis is not None
    axis = np.eye(3)[setup.four_axis.axis]
    odd = int(_swings_deg(rotations, axis).argmax())
    if _swings_deg(np.delete(rotations, odd, axis=0), axis).max() < _LEAST_TURN_DEG:
        return f"{advice} Or check {setup.name(views[odd])}: it alone is tilted, and disagrees with the rest."
    return advice


def _check_travel(rotations: Floats, positions_m: Floats, axis: int) -> None:
    """If all poses are turns about one fixed line, the camera could be anywhere around that line."""
    up = rotations[0, :, axis]
    level = np.eye(3) - np.outer(up, up)
    design = np.delete(level @ (rotations - rotations.mean(axis=0)), axis, axis=2).reshape(-1, 2)
    travel_m = ((positions_m - positions_m.mean(axis=0)) @ level).ravel()
    if np.abs(travel_m - design @ np.linalg.lstsq(design, travel_m)[0]).max() < _SAME_POSITION_M / 2:
        message = "The poses are not distinct enough: all are turns about one line. Move the flange sideways as well."
        raise HandEyeError(Cause.POSES_NOT_DISTINCT, message)
