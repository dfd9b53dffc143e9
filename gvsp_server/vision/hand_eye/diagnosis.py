"""Names the usual mistakes, by trying whether the views agree much better once a mistake is undone."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from gvsp_server.vision.hand_eye.closed_form import solve_scale
from gvsp_server.vision.hand_eye.consensus import Consensus, find_consensus
from gvsp_server.vision.hand_eye.problem import Cause, DisagreementError, HandEyeError, Setup, View
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.projection import rays_of

WORST_MISFIT = 0.05
"""As a share of the target's distance."""

_DOUBTFUL_MISFIT = 0.002
_MUCH_BETTER = 3
_FARTHEST_M = 10.0
_WORST_SHAPE = 0.06
_WORST_SCALE = 0.2
_NOTABLE_SCALES = ((0.003, 3.0), (0.02, 1.8))
"""How far the size is off, and by what factor the right one must then shrink the misfit."""


def check_shape(views: Sequence[View], setup: Setup) -> None:
    """With a known lens, each view shows the ratio of the target's width and height."""
    stretches = []
    for view in views:
        seen = view.left.seen
        mapping, _ = cv2.findHomography(setup.target.points_m[seen, :2], rays_of(setup.lens, view.left.pixels[seen]))
        stretches.append(1.0 if mapping is None else np.linalg.norm(mapping[:, 0]) / np.linalg.norm(mapping[:, 1]))
    stretch = float(np.median(stretches))
    if abs(stretch - 1) > _WORST_SHAPE:
        width_m, height_m = setup.target_size_m
        raise HandEyeError(
            Cause.INVALID_GRID,
            f"The grid is given as {width_m:g} m x {height_m:g} m, but the images show one that is "
            f"{stretch * width_m / height_m:.2f} times as wide as high.",
        )


def diagnose(consensus: Consensus, turns: Floats, views: Sequence[View], setup: Setup) -> list[str]:
    """Raises for a mistake that spoils the result, and returns warnings of lesser ones."""
    _check_millimetres(consensus, turns, views, setup)
    if consensus.misfit > _DOUBTFUL_MISFIT:
        _check_mounting(consensus, turns)
    warnings = _check_scale(consensus)
    if consensus.misfit > WORST_MISFIT:
        raise DisagreementError(consensus.misfit)
    return warnings


def _check_millimetres(consensus: Consensus, turns: Floats, views: Sequence[View], setup: Setup) -> None:
    chain = consensus.chain
    far = np.linalg.norm(chain.base_from_flange[:, :3, 3], axis=1) > _FARTHEST_M
    if not far.any():
        return
    shrunk = chain.base_from_flange.copy()
    shrunk[far, :3, 3] /= 1000
    # A cell may well lie far from its origin, but then its poses lie close to each other.
    spread_m, shrunk_spread_m = (np.ptp(poses[:, :3, 3], axis=0).max() for poses in (chain.base_from_flange, shrunk))
    if spread_m < _FARTHEST_M or shrunk_spread_m > _FARTHEST_M:
        return
    if far.all() and find_consensus(replace(chain, base_from_flange=shrunk), turns).misfit > consensus.misfit:
        return
    first = views[int(far.argmax())]
    position = ", ".join(f"{value:g}" for value in first.base_from_flange.translation_m)
    if far.all():
        subject = f"All positions look like millimetres, such as ({position}) in {setup.name(first)}"
    elif far.sum() == 1:
        subject = f"The position in {setup.name(first)} looks like millimetres: ({position})"
    else:
        names = ", ".join(setup.name(views[index]) for index in np.flatnonzero(far).tolist())
        subject = f"The positions in {names} look like millimetres"
    raise HandEyeError(Cause.INVALID_RESULT, f"{subject}. Metres are expected.")


def _check_mounting(consensus: Consensus, turns: Floats) -> None:
    """The other mounting and inverted poses are the same equation, so no data can tell them apart."""
    chain = consensus.chain
    other = find_consensus(replace(chain, robot_mounted=not chain.robot_mounted), turns)
    if other.misfit < min(consensus.misfit / _MUCH_BETTER, WORST_MISFIT):
        mounting = "static" if chain.robot_mounted else "robot-mounted"
        raise HandEyeError(
            Cause.INVALID_RESULT,
            f"The poses fit a {mounting} camera. Either the mounting is set wrongly, or the poses are inverted: "
            "they must give the flange in the base frame.",
        )


def _check_scale(consensus: Consensus) -> list[str]:
    if len(consensus.core) < 4 and consensus.misfit < _DOUBTFUL_MISFIT:  # three views are too easily pleased
        return []
    scale, misfits = solve_scale(consensus.chain.only(consensus.core))
    misfit = np.sqrt(np.mean(misfits**2))
    notable = any(abs(scale - 1) > off and misfit * gain < consensus.misfit for off, gain in _NOTABLE_SCALES)
    if not notable or misfit > WORST_MISFIT / _MUCH_BETTER:
        return []
    message = f"The robot's motions fit a grid {scale:.4g} times the given size. Check it and the positions' unit."
    if abs(scale - 1) > _WORST_SCALE or consensus.misfit > WORST_MISFIT:
        raise HandEyeError(Cause.INVALID_RESULT, message)
    return [message]
