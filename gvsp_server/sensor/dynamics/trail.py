"""What is kept for somebody who watches: odometry's last image, and the INS's last poses. No estimate reads it."""

from collections import deque
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Pose

if TYPE_CHECKING:
    from gvsp_server.vision.ins.navigator import Fix
    from gvsp_server.vision.odometry.step import Tracks

KEPT_POSES = 1500
"""Two minutes' worth."""


@dataclass(frozen=True, eq=False)
class Sighting:
    left: Image8
    tracks: "Tracks"
    """The features that were found again in that very image."""


class Trail:
    """Of one world frame. It only holds on to what exists anyway. Odometry's thread adds to it, and any may read."""

    def __init__(self) -> None:
        self.sighting: Sighting | None = None
        self._poses: deque[tuple[int, Pose]] = deque(maxlen=KEPT_POSES)

    def add(self, fix: "Fix", left: Image8) -> None:
        self.sighting = Sighting(left, fix.step.tracks)
        for estimate in fix.estimates:
            self._poses.append((estimate.state.timestamp_ns, estimate.state.world_from_imu))

    def poses(self) -> deque[tuple[int, Pose]]:
        """Each `world_from_imu` with the source's time, the oldest first."""
        return self._poses.copy()
