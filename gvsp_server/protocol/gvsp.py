"""The GigE Vision stream protocol. A block is a leader (packet 0), data packets 1 to N, and a trailer."""

from dataclasses import dataclass
from enum import IntEnum, IntFlag
from functools import cache

import numpy as np
from construct import ExprAdapter, Int8ub, Int16ub, Int24ub, Int32ub, Int64ub, Padding, Struct
from numpy.typing import NDArray

from gvsp_server.protocol.layout import Packed

IP_AND_UDP_BYTES = 28
"""A packet size counts these headers too."""
CHUNKS_APPENDED = 0x4000
"""Added to a payload type."""
_EXTENDED_BIT = 0x80


class PacketFormat(IntEnum):
    LEADER = 1
    TRAILER = 2
    DATA = 3
    ALL_IN = 4
    H264_DATA = 5
    ZONE_DATA = 6
    PART_DATA = 7
    GENDC_DATA = 8


class PayloadType(IntEnum):
    IMAGE = 0x0001
    RAW_DATA = 0x0002
    FILE = 0x0003
    CHUNK_DATA = 0x0004
    EXTENDED_CHUNK_DATA = 0x0005
    JPEG = 0x0006
    JPEG_2000 = 0x0007
    H264 = 0x0008
    MULTI_ZONE = 0x0009
    MULTI_PART = 0x000A
    GENDC = 0x000B
    IMAGE_WITH_CHUNKS = 0x4001
    MULTI_PART_WITH_CHUNKS = 0x400A


class PacketFlag(IntFlag):
    """Only extended headers have room for these."""

    RESENT = 0x1
    PREVIOUS_BLOCK_DROPPED = 0x2


@dataclass(frozen=True)
class Header(Packed):
    """With standard ids: 16 bits for the block and 24 for the packet."""

    status: int
    block_id: int
    format: int
    packet_id: int

    BYTES = 8
    MAX_BLOCK_ID = 0xFFFF
    PACKET_ID_BYTES = 3
    LAYOUT = Struct("status" / Int16ub, "block_id" / Int16ub, "format" / Int8ub, "packet_id" / Int24ub)

    def for_packets(self, count: int) -> NDArray[np.uint8]:
        """This header with `count` successive packet ids, a row each. Building them one by one is too slow."""
        rows = np.tile(np.frombuffer(self.build(), np.uint8), (count, 1))
        ids = np.arange(self.packet_id, self.packet_id + count, dtype=">u4").view(np.uint8).reshape(count, 4)
        rows[:, -self.PACKET_ID_BYTES :] = ids[:, -self.PACKET_ID_BYTES :]
        return rows


@dataclass(frozen=True)
class ExtendedHeader(Header):
    """With extended ids: 64 bits for the block and 32 for the packet."""

    flags: int = 0
    part_count: int = 0
    """In the leader of a multi-part block."""

    BYTES = 20
    MAX_BLOCK_ID = 0xFFFF_FFFF_FFFF_FFFF
    PACKET_ID_BYTES = 4
    LAYOUT = Struct(
        "status" / Int16ub,
        "flags" / Int16ub,
        "format" / ExprAdapter(Int8ub, lambda byte, _: byte & ~_EXTENDED_BIT, lambda kind, _: kind | _EXTENDED_BIT),
        Padding(2),
        "part_count" / Int8ub,
        "block_id" / Int64ub,
        "packet_id" / Int32ub,
    )


def parse_header(packet: bytes | memoryview) -> Header:
    """Either kind; the body starts at the result's `BYTES`."""
    is_extended = len(packet) > 4 and packet[4] & _EXTENDED_BIT
    return (ExtendedHeader if is_extended else Header).parse(packet)


def next_block_id(block_id: int, header: type[Header]) -> int:
    """Zero belongs to the test packet, so the highest id is followed by 1."""
    return block_id % header.MAX_BLOCK_ID + 1


def data_bytes_per_packet(packet_size: int, header: type[Header]) -> int:
    return packet_size - IP_AND_UDP_BYTES - header.BYTES


@dataclass(frozen=True)
class Leader(Packed):
    """What the leaders of all payload types begin with."""

    payload_type: int
    timestamp: int

    LAYOUT = Struct(Padding(2), "payload_type" / Int16ub, "timestamp" / Int64ub)


@dataclass(frozen=True)
class ImageLeader(Leader):
    pixel_format: int
    width: int
    height: int
    offset_x: int = 0
    offset_y: int = 0
    padding_x: int = 0
    padding_y: int = 0

    LAYOUT = Leader.LAYOUT + Struct(
        "pixel_format" / Int32ub,
        "width" / Int32ub,
        "height" / Int32ub,
        "offset_x" / Int32ub,
        "offset_y" / Int32ub,
        "padding_x" / Int16ub,
        "padding_y" / Int16ub,
    )


@dataclass(frozen=True)
class ImageTrailer(Packed):
    payload_type: int
    rows_sent: int

    LAYOUT = Struct(Padding(2), "payload_type" / Int16ub, "rows_sent" / Int32ub)


@dataclass(frozen=True)
class ChunkTrailer(Packed):
    """Ends the trailer of a block that has chunks."""

    chunk_payload_bytes: int
    layout_id: int

    LAYOUT = Struct("chunk_payload_bytes" / Int32ub, "layout_id" / Int32ub)


@dataclass(frozen=True)
class ChunkTag(Packed):
    """Comes after its chunk's data, so that a parser walks from the end of the payload to its start."""

    chunk_id: int
    size: int

    LAYOUT = Struct("chunk_id" / Int32ub, "size" / Int32ub)


def build_test_packet(packet_size: int) -> bytes:
    """What a client asks for to learn whether the path carries packets of this size."""
    count = data_bytes_per_packet(packet_size, Header)
    return bytes(Header.BYTES) + _test_data(-(-count // 4096) * 4096)[:count]


@cache
def _test_data(count: int) -> bytes:
    """The standard's 16-bit linear feedback shift register."""
    data, state = bytearray(), 0xFFFF
    for _ in range(count):
        data.append(state & 0xFF)
        state = (state >> 1) ^ (0x8016 if state & 1 else 0)
    return bytes(data)
