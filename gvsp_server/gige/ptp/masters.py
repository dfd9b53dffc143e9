"""Keeps track of the masters that announce themselves, and chooses the best (IEEE 1588-2008, 9.3)."""

from dataclasses import dataclass

from gvsp_server.protocol.ptp import SECOND_NS, Announce, Flag, Header, PortIdentity

CAPACITY = 16
_QUALIFYING_INTERVALS = 4
_TIMEOUT_INTERVALS = 3
_MAX_STEPS_REMOVED = 254
_LOG_INTERVALS = (-4, 5)


def interval_ns(header: Header) -> int:
    """Within limits, so that no master can make the port spin, or wait for ever."""
    shortest, longest = _LOG_INTERVALS
    return round(SECOND_NS * 2.0 ** min(max(header.log_interval, shortest), longest))


@dataclass(frozen=True)
class Master:
    header: Header
    announce: Announce
    ip: str
    heard_ns: int
    is_qualified: bool
    """Whether it was heard twice in a short time. A single Announce may be a stray."""

    @property
    def identity(self) -> PortIdentity:
        return self.header.source

    @property
    def timeout_ns(self) -> int:
        return self.heard_ns + _TIMEOUT_INTERVALS * interval_ns(self.header)

    @property
    def rank(self) -> tuple[int | PortIdentity, ...]:
        """The lowest wins: the better grandmaster, and then the shorter way to it (figures 27 and 28)."""
        its = self.announce
        quality = (its.clock_class, its.accuracy, its.variance)
        return (its.priority_1, *quality, its.priority_2, its.grandmaster, its.steps_removed, self.identity)

    def is_eligible(self, now_ns: int) -> bool:
        return self.is_qualified and now_ns < self.timeout_ns


class ForeignMasters:
    def __init__(self) -> None:
        self._masters: dict[PortIdentity, Master] = {}

    def __len__(self) -> int:
        return len(self._masters)

    def hear(self, header: Header, announce: Announce, now_ns: int, sender_ip: str) -> None:
        if header.flags & Flag.ALTERNATE_MASTER or announce.steps_removed > _MAX_STEPS_REMOVED:
            return
        before = self._masters.get(header.source)
        if before and before.header.sequence_id == header.sequence_id:
            return
        if not before and len(self) == CAPACITY:
            del self._masters[self._most_dispensable(now_ns).identity]
        is_qualified = before is not None and now_ns - before.heard_ns <= _QUALIFYING_INTERVALS * interval_ns(header)
        self._masters[header.source] = Master(header, announce, sender_ip, now_ns, is_qualified)

    def best(self, now_ns: int) -> Master | None:
        eligible = (master for master in self._masters.values() if master.is_eligible(now_ns))
        return min(eligible, key=lambda master: master.rank, default=None)

    def _most_dispensable(self, now_ns: int) -> Master:
        """A flood of strangers only pushes out strangers."""
        if idle := [master for master in self._masters.values() if not master.is_eligible(now_ns)]:
            return min(idle, key=lambda master: master.heard_ns)
        return max(self._masters.values(), key=lambda master: master.rank)
