"""A block of the stream, while its packets come in and once it is whole."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from gvsp_server.protocol.gvsp import ImageLeader, Leader, PayloadType
from gvsp_server.protocol.layout import MalformedPacketError

MAX_BLOCK_BYTES = 512 << 20
"""Twice an image of 16 bits from the largest sensors."""

_IMAGE_PAYLOADS = (PayloadType.IMAGE, PayloadType.IMAGE_WITH_CHUNKS, PayloadType.EXTENDED_CHUNK_DATA)


def parse_leader(body: bytes) -> Leader | None:
    """An `ImageLeader` if an image follows."""
    try:
        leader = Leader.parse(body)
        return ImageLeader.parse(body) if leader.payload_type in _IMAGE_PAYLOADS else leader
    except MalformedPacketError:
        return None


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


@dataclass(slots=True)
class OpenBlock:
    """Holds what has arrived and reserves nothing, so it need neither know the packet size nor trust the leader."""

    is_extended: bool
    last_arrival_s: float
    bodies: dict[int, bytes] = field(default_factory=dict)
    leader: Leader | None = None
    trailer_id: int | None = None
    held_bytes: int = 0
    last_request_s: float | None = None
    fruitless_requests: int = 0

    def gaps(self, open_end: int) -> Iterator[tuple[int, int]]:
        """Ranges of missing packet ids, both ends included. Without a trailer the last one runs to `open_end`."""
        fences = [-1, *sorted(self.bodies), *([open_end + 1] if self.trailer_id is None else [])]
        return ((before + 1, after - 1) for before, after in pairwise(fences) if after - before > 1)
