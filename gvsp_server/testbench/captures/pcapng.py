"""The blocks of a pcapng file.

scapy's reader does not serve here: it takes a second section's interfaces for the first's, and trusts any block size.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from gvsp_server.testbench.captures.reading import DamageError, Frame
from gvsp_server.testbench.captures.series import Series, like_records, words
from gvsp_server.testbench.captures.window import Window

MAGIC = b"\x0a\x0d\x0d\x0a"
MAX_BLOCK_BYTES = 16 << 20
MAX_INTERFACES = 4096

_SECTION, _INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = int.from_bytes(MAGIC), 1, 2, 3, 6
_BYTE_ORDERS = {b"\x1a\x2b\x3c\x4d": ">", b"\x4d\x3c\x2b\x1a": "<"}
_THREE_WORDS = {order: struct.Struct(f"{order}III").unpack_from for order in "<>"}
_RESOLUTION_OPTION, _OFFSET_OPTION = 9, 14
_HEAD_BYTES = 12
"""Type, size and one more word, which every block has."""
_FRAME_START = 28
_LAYOUT_FIELDS = slice(0, _HEAD_BYTES), slice(20, 24)
"""Of a packet's block: type, size and interface, and the size of the frame."""


class _Interface(NamedTuple):
    link_type: int
    tick_s: float
    offset_s: int


def read_frames(window: Window) -> Iterator[Frame | Series]:
    section, at = _Section("<"), 0
    try:
        while True:
            data, filled, at = window.data, len(window.data), 0
            while at + _HEAD_BYTES <= filled:
                kind, size, word = section.three_words(data, at)
                if kind == _SECTION:
                    section = _Section(_BYTE_ORDERS[data[at + 8 : at + _HEAD_BYTES].tobytes()])
                    kind, size, word = section.three_words(data, at)
                if size % 4 or not _HEAD_BYTES <= size <= MAX_BLOCK_BYTES:
                    raise _damage(window.position + at, f"claims {size:,} bytes")
                if (end := at + size) > filled:
                    break
                if section.three_words(data, end - _HEAD_BYTES)[2] != size:
                    raise _damage(window.position + at, "does not end where it claims to")
                if kind == _PACKET:
                    item, end = section.packets(data, at, size, word)
                    yield item
                else:
                    yield from section.other(kind, data[at:end], word)
                at = end
            if not window.slide(at):
                break
    except (LookupError, struct.error):
        raise _damage(window.position + at, "makes no sense") from None
    if window.data:
        raise DamageError("is cut short")


def _damage(position: int, predicate: str) -> DamageError:
    return DamageError(f"is damaged: the block at byte {position:,} {predicate}")


class _Section:
    def __init__(self, order: str) -> None:
        self._order, self.three_words = order, _THREE_WORDS[order]
        self._interfaces: list[_Interface] = []
        self._previous_size = 0

    def packets(self, data: memoryview, at: int, size: int, index: int) -> tuple[Frame | Series, int]:
        """The packet at this place, or the series that it begins, and where that ends."""
        link_type, tick_s, offset_s = self._interfaces[index]
        high, low, count = self.three_words(data, at + _HEAD_BYTES)
        if _FRAME_START + count > size - 4:
            raise IndexError(count)
        interface = index if len(self._interfaces) > 1 else None
        is_like, self._previous_size = size == self._previous_size, size
        if not is_like or (rows := like_records(data, at, size, *_LAYOUT_FIELDS)) is None:
            frame = data[at + _FRAME_START : at + _FRAME_START + count].tobytes()
            return ((high << 32 | low) * tick_s + offset_s, link_type, interface, frame), at + size
        times_s = (words(rows, 12, self._order) << 32 | words(rows, 16, self._order)) * tick_s + offset_s
        frames = rows[:, _FRAME_START : _FRAME_START + count]
        return Series(times_s.tolist(), link_type, frames, interface), at + rows.size

    def other(self, kind: int, block: memoryview, word: int) -> Iterator[Frame | Series]:
        if kind == _OLD_PACKET:
            yield self.packets(block, 0, len(block), struct.unpack_from(f"{self._order}H", block, 8)[0])[0]
        elif kind == _SIMPLE_PACKET:
            yield None, self._interfaces[0].link_type, None, block[_HEAD_BYTES:-4][:word].tobytes()
        elif kind == _INTERFACE and len(self._interfaces) < MAX_INTERFACES:
            self._interfaces.append(_interface(block[8:-4], self._order))


def _interface(body: memoryview, order: str) -> _Interface:
    tick_s, offset_s, start = 1e-6, 0, 8
    while start + 4 <= len(body):
        option, size = struct.unpack_from(f"{order}HH", body, start)
        if option == _RESOLUTION_OPTION:
            tick_s = (2.0 if body[start + 4] & 0x80 else 10.0) ** -(body[start + 4] & 0x7F)
        elif option == _OFFSET_OPTION:
            (offset_s,) = struct.unpack_from(f"{order}q", body, start + 4)
        start += 4 + size + -size % 4
    return _Interface(struct.unpack_from(f"{order}H", body)[0], tick_s, offset_s)
