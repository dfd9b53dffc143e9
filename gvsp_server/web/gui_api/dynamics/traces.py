"""Lays an estimated trajectory on the truth, to be looked at from above."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.ins.world import levelled
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.trajectory import Trajectory


@dataclass(frozen=True, eq=False)
class Trace:
    positions_m: Floats
    """In the truth's world if there is one, else in the estimate's own."""

    plotted_from_camera: Pose
    """The last pose, in the same world."""

    errors_m: Floats
    """Of each position that has a true one."""


def trace(estimate: Trajectory, truth: Mapping[int, Pose]) -> Trace:
    """Only the first pose is laid on the truth, by a shift and a turn about the vertical.

    Those are what an INS cannot know. Its drift and its tilt then show in full, and unlike a fit of all positions, this
    also holds for a rig at rest.
    """
    times_ns = estimate.timestamps_ns.tolist()
    rows = [row for row, time_ns in enumerate(times_ns) if time_ns in truth]
    plotted_from_world = levelled(truth[times_ns[rows[0]]], estimate.pose(rows[0])) if rows else Pose()
    positions_m = plotted_from_world.apply(estimate.positions_m)
    true_m = np.reshape([truth[times_ns[row]].translation_m for row in rows], (-1, 3))
    errors_m = np.linalg.norm(positions_m[rows] - true_m, axis=1)
    return Trace(positions_m, plotted_from_world @ estimate.pose(-1), errors_m)
