"""Finds the image in a block of chunk data, whose leader does not describe it but whose XML does."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from genicam_xml.nodemap import Description, DescriptionError, GenApiError, NodeMap, Port
from genicam_xml.nodemap.registers import PortNode
from gvsp_server.protocol.pixels import image_bytes
from gvsp_server.testbench.client.conditions import unconditional
from gvsp_server.testbench.client.errors import RefusedError

_TAG_BYTES, _MAX_CHUNKS = 8, 256
_MAX_STEPS = 20_000
"""For one block. An XML that needs more finds no image from then on."""
_DATA_SIZE = slice(4, 8)
"""In the trailer. It leaves out what a camera fills the last packet up with."""


class ChunkImage(NamedTuple):
    offset: int
    size: int
    pixel_format: int
    width: int
    height: int


class _ChunkPort:
    def __init__(self, data: memoryview) -> None:
        self._data = data

    def read(self, address: int, length: int) -> bytes:
        """A negative address counts from the end."""
        return bytes(self._data[address:][:length]).ljust(length, b"\0")

    def write(self, address: int, data: bytes) -> None:
        """Nothing is written while features are read."""


class ChunkImages:
    def __init__(self, description: Description, device: Port) -> None:
        self._nodes = NodeMap(unconditional(description), device)
        self._is_too_slow = False
        self._ports: list[tuple[int, PortNode]] = []
        for node in self._nodes:
            with suppress(ValueError):
                self._ports += [(int(node.element.text_of("ChunkID"), 16), node)] if isinstance(node, PortNode) else []

    def find(self, data: bytes, trailer: bytes) -> ChunkImage | None:
        """The largest chunk, with the geometry that the chunks give, or else the device's features."""
        if not self._is_too_slow:
            try:
                with self._nodes.survey(_MAX_STEPS):
                    return self._find(memoryview(data)[: int.from_bytes(trailer[_DATA_SIZE]) or None])
            except DescriptionError:
                self._is_too_slow = True
        return None

    def _find(self, data: memoryview) -> ChunkImage | None:
        spans = dict(_chunks(data))
        self._nodes.trail.spend(len(self._ports))
        for chunk_id, node in self._ports:
            span = spans.get(chunk_id)
            node.port = None if span is None else _ChunkPort(data[span.start : span.stop])
        pixel_format, width, height = map(self._number, ("PixelFormat", "Width", "Height"))
        largest, size = max(spans.values(), key=len, default=range(0)), image_bytes(pixel_format, width, height)
        return ChunkImage(largest.start, size, pixel_format, width, height) if 0 < size <= len(largest) else None

    def _number(self, name: str) -> int:
        for feature in (f"Chunk{name}", name):
            with suppress(GenApiError, RefusedError, OverflowError, ValueError):
                if feature in self._nodes:
                    return max(int(self._nodes[feature].number), 0)
        return 0


def _chunks(data: memoryview) -> Iterator[tuple[int, range]]:
    end = len(data) - _TAG_BYTES
    for _ in range(_MAX_CHUNKS):
        if end < 0 or (size := int.from_bytes(data[end + 4 : end + _TAG_BYTES])) > end:
            return
        yield int.from_bytes(data[end : end + 4]), range(end - size, end)
        end -= size + _TAG_BYTES
