"""The Precision Time Protocol, IEEE 1588-2008: the five messages of the end-to-end delay mechanism."""

from dataclasses import astuple, dataclass
from enum import IntEnum, IntFlag
from typing import Self

from construct import (
    BytesInteger,
    ExprAdapter,
    ExprValidator,
    Int8sb,
    Int8ub,
    Int16sb,
    Int16ub,
    Int32ub,
    Int64sb,
    Int64ub,
    Padding,
    Sequence,
    Struct,
)

from gvsp_server.protocol.layout import MalformedPacketError, Packed

GROUP = "224.0.1.129"
EVENT_PORT = 319
"""For the messages whose departure and arrival are timed: Sync and Delay_Req."""
GENERAL_PORT = 320
VERSION = 2
HEADER_BYTES = 34
NO_INTERVAL = 0x7F
SECOND_NS = 1_000_000_000


class Kind(IntEnum):
    SYNC = 0x0
    DELAY_REQ = 0x1
    FOLLOW_UP = 0x8
    DELAY_RESP = 0x9
    ANNOUNCE = 0xB


class Flag(IntFlag):
    ALTERNATE_MASTER = 0x0100
    TWO_STEP = 0x0200


class PortState(IntEnum):
    INITIALIZING = 1
    FAULTY = 2
    DISABLED = 3
    LISTENING = 4
    PRE_MASTER = 5
    MASTER = 6
    PASSIVE = 7
    UNCALIBRATED = 8
    SLAVE = 9


@dataclass(frozen=True, order=True)
class PortIdentity:
    clock: int
    port: int

    @classmethod
    def from_mac(cls, mac: str) -> Self:
        """The first port of the clock that is named after this address (7.5.2.2.2)."""
        octets = bytes.fromhex(mac.replace(":", ""))
        return cls(int.from_bytes(octets[:3] + b"\xff\xfe" + octets[3:]), 1)

    def __str__(self) -> str:
        """As linuxptp writes it."""
        digits = f"{self.clock:016x}"
        return f"{digits[:6]}.{digits[6:10]}.{digits[10:]}-{self.port}"


_PORT_IDENTITY = ExprAdapter(
    Sequence(Int64ub, Int16ub), lambda parts, _: PortIdentity(*parts), lambda identity, _: astuple(identity)
)
_TIMESTAMP = ExprAdapter(
    Sequence(BytesInteger(6), ExprValidator(Int32ub, lambda nanoseconds, _: nanoseconds < SECOND_NS)),
    lambda parts, _: parts[0] * SECOND_NS + parts[1],
    lambda time_ns, _: divmod(time_ns, SECOND_NS),
)
_WHOLE_NANOSECONDS = ExprAdapter(Int64sb, lambda scaled, _: scaled >> 16, lambda time_ns, _: time_ns << 16)
# The upper half is the transport's in the first byte, and the minor version of IEEE 1588-2019 in the second.
_LOW_NIBBLE = ExprAdapter(Int8ub, lambda byte, _: byte & 0xF, lambda nibble, _: nibble)


@dataclass(frozen=True, kw_only=True)
class Header(Packed):
    kind: int
    version: int = VERSION
    length: int
    domain: int = 0
    flags: int = 0
    correction_ns: int = 0
    """The time spent in transparent clocks on the way."""
    source: PortIdentity
    sequence_id: int
    control: int
    log_interval: int = NO_INTERVAL
    """Of seconds, to base 2. In a Delay_Resp it tells how often to ask."""

    LAYOUT = Struct(
        "kind" / _LOW_NIBBLE,
        "version" / _LOW_NIBBLE,
        "length" / Int16ub,
        "domain" / Int8ub,
        Padding(1),
        "flags" / Int16ub,
        "correction_ns" / _WHOLE_NANOSECONDS,
        Padding(4),
        "source" / _PORT_IDENTITY,
        "sequence_id" / Int16ub,
        "control" / Int8ub,
        "log_interval" / Int8sb,
    )


@dataclass(frozen=True)
class Origin(Packed):
    """The body of Sync, Follow_Up and Delay_Req."""

    sent_ns: int

    LAYOUT = Struct("sent_ns" / _TIMESTAMP)


@dataclass(frozen=True)
class DelayResponse(Packed):
    received_ns: int
    requester: PortIdentity

    LAYOUT = Struct("received_ns" / _TIMESTAMP, "requester" / _PORT_IDENTITY)


@dataclass(frozen=True)
class Announce(Packed):
    """Describes the grandmaster, the clock at the root of the sender's tree."""

    utc_offset_s: int
    priority_1: int
    clock_class: int
    accuracy: int
    variance: int
    priority_2: int
    grandmaster: int
    steps_removed: int
    time_source: int

    LAYOUT = Struct(
        Padding(10),  # a rough time, which may be left zero
        "utc_offset_s" / Int16sb,
        Padding(1),
        "priority_1" / Int8ub,
        "clock_class" / Int8ub,
        "accuracy" / Int8ub,
        "variance" / Int16ub,
        "priority_2" / Int8ub,
        "grandmaster" / Int64ub,
        "steps_removed" / Int16ub,
        "time_source" / Int8ub,
    )


def split(data: bytes) -> tuple[Header, bytes]:
    """The header, and the body without whatever pads the datagram."""
    header = Header.parse(data)
    if header.version != VERSION:
        raise MalformedPacketError(f"the message is of PTP version {header.version}, not {VERSION}")
    if not HEADER_BYTES <= header.length <= len(data):
        raise MalformedPacketError(f"a PTP message of {len(data)} bytes claims to have {header.length}")
    return header, data[HEADER_BYTES : header.length]


def delay_request(source: PortIdentity, sequence_id: int) -> bytes:
    body = Origin(0).build()  # nobody needs the time but its sender, and 11.3.2 allows zero
    length = HEADER_BYTES + len(body)
    return Header(kind=Kind.DELAY_REQ, length=length, source=source, sequence_id=sequence_id, control=1).build() + body
