"""Poses over time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.pose import Floats, Pose

_ROW = np.dtype([("timestamp_ns", np.int64), ("position_m", np.float64, 3), ("quaternion", np.float64, 4)])


@dataclass(frozen=True, eq=False)
class Trajectory:
    """One row for each pose of some frame in the world. Iterating gives `(timestamp_ns, pose)`."""

    timestamps_ns: NDArray[np.int64]
    """Rising."""

    positions_m: Floats

    quaternions: Floats
    """x, y, z and w, of length 1."""

    @classmethod
    def of(cls, stamped_poses: Iterable[tuple[int, Pose]]) -> Self:
        rows = np.fromiter(((stamp_ns, pose.translation_m, pose.quaternion) for stamp_ns, pose in stamped_poses), _ROW)
        return cls(rows["timestamp_ns"].copy(), rows["position_m"].copy(), rows["quaternion"].copy())

    def __len__(self) -> int:
        return len(self.timestamps_ns)

    def __iter__(self) -> Iterator[tuple[int, Pose]]:
        return ((int(timestamp_ns), self.pose(row)) for row, timestamp_ns in enumerate(self.timestamps_ns))

    def pose(self, row: int) -> Pose:
        return Pose.from_quaternion(self.quaternions[row], self.positions_m[row])

    @property
    def length_m(self) -> float:
        return float(np.linalg.norm(np.diff(self.positions_m, axis=0), axis=1).sum())
