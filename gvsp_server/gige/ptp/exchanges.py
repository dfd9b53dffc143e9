"""Pairs up the messages that time one passage: Sync with Follow_Up, and Delay_Req with Delay_Resp (11.3)."""

from random import Random

from gvsp_server.gige.clock import LATEST_START_NS
from gvsp_server.gige.ptp.estimator import Passage
from gvsp_server.gige.ptp.masters import interval_ns
from gvsp_server.protocol import ptp
from gvsp_server.protocol.ptp import DelayResponse, Flag, Header, Origin, PortIdentity


class Syncs:
    """The two halves come to different sockets, so either may be read first."""

    def __init__(self) -> None:
        self._sync: tuple[Header, int] | None = None
        self._follow_up: tuple[Header, int] | None = None

    def sync(self, header: Header, origin: Origin, arrived_ns: int) -> Passage | None:
        if not header.flags & Flag.TWO_STEP:
            return _passage(arrived_ns, origin.sent_ns + header.correction_ns)
        self._sync = header, arrived_ns
        return self._pair()

    def follow_up(self, header: Header, origin: Origin) -> Passage | None:
        self._follow_up = header, origin.sent_ns
        return self._pair()

    def _pair(self) -> Passage | None:
        if not self._sync or not self._follow_up:
            return None
        (sync, arrived_ns), (follow_up, sent_ns) = self._sync, self._follow_up
        if sync.sequence_id != follow_up.sequence_id:
            return None
        self._sync = self._follow_up = None
        return _passage(arrived_ns, sent_ns + sync.correction_ns + follow_up.correction_ns)


class DelayRequests:
    """Only the latest request is waited for."""

    def __init__(self, identity: PortIdentity, random: Random) -> None:
        self._identity, self._random = identity, random
        self._sequence_id = 0
        self._sent_ns: int | None = None
        self._mean_interval_ns = ptp.SECOND_NS
        self.due_ns = 0

    def send(self, now_ns: int) -> bytes:
        self._sequence_id = (self._sequence_id + 1) & 0xFFFF
        self._sent_ns = now_ns
        self._schedule(now_ns)
        return ptp.delay_request(self._identity, self._sequence_id)

    def departed(self, at_ns: int) -> None:
        if self._sent_ns is not None:
            self._sent_ns = max(self._sent_ns, at_ns)  # an earlier time is that of an earlier request

    def answer(self, header: Header, response: DelayResponse) -> Passage | None:
        if self._sent_ns is None or (response.requester, header.sequence_id) != (self._identity, self._sequence_id):
            return None
        sent_ns, self._sent_ns = self._sent_ns, None
        if header.log_interval != ptp.NO_INTERVAL and interval_ns(header) != self._mean_interval_ns:
            self._mean_interval_ns = interval_ns(header)
            self._schedule(sent_ns)
        return _passage(sent_ns, response.received_ns - header.correction_ns)

    def _schedule(self, after_ns: int) -> None:
        """At random, so that slaves which started together do not ask together (9.5.11.2)."""
        self.due_ns = after_ns + self._random.randint(1, 2 * self._mean_interval_ns)


def _passage(monotonic_ns: int, master_ns: int) -> Passage | None:
    """PTP counts further than a GigE Vision timestamp can."""
    return Passage(monotonic_ns, master_ns) if 0 <= master_ns <= LATEST_START_NS else None
