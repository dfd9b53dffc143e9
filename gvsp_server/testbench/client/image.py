"""The image in a block."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.protocol.gvsp import ImageLeader, ImageTrailer, PayloadType
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.multipart import Part, join_parts
from gvsp_server.protocol.pixels import image_bytes
from gvsp_server.testbench.client.block import Block
from gvsp_server.testbench.client.encodings import ENCODINGS, Pixels, format_name

_MAX_PNG_SIDE_PX = 1_000_000
"""Beyond it, libpng fails, and writes to the terminal."""


class UndecodableError(UserError):
    """The bytes are still there, in `Image.data`."""


@dataclass(frozen=True)
class Image:
    block_id: int
    timestamp: int
    """In the device's ticks."""
    pixel_format: int
    width: int
    height: int
    data: bytes = field(repr=False)
    """As on the wire, less padding and chunks."""

    @classmethod
    def from_block(cls, block: Block, leader: ImageLeader) -> Self | None:
        """None if the block holds too few bytes."""
        height = leader.height
        if leader.payload_type in (PayloadType.IMAGE, PayloadType.IMAGE_WITH_CHUNKS):
            with suppress(MalformedPacketError):  # a line scan camera may end an image early
                height = min(height, ImageTrailer.parse(block.trailer).rows_sent or height)
        return cls.from_data(block.block_id, replace(leader, height=height), block.data)

    @classmethod
    def from_part(cls, block_id: int, timestamp: int, part: Part, data: bytes) -> Self | None:
        """From the part's own data; None if that is too little."""
        geometry = part.pixel_format, part.width, part.height
        leader = ImageLeader(PayloadType.IMAGE, timestamp, *geometry, padding_x=part.padding_x)
        return cls.from_data(block_id, leader, data)

    @classmethod
    def from_data(cls, block_id: int, leader: ImageLeader, data: bytes) -> Self | None:
        """From the first bytes of the data; None if there are too few."""
        size = image_bytes(leader.pixel_format, leader.width, leader.height)
        if leader.padding_x and size:
            row_bytes = image_bytes(leader.pixel_format, leader.width, 1)
            step = row_bytes + leader.padding_x
            if len(data) < step * (leader.height - 1) + row_bytes:
                return None
            data = np.ndarray((leader.height, row_bytes), np.uint8, data, strides=(step, 1)).tobytes()
        if not 0 < size <= len(data):
            return None
        return cls(block_id, leader.timestamp, leader.pixel_format, leader.width, leader.height, data[:size])

    @property
    def format_name(self) -> str:
        return format_name(self.pixel_format)

    @cached_property
    def pixels(self) -> Pixels:
        """Grey or RGB, with the wire's values: those of Mono12 end at 4095. Bayer mosaics are interpolated."""
        import cv2

        if self.pixel_format not in ENCODINGS:
            raise UndecodableError(f"there is no decoder for the pixel format {self.format_name}")
        try:
            return ENCODINGS[self.pixel_format].decode(np.frombuffer(self.data, np.uint8), self.width, self.height)
        except (ValueError, cv2.error) as error:
            raise UndecodableError(f"{self.format_name} cannot be {self.width} x {self.height} pixels") from error

    def to_png(self) -> bytes:
        import cv2

        if max(self.width, self.height) > _MAX_PNG_SIDE_PX:
            raise UndecodableError(f"a PNG cannot be {self.width} x {self.height} pixels")
        pixels = self.pixels if self.pixels.ndim == 2 else cv2.cvtColor(self.pixels, cv2.COLOR_RGB2BGR)
        return cv2.imencode(".png", pixels)[1].tobytes()


def described_images(block: Block) -> list[Image | None]:
    """Those that its leader describes, with None for one that has too few bytes."""
    if isinstance(block.leader, ImageLeader):
        return [Image.from_block(block, block.leader)]
    if not (parts := block.parts):
        return []
    filled = zip(parts, join_parts(block.bodies[1:-1], parts), strict=True)
    return [Image.from_part(block.block_id, block.leader.timestamp, part, data) for part, data in filled if part.width]
