"""Hand-eye calibration from start to finish: checks, a closed-form start, refinement, and views that disagree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.hand_eye.adjustment import Adjusted, adjust, slips_to_match, surprises
from gvsp_server.vision.hand_eye.closed_form import Chain, Indices
from gvsp_server.vision.hand_eye.consensus import find_consensus, target_turns
from gvsp_server.vision.hand_eye.diagnosis import WORST_MISFIT, check_shape, diagnose
from gvsp_server.vision.hand_eye.motions import check_motions
from gvsp_server.vision.hand_eye.polish import polish
from gvsp_server.vision.hand_eye.problem import (
    FEWEST_VIEWS,
    Cause,
    DisagreementError,
    HandEye,
    HandEyeError,
    Setup,
    View,
)
from gvsp_server.vision.hand_eye.sightings import Sighting, sightings_of
from gvsp_server.vision.hand_eye.tag_poses import locate_tags
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.projection import locate

_TARGET_SIZES_M = (1e-3, 1e3)
_FARTHEST_M = 1e9
_SURPRISING = 80.0
_STANDS_OUT = 4.0
_HARMLESS_MISFIT = 5e-4
_WORST_ERROR_DEG = 5.0


def calibrate(views: Sequence[View], setup: Setup) -> HandEye:
    """Raises `HandEyeError`. The target must have been found in the left image of every view."""
    _check_input(views, setup)
    check_motions(views, setup)
    check_shape(views, setup)
    turns = target_turns(setup.target.ambiguous_turns_deg)
    consensus = find_consensus(_chain(views, setup), turns)
    warnings = diagnose(consensus, turns, views, setup)
    sightings = [
        sightings_of(view, setup, Pose.from_matrix(seen), turn, turns)
        for view, seen, turn in zip(views, consensus.chain.seen, consensus.turns, strict=True)
    ]
    evidence = _Evidence(views, setup, consensus.chain, sightings)
    kept, fit = evidence.fit_agreeing(consensus.core)
    warnings += evidence.explain_others(kept, fit)
    evidence.check(kept, fit)
    return evidence.result(kept, fit, warnings)


def _check_input(views: Sequence[View], setup: Setup) -> None:
    if len(views) < FEWEST_VIEWS:
        message = f"Not enough poses: {len(views)} of at least {FEWEST_VIEWS}. Eight are recommended."
        raise HandEyeError(Cause.TOO_FEW_POSES, message)
    width_m, height_m = setup.target_size_m
    if not all(_TARGET_SIZES_M[0] <= size_m <= _TARGET_SIZES_M[1] for size_m in (width_m, height_m)):
        message = f"The grid cannot be {width_m:g} m x {height_m:g} m. Set its width and height in metres."
        raise HandEyeError(Cause.INVALID_GRID, message)
    for view in views:
        if not np.all(np.abs(view.base_from_flange.matrix) < _FARTHEST_M):
            raise HandEyeError(Cause.INVALID_RESULT, f"The position in {setup.name(view)} is out of all range.")


def _chain(views: Sequence[View], setup: Setup) -> Chain:
    robot = np.array([view.base_from_flange.matrix for view in views])
    seen = np.array([locate(setup.lens, setup.target.points_m, view.left.pixels).matrix for view in views])
    return Chain(robot, seen, setup.target.outline_m, setup.robot_mounted, setup.four_axis)


@dataclass(frozen=True)
class _Evidence:
    views: Sequence[View]
    setup: Setup
    chain: Chain
    sightings: list[list[Sighting]]

    def fit_agreeing(self, kept: Indices) -> tuple[Indices, Adjusted]:
        """Takes in the other views for as long as some agree with those that are in."""
        while True:
            fit = adjust(self.chain.only(kept), self._of(kept), self.setup.lens, self.setup.lens_unknowns)
            others = self._others(kept)
            agreeing = others[~self._disagree(others, kept, fit)] if len(others) else others
            if not len(agreeing):
                return kept, fit
            kept = np.union1d(kept, agreeing)

    def explain_others(self, kept: Indices, fit: Adjusted) -> list[str]:
        """Raises if the result cannot do without them."""
        sentences = [self._explain(index, fit) for index in self._others(kept)]
        if not sentences:
            return []
        try:
            if len(kept) < FEWEST_VIEWS:
                raise HandEyeError(Cause.TOO_FEW_POSES, "too few remain")
            check_motions([self.views[index] for index in kept], self.setup)
        except HandEyeError:
            message = f"{'. '.join(sentences)}. The other poses are not enough: record it again."
            raise HandEyeError(Cause.INVALID_RESULT, message) from None
        return [f"{sentence}, and was left out." for sentence in sentences]

    def check(self, kept: Indices, fit: Adjusted) -> None:
        misfit = _root_mean_square(self.chain.only(kept).misfits(fit.camera, fit.target))
        if not misfit < WORST_MISFIT:
            raise DisagreementError(misfit)
        if not _errors(fit)[1] < _WORST_ERROR_DEG:
            message = "The poses are not distinct enough to fix the result. Move and turn the robot further."
            raise HandEyeError(Cause.POSES_NOT_DISTINCT, message)

    def result(self, kept: Indices, fit: Adjusted, warnings: list[str]) -> HandEye:
        likeliest_target = fit.target  # the polished one hides the robot's slips, and serves the error alone
        fit = polish(self.chain.only(kept), self._of(kept), fit)
        misses_px = {}
        for index, link in zip(kept, self.chain.links[kept], strict=True):
            pose = fit.reported(Pose.from_matrix(link))
            misses = np.vstack([sighting.misses_px(fit.lens, pose) for sighting in self.sightings[index]])
            misses_px[self.views[index].slot] = np.linalg.norm(misses, axis=1)
        seen = [Pose.from_matrix(matrix) for matrix in self.chain.seen]
        tags, tag_warnings = locate_tags(self.views, seen, fit.lens, likeliest_target)
        return HandEye(
            fit.camera,
            likeliest_target,
            *_errors(fit),
            reprojection_error_px=_root_mean_square(np.concatenate(list(misses_px.values()))),
            view_errors_px={slot: _root_mean_square(misses) for slot, misses in misses_px.items()},
            tags=tuple(tags),
            warnings=(*warnings, *tag_warnings),
            refined_lens=fit.lens if self.setup.lens_unknowns else None,
        )

    def _disagree(self, others: Indices, kept: Indices, fit: Adjusted) -> NDArray[np.bool_]:
        """Beyond chance, and also by enough to matter. Few views give a poor idea of what chance is."""
        spare = 6 * len(kept) - 12
        surprising = surprises(self.chain.only(others), self._of(others), fit) > _SURPRISING * (1 + (12 / spare) ** 3)
        misfits = self.chain.misfits(fit.camera, fit.target)
        stands_out = misfits[others] > max(_STANDS_OUT * _root_mean_square(misfits[kept]), _HARMLESS_MISFIT)
        return np.asarray(surprising & stands_out)

    def _explain(self, index: int, fit: Adjusted) -> str:
        slip = slips_to_match(self.chain, fit)[index]
        return (
            f"The pose in {self.setup.name(self.views[index])} disagrees with the rest by "
            f"{np.linalg.norm(slip[3:]) * 1000:.1f} mm and {np.degrees(np.linalg.norm(slip[:3])):.2f}°"
        )

    def _of(self, indices: Indices) -> list[list[Sighting]]:
        return [self.sightings[index] for index in indices]

    def _others(self, kept: Indices) -> Indices:
        return np.setdiff1d(np.arange(len(self.views)), kept)


def _errors(fit: Adjusted) -> tuple[float, float]:
    """In metres and degrees."""
    variances = np.abs(fit.covariance.diagonal())
    return math.sqrt(variances[3:6].sum()), math.degrees(math.sqrt(variances[:3].sum()))


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
