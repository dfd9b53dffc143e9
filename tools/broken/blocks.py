"""Stream packets whose leaders may claim anything."""

from collections.abc import Iterator, Sequence

from gvsp_server.protocol.gvsp import (
    ExtendedHeader,
    Header,
    ImageLeader,
    ImageTrailer,
    Leader,
    PacketFormat,
    PayloadType,
)
from gvsp_server.protocol.multipart import LeaderPart, PartHeader, PartType, Trailer, TrailerPart
from gvsp_server.protocol.pixels import PixelFormat


def block(
    leader: bytes,
    bodies: Sequence[bytes],
    trailer: bytes,
    data_format: int = PacketFormat.DATA,
    header: type[Header] = Header,
    block_id: int = 1,
) -> list[bytes]:
    packets = [
        (PacketFormat.LEADER, leader),
        *((data_format, body) for body in bodies),
        (PacketFormat.TRAILER, trailer),
    ]
    return [header(0, block_id, kind, index).build() + body for index, (kind, body) in enumerate(packets)]


def image(
    width: int = 4,
    height: int = 2,
    bodies: Sequence[bytes] = (b"abcd", b"efgh"),
    pixel_format: int = PixelFormat.Mono8,
    padding_x: int = 0,
    block_id: int = 1,
) -> list[bytes]:
    leader = ImageLeader(PayloadType.IMAGE, block_id, pixel_format, width, height, padding_x=padding_x)
    return block(leader.build(), bodies, ImageTrailer(PayloadType.IMAGE, height).build(), block_id=block_id)


def multi_part(count: int = 2, size: int = 8, offset: int = 0, block_id: int = 1) -> list[bytes]:
    """Each part claims this size, and brings the eight bytes of a small image, for this offset."""
    part = LeaderPart(PartType.IMAGE_2D, size, PixelFormat.Mono8, width=4, height=2)
    leader = Leader(PayloadType.MULTI_PART, block_id).build() + part.build() * count
    bodies = [PartHeader(index, 0, offset).build() + bytes([index]) * 8 for index in range(min(count, 4))]
    trailer = Trailer(PayloadType.MULTI_PART).build() + TrailerPart(part.part_type, size, part.height).build() * count
    return block(leader, bodies, trailer, PacketFormat.PART_DATA, ExtendedHeader, block_id)


def chunk_data(block_id: int = 1) -> list[bytes]:
    """A small image, which only the XML describes."""
    chunk = b"abcdefgh" + (1).to_bytes(4) + (8).to_bytes(4)
    trailer = Trailer(PayloadType.CHUNK_DATA).build() + len(chunk).to_bytes(4)
    return block(Leader(PayloadType.CHUNK_DATA, block_id).build(), [chunk], trailer, block_id=block_id)


def of_every_kind() -> Iterator[list[bytes]]:
    """Small and sound."""
    leader, trailer = (packet[Header.BYTES :] for packet in image()[::3])
    yield from (image(), image(2, 2, [b"ab..", b"cd.."], padding_x=2), multi_part(), chunk_data())
    yield [Header(0, 1, PacketFormat.ALL_IN, 0).build() + leader + trailer + b"abcdefgh"]
    zones = [PartHeader(0, 0, offset).build() + b"abcd" for offset in (0, 4)]
    start = Leader(PayloadType.MULTI_ZONE, 1).build()
    yield block(start + bytes(4) + leader[len(start) :], zones, trailer, PacketFormat.ZONE_DATA, ExtendedHeader)
    yield block(Leader(PayloadType.GENDC, 1).build(), [b"GNDC"], trailer, PacketFormat.GENDC_DATA, ExtendedHeader)
