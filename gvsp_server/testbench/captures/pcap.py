"""The records of a pcap file. scapy's reader does not serve here: it hides damage, and is slower than tshark."""

import struct
from collections.abc import Iterator

from gvsp_server.testbench.captures.reading import DamageError, Frame
from gvsp_server.testbench.captures.series import Series, like_records, words
from gvsp_server.testbench.captures.window import Window

MAX_PACKET_BYTES = 256 << 10
"""The largest snap length of libpcap."""
MAGICS = {
    b"\xa1\xb2\xc3\xd4": (">", 1e-6),
    b"\xd4\xc3\xb2\xa1": ("<", 1e-6),
    b"\xa1\xb2\x3c\x4d": (">", 1e-9),
    b"\x4d\x3c\xb2\xa1": ("<", 1e-9),
}
"""Each with its byte order, and the seconds of a tick."""

_HEADER_BYTES, _RECORD_BYTES = 24, 16
_SIZE_FIELD = slice(8, 12)


def read_frames(window: Window) -> Iterator[Frame | Series]:
    if len(window.data) < _HEADER_BYTES:
        raise DamageError("is cut short")
    order, tick_s = MAGICS[window.data[:4].tobytes()]
    link_type = struct.unpack_from(f"{order}I", window.data, _HEADER_BYTES - 4)[0] & 0xFFFF
    unpack, at, previous_size = struct.Struct(f"{order}4I").unpack_from, _HEADER_BYTES, 0
    while True:
        data, filled = window.data, len(window.data)
        while (start := at + _RECORD_BYTES) <= filled:
            seconds, ticks, size, wire_size = unpack(data, at)
            if size > MAX_PACKET_BYTES or not (size or wire_size):
                raise DamageError(f"is damaged: the packet at byte {window.position + at:,} claims {size:,} bytes")
            if start + size > filled:
                break
            rows = like_records(data, at, _RECORD_BYTES + size, _SIZE_FIELD) if size == previous_size else None
            if rows is None:
                at, previous_size = start + size, size
                yield seconds + ticks * tick_s, link_type, None, data[start:at].tobytes()
            else:
                times_s = words(rows, 0, order) + words(rows, 4, order) * tick_s
                yield Series(times_s.tolist(), link_type, rows[:, _RECORD_BYTES:])
                at += rows.size
        if not window.slide(at):
            break
        at = 0
    if window.data:
        raise DamageError("is cut short")
