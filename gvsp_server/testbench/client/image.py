"""The image in a block."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import cv2
import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.protocol.gvsp import ImageLeader, ImageTrailer, PayloadType
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.pixels import image_bytes
from gvsp_server.testbench.client.block import Block
from gvsp_server.testbench.client.encodings import ENCODINGS, Pixels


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
        data, size = block.data, image_bytes(leader.pixel_format, leader.width, height)
        if leader.padding_x and size:
            row_bytes = image_bytes(leader.pixel_format, leader.width, 1)
            starts = range(0, len(data), row_bytes + leader.padding_x)[:height]
            data = b"".join(data[start : start + row_bytes] for start in starts)
        if not 0 < size <= len(data):
            return None
        return cls(block.block_id, leader.timestamp, leader.pixel_format, leader.width, height, data[:size])

    @property
    def format_name(self) -> str:
        return ENCODINGS[self.pixel_format].name if self.pixel_format in ENCODINGS else f"0x{self.pixel_format:08X}"

    @cached_property
    def pixels(self) -> Pixels:
        """Grey or RGB, with the wire's values: those of Mono12 end at 4095. Bayer mosaics are interpolated."""
        if self.pixel_format not in ENCODINGS:
            raise UndecodableError(f"there is no decoder for the pixel format {self.format_name}")
        try:
            return ENCODINGS[self.pixel_format].decode(np.frombuffer(self.data, np.uint8), self.width, self.height)
        except (ValueError, cv2.error) as error:
            raise UndecodableError(f"{self.format_name} cannot be {self.width} x {self.height} pixels") from error
