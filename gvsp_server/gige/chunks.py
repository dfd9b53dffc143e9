"""Chunks: values that travel with a buffer. Each feature has a chunk of its own, so each can be switched off."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from genicam_xml.categories import Category
from genicam_xml.features import Access, Boolean, Feature, Location, Node, Port, Selector
from gvsp_server.gige.bindings import Binding, attribute, selections
from gvsp_server.gige.blocks import IMAGE_CHUNK_OVERHEAD_BYTES
from gvsp_server.gige.payloads import ChunkData
from gvsp_server.protocol.gvsp import ChunkTag

Subject = TypeVar("Subject")

_FIRST_CHUNK_ID = 0x100
_IMAGE = "Image"


@dataclass(frozen=True)
class Chunk:
    """`get` is given what describes a buffer and, if the feature has a selector, the name of an entry."""

    feature: Feature
    get: Callable[..., object]

    @property
    def name(self) -> str:
        return self.feature.name.removeprefix("Chunk")

    @property
    def size(self) -> int:
        return self.feature.size * len(selections(self.feature))


class Chunks(Generic[Subject]):
    def __init__(self, chunks: Sequence[Chunk]) -> None:
        self.is_active = False
        self._chunks = dict(enumerate(chunks, _FIRST_CHUNK_ID))
        self._tags = {number: ChunkTag(number, chunk.size).build() for number, chunk in self._chunks.items()}
        self._disabled: frozenset[str] = frozenset()

    @property
    def max_size(self) -> int:
        """By how much a payload grows at most."""
        return IMAGE_CHUNK_OVERHEAD_BYTES + sum(c.size + len(self._tags[n]) for n, c in self._chunks.items())

    def enable_all(self) -> None:
        """For the next client: most never look at ChunkEnable, and expect ChunkModeActive to give them everything."""
        self._disabled = frozenset()

    def build(self, subject: Subject) -> ChunkData | None:
        if not self.is_active:
            return None
        disabled, pieces, layout_id = self._disabled, [], 0
        for number, chunk in self._chunks.items():
            if chunk.name not in disabled:
                pieces += [chunk.feature.encode(chunk.get(subject, *chosen)) for chosen in selections(chunk.feature)]
                pieces.append(self._tags[number])
                layout_id = zlib.crc32(self._tags[number], layout_id)
        return ChunkData(b"".join(pieces), layout_id)

    def features(self) -> Iterator[Node | Binding]:
        category = Category.CHUNK_DATA
        names = (*(chunk.name for chunk in self._chunks.values()), _IMAGE)
        doc = "The chunk that ChunkEnable refers to."
        selector = Selector(name="ChunkSelector", doc=doc, category=category, entries=names)
        active = Boolean(name="ChunkModeActive", doc="Whether buffers carry chunks.", category=category)
        doc = "Whether the chunk is sent. Each connection starts with all of them, and the image always is."
        enable = Boolean(name="ChunkEnable", doc=doc, category=category, selector=selector)
        yield attribute(active, self, "is_active")
        yield selector
        yield Binding(enable, lambda name: name not in self._disabled, self._enable)
        yield from dict.fromkeys(chunk.feature.selector for chunk in self._chunks.values() if chunk.feature.selector)
        for number, chunk in self._chunks.items():
            port = Port(f"{chunk.feature.name}Port", chunk_id=number)
            yield replace(chunk.feature, location=Location(0, Access.READ, port=port))

    def _enable(self, name: str, is_on: bool) -> None:
        if name != _IMAGE:  # Aravis switches off every chunk that it was not asked for, and minds a refusal
            self._disabled = self._disabled - {name} if is_on else self._disabled | {name}
