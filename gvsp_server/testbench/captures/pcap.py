"""The records of a pcap file. scapy's reader does not serve here: it hides damage, and is slower than tshark."""

import struct
from collections.abc import Iterator
from itertools import chain

from gvsp_server.testbench.captures.reading import DamageError, Frame
from gvsp_server.testbench.captures.series import Series, like_records, words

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


def read_frames(chunks: Iterator[bytes]) -> Iterator[Frame | Series]:
    buffer = next(chunks)
    if len(buffer) < _HEADER_BYTES:
        raise DamageError("is cut short")
    order, tick_s = MAGICS[buffer[:4]]
    link_type = struct.unpack_from(f"{order}I", buffer, _HEADER_BYTES - 4)[0] & 0xFFFF
    unpack, at, passed, previous_size = struct.Struct(f"{order}4I").unpack_from, _HEADER_BYTES, 0, 0
    for chunk in chain([b""], chunks):
        buffer, at, passed = buffer[at:] + chunk, 0, passed + at
        while (start := at + _RECORD_BYTES) <= len(buffer):
            seconds, ticks, size, wire_size = unpack(buffer, at)
            if size > MAX_PACKET_BYTES or not (size or wire_size):
                raise DamageError(f"is damaged: the packet at byte {passed + at:,} claims {size:,} bytes")
            if start + size > len(buffer):
                break
            rows = like_records(buffer, at, _RECORD_BYTES + size, _SIZE_FIELD) if size == previous_size else None
            if rows is None:
                at, previous_size = start + size, size
                yield seconds + ticks * tick_s, link_type, None, buffer[start:at]
            else:
                times_s = words(rows, 0, order) + words(rows, 4, order) * tick_s
                yield Series(times_s.tolist(), link_type, rows[:, _RECORD_BYTES:])
                at += rows.size
    if at < len(buffer):
        raise DamageError("is cut short")
