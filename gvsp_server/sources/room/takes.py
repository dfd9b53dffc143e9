"""Remembers how the last frames were taken, so that the truth about an image outlives a change of the settings."""

from collections import deque
from dataclasses import dataclass
from threading import Lock

from gvsp_server.sources.room.settings import Settings
from gvsp_server.vision.pose import Pose

REMEMBERED_FRAMES = 4500
"""Three minutes at 25 Hz."""

TOLERANCE_S = 0.02
"""Half a frame at 25 Hz. A time that was worked back from a timestamp is off by what PTP has steered since."""


@dataclass(frozen=True, slots=True)
class Take:
    time_s: float
    settings: Settings

    @property
    def world_from_camera(self) -> Pose:
        return self.settings.motion.world_from_camera(self.time_s)


class Takes:
    def __init__(self) -> None:
        self._takes: deque[Take] = deque(maxlen=REMEMBERED_FRAMES)
        self._lock = Lock()

    def add(self, take: Take) -> None:
        with self._lock:
            self._takes.append(take)

    def at(self, time_s: float) -> Take | None:
        with self._lock:
            takes = list(self._takes)
        near = [take for take in takes if abs(take.time_s - time_s) <= TOLERANCE_S]
        return min(near, key=lambda take: abs(take.time_s - time_s), default=None)
