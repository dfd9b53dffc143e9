"""A block of a captured stream, whole or not."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.gvsp import CHUNKS_APPENDED, ImageLeader, PacketFormat, PayloadType
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.multipart import Part, parse_parts, rows_sent
from gvsp_server.protocol.pixels import image_bytes

LEADER_BYTES = 12
"""What all leaders begin with."""
_IMAGES = (PayloadType.IMAGE, PayloadType.EXTENDED_CHUNK_DATA, PayloadType.MULTI_ZONE)


class Flow(NamedTuple):
    """One stream channel's packets to one receiver."""

    device: str
    channel: int | None
    """None if the capture does not show the channel being set up."""
    source: Endpoint
    destination: Endpoint


@dataclass(slots=True)
class Block:
    flow: Flow
    block_id: int
    is_extended: bool
    number: int
    """Of its first packet in the file."""
    time_s: float
    end_time_s: float
    leader: bytes | None = None
    """Without the GVSP header, like the trailer."""
    trailer: bytes | None = None
    data: bytes = field(default=b"", repr=False)
    """Parts lie back to back. Empty unless the block is complete, is not truncated, and data is being kept."""
    data_format: int = PacketFormat.DATA.value
    bodies: tuple[bytes, ...] = field(default=(), repr=False)
    """Beside the data, its packets without their GVSP headers, if they are neither plain nor multi-part."""
    size: int = 0
    """Of the data that was on the wire."""
    packets: int = 0
    packet_size: int = 0
    """Of its largest packet, with the IP and UDP headers."""
    fragment_bytes: int = 0
    """If IP split its packets: the size of the fragments."""
    missing: tuple[tuple[int, int | None], ...] = ()
    """Ranges of packet ids, both ends included. Without a trailer, the last has no end."""
    requested: tuple[tuple[int, int], ...] = ()
    """The ranges that the receiver asked for again."""
    recovered_packets: int = 0
    refusal: int = 0
    """The status with which the device refused a resend."""
    status: int = 0
    """An error that the device put in the trailer."""
    is_truncated: bool = False
    """By the snap length."""
    is_interrupted: bool = False
    """It lacks packets only because the capture began or ended, or the channel was closed."""
    is_oversized: bool = False

    @property
    def is_complete(self) -> bool:
        return not self.missing and not self.is_oversized

    @property
    def payload_type(self) -> int | None:
        body = self.leader or self.trailer or b""
        return int.from_bytes(body[2:4]) if len(body) >= 4 else None

    @property
    def timestamp(self) -> int | None:
        return int.from_bytes(self.leader[4:LEADER_BYTES]) if self.leader and len(self.leader) >= LEADER_BYTES else None

    @property
    def parts(self) -> tuple[Part, ...]:
        """As the leader and the trailer describe them; none for a payload type that does not."""
        return self._parts_with(self.trailer or b"")

    @property
    def announced_parts(self) -> tuple[Part, ...]:
        """As the leader alone describes them."""
        return self._parts_with(b"")

    def _parts_with(self, trailer: bytes) -> tuple[Part, ...]:
        if not self.leader or (payload_type := self.payload_type) is None:
            return ()
        return _parts(payload_type & ~CHUNKS_APPENDED, self.leader[LEADER_BYTES:], trailer)


@lru_cache(64)
def _parts(payload_type: int, description: bytes, trailer: bytes) -> tuple[Part, ...]:
    """Cached, since construct is slow and a stream's blocks are mostly alike."""
    with suppress(MalformedPacketError):
        if payload_type == PayloadType.MULTI_PART:
            return parse_parts(description, trailer)
        if payload_type in _IMAGES:
            zones_bytes = 4 if payload_type == PayloadType.MULTI_ZONE else 0
            leader = ImageLeader.parse(bytes(LEADER_BYTES) + description[zones_bytes:])
            rows = trailer[8:12] if payload_type == PayloadType.EXTENDED_CHUNK_DATA else trailer[4:8]
            height = rows_sent(leader.height, rows)
            size = image_bytes(leader.pixel_format, leader.width, height) + leader.padding_x * height
            return (Part(0, size, leader.pixel_format, leader.width, height, leader.padding_x),)
    return ()
