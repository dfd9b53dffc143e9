"""The last step, on the reprojection error alone, with the robot taken at its word.

Left to itself that error would bend the camera's pose to hide the robot's slips, by degrees on real data. So the pose
may move only well within its own uncertainty, where it is as good an estimate as before. The target's pose is free.
"""

from collections.abc import Sequence

import numpy as np

from gvsp_server.vision.hand_eye.adjustment import Adjusted, geometry
from gvsp_server.vision.hand_eye.closed_form import Chain
from gvsp_server.vision.hand_eye.sightings import Sighting
from gvsp_server.vision.pose import Floats

_LEEWAY_SIGMAS = 0.7
"""As a Mahalanobis distance. The truth is expected about 2.4 away."""


def polish(chain: Chain, views: Sequence[Sequence[Sighting]], fit: Adjusted) -> Adjusted:
    spreads, directions = np.linalg.eigh(fit.covariance[:6, :6])
    sigmas = directions * np.sqrt(np.maximum(spreads, 0))
    for leeway in (_LEEWAY_SIGMAS, 0):
        rows = _linearise(chain, views, fit)
        by_camera, by_target, misses = rows[:, :6] @ sigmas, rows[:, 6:12] * chain.free[6:], rows[:, 12]
        undo = np.linalg.pinv(by_target)
        step = _bounded_step(by_camera - by_target @ (undo @ by_camera), misses, leeway)
        fit = fit.moved(np.concatenate([sigmas @ step, undo @ (misses - by_camera @ step)]) * chain.free)
    return fit


def _linearise(chain: Chain, views: Sequence[Sequence[Sighting]], fit: Adjusted) -> Floats:
    rows = []
    for link, view in zip(chain.links, views, strict=True):
        pose, by_poses, _ = geometry(fit, link, np.zeros(6), chain.robot_mounted)
        local = np.vstack([sighting.linearise(fit.lens, pose, 0) for sighting in view])
        rows.append(np.column_stack([local[:, :6] @ by_poses, local[:, 6]]))
    return np.vstack(rows)


def _bounded_step(design: Floats, misses: Floats, longest: float) -> Floats:
    """The least squares step, damped until it is short enough."""
    curvatures, directions = np.linalg.eigh(design.T @ design)
    dampings = curvatures.max() * np.geomspace(1e-9, 1e9, 400)[:, None]
    steps = (misses @ design @ directions) / (np.abs(curvatures) + dampings)
    short = steps[np.linalg.norm(steps, axis=1) <= longest]
    return directions @ short[0] if len(short) else np.zeros(6)
