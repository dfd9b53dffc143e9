"""The last step: of the poses that the data cannot tell from the likeliest, the one that reprojects best.

The reprojection error takes the robot at its word. Minimised freely, it turns the camera to hide the robot's slips, and
ends several times further from the truth. Within the bound, it adds 1 to 2 % to that distance.
"""

from collections.abc import Sequence

import numpy as np

from gvsp_server.vision.hand_eye.adjustment import Adjusted, geometry
from gvsp_server.vision.hand_eye.closed_form import Chain
from gvsp_server.vision.hand_eye.sightings import Sighting
from gvsp_server.vision.pose import Floats

_LEEWAY_SIGMAS = 0.25
"""As a Mahalanobis distance; the truth is about 2.4 away. The gain grows with it, and the cost with its square."""

_Views = Sequence[Sequence[Sighting]]


def polish(chain: Chain, views: _Views, fit: Adjusted) -> Adjusted:
    """The target's pose is not bounded: it ends wherever it reprojects best."""
    fit, rows = _with_best_target(chain, views, fit)
    spreads, directions = np.linalg.eigh(fit.covariance[:6, :6])
    sigmas = directions * np.sqrt(np.maximum(spreads, 0))
    step = sigmas @ _bounded_step(rows[:, :6] @ sigmas, rows[:, 6])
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


def _bounded_step(design: Floats, misses: Floats) -> Floats:
    """Least squares within the leeway: of ever less damped steps, the last that stays inside."""
    curvatures, directions = np.linalg.eigh(design.T @ design)
    dampings = curvatures.max() * np.geomspace(1e12, 1e-9, 2000)
    steps = misses @ design @ directions / (np.abs(curvatures) + dampings[:, None])
    return np.asarray(directions @ steps[np.sum(np.linalg.norm(steps[1:], axis=1) <= _LEEWAY_SIGMAS)])
