"""The slave's logic: datagrams and times go in, datagrams and a deadline come out, and the clock is steered."""

import logging
from collections import deque
from random import Random
from statistics import fmean, pstdev

from gvsp_server.gige.clock import Clock
from gvsp_server.gige.ptp.estimator import Estimator, Passage
from gvsp_server.gige.ptp.exchanges import DelayRequests, Syncs
from gvsp_server.gige.ptp.masters import ForeignMasters, Master, interval_ns
from gvsp_server.gige.ptp.servo import LOCKED_NS, steer
from gvsp_server.gige.ptp.states import RECENT_OFFSETS, TRANSITIONS, DataSet, Event, ServoStatus
from gvsp_server.gige.throttled_log import ThrottledLog
from gvsp_server.protocol import ptp
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.ptp import Announce, DelayResponse, Header, Kind, Origin, PortIdentity, PortState

log = logging.getLogger(__name__)

DOMAIN = 0
_SYNC_TIMEOUT_INTERVALS = 16
"""The standard has no such timeout, and so lets a port claim SLAVE of a master that only announces."""


class Port:
    def __init__(self, identity: PortIdentity, clock: Clock, random: Random) -> None:
        self.state = PortState.LISTENING
        self._identity, self._clock = identity, clock
        self._log = ThrottledLog(log)
        self._masters = ForeignMasters()
        self._master: Master | None = None
        self._requests = DelayRequests(identity, random)
        self._sync_interval_ns = ptp.SECOND_NS
        self._sync_timeout_ns: int | None = None
        self._fresh_sync: Passage | None = None
        self._syncs, self._estimator = Syncs(), Estimator()
        self._servo = ServoStatus.UNKNOWN
        self._offsets_ns: deque[int] = deque(maxlen=RECENT_OFFSETS)

    @property
    def data_set(self) -> DataSet:
        if not self._master:
            return DataSet(self.state, self._servo)
        offsets_ns = self._offsets_ns or [0]
        return DataSet(
            self.state,
            self._servo,
            offset_ns=offsets_ns[-1],
            path_delay_ns=self._estimator.path_delay_ns,
            parent=self._master.identity.clock,
            grandmaster=self._master.announce.grandmaster,
            master_ip=self._master.ip,
            offset_mean_ns=round(fmean(offsets_ns)),
            offset_deviation_ns=round(pstdev(offsets_ns)),
        )

    @property
    def deadline_ns(self) -> int | None:
        """When to `poll` at the latest. It is also due after each `receive`, or batch of them."""
        if not self._master:
            return None
        request_ns = None if self._estimator.needs_syncs else self._requests.due_ns
        return min(at for at in (self._master.timeout_ns, self._sync_timeout_ns, request_ns) if at is not None)

    def receive(self, data: bytes, arrived_ns: int, sender_ip: str) -> None:
        try:
            header, body = ptp.split(data)
            if header.domain == DOMAIN and header.source.clock != self._identity.clock:
                self._dispatch(header, body, arrived_ns, sender_ip)
        except MalformedPacketError as error:
            log.debug("ignored a PTP message: %s", error)

    def poll(self, now_ns: int) -> bytes | None:
        """Acts on what was received and on timeouts. Returns a datagram if one is due at the event port."""
        self._choose_master(now_ns)
        if self._estimator.has_jumped or (self._sync_timeout_ns is not None and now_ns >= self._sync_timeout_ns):
            self._on(Event.SYNCHRONIZATION_FAULT)
        if self._fresh_sync:
            self._steer(self._fresh_sync, now_ns)
            self._fresh_sync = None
        if self._estimator.needs_syncs or now_ns < self._requests.due_ns:
            return None
        return self._requests.send(now_ns)

    def departed(self, at_ns: int) -> None:
        """When the last datagram really left. Without this, it left at the time of its `poll`."""
        self._requests.departed(at_ns)

    def _dispatch(self, header: Header, body: bytes, arrived_ns: int, sender_ip: str) -> None:
        if header.kind == Kind.ANNOUNCE:
            self._masters.hear(header, Announce.parse(body), arrived_ns, sender_ip)
            self._choose_master(arrived_ns)
        elif self._master and header.source == self._master.identity:
            match header.kind:
                case Kind.SYNC:
                    self._sync_interval_ns = interval_ns(header)
                    self._measure(self._syncs.sync(header, Origin.parse(body), arrived_ns))
                case Kind.FOLLOW_UP:
                    self._measure(self._syncs.follow_up(header, Origin.parse(body)))
                case Kind.DELAY_RESP:
                    if request := self._requests.answer(header, DelayResponse.parse(body)):
                        self._estimator.add_delay_request(request)

    def _choose_master(self, now_ns: int) -> None:
        before, self._master = self._master, self._masters.best(now_ns)
        if self._master and (not before or before.identity != self._master.identity):
            self._on(Event.NEW_MASTER)
        elif before and not self._master:
            self._on(Event.NO_MASTER)

    def _measure(self, sync: Passage | None) -> None:
        if sync:
            self._sync_timeout_ns = sync.monotonic_ns + _SYNC_TIMEOUT_INTERVALS * self._sync_interval_ns
            self._estimator.add_sync(sync)
            self._fresh_sync = sync

    def _steer(self, sync: Passage, now_ns: int) -> None:
        if master_course := self._estimator.master_course:
            is_calibrating = self.state is PortState.UNCALIBRATED
            is_locked = abs(steer(self._clock, master_course, now_ns, may_step=is_calibrating)) < LOCKED_NS
            self._offsets_ns.append(self._clock.at(sync.monotonic_ns) - sync.master_ns - self._estimator.path_delay_ns)
            self._servo = ServoStatus.LOCKED if is_locked else ServoStatus.ADJUSTING
            if is_calibrating and is_locked:
                self._on(Event.CALIBRATED)

    def _on(self, event: Event) -> None:
        self.state = TRANSITIONS[self.state, event]
        self._clock.is_disciplined = self.state is not PortState.LISTENING
        if event is not Event.CALIBRATED:
            self._forget_measurements()
        master = f", master {self._master.identity}" if self._master else ""
        self._log.info("PTP is %s: %s%s", self.state.name, event.name.lower().replace("_", " "), master)

    def _forget_measurements(self) -> None:
        """The clock keeps its course, and with it the drift that it has learnt."""
        self._syncs, self._estimator = Syncs(), Estimator()
        self._sync_timeout_ns = self._fresh_sync = None
        self._offsets_ns.clear()
        if self._servo is not ServoStatus.UNKNOWN:
            self._servo = ServoStatus.HOLDOVER
