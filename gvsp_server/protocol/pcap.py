"""UDP datagrams as the records of a pcap file, with the Ethernet, IP and UDP headers that a socket does not show."""

import struct
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from ipaddress import IPv4Address

_NANOSECOND_MAGIC, _SNAP_LENGTH, _ETHERNET = 0xA1B2_3C4D, 262_144, 1
FILE_HEADER = struct.pack("<IHHiIII", _NANOSECOND_MAGIC, 2, 4, 0, 0, _SNAP_LENGTH, _ETHERNET)
_RECORD = struct.Struct("<4I")
_IP = struct.Struct(">BxH2xHBBH4s4s")
_UDP = struct.Struct(">3H2x")
_IPV4, _IP_WITHOUT_OPTIONS, _DO_NOT_FRAGMENT, _TIME_TO_LIVE, _PROTOCOL_UDP = b"\x08\x00", 0x45, 0x4000, 64, 17


@dataclass(frozen=True)
class Flow:
    source: tuple[str, int]
    destination: tuple[str, int]
    do_not_fragment: bool = False
    source_mac: str | None = None
    """One that is not known is made from the IP address."""
    destination_mac: str | None = None


def records(time_ns: int, flow: Flow, payloads: Iterable[bytes]) -> bytes:
    seconds, nanoseconds = divmod(time_ns, 10**9)
    pieces = []
    for payload in payloads:
        headers = _headers(flow, len(payload))
        size = len(headers) + len(payload)
        pieces += [_RECORD.pack(seconds, nanoseconds, size, size), headers, payload]
    return b"".join(pieces)


@lru_cache(maxsize=256)
def _headers(flow: Flow, payload_bytes: int) -> bytes:
    """UDP goes without its optional checksum."""
    source, destination = IPv4Address(flow.source[0]), IPv4Address(flow.destination[0])
    udp = _UDP.pack(flow.source[1], flow.destination[1], _UDP.size + payload_bytes)
    flags, size = _DO_NOT_FRAGMENT * flow.do_not_fragment, _IP.size + _UDP.size + payload_bytes
    start = _IP_WITHOUT_OPTIONS, size, flags, _TIME_TO_LIVE, _PROTOCOL_UDP
    checksum = -int.from_bytes(_IP.pack(*start, 0, source.packed, destination.packed)) % 0xFFFF
    ethernet = _mac(flow.destination_mac, destination) + _mac(flow.source_mac, source) + _IPV4
    return ethernet + _IP.pack(*start, checksum, source.packed, destination.packed) + udp


def _mac(known: str | None, address: IPv4Address) -> bytes:
    if known:
        return bytes.fromhex(known.replace(":", ""))
    if address.is_multicast:
        return b"\x01\x00\x5e" + (int(address) & 0x7F_FFFF).to_bytes(3)
    return b"\xff" * 6 if address.packed == b"\xff" * 4 else b"\x02\x00" + address.packed
