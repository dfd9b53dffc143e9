"""The UDP datagrams of a capture, as their receivers got them."""

import struct
from collections.abc import Iterator
from functools import lru_cache
from ipaddress import IPv4Address
from pathlib import Path
from typing import NamedTuple

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.testbench.captures import links
from gvsp_server.testbench.captures.bundles import segment_bytes
from gvsp_server.testbench.captures.container import read_frames
from gvsp_server.testbench.captures.copies import Copies, may_have_copies
from gvsp_server.testbench.captures.fragments import IS_FRAGMENT, Fragments
from gvsp_server.testbench.captures.reading import Frame, Reading
from gvsp_server.testbench.captures.series import Rows, Series
from gvsp_server.testbench.captures.trains import Wagons, find_trains

_IP_HEADER = struct.Struct(">BxH2sHxB2x8s")
_UDP_HEADER = struct.Struct(">4sH2x")
_UDP, _IP_BYTES, _UDP_BYTES = 17, 20, 8


class Datagram(NamedTuple):
    time_s: float
    """Since 1970."""
    source: Endpoint
    destination: Endpoint
    payload: bytes
    number: int = 0
    """Of its packet in the file, from 1, as in Wireshark."""
    cut_bytes: int = 0
    """How much of the payload's end fell to the snap length."""
    fragment_bytes: int = 0
    """If it came in IP fragments: the size of the largest."""

    @property
    def size(self) -> int:
        """Of the payload on the wire."""
        return len(self.payload) + self.cut_bytes


class Train(NamedTuple):
    """Successive data packets of one block, with successive ids and one size."""

    first: Datagram
    times_s: list[float]
    payloads: Rows
    """Valid only until the file is read on."""

    def datagrams(self, start: int = 0) -> Iterator[Datagram]:
        _, source, destination, _, number, *_ = self.first
        for index in range(start, len(self.times_s)):
            yield Datagram(self.times_s[index], source, destination, self.payloads[index].tobytes(), number + index)


def read_datagrams(path: Path, reading: Reading | None = None) -> Iterator[Datagram]:
    """In the file's order. Fragments are joined, offload's bundles split, and copies from other interfaces dropped."""
    for item in read_in_bulk(path, reading or Reading()):
        yield from item.datagrams() if isinstance(item, Train) else (item,)


def read_in_bulk(path: Path, reading: Reading) -> Iterator[Datagram | Train]:
    """The same, but trains stay together, which makes a stream several times quicker to read."""
    plain_size = 0
    for item in _read_udp(path, reading):
        if isinstance(item, Train) or len(item.payload) == plain_size:
            yield item
        elif step := segment_bytes(item.payload):
            for start in range(0, len(item.payload), step):
                piece = item.payload[start : start + step]
                yield item._replace(payload=piece, cut_bytes=min(step, item.size - start) - len(piece))
        else:
            plain_size = len(item.payload)
            yield item


def _frames_and_trains(path: Path, reading: Reading, copies: Copies) -> Iterator[Frame | Wagons]:
    for item in read_frames(path, reading):
        if isinstance(item, Series):
            yield from find_trains(item, copies)
        else:
            yield item


def _read_udp(path: Path, reading: Reading) -> Iterator[Datagram | Train]:
    """One loop with few calls, as it may run a million times for a gigabyte."""
    fragments, copies = Fragments(), Copies()
    for item in _frames_and_trains(path, reading, copies):
        if isinstance(item, Wagons):
            yield _train(item, reading)
            continue
        stamp_s, link_type, interface, frame = item
        reading.packets = number = reading.packets + 1
        reading.last_time_s = time_s = reading.last_time_s if stamp_s is None else stamp_s
        if number == 1:
            reading.first_time_s = time_s
        is_plain = link_type == links.ETHERNET and frame[12:14] == links.IPV4
        start = 14 if is_plain else links.find_ip(link_type, frame)
        if start is None or len(frame) < start + _IP_BYTES:
            _skip(link_type, reading)
            continue
        version_and_words, size, ip_id, flags_and_offset, protocol, hosts = _IP_HEADER.unpack_from(frame, start)
        if protocol != _UDP or not 0x45 <= version_and_words <= 0x4F:
            reading.not_udp += 1
            continue
        if may_have_copies(link_type, interface) and copies.is_copy(time_s, link_type, interface, frame, start):
            reading.copies += 1
            continue
        end = start + size if size else len(frame)  # offload may leave the size for the network card to fill in
        start += (version_and_words & 0x0F) * 4
        fragment_bytes = 0
        if flags_and_offset & IS_FRAGMENT and end > start:
            joined = fragments.add(hosts + ip_id, time_s, flags_and_offset, end - start, frame[start:end])
            reading.lost_fragments = fragments.unfinished
            if not joined:
                continue
            frame, start, end, fragment_bytes = joined.data, 0, joined.size, joined.largest_fragment_bytes + _IP_BYTES
        if start + _UDP_BYTES > end or start + _UDP_BYTES > len(frame):
            reading.not_udp += 1
            continue
        ports, size = _UDP_HEADER.unpack_from(frame, start)
        if _UDP_BYTES <= size < end - start:
            end = start + size
        payload = frame[start + _UDP_BYTES : end]
        if cut_bytes := end - start - _UDP_BYTES - len(payload):
            reading.truncated += 1
        source, destination = _endpoints(hosts + ports)
        yield tuple.__new__(Datagram, (time_s, source, destination, payload, number, cut_bytes, fragment_bytes))


def _train(wagons: Wagons, reading: Reading) -> Train:
    """It is never first in the file: a series is noticed at its second frame."""
    times_s, hosts_and_ports, payloads = wagons
    first = Datagram(times_s[0], *_endpoints(hosts_and_ports), payloads[0].tobytes(), reading.packets + 1)
    reading.packets += len(times_s)
    reading.last_time_s = times_s[-1]
    return Train(first, times_s, payloads)


def _skip(link_type: int, reading: Reading) -> None:
    reading.not_udp += 1
    if not links.is_known(link_type):
        reading.unknown_link_types.add(link_type)


@lru_cache(4096)
def _endpoints(hosts_and_ports: bytes) -> tuple[Endpoint, Endpoint]:
    source, destination, source_port, destination_port = struct.unpack(">IIHH", hosts_and_ports)
    return Endpoint(str(IPv4Address(source)), source_port), Endpoint(str(IPv4Address(destination)), destination_port)
