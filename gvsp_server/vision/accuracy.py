"""Scores an estimated trajectory against the truth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.pose import Floats, Pose, nearest_rotation
from gvsp_server.vision.trajectory import Trajectory

SAME_TIME_NS = 10_000_000
"""Poses this close in time are compared, as evo does by default."""

FEWEST_POSES = 3


@dataclass(frozen=True, eq=False)
class Comparison:
    """One row for each estimated pose that has a true one."""

    timestamps_ns: NDArray[np.int64]
    true_m: Floats

    aligned_m: Floats
    """The estimate, turned and shifted as a whole to lie nearest to the truth."""

    gravity_errors_deg: Floats
    """Between the directions in which the two put the world's z axis, as seen from the body."""

    @property
    def errors_m(self) -> Floats:
        return np.asarray(np.linalg.norm(self.aligned_m - self.true_m, axis=1))


def compare(estimate: Trajectory, truth: Trajectory) -> Comparison | None:
    """None if they have hardly any time in common."""
    rows, true_rows = same_times(estimate.timestamps_ns, truth.timestamps_ns)
    if len(rows) < FEWEST_POSES:
        return None
    estimated_m, true_m = estimate.positions_m[rows], truth.positions_m[true_rows]
    cosines = np.sum(_ups(estimate.quaternions[rows]) * _ups(truth.quaternions[true_rows]), axis=1)
    aligned_m = _alignment(estimated_m, true_m).apply(estimated_m)
    return Comparison(estimate.timestamps_ns[rows], true_m, aligned_m, np.degrees(np.arccos(cosines.clip(-1, 1))))


def same_times(first_ns: NDArray[np.int64], second_ns: NDArray[np.int64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows of `first_ns` that have a partner, and the nearest partner of each."""
    nearest = np.searchsorted(second_ns[:-1] + np.diff(second_ns) // 2, first_ns)
    rows = np.flatnonzero(np.abs(second_ns[nearest] - first_ns) <= SAME_TIME_NS)
    return rows, nearest[rows]


def _alignment(points_m: Floats, targets_m: Floats) -> Pose:
    """Kabsch's method."""
    centre_m, target_centre_m = points_m.mean(axis=0), targets_m.mean(axis=0)
    rotation = nearest_rotation((targets_m - target_centre_m).T @ (points_m - centre_m))
    return Pose(rotation, target_centre_m - rotation @ centre_m)


def _ups(quaternions: Floats) -> Floats:
    """The last row of each rotation matrix."""
    x, y, z, w = quaternions.T
    return np.column_stack([2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)])
