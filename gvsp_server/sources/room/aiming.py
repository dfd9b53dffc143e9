"""Finds a place for the grid at which cameras with given poses all see it."""

import math
from collections.abc import Sequence

import numpy as np

from gvsp_server.sources.room.plates import GridPrint
from gvsp_server.sources.room.viewpoints import looking_at
from gvsp_server.vision.calibration import RC_VISARD_FIELD_OF_VIEW_DEG
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.targets.target import rectangle

_HALF_VIEW = math.tan(math.radians(RC_VISARD_FIELD_OF_VIEW_DEG / 2)) * np.array([1, 0.75])
_WITH_MARGIN = 0.9

_RELUCTANCE = 0.01
"""Against leaving the first guess. It decides only among places that all cameras see."""


def grid_in_view(cameras: Sequence[Pose], grid: GridPrint, away: Floats, usual_distance_m: float) -> Pose:
    """In the frame of the cameras' poses, with its z along `away`."""
    guess = Pose(_upright_for(cameras[0], away), _looked_at(cameras, usual_distance_m))
    return _nudged(guess, cameras, grid, freedom=(1, 1, 1))


def grid_in_plane(cameras: Sequence[Pose], grid: GridPrint, away: Floats, level_m: float) -> Pose:
    """Likewise, but so far from the origin along the unit vector `away`."""
    eyes_m, axes = np.array([(camera.translation_m, camera.rotation[:, 2]) for camera in cameras]).swapaxes(0, 1)
    depths_m = (level_m - eyes_m @ away) / (axes @ away).clip(0.1)
    centre_m = np.mean(eyes_m + depths_m[:, None] * axes, axis=0)
    guess = Pose(_upright_for(cameras[0], away), centre_m + (level_m - centre_m @ away) * away)
    return _nudged(guess, cameras, grid, freedom=(1, 1, 0))


def is_in_view(camera_from_grid: Pose, grid: GridPrint) -> bool:
    """Whether all of its face is."""
    seen = camera_from_grid.apply(rectangle(grid.width_m, grid.height_m))
    is_facing = camera_from_grid.rotation[:, 2] @ camera_from_grid.translation_m > 0
    return bool(is_facing and (np.abs(seen[:, :2]) < _HALF_VIEW * seen[:, 2:]).all())


def _nudged(guess: Pose, cameras: Sequence[Pose], grid: GridPrint, freedom: tuple[int, int, int]) -> Pose:
    """Rolled, and shifted along those of its axes that are free, until it is in every view."""
    if len(cameras) == 1:  # which spares the first `set_pose` the wait for SciPy
        return guess
    from scipy.optimize import least_squares

    cameras_from_guess = np.array([(camera.inverse() @ guess).matrix for camera in cameras])
    corners_m = rectangle(grid.width_m, grid.height_m)

    def moved(step: Floats) -> Pose:
        return Pose.from_rotation_vector((0, 0, step[3]), step[:3] * freedom * grid.width_m)

    def overhangs(step: Floats) -> Floats:
        seen = moved(step).apply(corners_m) @ cameras_from_guess[:, :3, :3].mT + cameras_from_guess[:, None, :3, 3]
        beyond = np.abs(seen[..., :2]) - _WITH_MARGIN * _HALF_VIEW * seen[..., 2:]
        return np.append(beyond.clip(0) / grid.width_m, _RELUCTANCE * step)

    fits = [least_squares(overhangs, (0, 0, 0, roll_rad), max_nfev=50) for roll_rad in (0, math.pi / 3, -math.pi / 3)]
    return guess @ moved(min(fits, key=lambda fit: fit.cost).x)


def _upright_for(camera: Pose, away: Floats) -> Floats:
    """The rotation whose z is `away`, and whose y is as near to the camera's as can be."""
    level = camera.rotation @ looking_at((0, 1, 0), from_m=(0, 0, 0)).rotation.T  # with z up, as `looking_at` has it
    return level @ looking_at(away @ level, from_m=(0, 0, 0)).rotation


def _looked_at(cameras: Sequence[Pose], usual_distance_m: float) -> Floats:
    """The point nearest to all optical axes. Where they are nearly parallel, the usual distance decides."""
    weights = [np.eye(3) - 0.995 * np.outer(camera.rotation[:, 2], camera.rotation[:, 2]) for camera in cameras]
    points_m = [camera.apply((0, 0, usual_distance_m)) for camera in cameras]
    return np.asarray(np.linalg.solve(np.sum(weights, axis=0), np.einsum("nij,nj->i", weights, points_m)), np.float64)
