"""Keeps a replay to the capture's pace, or a multiple of it."""

import time
from collections.abc import Iterator, Sequence

LONGEST_PAUSE_S = 10.0
"""In the capture's time. Longer than a heartbeat timeout, so that a lapse still happens."""
_SHORTEST_SLEEP_S = 0.0001


class Pace:
    def __init__(self, speed: float) -> None:
        """A speed of 0 never waits."""
        self._speed = speed
        self._start_s = 0.0
        self._latest_s: float | None = None
        self.recorded_s = 0.0
        """So far, with long pauses cut short."""

    def wait_for(self, time_s: float) -> None:
        """Takes the times of the capture's packets, one after the other. They may step back."""
        self._move_to(time_s)
        self._catch_up()

    def batches(self, times_s: Sequence[float]) -> Iterator[range]:
        """The same for several packets. Gives the indices of those that are due together, when they are."""
        start = 0
        for index, time_s in enumerate(times_s):
            self._move_to(time_s)
            if self._ahead_s > _SHORTEST_SLEEP_S:
                if start < index:
                    yield range(start, index)
                start = index
                self._catch_up()
        yield range(start, len(times_s))

    def _move_to(self, time_s: float) -> None:
        if self._latest_s is None:
            self._start_s, self._latest_s = time.monotonic(), time_s
        step_s = time_s - self._latest_s
        if step_s > 0 or step_s < -1:  # a little is a packet out of order, and more a clock that was set
            self._latest_s = time_s
        self.recorded_s += min(max(step_s, 0), LONGEST_PAUSE_S)

    def _catch_up(self) -> None:
        if (wait_s := self._ahead_s) > _SHORTEST_SLEEP_S:
            time.sleep(wait_s)

    @property
    def _ahead_s(self) -> float:
        return self.recorded_s / self._speed - self.elapsed_s if self._speed else 0.0

    @property
    def elapsed_s(self) -> float:
        return 0.0 if self._latest_s is None else time.monotonic() - self._start_s
