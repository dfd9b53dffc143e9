"""PTP: a port hears any datagrams, between stretches of a sound master whose clock and messages the input sets.

The port never spins, and the device's clock stays within a GigE Vision timestamp, and goes back only by a step.
"""

import struct
from collections.abc import Iterator
from random import Random

from gvsp_server.gige.clock import Clock, Course
from gvsp_server.gige.ptp.port import Port
from gvsp_server.protocol import ptp
from gvsp_server.protocol.ptp import SECOND_NS, Announce, DelayResponse, Kind, PortIdentity
from tools.fuzz.script import Script, piece

COVERS = (
    "gvsp_server.protocol.ptp",
    *(f"gvsp_server.gige.ptp.{name}" for name in ("port", "masters", "exchanges", "estimator", "servo")),
)
_SLAVE, _EPOCH_NS, _MAX_STEPS = PortIdentity(0xAA, 1), 1_800_000_000 * SECOND_NS, 48
_WAITS_NS = (SECOND_NS // 8, 0, 1, 10**6, SECOND_NS, 20 * SECOND_NS, 10**6 * SECOND_NS)
_HEADER = struct.Struct(">BBH2xHq4xQHHxb")
_ANNOUNCE = Announce(37, 128, 248, 0xFE, 0xFFFF, 128, 1, 0, 0xA0).build()
_ROUND, _DATAGRAM, _JUMP, _CHANGE, _CROWD = _STEPS = range(5)


def _message(kind: int, body: bytes, source: int = 1, number: int = 0, **fields: int) -> bytes:
    """Packed by hand, which is many times faster."""
    middle = fields.get("flags", 0), fields.get("correction_ns", 0) << 16, source, 1, number
    return _HEADER.pack(kind, ptp.VERSION, _HEADER.size + len(body), *middle, fields.get("log_interval", 0)) + body


def _timestamp(time_ns: int) -> bytes:
    return (time_ns // SECOND_NS).to_bytes(6) + (time_ns % SECOND_NS).to_bytes(4)


def seeds() -> Iterator[bytes]:
    settled = bytes([_ROUND, 0]) * 14
    bodies = {Kind.ANNOUNCE: _ANNOUNCE, Kind.DELAY_RESP: DelayResponse(_EPOCH_NS, _SLAVE).build()}
    datagrams = (bytes([_DATAGRAM, 0]) + piece(_message(kind, bodies.get(kind, bytes(10)))) for kind in Kind)
    yield settled + b"".join(datagrams)
    yield settled + bytes([_JUMP, 0]) + (1 << 62).to_bytes(8) + settled
    yield bytes([_CROWD, 0, _CHANGE, 0, 2, 2, 0, 0xFD]) + bytes(6) + settled + bytes([_ROUND, 5])


def run(data: bytes) -> None:
    script, network = Script(data), _Network()
    for _ in range(_MAX_STEPS):
        if script:
            network.play(script)


class _Network:
    def __init__(self) -> None:
        self._clock, self._now_ns, self._number = Clock(), SECOND_NS, 0
        self._clock.course = Course(0, _EPOCH_NS + SECOND_NS)
        self._clock.on_step.append(lambda: setattr(self, "_reading_ns", 0))
        self._port = Port(_SLAVE, self._clock, Random(0))
        self._reading_ns, self._offset_ns = 0, _EPOCH_NS
        self._fields = {"source": 1, "log_interval": -3}

    def play(self, script: Script) -> None:
        step = script.choose(_STEPS)
        self._now_ns += script.choose(_WAITS_NS)
        self._number += 1
        if step == _ROUND:
            self._hear(Kind.ANNOUNCE, _ANNOUNCE)
            for kind in (Kind.SYNC, Kind.FOLLOW_UP):
                self._hear(kind, _timestamp(self._now_ns + self._offset_ns))
        elif step == _DATAGRAM:
            self._port.receive(script.piece(), self._now_ns, "10.77.0.9")
        elif step == _JUMP:
            self._offset_ns = max((self._offset_ns ^ script.number(8)) - self._now_ns, -self._now_ns)
        elif step == _CHANGE:
            self._fields = {"source": script.number(), "flags": script.number(2), "log_interval": _signed(script, 1)}
            self._fields["correction_ns"] = _signed(script, 6)
        else:
            for source in range(20):
                self._port.receive(_message(Kind.ANNOUNCE, _ANNOUNCE, source, self._number), self._now_ns, "10.77.0.9")
        self._poll()

    def _hear(self, kind: Kind, body: bytes, number: int | None = None) -> None:
        message = _message(kind, body, number=self._number if number is None else number, **self._fields)
        self._port.receive(message, self._now_ns, "10.77.0.1")

    def _poll(self) -> None:
        if request := self._port.poll(self._now_ns):
            self._port.departed(self._now_ns)
            answer = DelayResponse(self._now_ns + self._offset_ns, _SLAVE).build()
            self._hear(Kind.DELAY_RESP, answer, ptp.split(request)[0].sequence_id)
            self._port.poll(self._now_ns)
        deadline_ns, reading_ns = self._port.deadline_ns, self._clock.at(self._now_ns)
        assert deadline_ns is None or deadline_ns > self._now_ns
        assert self._reading_ns - 1 <= reading_ns < 1 << 63
        self._reading_ns = reading_ns
        told = self._port.data_set
        assert all(abs(value) < 1 << 63 for value in (told.offset_ns, told.path_delay_ns, told.offset_deviation_ns))


def _signed(script: Script, size: int) -> int:
    return int.from_bytes(script.take(size), signed=True)
