"""Fits a rig to views of a flat grid, by least squares on the reprojection error."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from gvsp_server.vision.calibration import Lens, LensModel, StereoCalibration
from gvsp_server.vision.pose import Floats, Pose, rotation_by
from gvsp_server.vision.projection import locate, project

_DISTORTION_UNKNOWNS = {LensModel.RADIAL_TANGENTIAL: 4, LensModel.FISHEYE: 2}
"""Five views fix no more coefficients than these. The others stay as they are."""
_LENS, _POSE = 8, 6
_NUDGE = 1e-6
_ROUNDS = 60


class Side(Enum):
    LEFT = "left"
    RIGHT = "right"

    def lens(self, rig: StereoCalibration) -> Lens:
        return rig.left if self is Side.LEFT else rig.right

    def left_from_camera(self, rig: StereoCalibration) -> Pose:
        return Pose() if self is Side.LEFT else rig.right_from_left.inverse()


View = dict[Side, Floats]
"""The raw pixels (n, 2) of the grid's points at one moment, in one camera or both. NaN for a point that is hidden."""


@dataclass(frozen=True)
class Fit:
    rig: StereoCalibration
    error_px: float
    """The mean distance between where the points were seen and where the rig would show them."""


def verify(rig: StereoCalibration, points_m: Floats, view: View) -> float:
    """The error that is left when only the grid's pose is fitted to both images."""
    return _fit(rig, points_m, [view], []).error_px


def calibrate(rig: StereoCalibration, points_m: Floats, views: Sequence[View], lenses: Collection[Side]) -> Fit:
    """Starts from `rig`, and fits the pose between the cameras together with those lenses."""
    free = list(range(2 * _LENS, 2 * _LENS + _POSE))
    for index, side in enumerate(Side):
        count = 4 + _DISTORTION_UNKNOWNS[side.lens(rig).model] if side in lenses else 0
        free += range(index * _LENS, index * _LENS + count)
    return _fit(rig, points_m, views, free)


def _fit(start: StereoCalibration, points_m: Floats, views: Sequence[View], free: list[int]) -> Fit:
    """The unknowns are steps away from the start: the free ones of the rig, then six for the grid in each view."""
    unseen = np.full((len(points_m), 2), np.nan)
    pixels = np.array([[view.get(side, unseen) for view in views] for side in Side])
    is_seen = np.isfinite(pixels[..., 0])
    poses = [_left_from_grid(start, points_m, view) for view in views]
    turned_m = np.array([points_m @ pose.rotation.T for pose in poses])
    middles_m = np.array([pose.translation_m for pose in poses])

    def rig_at(unknowns: Floats) -> StereoCalibration:
        steps = np.zeros(2 * _LENS + _POSE)
        steps[free] = unknowns[: len(free)]
        return _stepped(start, steps)

    def misses_px(unknowns: Floats) -> Floats:
        rig, steps = rig_at(unknowns), unknowns[len(free) :].reshape(-1, _POSE)
        left_m = turned_m @ np.array([rotation_by(step[:3]).T for step in steps]) + (middles_m + steps[:, 3:])[:, None]
        shown = np.array([project(rig.left, left_m), project(rig.right, rig.right_from_left.apply(left_m))])
        return np.asarray((shown - pixels)[is_seen].ravel())

    unknowns = _least_squares(misses_px, np.zeros(len(free) + _POSE * len(views)))
    return Fit(rig_at(unknowns), float(np.linalg.norm(misses_px(unknowns).reshape(-1, 2), axis=1).mean()))


def _left_from_grid(rig: StereoCalibration, points_m: Floats, view: View) -> Pose:
    side, pixels = next(iter(view.items()))
    return side.left_from_camera(rig) @ locate(side.lens(rig), points_m, pixels)


def _stepped(rig: StereoCalibration, steps: Floats) -> StereoCalibration:
    left, right, (turn, shift) = steps[:_LENS], steps[_LENS:-_POSE], steps[-_POSE:].reshape(2, 3)
    right_from_left = Pose.from_rotation_vector(turn, shift) @ rig.right_from_left
    return StereoCalibration(rig.size, _stepped_lens(rig.left, left), _stepped_lens(rig.right, right), right_from_left)


def _stepped_lens(lens: Lens, steps: Floats) -> Lens:
    if not steps.any():
        return lens
    fx, fy, cx, cy, *distortion = (
        np.array([lens.fx, lens.fy, lens.cx, lens.cy, *lens.coefficients[:4]]) + steps
    ).tolist()
    return replace(lens, fx=fx, fy=fy, cx=cx, cy=cy, distortion=(*distortion, *lens.distortion[4:]))


def _least_squares(misses: Callable[[Floats], Floats], unknowns: Floats) -> Floats:
    """Levenberg and Marquardt's method, with derivatives by differences."""
    damping, now = 1e-6, misses(unknowns)
    for _ in range(_ROUNDS):
        slopes = np.array([misses(unknowns + nudge) - now for nudge in _NUDGE * np.eye(len(unknowns))]) / _NUDGE
        normal = slopes @ slopes.T
        while damping < 1e6:
            step = np.linalg.solve(normal + np.diag(damping * np.diag(normal) + 1e-12), -slopes @ now)
            if (then := misses(unknowns + step)) @ then < now @ now:
                break
            damping *= 10
        else:
            break
        gain = 1 - (then @ then) / (now @ now)
        unknowns, now, damping = unknowns + step, then, damping / 10
        if gain < 1e-5:
            break
    return unknowns
