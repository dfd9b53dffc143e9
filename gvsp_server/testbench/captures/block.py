"""A block of a captured stream, whole or not."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.gvsp import CHUNKS_APPENDED, ImageLeader, PacketFormat, PayloadType
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.multipart import LeaderPart, PartLayout, PartType
from gvsp_server.protocol.pixels import image_bytes

LEADER_BYTES = 12
"""What all leaders begin with."""
MAX_PARTS = 255
_LEADER_PART_BYTES, _TRAILER_PART_BYTES = 48, 16
_IMAGES = (PayloadType.IMAGE, PayloadType.EXTENDED_CHUNK_DATA, PayloadType.MULTI_ZONE)


class Flow(NamedTuple):
    """One stream channel's packets to one receiver."""

    device: str
    channel: int | None
    """None if the capture does not show the channel being set up."""
    source: Endpoint
    destination: Endpoint


class Part(NamedTuple):
    """An image, or other data, in a block. What is no image has no width."""

    offset: int
    """In the block's data."""
    size: int
    pixel_format: int = 0
    width: int = 0
    height: int = 0
    """The rows that were sent."""
    padding_x: int = 0
    part_type: int = PartType.IMAGE_2D
    purpose_id: int = 0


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
            return _multi_part(description, trailer)
        if payload_type in _IMAGES:
            zones_bytes = 4 if payload_type == PayloadType.MULTI_ZONE else 0
            leader = ImageLeader.parse(bytes(LEADER_BYTES) + description[zones_bytes:])
            rows_sent = trailer[8:12] if payload_type == PayloadType.EXTENDED_CHUNK_DATA else trailer[4:8]
            height = _rows(leader.height, rows_sent)
            size = image_bytes(leader.pixel_format, leader.width, height) + leader.padding_x * height
            return (Part(0, size, leader.pixel_format, leader.width, height, leader.padding_x),)
    return ()


def _multi_part(description: bytes, trailer: bytes) -> tuple[Part, ...]:
    parts, offset = [], 0
    for index in range(min(len(description) // _LEADER_PART_BYTES, MAX_PARTS)):
        entry = description[index * _LEADER_PART_BYTES :]
        part, summary = LeaderPart.parse(entry), trailer[4 + index * _TRAILER_PART_BYTES :]
        size = min(part.size, int.from_bytes(summary[2:8]) or part.size)
        is_image = PartType.IMAGE_2D <= part.part_type <= PartType.CONFIDENCE_MAP
        geometry = (part.width, _rows(part.height, summary[8:12]), PartLayout.parse(entry).padding_x)
        width, height, padding_x = geometry if is_image else (0, 0, 0)
        parts.append(Part(offset, size, part.pixel_format, width, height, padding_x, part.part_type, part.purpose_id))
        offset += size
    return tuple(parts)


def _rows(announced: int, sent: bytes) -> int:
    """A line scan camera may end an image early."""
    return min(announced, int.from_bytes(sent) or announced)
