"""The blocks of a pcapng file.

scapy's reader does not serve here: it takes a second section's interfaces for the first's, and trusts any block size.
"""

import struct
from collections.abc import Iterator
from io import BufferedReader
from typing import NamedTuple

from gvsp_server.testbench.captures.reading import DamageError, Frame

MAGIC = b"\x0a\x0d\x0d\x0a"
MAX_BLOCK_BYTES = 16 << 20
MAX_INTERFACES = 4096

_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
_BYTE_ORDERS = {b"\x1a\x2b\x3c\x4d": ">", b"\x4d\x3c\x2b\x1a": "<"}
_RESOLUTION_OPTION, _OFFSET_OPTION = 9, 14
_HEAD_BYTES = 12
"""Type, size and one more word, which every block has."""


class _Interface(NamedTuple):
    link_type: int
    ticks_per_s: int
    offset_s: int


def read_frames(stream: BufferedReader) -> Iterator[Frame]:
    interfaces: list[_Interface] = []
    order, position, read = "<", 0, stream.read
    three_words = struct.Struct("<III")
    try:
        while head := read(_HEAD_BYTES):
            if len(head) < _HEAD_BYTES:
                raise DamageError("is cut short")
            if head[:4] == MAGIC:
                order, interfaces = _BYTE_ORDERS[head[8:]], []
                three_words = struct.Struct(f"{order}III")
            kind, size, word = three_words.unpack(head)
            if size % 4 or not _HEAD_BYTES <= size <= MAX_BLOCK_BYTES:
                raise DamageError(f"is damaged: the block at byte {position:,} claims {size:,} bytes")
            body = read(size - _HEAD_BYTES)
            if len(body) < size - _HEAD_BYTES:
                raise DamageError("is cut short")
            if body and body[-4:] != head[4:8]:
                raise DamageError(f"is damaged: the block at byte {position:,} does not end where it claims to")
            if kind in (_PACKET, _OLD_PACKET):
                index = word if kind == _PACKET else struct.unpack_from(f"{order}H", head, 8)[0]
                link_type, ticks_per_s, offset_s = interfaces[index]
                high, low, count = three_words.unpack_from(body)
                time_s = (high << 32 | low) / ticks_per_s + offset_s
                yield time_s, link_type, index if len(interfaces) > 1 else None, body[16 : min(16 + count, size - 16)]
            elif kind == _SIMPLE_PACKET:
                yield None, interfaces[0].link_type, None, body[:-4][:word]
            elif kind == _INTERFACE and len(interfaces) < MAX_INTERFACES:
                interfaces.append(_interface(head[8:] + body[:-4], order))
            position += size
    except (LookupError, struct.error):
        raise DamageError(f"is damaged: the block at byte {position:,} makes no sense") from None


def _interface(body: bytes, order: str) -> _Interface:
    ticks_per_s, offset_s, start = 10**6, 0, 8
    while start + 4 <= len(body):
        option, size = struct.unpack_from(f"{order}HH", body, start)
        if option == _RESOLUTION_OPTION:
            ticks_per_s = (2 if body[start + 4] & 0x80 else 10) ** (body[start + 4] & 0x7F)
        elif option == _OFFSET_OPTION:
            (offset_s,) = struct.unpack_from(f"{order}q", body, start + 4)
        start += 4 + size + -size % 4
    return _Interface(struct.unpack_from(f"{order}H", body)[0], ticks_per_s, offset_s)
