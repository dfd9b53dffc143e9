"""The GigE Vision control protocol: two headers, and the payload of each command and acknowledge."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, IntFlag
from ipaddress import IPv4Address
from typing import Any, Self

from construct import (
    Const,
    Default,
    GreedyBytes,
    GreedyRange,
    Int8ub,
    Int16ub,
    Int24ub,
    Int32ub,
    Int64ub,
    Padding,
    Struct,
    Terminated,
)

from gvsp_server.protocol.layout import IP_ADDRESS, MAC_ADDRESS, MalformedPacketError, Packed, sequence_of, text_field

PORT = 3956
HEADER_BYTES = 8
MAX_PAYLOAD_BYTES = 540
"""What is left of the 576-byte IP datagram that every host must accept."""
MAX_MEMORY_BYTES = MAX_PAYLOAD_BYTES - 4
"""Of one READMEM or WRITEMEM."""

_ADDRESSES = (
    Padding(12),
    "address" / IP_ADDRESS,
    Padding(12),
    "netmask" / IP_ADDRESS,
    Padding(12),
    "gateway" / IP_ADDRESS,
)


class Code(IntEnum):
    """A command's acknowledge has the next number."""

    DISCOVERY = 0x0002
    FORCEIP = 0x0004
    PACKETRESEND = 0x0040
    READREG = 0x0080
    WRITEREG = 0x0082
    READMEM = 0x0084
    WRITEMEM = 0x0086
    PENDING_ACK = 0x0089
    EVENT = 0x00C0
    EVENTDATA = 0x00C2
    ACTION = 0x0100


class Flag(IntFlag):
    ACK_WANTED = 0x01
    MAY_BROADCAST = 0x10  # DISCOVERY and FORCEIP
    EXTENDED_IDS = 0x10  # PACKETRESEND and events
    SCHEDULED = 0x80  # ACTION


def next_request_id(request_id: int) -> int:
    """Zero is no valid id, so 65535 is followed by 1."""
    return request_id % 0xFFFF + 1


@dataclass(frozen=True)
class CommandHeader(Packed):
    """Parsed apart from the payload, so that a command with a wrong length can still be refused by its id."""

    flags: int
    code: int
    length: int
    request_id: int

    LAYOUT = Struct(Const(b"\x42"), "flags" / Int8ub, "code" / Int16ub, "length" / Int16ub, "request_id" / Int16ub)


@dataclass(frozen=True)
class AckHeader(Packed):
    status: int
    code: int
    length: int
    request_id: int

    LAYOUT = Struct("status" / Int16ub, "code" / Int16ub, "length" / Int16ub, "request_id" / Int16ub)


def build_command(code: int, request_id: int, payload: bytes = b"", flags: int = Flag.ACK_WANTED) -> bytes:
    return CommandHeader(flags, code, len(payload), request_id).build() + payload


def build_ack(command: CommandHeader, status: int, payload: bytes = b"") -> bytes:
    return AckHeader(status, (command.code + 1) & 0xFFFF, len(payload), command.request_id).build() + payload


@dataclass(frozen=True)
class DiscoveryAck(Packed):
    """A copy of the first 248 bytes of the bootstrap registers."""

    version_major: int
    version_minor: int
    device_mode: int
    mac: str
    ip_capability: int
    ip_configuration: int
    address: IPv4Address
    netmask: IPv4Address
    gateway: IPv4Address
    vendor: str
    model: str
    device_version: str
    vendor_info: str
    serial: str
    user_name: str

    LAYOUT = Struct(
        "version_major" / Int16ub,
        "version_minor" / Int16ub,
        "device_mode" / Int32ub,
        Padding(2),
        "mac" / MAC_ADDRESS,
        "ip_capability" / Int32ub,
        "ip_configuration" / Int32ub,
        *_ADDRESSES,
        "vendor" / text_field(32),
        "model" / text_field(32),
        "device_version" / text_field(32),
        "vendor_info" / text_field(48),
        "serial" / text_field(16),
        "user_name" / text_field(16),
    )


@dataclass(frozen=True)
class Words(Packed):
    """The addresses of a READREG, or the values of its acknowledge."""

    words: tuple[int, ...]

    LAYOUT = Struct("words" / sequence_of(GreedyRange(Int32ub)), Terminated)

    @classmethod
    def parse(cls, data: bytes | memoryview) -> Self:
        return cls(tuple(word for (word,) in _items(">I", data, cls)))


@dataclass(frozen=True)
class WriteRegisters(Packed):
    writes: tuple[tuple[int, int], ...]
    """Pairs of address and value."""

    LAYOUT = Struct("writes" / sequence_of(GreedyRange(sequence_of(Int32ub[2]))), Terminated)

    @classmethod
    def parse(cls, data: bytes | memoryview) -> Self:
        return cls(tuple(_items(">II", data, cls)))


def _items(layout: str, data: bytes | memoryview, kind: type) -> Iterator[tuple[Any, ...]]:
    """What `GreedyRange` and `Terminated` give, ten times as fast: every heartbeat passes here."""
    if len(data) % struct.calcsize(layout):
        raise MalformedPacketError(f"{len(data)} bytes are no valid {kind.__name__}")
    return struct.iter_unpack(layout, data)


@dataclass(frozen=True)
class ReadMemory(Packed):
    address: int
    count: int

    LAYOUT = Struct("address" / Int32ub, Padding(2), "count" / Int16ub)


@dataclass(frozen=True)
class Memory(Packed):
    """A WRITEMEM, or the acknowledge of a READMEM."""

    address: int
    data: bytes

    LAYOUT = Struct("address" / Int32ub, "data" / GreedyBytes)


@dataclass(frozen=True)
class WriteAck(Packed):
    index: int
    """How many registers (WRITEREG) or bytes (WRITEMEM) were written."""

    LAYOUT = Struct(Padding(2), "index" / Int16ub)


@dataclass(frozen=True)
class PendingAck(Packed):
    time_to_completion_ms: int

    LAYOUT = Struct(Padding(2), "time_to_completion_ms" / Int16ub)


@dataclass(frozen=True)
class Resend(Packed):
    """Asks for a range of packets, both ends included. All ones as the last id means: through the trailer."""

    channel: int
    block_id: int
    first_packet_id: int
    last_packet_id: int

    LAYOUT = Struct(
        "channel" / Int16ub,
        "block_id" / Int16ub,
        Padding(1),
        "first_packet_id" / Int24ub,
        Padding(1),
        "last_packet_id" / Int24ub,
    )


@dataclass(frozen=True)
class ExtendedResend(Resend):
    """The form that `Flag.EXTENDED_IDS` announces."""

    LAYOUT = Struct(
        "channel" / Int16ub,
        Padding(2),
        "first_packet_id" / Int32ub,
        "last_packet_id" / Int32ub,
        "block_id" / Int64ub,
    )


def parse_resend(flags: int, payload: bytes) -> Resend:
    return (ExtendedResend if flags & Flag.EXTENDED_IDS else Resend).parse(payload)


@dataclass(frozen=True)
class ForceIp(Packed):
    """The address 0.0.0.0 makes the device configure its address as at start-up."""

    mac: str
    address: IPv4Address
    netmask: IPv4Address
    gateway: IPv4Address

    LAYOUT = Struct(
        Padding(2),
        "mac" / MAC_ADDRESS,
        *_ADDRESSES,
    )


@dataclass(frozen=True)
class Action(Packed):
    device_key: int
    group_key: int
    group_mask: int

    LAYOUT = Struct("device_key" / Int32ub, "group_key" / Int32ub, "group_mask" / Int32ub)


@dataclass(frozen=True)
class ScheduledAction(Action):
    """The form that `Flag.SCHEDULED` announces."""

    action_time: int

    LAYOUT = Action.LAYOUT + Struct("action_time" / Int64ub)


NO_CHANNEL = 0xFFFF


@dataclass(frozen=True)
class Event(Packed):
    """One item of an EVENT. It begins with its own size, which devices before version 2.1 leave at zero."""

    event_id: int
    timestamp: int
    channel: int = NO_CHANNEL
    block_id: int = 0

    LAYOUT = Struct(
        Default(Int16ub, 16), "event_id" / Int16ub, "channel" / Int16ub, "block_id" / Int16ub, "timestamp" / Int64ub
    )


@dataclass(frozen=True)
class ExtendedEvent(Event):
    """The form that `Flag.EXTENDED_IDS` announces."""

    LAYOUT = Struct(
        Default(Int16ub, 24),
        "event_id" / Int16ub,
        "channel" / Int16ub,
        Padding(2),
        "block_id" / Int64ub,
        "timestamp" / Int64ub,
    )
