"""The source's IMU, shared by the threads that need it. Times in this package are the source's, unless named otherwise.

That time runs with the host's monotonic clock, so no step of the device's clock reaches the filter or the map.
"""

import threading
import time
from collections import deque
from itertools import takewhile

from gvsp_server.gige.clock import Clock
from gvsp_server.sources.source import Imu
from gvsp_server.vision.imu import ImuSample

_KEPT_SAMPLES = 1000
_LONGEST_GAP_NS = 10**9


class ImuFeed:
    """Keeps the newest samples, so that each is simulated once."""

    def __init__(self, imu: Imu, clock: Clock, epoch_ns: int) -> None:
        self.imu, self._clock = imu, clock
        self.epoch_ns = epoch_ns
        """When the source's time began, on the host's monotonic clock."""
        self.started_ns = 0
        self._users: set[object] = set()
        self._kept: deque[ImuSample] = deque()
        self._kept_after_ns = self._kept_until_ns = 0
        self._lock = threading.Lock()

    def now_ns(self) -> int:
        return time.monotonic_ns() - self.epoch_ns

    def timestamp_ns(self, time_ns: int) -> int:
        """On the device's clock."""
        return self._clock.at(self.epoch_ns + time_ns)

    def acquire(self, user: object, *, rewind: bool = False) -> None:
        """The IMU is on while it has a user. A recording plays from its start for the first, or on request."""
        with self._lock:
            if rewind or not self._users:
                self.started_ns = self.now_ns()
                self._forget(self.started_ns)
                self.imu.start(self.started_ns)
            self._users.add(user)

    def release(self, user: object) -> None:
        with self._lock:
            if self._users == {user}:
                self.imu.stop()
            self._users.discard(user)

    def samples(self, after_ns: int, until_ns: int) -> list[ImuSample]:
        with self._lock:
            if after_ns - self._kept_until_ns > _LONGEST_GAP_NS:
                self._forget(after_ns)
            if after_ns >= self._kept_after_ns:
                self._keep_until(until_ns)
                newer = takewhile(lambda sample: sample.timestamp_ns > after_ns, reversed(self._kept))
                samples = [sample for sample in newer if sample.timestamp_ns <= until_ns][::-1]
                while len(self._kept) > _KEPT_SAMPLES:
                    self._kept_after_ns = self._kept.popleft().timestamp_ns
                return samples
        return self.imu.samples(after_ns, until_ns)

    def _keep_until(self, until_ns: int) -> None:
        if until_ns > self._kept_until_ns:
            self._kept.extend(self.imu.samples(self._kept_until_ns, until_ns))
            self._kept_until_ns = until_ns

    def _forget(self, until_ns: int) -> None:
        self._kept.clear()
        self._kept_after_ns = self._kept_until_ns = until_ns
