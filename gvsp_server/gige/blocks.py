"""Cuts an image into the packets of a block, without copying it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from gvsp_server.protocol import gvsp
from gvsp_server.protocol.gvsp import ExtendedHeader, Header, PacketFlag, PacketFormat, PayloadType
from gvsp_server.protocol.pixels import image_bytes

Bytes = NDArray[np.uint8]


@dataclass(frozen=True)
class Image:
    """What a device hands to its stream. Nobody may write to the pixels afterwards: resends read them again."""

    pixels: NDArray[np.generic]
    pixel_format: int
    width: int
    height: int
    timestamp_ns: int

    def __post_init__(self) -> None:
        expected = image_bytes(self.pixel_format, self.width, self.height)
        if self.pixels.nbytes != expected:
            raise ValueError(f"{self.width} x {self.height} pixels take {expected} bytes, not {self.pixels.nbytes}")

    @property
    def data(self) -> Bytes:
        little_endian = self.pixels.dtype.newbyteorder("<")
        return np.ascontiguousarray(self.pixels, little_endian).reshape(-1).view(np.uint8)


@dataclass(frozen=True)
class Run:
    """Successive packets: each is a row of `headers`, then the next `step` bytes of `data`, or what is left."""

    headers: Bytes
    data: Bytes
    step: int

    @classmethod
    def single(cls, header: bytes, body: bytes = b"") -> "Run":
        return cls(np.frombuffer(header, np.uint8)[np.newaxis], np.frombuffer(body, np.uint8), len(body))

    def __len__(self) -> int:
        return len(self.headers)

    def __iter__(self) -> Iterator[bytes]:
        for index, header in enumerate(self.headers):
            yield header.tobytes() + self.data[index * self.step : (index + 1) * self.step].tobytes()


@dataclass(frozen=True)
class _Section:
    format: PacketFormat
    data: Bytes
    step: int

    @classmethod
    def single(cls, packet_format: PacketFormat, body: bytes) -> "_Section":
        return cls(packet_format, np.frombuffer(body, np.uint8), len(body))

    @property
    def packet_count(self) -> int:
        return -(-len(self.data) // self.step)


class Block:
    """Can give any range of its packets, at first and again for resends."""

    def __init__(self, block_id: int, image: Image, header: type[Header], packet_size: int, flags: int = 0) -> None:
        self.id = block_id
        self._header = header
        self._flags = flags
        leader = gvsp.ImageLeader(PayloadType.IMAGE, image.timestamp_ns, image.pixel_format, image.width, image.height)
        self._sections = (
            _Section.single(PacketFormat.LEADER, leader.build()),
            _Section(PacketFormat.DATA, image.data, gvsp.data_bytes_per_packet(packet_size, header)),
            _Section.single(PacketFormat.TRAILER, gvsp.ImageTrailer(PayloadType.IMAGE, image.height).build()),
        )
        self.packet_count = sum(section.packet_count for section in self._sections)
        self.size = sum(len(section.data) for section in self._sections)

    def runs(self, packet_ids: range, status: int = 0, *, is_resend: bool = False) -> list[Run]:
        runs, first_id = [], 0
        for section in self._sections:
            start = max(packet_ids.start - first_id, 0)
            stop = min(packet_ids.stop - first_id, section.packet_count)
            if start < stop:
                header = self._header(status, self.id, section.format, first_id + start)
                if isinstance(header, ExtendedHeader):
                    leader_flags = self._flags if section.format is PacketFormat.LEADER else 0
                    header = replace(header, flags=leader_flags | (PacketFlag.RESENT if is_resend else 0))
                data = section.data[start * section.step : stop * section.step]
                runs.append(Run(header.for_packets(stop - start), data, section.step))
            first_id += section.packet_count
        return runs
