"""What is kept for somebody who watches: odometry's last image, and the INS's last poses. No estimate reads it."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Pose

if TYPE_CHECKING:
    from gvsp_server.vision.ins.navigator import Fix
    from gvsp_server.vision.odometry.keyframe import Keyframe
    from gvsp_server.vision.odometry.step import Step

KEPT_POSES = 1500
"""Two minutes' worth."""


@dataclass(frozen=True, eq=False)
class Sighting:
    left: Image8
    step: "Step"
    """Of that very image."""
    keyframes: Mapping[int, "Keyframe"]
    """Those that it was compared with, by their times."""


class Trail:
    """Of one world frame. It only holds on to what exists anyway. Odometry's thread adds to it, and any may read."""

    def __init__(self) -> None:
        self.sighting: Sighting | None = None
        self._keyframes: dict[int, Keyframe] = {}
        self._poses: deque[tuple[int, Pose]] = deque(maxlen=KEPT_POSES)

    def add(self, fix: "Fix", left: Image8) -> None:
        step = fix.step
        self.sighting = Sighting(left, step, self._keyframes)
        known = self._keyframes | ({step.timestamp_ns: step.keyframe} if step.keyframe else {})
        self._keyframes = {time_ns: known[time_ns] for time_ns in step.keyframes_ns if time_ns in known}
        for estimate in fix.estimates:
            self._poses.append((estimate.state.timestamp_ns, estimate.state.world_from_imu))

    def poses(self) -> deque[tuple[int, Pose]]:
        """Each `world_from_imu` with the source's time, the oldest first."""
        return self._poses.copy()
