"""Keeps the device's clock at the time of the NTP servers that the user has named. It never asks any other."""

import logging
import secrets
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from gvsp_server.errors import UserError
from gvsp_server.gige.clock import Clock, Course
from gvsp_server.gige.device import Device
from gvsp_server.gige.ptp.servo import steer
from gvsp_server.health import Health
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.ntp import PORT, Message, since_1970_ns

log = logging.getLogger(__name__)

POLL_S, RETRY_S = 64.0, 4.0
PATIENCE_S = 1.0
_STEP_NS = 128_000_000
"""Once synchronised, a smaller offset is slewed away, so that the network's jitter never turns timestamps back."""

_MAX_DATAGRAM_BYTES = 1500


@dataclass(frozen=True)
class Reading:
    """What a server's clock read at an instant of the host's monotonic clock."""

    monotonic_ns: int
    time_ns: int
    accuracy_ns: int
    """The most by which that can be off from the server's own source."""

    @classmethod
    def of(cls, reply: Message, sent_ns: int, arrived_ns: int) -> "Reading":
        received_ns, answered_ns = since_1970_ns(reply.receive), since_1970_ns(reply.transmit)
        round_trip_ns = max(arrived_ns - sent_ns - (answered_ns - received_ns), 0)
        accuracy_ns = (round_trip_ns + reply.root_delay_ns) // 2 + reply.root_dispersion_ns
        return cls((sent_ns + arrived_ns) // 2, (received_ns + answered_ns) // 2, accuracy_ns)


@dataclass(frozen=True)
class Synchronisation:
    server: str
    offset_ns: int
    """How far the device's clock was ahead at the last poll."""
    accuracy_ns: int


_Outcome = tuple[str, Reading] | Exception | None
"""Of a poll: a server with its time, why there is none, or None during a pause."""


class Ntp:
    """It has a thread only while it has servers, and pauses while PTP steers the clock."""

    def __init__(self, device: Device, is_connected: Callable[[], bool]) -> None:
        self._device, self._is_connected = device, is_connected
        self.health = Health("NTP", log, shortest_pause_s=RETRY_S, longest_pause_s=POLL_S, mishap_level=logging.WARNING)
        self._last: Synchronisation | None = None
        self._stopped = threading.Event()
        self._steering = threading.Lock()

    @property
    def _clock(self) -> Clock:
        return self._device.clock

    @property
    def synchronisation(self) -> Synchronisation | None:
        """None unless the last poll has set the clock, and PTP has not taken over since."""
        return None if self._clock.is_disciplined else self._last

    def follow(self, servers: Sequence[str], device: Device) -> None:
        """The first that answers counts. Does not wait for the network. Without any, the clock runs on by itself."""
        with self._steering:
            self._stopped.set()
            self._device, self._stopped, self._last = device, threading.Event(), None
            self.health.dismiss()
            if servers:
                threading.Thread(target=self._keep_time, args=[servers, self._stopped], name="ntp", daemon=True).start()

    def close(self) -> None:
        self.follow((), self._device)

    def _keep_time(self, servers: Sequence[str], stopped: threading.Event) -> None:
        outcome: _Outcome
        while not stopped.is_set():
            try:
                outcome = None if self._clock.is_disciplined else self._ask_in_turn(servers)
            except Exception as error:
                outcome = error
            with self._steering:
                if not stopped.is_set():
                    self._take(outcome)
            stopped.wait(self.health.pause_s or POLL_S)

    def _ask_in_turn(self, servers: Sequence[str]) -> tuple[str, Reading]:
        if not self._is_connected():
            raise UserError("NTP gets no time, as the cable is pulled")
        problems = []
        for server in servers:
            try:
                return server, _ask(server, str(self._device.interface.address.ip))
            except OSError as error:
                problems.append(f"{server}: {error.strerror or error}")
        raise UserError(f"NTP gets no time from {'; '.join(problems)}")

    def _take(self, outcome: _Outcome) -> None:
        try:
            if isinstance(outcome, Exception):
                raise outcome
            self._last = self._steer(*outcome) if outcome and not self._clock.is_disciplined else None
        except Exception as error:
            self._last = None
            self.health.fail(error)
        else:
            self.health.recover()

    def _steer(self, server: str, reading: Reading) -> Synchronisation:
        theirs = Course(reading.monotonic_ns, reading.time_ns, self._clock.course.drift)
        offset_ns = self._clock.at(reading.monotonic_ns) - reading.time_ns
        if self._last is None or abs(offset_ns) > _STEP_NS:
            log.info("NTP steps the device's clock by %+.6f s, to the time of %s", -offset_ns / 1e9, server)
            self._clock.step(theirs)
        else:
            steer(self._clock, theirs, time.monotonic_ns(), may_step=False)
        return Synchronisation(server, offset_ns, reading.accuracy_ns)


def _ask(server: str, own_address: str) -> Reading:
    """Raises `OSError` with the cause."""
    request = Message(transmit=secrets.randbits(64))  # no time, but something that only the server has seen
    datagram = request.build()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.bind((own_address, 0))
        udp.connect((server, PORT))
        sent_ns = time.monotonic_ns()
        udp.send(datagram)
        while (left_s := PATIENCE_S - (time.monotonic_ns() - sent_ns) / 1e9) > 0:
            udp.settimeout(left_s)
            with suppress(MalformedPacketError, TimeoutError):
                data, arrived_ns = udp.recv(_MAX_DATAGRAM_BYTES), time.monotonic_ns()
                if (reply := Message.parse(data)).answers(request):
                    if not reply.has_time:
                        raise OSError("it is not synchronised, or refuses")
                    return Reading.of(reply, sent_ns, arrived_ns)
    raise OSError("it does not answer")
