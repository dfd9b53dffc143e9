"""What a device hands to its stream."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gvsp_server.protocol.multipart import PartHeader
from gvsp_server.protocol.pixels import image_bytes

Bytes = NDArray[np.uint8]


@dataclass(frozen=True)
class Image:
    """Nobody may write to the pixels afterwards: resends read them again."""

    pixels: NDArray[np.generic]
    pixel_format: int
    width: int
    height: int
    component_id: int = 0
    offset: tuple[int, int] = (0, 0)
    """Of a region: its first column and row in the whole frame."""
    below: NDArray[np.generic] | None = None
    """The rest of the rows, if `pixels` are only the upper ones. Joining the two would cost a copy."""

    def __post_init__(self) -> None:
        expected = image_bytes(self.pixel_format, self.width, self.height)
        if self.size != expected:
            raise ValueError(f"{self.width} x {self.height} pixels take {expected} bytes, not {self.size}")

    @property
    def size(self) -> int:
        return self.pixels.nbytes + (0 if self.below is None else self.below.nbytes)

    @property
    def pieces(self) -> list[Bytes]:
        """The bytes as they are sent."""
        return [
            np.ascontiguousarray(rows, rows.dtype.newbyteorder("<")).reshape(-1).view(np.uint8)
            for rows in (self.pixels, self.below)
            if rows is not None
        ]


@dataclass(frozen=True)
class ChunkData:
    """The chunks that follow the images, each with its tag."""

    data: bytes
    layout_id: int


@dataclass(frozen=True)
class Stretch:
    """The bytes of successive data packets of one format."""

    format: int
    data: bytes
    place: PartHeader | None = None
    """For parts and zones: where the first byte belongs, with the zone information of the last packet."""


@dataclass(frozen=True)
class Verbatim:
    """A block of any payload type, ready-made. The leader and the trailer are without their GVSP headers."""

    leader: bytes
    stretches: tuple[Stretch, ...]
    trailer: bytes

    @property
    def size(self) -> int:
        return sum(len(stretch.data) for stretch in self.stretches)


@dataclass(frozen=True)
class Payload:
    """What a client receives in one buffer. More than one image needs a multi-part stream."""

    timestamp_ns: int
    images: tuple[Image, ...]
    chunks: ChunkData | None = None
    verbatim: Verbatim | None = None
    """In place of images. It goes out as it is, the timestamp in its leader too."""
