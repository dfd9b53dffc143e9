"""Finds the trains in a series of frames: data packets of one block, whose headers differ only by counting up."""

import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gvsp_server.protocol.gvsp import IP_AND_UDP_BYTES, ExtendedHeader, Header
from gvsp_server.testbench.captures import links
from gvsp_server.testbench.captures.bundles import DATA_FORMATS
from gvsp_server.testbench.captures.copies import Copies
from gvsp_server.testbench.captures.fragments import IS_FRAGMENT
from gvsp_server.testbench.captures.reading import Frame
from gvsp_server.testbench.captures.series import MIN_RECORDS, Rows, Series, words

_HEADERS = struct.Struct(">BxH2xHxB2x12sH2x4xB")
"""IP without options, UDP, and a stream packet up to its format."""
_PLAIN_IP, _UDP, _IP_BYTES = 0x45, 17, 20
_ID_AND_CHECKSUMS = [4, 5, 10, 11, 26, 27]


class Wagons(NamedTuple):
    """A train before it has its place in the file."""

    times_s: list[float]
    hosts_and_ports: bytes
    payloads: Rows


def find_trains(series: Series, copies: Copies) -> Iterator[Frame | Wagons]:
    """All that is not part of a train comes out as single frames."""
    frames, done = series.frames, 0
    is_worth_it = len(frames) >= MIN_RECORDS
    ip_start = links.find_ip(series.link_type, frames[0].tobytes(), asks_scapy=False) if is_worth_it else None
    if ip_start is not None and frames.shape[1] >= ip_start + IP_AND_UDP_BYTES + ExtendedHeader.BYTES:
        start = ip_start + IP_AND_UDP_BYTES
        extended_bit = int(frames[0, start + 4]) & 0x80
        for first, stop in _runs(frames, ip_start, ExtendedHeader if extended_bit else Header):
            head = frames[first].tobytes()
            version, ip_size, flags, protocol, addresses, udp_size, kind = _HEADERS.unpack_from(head, ip_start)
            is_whole_udp = (version, flags & IS_FRAGMENT, protocol) == (_PLAIN_IP, 0, _UDP)
            is_sized = (
                start + ExtendedHeader.BYTES <= ip_start + ip_size == ip_start + _IP_BYTES + udp_size <= len(head)
            )
            is_data = kind ^ extended_bit in DATA_FORMATS
            if is_whole_udp and is_sized and is_data and links.find_ip(series.link_type, head) == ip_start:
                yield from series.singly(done, first)
                done = first
                if copies.are_all_new(series, first, stop, ip_start):
                    yield Wagons(series.times_s[first:stop], addresses, frames[first:stop, start : ip_start + ip_size])
                    done = stop
    yield from series.singly(done, len(frames))


def _runs(frames: Rows, ip_start: int, header: type[Header]) -> Iterator[tuple[int, int]]:
    end = ip_start + IP_AND_UDP_BYTES + header.BYTES
    heads = frames[:, :end].copy()
    heads[:, [ip_start + offset for offset in _ID_AND_CHECKSUMS]] = 0
    fixed, counters = heads[:, : end - header.PACKET_ID_BYTES], words(heads, end - 4, ">")
    fixed = fixed.view(f"S{fixed.shape[1]}")[:, 0]  # strings compare several times quicker than rows
    breaks = (fixed[1:] != fixed[:-1]) | (counters[1:] != counters[:-1] + 1)
    edges = [0, *(np.flatnonzero(breaks) + 1).tolist(), len(frames)]
    return ((first, stop) for first, stop in pairwise(edges) if stop - first > 2)
