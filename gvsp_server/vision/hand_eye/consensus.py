"""A start that most views agree on, whatever the others say and however a symmetric target was numbered in each."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gvsp_server.vision.hand_eye.closed_form import Chain, Indices, solve
from gvsp_server.vision.pose import Floats, Pose

_TRIPLES = 24
_NUMBERINGS_PER_TRIPLE = 2
_POLISHED = 4


@dataclass(frozen=True, eq=False)
class Consensus:
    chain: Chain
    """With the target numbered alike in all views."""

    turns: Floats
    """(n, 4, 4): what that took, as a factor to the right of `seen`."""

    core: Indices
    """The three quarters of the views that agree best."""

    misfit: float
    """The root mean square of their `Chain.misfits`."""


def target_turns(ambiguous_turns_deg: tuple[int, ...]) -> Floats:
    angles_rad = np.radians((0, *ambiguous_turns_deg))
    return np.array([Pose.from_rotation_vector((0, 0, angle)).matrix for angle in angles_rad])


def find_consensus(chain: Chain, turns: Floats) -> Consensus:
    """Least trimmed squares: solves triples of views, and polishes the answers that suit the other views best."""
    drafts = sorted((_judge(chain, turns, *solve(triple)) for triple in _triples(chain, turns)), key=_misfit)
    return min(
        (_judge(chain, turns, *solve(draft.chain.only(draft.core))) for draft in drafts[:_POLISHED]), key=_misfit
    )


def _misfit(consensus: Consensus) -> float:
    return consensus.misfit


def _triples(chain: Chain, turns: Floats) -> Iterator[Chain]:
    count, chance = len(chain.seen), random.Random(0)
    if math.comb(count, 3) <= _TRIPLES:
        triples = [list(triple) for triple in itertools.combinations(range(count), 3)]
    else:
        triples = [chance.sample(range(count), 3) for _ in range(_TRIPLES)]
    numberings = turns[[(0, *others) for others in itertools.product(range(len(turns)), repeat=2)]]
    for views in triples:
        triple = chain.only(np.array(views))
        candidates = triple.seen @ numberings
        # Between two views the target turns by the same angle as the robot.
        mismatches = np.abs(_angles_rad(candidates) - _angles_rad(triple.base_from_flange)).sum(axis=-1)
        for numbering in np.argsort(mismatches)[:_NUMBERINGS_PER_TRIPLE]:
            yield replace(triple, seen=candidates[numbering])


def _angles_rad(poses: Floats) -> Floats:
    """From each pose to the next."""
    rotations = poses[..., :3, :3]
    traces = np.sum(rotations * np.roll(rotations, 1, axis=-3), axis=(-2, -1))
    return np.asarray(np.arccos(np.clip((traces - 1) / 2, -1, 1)))


def _judge(chain: Chain, turns: Floats, camera: Pose, target: Pose) -> Consensus:
    candidates = (chain.seen[:, None] @ turns)[..., :3, :3]
    likeness = np.einsum("nkij,nij->nk", candidates, chain.predicted(camera, target)[:, :3, :3])
    chosen = turns[likeness.argmax(axis=1)]
    turned = replace(chain, seen=chain.seen @ chosen)
    misfits = turned.misfits(camera, target)
    core = np.sort(np.argsort(misfits)[: len(misfits) - len(misfits) // 4])
    return Consensus(turned, chosen, core, float(np.sqrt(np.mean(misfits[core] ** 2))))
