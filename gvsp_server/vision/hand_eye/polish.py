"""The last step, on the reprojection error alone, with the robot taken at its word.

Left to itself that error would bend the camera's pose to hide the robot's slips, by degrees on real data. So the pose
moves only until it reprojects clearly better than the closed form, and only well within its own uncertainty, where it
is about as good an estimate as before. The target's pose is free.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gvsp_server.vision.hand_eye.adjustment import Adjusted, geometry
from gvsp_server.vision.hand_eye.closed_form import Chain, solve
from gvsp_server.vision.hand_eye.sightings import Sighting
from gvsp_server.vision.pose import Floats

_CLEARLY_BETTER = 0.95
_LEEWAY_SIGMAS = 0.7
"""As a Mahalanobis distance. The truth is expected about 2.4 away."""

_Views = Sequence[Sequence[Sighting]]


def polish(chain: Chain, views: _Views, fit: Adjusted) -> Adjusted:
    start = replace(fit, camera=solve(chain)[0])
    goal_px = _CLEARLY_BETTER * float(np.linalg.norm(_with_best_target(chain, views, start)[1][:, 6]))
    fit, rows = _with_best_target(chain, views, fit)
    spreads, directions = np.linalg.eigh(fit.covariance[:6, :6])
    sigmas = directions * np.sqrt(np.maximum(spreads, 0))
    step = sigmas @ _shortest_step(rows[:, :6] @ sigmas, rows[:, 6], goal_px)
    return _with_best_target(chain, views, fit.moved(np.pad(step, (0, 6)) * chain.free))[0]


def _with_best_target(chain: Chain, views: _Views, fit: Adjusted) -> tuple[Adjusted, Floats]:
    """Also gives, for each coordinate, the slopes by the camera's pose and the miss, less what the target can undo."""
    blocks = []
    for link, view in zip(chain.links, views, strict=True):
        pose, by_poses, _ = geometry(fit, link, np.zeros(6), chain.robot_mounted)
        local = np.vstack([sighting.linearise(fit.lens, pose, 0) for sighting in view])
        blocks.append(np.column_stack([local[:, :6] @ by_poses * chain.free, local[:, 6]]))
    rows = np.vstack(blocks)
    by_target, others = rows[:, 6:12], np.delete(rows, np.s_[6:12], axis=1)
    undone = np.linalg.lstsq(by_target, others)[0]
    return fit.moved(np.pad(undone[:, 6], (6, 0)) * chain.free), others - by_target @ undone


def _shortest_step(design: Floats, misses: Floats, goal: float) -> Floats:
    """Of ever less damped steps, the first that brings the misses' length down to the goal, or the last allowed."""
    curvatures, directions = np.linalg.eigh(design.T @ design)
    gradient = misses @ design @ directions
    steps = gradient / (np.abs(curvatures) + curvatures.max() * np.geomspace(1e12, 1e-9, 500)[:, None])
    steps = steps[: max(1, np.sum(np.linalg.norm(steps, axis=1) <= _LEEWAY_SIGMAS))]
    too_large = misses @ misses - 2 * steps @ gradient + steps**2 @ curvatures > goal**2
    return np.asarray(directions @ steps[min(too_large.sum(), len(steps) - 1)])
