"""A capture's bytes: pcap, pcapng, gzip, link layers, IP fragments and offload's bundles, through all of `inspect`."""

import gzip
import struct
from collections.abc import Iterator, Sequence

from gvsp_server.protocol import pcap
from gvsp_server.testbench.captures.links import COOKED_V1, COOKED_V2, ETHERNET, IPV4
from gvsp_server.testbench.captures.series import MIN_RECORDS
from tools.broken import blocks
from tools.broken.device import STREAM
from tools.fuzz.captures import inspect_fully, saved

COVERS = tuple(
    f"gvsp_server.testbench.captures.{name}"
    for name in (
        *("container", "window", "pcap", "pcapng", "series", "trains"),
        *("links", "copies", "fragments", "bundles", "datagrams"),
    )
)
_RECORD_AND_ETHERNET_BYTES, _IP_BYTES = 30, 20
_LINK_HEADERS = (
    (ETHERNET, bytes(12) + b"\x81\x00\x00\x01" + IPV4),
    (ETHERNET, bytes(12) + b"\x88\x47\x00\x01\x01\x40"),
    (COOKED_V1, bytes(14) + IPV4),
    (COOKED_V2, IPV4 + bytes(18)),
    (0, b"\x02\x00\x00\x00"),
    (101, b""),
    (9, b"\x00\x21"),
)


def seeds() -> Iterator[bytes]:
    short, train = _ip_packets(blocks.image()), blocks.image(250, MIN_RECORDS + 2, [bytes(250)] * (MIN_RECORDS + 2))
    for link_type, header in _LINK_HEADERS:
        yield _pcap([header + packet for packet in short], link_type)
    ethernet = bytes(12) + IPV4
    for packets in (_ip_packets(train), _ip_packets([train[0], b"".join(train[1:4])]), _fragments(short[0])):
        frames = [ethernet + packet for packet in packets]
        yield from (_pcap(frames, ETHERNET), _pcapng(frames, ETHERNET, "<"))
    yield _pcapng(short, 101, ">")
    yield gzip.compress(_pcap(short, 101), 0, mtime=0)


def run(data: bytes) -> None:
    with saved(data) as path:
        inspect_fully(path)


def _ip_packets(payloads: Sequence[bytes]) -> list[bytes]:
    return [pcap.records(0, STREAM, [payload])[_RECORD_AND_ETHERNET_BYTES:] for payload in payloads]


def _fragments(packet: bytes) -> list[bytes]:
    pieces = {0x2000: packet[_IP_BYTES:][:16], 16 // 8: packet[_IP_BYTES:][16:]}
    return [
        packet[:2] + struct.pack(">3H", _IP_BYTES + len(piece), 7, flags) + packet[8:_IP_BYTES] + piece
        for flags, piece in pieces.items()
    ]


def _pcap(frames: Sequence[bytes], link_type: int) -> bytes:
    records = (struct.pack("<4I", 1, index, len(frame), len(frame)) + frame for index, frame in enumerate(frames))
    return pcap.FILE_HEADER[:-4] + struct.pack("<I", link_type) + b"".join(records)


def _pcapng(frames: Sequence[bytes], link_type: int, order: str) -> bytes:
    """With two interfaces, and the first frame once more in each of the older kinds of block."""

    def block(kind: int, layout: str, *values: int, data: bytes = b"") -> bytes:
        body = struct.pack(order + layout, *values) + data + bytes(-len(data) % 4)
        return struct.pack(f"{order}II", kind, len(body) + 12) + body + struct.pack(f"{order}I", len(body) + 12)

    section, size = block(0x0A0D_0D0A, "IHHq", 0x1A2B_3C4D, 1, 0, -1), len(frames[0])
    interface = block(1, "H6xHHB3xHHq", link_type, 9, 1, 9, 14, 8, 1000)
    packets = [block(6, "5I", 0, 0, index, len(frame), len(frame), data=frame) for index, frame in enumerate(frames)]
    older = block(2, "H2x4I", 1, 0, 0, size, size, data=frames[0]) + block(3, "I", size, data=frames[0])
    return section + 2 * interface + b"".join(packets) + older
