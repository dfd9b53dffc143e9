"""Refines the camera's and the target's pose on the reprojection error.

A robot is never exactly where it says, so each view also has a small slip of the flange as an unknown. How dear a slip
is follows from three variances that are estimated along the way: of the pixels, the robot's angles and its positions.
With an exact robot the slips vanish, and the result has the least reprojection error there is.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.hand_eye.closed_form import Chain, solve
from gvsp_server.vision.hand_eye.sightings import Sighting
from gvsp_server.vision.hand_eye.variances import Estimate, LinearModel, estimate
from gvsp_server.vision.intrinsics import adjusted_lens
from gvsp_server.vision.pose import Floats, Pose

_MOST_STEPS = 10
_SETTLED_SIGMAS = 0.05
_LEAST_VARIANCES = np.array([1e-3, 1e-6, 1e-6]) ** 2  # px, rad, m


@dataclass(frozen=True, eq=False)
class Adjusted:
    camera: Pose
    target: Pose
    lens: Lens

    covariance: Floats
    """Of the camera's turn and shift, the target's, and the lens's unknowns. Shifts are in the parent's frame."""

    variances: Floats

    def reported(self, link: Pose) -> Pose:
        """`camera_from_target` if the robot is where it says."""
        return self.camera.inverse() @ link @ self.target

    def moved(self, steps: Floats) -> "Adjusted":
        camera, target = (
            Pose((pose @ Pose.from_rotation_vector(step[:3])).rotation, pose.translation_m + step[3:])
            for pose, step in ((self.camera, steps[:6]), (self.target, steps[6:12]))
        )
        return replace(self, camera=camera, target=target, lens=adjusted_lens(self.lens, steps[12:]))


def adjust(chain: Chain, views: Sequence[Sequence[Sighting]], lens: Lens, lens_unknowns: int) -> Adjusted:
    size = 12 + lens_unknowns
    fit = Adjusted(*solve(chain), lens, np.zeros((size, size)), np.zeros(3))
    free = np.append(chain.free, np.ones(lens_unknowns, bool))
    slips = slips_to_match(chain, fit)
    variances = None
    for _ in range(_MOST_STEPS):
        model, pixel_variance, by_slip = _linearise(chain, views, fit, slips, free)
        # Errors that a view's pixels share, as from a flawed lens model, can only make them worse than they look.
        least = np.maximum(_LEAST_VARIANCES, (pixel_variance, 0, 0))
        start = (
            np.array([0, np.mean(slips[:, :3] ** 2), np.mean(slips[:, 3:] ** 2)]) if variances is None else variances
        )
        result = estimate(model, np.maximum(start, least), least)
        fit, variances = _stepped(fit, result, free), result.variances
        slips = np.einsum("nij,ni->nj", by_slip, result.weighted_residuals) * np.repeat(variances[1:], 3)
        if np.all(result.unknowns**2 < _SETTLED_SIGMAS**2 * result.covariance.diagonal()):
            break
    return fit


def surprises(chain: Chain, views: Sequence[Sequence[Sighting]], fit: Adjusted) -> Floats:
    """The squared Mahalanobis distances from a fit of views that took no part in it. About 6 is to be expected."""
    model, _, _ = _linearise(chain, views, fit, slips_to_match(chain, fit), np.ones(len(fit.covariance), bool))
    covariances = np.tensordot(fit.variances, model.shapes, 1) + model.design @ fit.covariance @ model.design.mT
    return np.asarray(np.einsum("ni,nij,nj->n", model.values, np.linalg.inv(covariances), model.values))


def slips_to_match(chain: Chain, fit: Adjusted) -> Floats:
    """(n, 6): the turn and shift of the flange that would put the target where each view saw it."""
    needed = fit.camera.matrix @ chain.seen @ fit.target.inverse().matrix
    undone = np.linalg.inv(chain.links)
    slips = map(Pose.from_matrix, needed @ undone if chain.robot_mounted else undone @ needed)
    return np.array([(*slip.rotation_vector, *slip.translation_m) for slip in slips])


def _linearise(
    chain: Chain, views: Sequence[Sequence[Sighting]], fit: Adjusted, slips: Floats, free: NDArray[np.bool_]
) -> tuple[LinearModel, float, Floats]:
    """Boils each view's pixels down to the small motion of the target that they ask for, and its covariance.

    Also returns the variance of the pixels that remains after those motions, and the motions' slopes by the slips.
    """
    poses, by_poses, by_slip = zip(
        *(geometry(fit, link, slip, chain.robot_mounted) for link, slip in zip(chain.links, slips, strict=True)),
        strict=True,
    )
    rows = [
        np.vstack([sighting.linearise(fit.lens, pose, len(free) - 12) for sighting in view])
        for view, pose in zip(views, poses, strict=True)
    ]
    products = np.array([row.T @ row for row in rows])
    by_pixels = np.linalg.inv(products[:, :6, :6])
    motions = by_pixels @ products[:, :6, 6:]  # that mimic each unknown of the lens, and that the misses ask for
    rest = np.pad((products[:, 6:, 6:] - products[:, 6:, :6] @ motions).sum(axis=0), (12, 0))
    slopes = np.array(by_slip)
    model = LinearModel(
        values=motions[..., -1] + np.einsum("nij,nj->ni", slopes, slips),
        design=np.dstack([by_poses, motions[..., :-1]])[..., free],
        shapes=np.array([by_pixels, slopes[..., :3] @ slopes[..., :3].mT, slopes[..., 3:] @ slopes[..., 3:].mT]),
        direct_normal=rest[:-1, :-1][np.ix_(free, free)],
        direct_gradient=rest[:-1, -1][free],
    )
    return model, rest[-1, -1] / sum(len(row) - 6 for row in rows), slopes


def geometry(fit: Adjusted, link_matrix: Floats, slip: Floats, robot_mounted: bool) -> tuple[Pose, Floats, Floats]:
    """`camera_from_target`, and how the target moves in its own frame with the two poses and with the slip."""
    link, slipped = Pose.from_matrix(link_matrix), Pose.from_rotation_vector(slip[:3], slip[3:])
    camera_from_target = fit.reported(slipped @ link if robot_mounted else link @ slipped)
    flange_from_target = link @ fit.target if robot_mounted else fit.target
    by_camera = -camera_from_target.inverse().adjoint @ _into_own_frame(fit.camera)
    return camera_from_target, np.hstack([by_camera, _into_own_frame(fit.target)]), flange_from_target.inverse().adjoint


def _into_own_frame(pose: Pose) -> Floats:
    matrix = np.eye(6)
    matrix[3:, 3:] = pose.rotation.T
    return matrix


def _stepped(fit: Adjusted, result: Estimate, free: NDArray[np.bool_]) -> Adjusted:
    steps, covariance = np.zeros(len(free)), np.zeros_like(fit.covariance)
    steps[free], covariance[np.ix_(free, free)] = result.unknowns, result.covariance
    return replace(fit.moved(steps), covariance=covariance, variances=result.variances)
