"""Estimates a master's time from the messages exchanged with it.

Everything is measured against the host's monotonic clock, which we do not steer. So the estimate is no part of a
feedback loop, and cannot ring or wind up.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import median

from gvsp_server.gige.clock import Course

MAX_DRIFT = 1e-3
"""A quartz is ten times better, but an NTP client may pull either host's clock by half of this."""
_SYNCS_FOR_DRIFT, _SYNCS_FOR_PHASE, _FEWEST_SYNCS = 32, 8, 4
_DELAYS, _FEWEST_DELAYS = 16, 3
_LONGEST_DELAY_NS = 1_000_000_000
_STRAY_NS = 10_000_000
_STRAYS_OF_A_JUMP = 4


@dataclass(frozen=True)
class Passage:
    """One message's way between the two clocks, in either direction."""

    monotonic_ns: int
    master_ns: int


class Estimator:
    def __init__(self) -> None:
        self._syncs: deque[Passage] = deque(maxlen=_SYNCS_FOR_DRIFT)
        self._delays_ns: deque[int] = deque(maxlen=_DELAYS)
        self._strays = 0
        self._as_heard: Course | None = None
        """The master's time as it arrives here: late by the path delay."""

    @property
    def needs_syncs(self) -> bool:
        """Until the drift is known, it would be mistaken for delay."""
        return self._as_heard is None

    @property
    def has_jumped(self) -> bool:
        """Whether the master's clock was set, which makes all that was measured worthless."""
        return self._strays >= _STRAYS_OF_A_JUMP

    @property
    def path_delay_ns(self) -> int:
        return _lucky(self._delays_ns) if self._delays_ns else 0

    @property
    def master_course(self) -> Course | None:
        if self._as_heard is None or len(self._delays_ns) < _FEWEST_DELAYS or self._strays:
            return None
        return replace(self._as_heard, reading_ns=self._as_heard.reading_ns + self.path_delay_ns)

    def add_sync(self, sync: Passage) -> None:
        if self._syncs and sync.monotonic_ns <= self._syncs[-1].monotonic_ns:
            return
        if self._as_heard and abs(_lateness_ns(sync, self._as_heard)) > _STRAY_NS:
            self._strays += 1
            return
        self._strays = 0
        self._syncs.append(sync)
        if len(self._syncs) >= _FEWEST_SYNCS:
            self._as_heard = _fit(list(self._syncs))

    def add_delay_request(self, request: Passage) -> None:
        if self._as_heard and not self._strays:
            round_trip_ns = request.master_ns - self._as_heard.at(request.monotonic_ns)
            if abs(round_trip_ns) < _LONGEST_DELAY_NS:
                self._delays_ns.append(round_trip_ns // 2)


def _fit(syncs: list[Passage]) -> Course:
    # The pairs span a quarter of the window: long enough to drown jitter, yet most do not straddle any one upset.
    pairs = zip(syncs, syncs[len(syncs) // 4 :], strict=False)
    rate = median((new.master_ns - old.master_ns) / (new.monotonic_ns - old.monotonic_ns) for old, new in pairs)
    through_last = Course(syncs[-1].monotonic_ns, syncs[-1].master_ns, min(max(rate - 1, -MAX_DRIFT), MAX_DRIFT))
    lateness_ns = _lucky(_lateness_ns(sync, through_last) for sync in syncs[-_SYNCS_FOR_PHASE:])
    return replace(through_last, reading_ns=through_last.reading_ns - lateness_ns)


def _lateness_ns(sync: Passage, course: Course) -> int:
    return course.at(sync.monotonic_ns) - sync.master_ns


def _lucky(delays_ns: Iterable[int]) -> int:
    """The lower quartile. Queues only ever add delay, so the quick messages are right; the quickest may be a fluke."""
    ordered = sorted(delays_ns)
    return ordered[max(len(ordered) // 4, 1) if len(ordered) > 2 else 0]
