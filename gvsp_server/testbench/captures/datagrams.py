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
from gvsp_server.testbench.captures.copies import Copies
from gvsp_server.testbench.captures.fragments import MORE_FRAGMENTS, OFFSET_BITS, Fragments
from gvsp_server.testbench.captures.reading import Reading

_IP_HEADER = struct.Struct(">BxH2sHxB2x8s")
_UDP_HEADER = struct.Struct(">4sH2x")
_UDP, _IP_BYTES, _UDP_BYTES = 17, 20, 8
_IS_FRAGMENT = MORE_FRAGMENTS | OFFSET_BITS
_COOKED = (links.COOKED_V1, links.COOKED_V2)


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


def read_datagrams(path: Path, reading: Reading | None = None) -> Iterator[Datagram]:
    """In the file's order. Fragments are joined, offload's bundles split, and copies from other interfaces dropped."""
    reading = reading or Reading()
    plain_size = 0
    for datagram in _read_udp(path, reading):
        payload = datagram.payload
        if len(payload) == plain_size:
            yield datagram
        elif step := segment_bytes(payload):
            starts = range(0, datagram.size, step)
            for start in starts[: -(-len(payload) // step)]:
                piece = payload[start : start + step]
                yield datagram._replace(payload=piece, cut_bytes=min(step, datagram.size - start) - len(piece))
        else:
            plain_size = len(payload)
            yield datagram


def _read_udp(path: Path, reading: Reading) -> Iterator[Datagram]:
    """One loop with few calls, as it runs a million times for a gigabyte."""
    fragments, copies, time_s = Fragments(), Copies(), 0.0
    for number, (stamp_s, link_type, interface, frame) in enumerate(read_frames(path, reading), 1):
        reading.packets = number
        reading.last_time_s = time_s = time_s if stamp_s is None else stamp_s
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
        if (interface is not None or link_type in _COOKED) and copies.is_copy(
            time_s, link_type, interface, frame, start
        ):
            reading.copies += 1
            continue
        end = start + size if size else len(frame)  # offload may leave the size for the network card to fill in
        start += (version_and_words & 0x0F) * 4
        fragment_bytes = 0
        if flags_and_offset & _IS_FRAGMENT and end > start:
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


def _skip(link_type: int, reading: Reading) -> None:
    reading.not_udp += 1
    if not links.is_known(link_type):
        reading.unknown_link_types.add(link_type)


@lru_cache(4096)
def _endpoints(hosts_and_ports: bytes) -> tuple[Endpoint, Endpoint]:
    source, destination, source_port, destination_port = struct.unpack(">IIHH", hosts_and_ports)
    return Endpoint(str(IPv4Address(source)), source_port), Endpoint(str(IPv4Address(destination)), destination_port)
