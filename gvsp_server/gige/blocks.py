"""Cuts a payload into the packets of a block, without copying its images."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gvsp_server.gige.payloads import Bytes, Image, Payload, Stretch, Verbatim
from gvsp_server.gige.stream_settings import StreamSettings
from gvsp_server.protocol import gvsp, multipart
from gvsp_server.protocol.gvsp import ExtendedHeader, PacketFlag, PacketFormat, PayloadType
from gvsp_server.protocol.multipart import LeaderPart, PartType
from gvsp_server.protocol.pixels import PixelFormat

IMAGE_CHUNK_ID = 1
IMAGE_CHUNK_OVERHEAD_BYTES = 3 + 8
"""At most: padding to whole words, and the tag."""
_PART_TYPES: dict[int, PartType] = {
    PixelFormat.Coord3D_C16: PartType.IMAGE_3D,
    PixelFormat.Confidence8: PartType.CONFIDENCE_MAP,
}


@dataclass(frozen=True)
class Run:
    """Successive packets: each is a row of `headers`, then the next `step` bytes of `data`, or what is left."""

    headers: Bytes
    data: Bytes
    step: int

    @classmethod
    def single(cls, header: bytes, body: bytes = b"") -> "Run":
        return cls(_row(header), np.frombuffer(body, np.uint8), len(body))

    @classmethod
    def whole(cls, packets: Bytes) -> "Run":
        """Of packets that are ready-made, a row each."""
        return cls(packets, np.empty(0, np.uint8), 0)

    def __len__(self) -> int:
        return len(self.headers)

    def __iter__(self) -> Iterator[bytes]:
        return map(self.packet, range(len(self)))

    def packet(self, index: int) -> bytes:
        header: Bytes = self.headers[index]
        return header.tobytes() + self.data[index * self.step : (index + 1) * self.step].tobytes()


@dataclass(frozen=True)
class _Section:
    """Packets of one format, before they have ids."""

    format: int
    data: Bytes
    step: int
    part_headers: Bytes | None = None

    @classmethod
    def single(cls, packet_format: int, body: bytes) -> "_Section":
        return cls(packet_format, np.frombuffer(body, np.uint8), len(body))

    @property
    def packet_count(self) -> int:
        return -(-len(self.data) // self.step)

    @property
    def part_index(self) -> int | None:
        if self.format != PacketFormat.PART_DATA or self.part_headers is None:
            return None
        return int(self.part_headers[0, 0])


class Block:
    """Can give any range of its packets, at first and again for resends."""

    def __init__(self, block_id: int, payload: Payload, settings: StreamSettings, leader_flags: int = 0) -> None:
        self.id = block_id
        self._header = settings.header
        self._leader_flags = leader_flags
        step = gvsp.data_bytes_per_packet(settings.packet_size, settings.header)
        if payload.verbatim:
            self._sections = list(_ready_made(payload.verbatim, step))
        else:
            self._sections = list((_multi_part if settings.multi_part else _single_image)(payload, step))
        self._part_count = len({section.part_index for section in self._sections} - {None})
        self.packet_count = sum(section.packet_count for section in self._sections)
        self.size = sum(len(section.data) for section in self._sections)

    def runs(self, packet_ids: range, status: int = 0, *, is_resend: bool = False) -> list[Run]:
        runs, first_id = [], 0
        for section in self._sections:
            start = max(packet_ids.start - first_id, 0)
            stop = min(packet_ids.stop - first_id, section.packet_count)
            if start < stop:
                header = self._first_header(status, section.format, first_id + start, is_resend)
                headers = header.for_packets(stop - start) if stop - start > 1 else _row(header.build())
                if section.part_headers is not None:
                    headers = np.hstack([headers, section.part_headers[start:stop]])
                runs.append(Run(headers, section.data[start * section.step : stop * section.step], section.step))
            first_id += section.packet_count
        return runs

    def _first_header(self, status: int, packet_format: int, packet_id: int, is_resend: bool) -> gvsp.Header:
        common = status, self.id, packet_format, packet_id
        if self._header is not ExtendedHeader:
            return self._header(*common)
        flags = PacketFlag.RESENT if is_resend else 0
        if packet_format is PacketFormat.LEADER:
            return ExtendedHeader(*common, flags | self._leader_flags, self._part_count)
        return ExtendedHeader(*common, flags)


def _row(header: bytes) -> Bytes:
    return np.frombuffer(header, np.uint8)[np.newaxis]


def _chunk_tail(payload: Payload) -> tuple[Bytes, bytes]:
    """What follows the images, which together are the first chunk; and the end of the trailer."""
    if payload.chunks is None:
        return np.empty(0, np.uint8), b""
    size = sum(image.size for image in payload.images)
    padding = -size % 4
    tag = gvsp.ChunkTag(IMAGE_CHUNK_ID, size + padding).build()
    tail = bytes(padding) + tag + payload.chunks.data
    # The images' size decides where the other chunks lie, so it is part of the layout. Zero would mean no id.
    layout_id = zlib.crc32(tag, payload.chunks.layout_id) or 1
    return np.frombuffer(tail, np.uint8), gvsp.ChunkTrailer(size + len(tail), layout_id).build()


def _in_whole_packets(pieces: Sequence[Bytes], step: int) -> list[Bytes]:
    """The same bytes, so cut that only the last piece ends in a short packet. Only packets across a seam are copied."""
    cut: list[Bytes] = []
    for piece in filter(len, pieces):
        if cut and (spare := len(cut[-1]) % step):
            last, missing = cut.pop(), step - spare
            cut += filter(len, (last[:-spare], np.concatenate([last[-spare:], piece[:missing]]), piece[missing:]))
        else:
            cut.append(piece)
    return cut


def _single_image(payload: Payload, step: int) -> Iterator[_Section]:
    (image,) = payload.images
    kind = PayloadType.IMAGE_WITH_CHUNKS if payload.chunks else PayloadType.IMAGE
    tail, trailer_end = _chunk_tail(payload)
    leader = gvsp.ImageLeader(kind, payload.timestamp_ns, image.pixel_format, image.width, image.height, *image.offset)
    yield _Section.single(PacketFormat.LEADER, leader.build())
    yield from (_Section(PacketFormat.DATA, data, step) for data in _in_whole_packets([*image.pieces, tail], step))
    yield _Section.single(PacketFormat.TRAILER, gvsp.ImageTrailer(kind, image.height).build() + trailer_end)


def _multi_part(payload: Payload, step: int) -> Iterator[_Section]:
    kind = PayloadType.MULTI_PART_WITH_CHUNKS if payload.chunks else PayloadType.MULTI_PART
    parts = [(_describe(image), image.pieces) for image in payload.images]
    tail, trailer_end = _chunk_tail(payload)
    if payload.chunks:
        # Harvesters looks up the format of every part, and raises unless it knows it.
        parts.append((LeaderPart(PartType.CHUNK_DATA, len(tail), PixelFormat.Mono8), [tail]))
    leader = gvsp.Leader(kind, payload.timestamp_ns).build() + b"".join(part.build() for part, _ in parts)
    yield _Section.single(PacketFormat.LEADER, leader)
    offset, step = 0, step - multipart.PartHeader.BYTES
    for index, (part, pieces) in enumerate(parts):
        headers = multipart.part_headers(index, range(offset, offset + part.size, step))
        for data in _in_whole_packets(pieces, step):
            count = -(-len(data) // step)
            yield _Section(PacketFormat.PART_DATA, data, step, headers[:count])
            headers = headers[count:]
        offset += part.size
    summaries = (multipart.TrailerPart(part.part_type, part.size, part.height).build() for part, _ in parts)
    yield _Section.single(PacketFormat.TRAILER, multipart.Trailer(kind).build() + b"".join(summaries) + trailer_end)


def _ready_made(block: Verbatim, step: int) -> Iterator[_Section]:
    yield _Section.single(PacketFormat.LEADER, block.leader)
    yield from (_recut(stretch, step) for stretch in block.stretches if stretch.data)
    yield _Section.single(PacketFormat.TRAILER, block.trailer)


def _recut(stretch: Stretch, step: int) -> _Section:
    """A packet of an unknown format may begin with a header of its own, so it stays whole."""
    data, place = np.frombuffer(stretch.data, np.uint8), stretch.place
    if place is None:
        return _Section(stretch.format, data, step if stretch.format == PacketFormat.DATA else len(data))
    step -= place.BYTES
    headers = multipart.part_headers(place.part_index, range(place.offset, place.offset + len(data), step))
    headers[:, 1] = place.zone_information & ~multipart.LAST_PACKET
    headers[-1, 1] = place.zone_information
    return _Section(stretch.format, data, step, headers)


def _describe(image: Image) -> LeaderPart:
    part_type = _PART_TYPES.get(image.pixel_format, PartType.IMAGE_2D)
    geometry = image.width, image.height, *image.offset
    return LeaderPart(part_type, image.size, image.pixel_format, image.component_id, *geometry)
