"""A block of the stream, while its packets come in and once it is whole."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from gvsp_server.protocol.gvsp import CHUNKS_APPENDED, ImageLeader, Leader, PayloadType
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.multipart import Part, parse_parts
from gvsp_server.protocol.pixels import image_bytes

MAX_BLOCK_BYTES = 512 << 20
"""Twice an image of 16 bits from the largest sensors."""
TOO_LARGE = f"more than the {MAX_BLOCK_BYTES >> 20} MiB that we accept; choose a smaller Width and Height"
PACKET_OVERHEAD_BYTES = 128
"""What Python needs to keep a packet, however empty."""

_IMAGE_PAYLOADS = (PayloadType.IMAGE, PayloadType.IMAGE_WITH_CHUNKS, PayloadType.EXTENDED_CHUNK_DATA)


def parse_leader(body: bytes) -> Leader | None:
    """An `ImageLeader` if an image follows."""
    try:
        leader = Leader.parse(body)
        return ImageLeader.parse(body) if leader.payload_type in _IMAGE_PAYLOADS else leader
    except MalformedPacketError:
        return None


def promised_bytes(leader: Leader, body: bytes) -> int:
    """As far as the leader, which this body holds, tells the block's size."""
    if isinstance(leader, ImageLeader):
        return image_bytes(leader.pixel_format, leader.width, leader.height)
    return sum(part.size for part in _parts(leader, body, b""))


def _parts(leader: Leader, body: bytes, trailer: bytes) -> tuple[Part, ...]:
    is_multi_part = leader.payload_type & ~CHUNKS_APPENDED == PayloadType.MULTI_PART
    return parse_parts(body[Leader.LAYOUT.sizeof() :], trailer) if is_multi_part else ()


@dataclass(frozen=True)
class Block:
    """Whatever its payload type. The bytes are the packets' without their GVSP headers."""

    block_id: int
    leader: Leader
    bodies: tuple[bytes, ...] = field(repr=False)
    """By packet id: the leader, the data packets, the trailer."""

    @property
    def data(self) -> bytes:
        return b"".join(self.bodies[1:-1])

    @property
    def trailer(self) -> bytes:
        return self.bodies[-1]

    @property
    def held_bytes(self) -> int:
        return sum(map(len, self.bodies)) + len(self.bodies) * PACKET_OVERHEAD_BYTES

    @property
    def parts(self) -> tuple[Part, ...]:
        """Empty unless it is a multi-part block."""
        return _parts(self.leader, self.bodies[0], self.trailer)


@dataclass(slots=True)
class OpenBlock:
    """Holds what has arrived and reserves nothing, so it need neither know the packet size nor trust the leader."""

    is_extended: bool
    last_arrival_s: float
    bodies: dict[int, bytes] = field(default_factory=dict)
    leader: Leader | None = None
    trailer_id: int | None = None
    highest_id: int = 0
    held_bytes: int = 0
    last_request_s: float | None = None
    fruitless_requests: int = 0

    def gaps(self, open_end: int) -> Iterator[tuple[int, int]]:
        """Ranges of missing packet ids, both ends included. Without a trailer the last one runs to `open_end`."""
        fences = [-1, *sorted(self.bodies), *([open_end + 1] if self.trailer_id is None else [])]
        return ((before + 1, after - 1) for before, after in pairwise(fences) if after - before > 1)
