"""Every wait of a check passes through here, so that a check ends on time, and never in the middle of cleaning up."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

TICK_S = 0.02


class StoppedError(Exception):
    """The user has had enough."""


class OvertimeError(Exception):
    """The device keeps the check waiting."""


class Watch:
    def __init__(self) -> None:
        self.is_stop_requested = False
        self.on_tick: Callable[[], None] = lambda: None
        self._deadline_s = math.inf
        self._may_stop = True

    def request_stop(self) -> None:
        """Safe in a signal handler, and from any thread."""
        self.is_stop_requested = True

    @contextmanager
    def limited(self, duration_s: float, *, may_stop: bool = True) -> Iterator[None]:
        before = self._deadline_s, self._may_stop
        self._deadline_s, self._may_stop = time.monotonic() + duration_s, may_stop
        try:
            yield
        finally:
            self._deadline_s, self._may_stop = before

    def tick(self) -> None:
        if self.is_stop_requested and self._may_stop:
            raise StoppedError
        if time.monotonic() > self._deadline_s:
            raise OvertimeError("the device took too long")
        self.on_tick()

    def slices(self, duration_s: float) -> Iterator[float]:
        """How long to wait next, until the time is up. The last is zero, for a look at what came meanwhile."""
        end_s = time.monotonic() + duration_s
        while (left_s := end_s - time.monotonic()) > 0:
            self.tick()
            yield min(left_s, TICK_S)
        yield 0.0

    def sleep(self, duration_s: float) -> None:
        for slice_s in self.slices(duration_s):
            time.sleep(slice_s)

    def wait_until(self, condition: Callable[[], object], timeout_s: float) -> bool:
        for slice_s in self.slices(timeout_s):
            if condition():
                return True
            time.sleep(slice_s)
        return False
