"""The header of a stream packet, and how to tell a stream from other traffic without knowing its port."""

import struct
from collections.abc import Sequence

from gvsp_server.protocol.gvsp import CHUNKS_APPENDED, ExtendedHeader, Header, PacketFormat, PayloadType
from gvsp_server.protocol.status import Status

StreamHeader = tuple[int, int, int, int, int, int]
"""Status, flags, format, block id, packet id, and the header's own size."""

_STANDARD, _EXTENDED = struct.Struct(">HHI"), struct.Struct(">8xQI")
_STANDARD_BYTES, _EXTENDED_BYTES = Header.BYTES, ExtendedHeader.BYTES
_FORMATS = frozenset(map(int, PacketFormat))
_PAYLOAD_TYPES = frozenset(map(int, PayloadType))
_MAX_ID_STEP = 16
_MAX_REFUSAL_BYTES = 28
"""Its format may be anything, as in a test packet."""
_ALL_IN_BYTES: dict[int, tuple[int, int]] = {
    PayloadType.IMAGE: (36, 8),
    PayloadType.RAW_DATA: (20, 4),
    PayloadType.CHUNK_DATA: (12, 8),
}
"""Of the leader and the trailer."""


def parse(packet: bytes) -> StreamHeader | None:
    """A test packet has block id 0, and anything in its other fields."""
    if len(packet) < _STANDARD_BYTES:
        return None
    status, word, format_and_id = _STANDARD.unpack_from(packet)
    if format_and_id < 0x8000_0000:
        return status, 0, format_and_id >> 24 & 0x0F, word, format_and_id & 0xFF_FFFF, _STANDARD_BYTES
    if len(packet) < _EXTENDED_BYTES:
        return None
    block_id, packet_id = _EXTENDED.unpack_from(packet)
    packet_format = format_and_id >> 24 & 0x7F
    is_test = not word and packet_format not in _FORMATS and len(packet) > _MAX_REFUSAL_BYTES
    return status, word, packet_format, 0 if is_test else block_id, packet_id, _EXTENDED_BYTES


def could_be_stream(packet: bytes) -> bool:
    header = parse(packet)
    return bool(header and header[0] in (Status.SUCCESS, Status.PACKET_RESEND) and header[2] in _FORMATS and header[3])


def is_stream(packets: Sequence[bytes]) -> bool:
    """Of packets that each could be: whether the last is a sound leader, or follows an earlier one in its block."""
    *earlier, (_, _, packet_format, block_id, packet_id, start) = filter(None, map(parse, packets))
    if packet_format in (PacketFormat.LEADER, PacketFormat.ALL_IN):
        body = packets[-1][start:]
        is_typed = int.from_bytes(body[2:4]) & ~CHUNKS_APPENDED in _PAYLOAD_TYPES
        return packet_id == 0 and len(body) >= 12 and is_typed
    return any(header[3] == block_id and 0 < packet_id - header[4] <= _MAX_ID_STEP for header in earlier)


def split_all_in(body: bytes) -> tuple[bytes, bytes, bytes]:
    """Leader, trailer and data. Of an unknown payload type, all beyond the common leader counts as data."""
    payload_type = int.from_bytes(body[2:4])
    leader_end, trailer_bytes = _ALL_IN_BYTES.get(payload_type & ~CHUNKS_APPENDED, (12, 0))
    trailer_end = leader_end + trailer_bytes + (8 if trailer_bytes and payload_type & CHUNKS_APPENDED else 0)
    return body[:leader_end], body[leader_end:trailer_end], body[trailer_end:]
