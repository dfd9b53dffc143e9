"""Multi-part blocks: a leader and a trailer that describe each part, and data packets that say where they belong."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from construct import BytesInteger, Int8ub, Int16ub, Int32ub, Padding, Struct
from numpy.typing import NDArray

from gvsp_server.protocol.layout import Packed

_INT48 = BytesInteger(6)
LAST_PACKET = 0x41
"""As zone information: of the part, and of its only zone."""
MAX_PARTS = 255
_LEADER_PART_BYTES, _TRAILER_PART_BYTES = 48, 16


class PartType(IntEnum):
    IMAGE_2D = 1
    IMAGE_3D = 5
    CONFIDENCE_MAP = 9
    CHUNK_DATA = 10


@dataclass(frozen=True)
class LeaderPart(Packed):
    """One follows `gvsp.Leader` for each part."""

    part_type: int
    size: int
    pixel_format: int = 0
    purpose_id: int = 0
    width: int = 0
    height: int = 0
    offset_x: int = 0
    offset_y: int = 0

    LAYOUT = Struct(
        "part_type" / Int16ub,
        "size" / _INT48,
        "pixel_format" / Int32ub,
        Padding(8),  # source and zones
        "purpose_id" / Int16ub,
        Padding(2),  # region
        "width" / Int32ub,
        "height" / Int32ub,
        "offset_x" / Int32ub,
        "offset_y" / Int32ub,
        Padding(8),  # paddings
    )


@dataclass(frozen=True)
class PartLayout(Packed):
    """The same bytes as a `LeaderPart`, for the field that our own parts leave at zero."""

    padding_x: int

    LAYOUT = Struct(Padding(40), "padding_x" / Int16ub)


@dataclass(frozen=True)
class Trailer(Packed):
    payload_type: int

    LAYOUT = Struct(Padding(2), "payload_type" / Int16ub)


@dataclass(frozen=True)
class TrailerPart(Packed):
    """One follows `Trailer` for each part."""

    part_type: int
    size: int
    rows_sent: int

    LAYOUT = Struct("part_type" / Int16ub, "size" / _INT48, "rows_sent" / Int32ub, Padding(4))


@dataclass(frozen=True)
class PartHeader(Packed):
    """Between the header and the data of each data packet."""

    part_index: int
    zone_information: int
    offset: int
    """From the start of the block, not of the part."""

    BYTES = 8
    LAYOUT = Struct("part_index" / Int8ub, "zone_information" / Int8ub, "offset" / _INT48)


def part_headers(part_index: int, offsets: range) -> NDArray[np.uint8]:
    """The `PartHeader`s of all packets of a part, a row each."""
    rows = (
        np.arange(offsets.start, offsets.stop, offsets.step, dtype=">u8").view(np.uint8).reshape(-1, PartHeader.BYTES)
    )
    rows[:, 0] = part_index
    rows[-1, 1] = LAST_PACKET
    return rows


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


@lru_cache(64)
def parse_parts(description: bytes, trailer: bytes) -> tuple[Part, ...]:
    """From what follows `gvsp.Leader`. Cached, since a stream's blocks are mostly alike."""
    parts, offset = [], 0
    for index in range(min(len(description) // _LEADER_PART_BYTES, MAX_PARTS)):
        entry = description[index * _LEADER_PART_BYTES :]
        part, summary = LeaderPart.parse(entry), trailer[4 + index * _TRAILER_PART_BYTES :]
        size = min(part.size, int.from_bytes(summary[2:8]) or part.size)
        is_image = PartType.IMAGE_2D <= part.part_type <= PartType.CONFIDENCE_MAP
        geometry = (part.width, rows_sent(part.height, summary[8:12]), PartLayout.parse(entry).padding_x)
        width, height, padding_x = geometry if is_image else (0, 0, 0)
        parts.append(Part(offset, size, part.pixel_format, width, height, padding_x, part.part_type, part.purpose_id))
        offset += size
    return tuple(parts)


def rows_sent(announced: int, sent: bytes) -> int:
    """A line scan camera may end an image early."""
    return min(announced, int.from_bytes(sent) or announced)


def join_parts(bodies: Iterable[bytes], parts: Sequence[Part]) -> list[bytes]:
    """The data of each part, from packets that begin with a `PartHeader`. Without parts, all are zones of one image.

    Only the order of the offsets counts, so they reserve nothing, and may start anew in each part.
    """
    pieces = defaultdict(list)
    for body in sorted(bodies, key=lambda body: body[2 : PartHeader.BYTES]):
        pieces[body[0] if parts and body else 0].append(memoryview(body)[PartHeader.BYTES :])
    return [b"".join(pieces[index])[: part.size] for index, part in enumerate(parts)] or [b"".join(pieces[0])]
