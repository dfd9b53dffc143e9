"""Checks the blocks of one stream, in the order in which they began, and adds them up."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

from gvsp_server.protocol.gvsp import CHUNKS_APPENDED, ExtendedHeader, Header, PayloadType
from gvsp_server.protocol.multipart import Part
from gvsp_server.protocol.status import status_name
from gvsp_server.testbench.captures.block import Block, Flow
from gvsp_server.testbench.captures.inspection.findings import Example, Findings, Kind
from gvsp_server.testbench.client.encodings import ENCODINGS, format_name

MAX_CONTENTS = 16
_MAX_GAPS = 256
"""That are kept open for a block that was overtaken, or is sent again whole."""
MIN_PACKET_SIZE = 576
_STARVED_PACKETS = 8
_VENDOR_FORMATS = 0x8000_0000
_OPEN_ENDS = (0xFF_FFFF, 0xFFFF_FFFF)
_PAYLOAD_NAMES = {kind.value: kind.name.lower().replace("_", " ") for kind in PayloadType}


def content_of(block: Block) -> str:
    """Such as "Mono8 640 x 480 with chunks"."""
    if block.leader is None or (kind := block.payload_type) is None:
        return "no leader"
    return _content(kind, block.parts)


@lru_cache(64)
def _content(kind: int, parts: tuple[Part, ...]) -> str:
    base = kind & ~CHUNKS_APPENDED
    images = " + ".join(
        f"{format_name(part.pixel_format)} {part.width} x {part.height}" for part in parts if part.width
    )
    name = _PAYLOAD_NAMES.get(base, f"payload type 0x{kind:04X}")
    text = images if base == PayloadType.IMAGE and images else f"{name}: {images}" if images else name
    return f"{text} with chunks" if kind & CHUNKS_APPENDED and base in _PAYLOAD_NAMES else text


def lacks(block: Block) -> str:
    if block.is_oversized:
        return "is beyond the limit for one block"
    return f"lacks {', '.join(packet_range(*gap) for gap in block.missing[:4])}{', ...' * (len(block.missing) > 4)}"


def packet_range(first: int, last: int | None) -> str:
    if last is None or last in _OPEN_ENDS:
        return f"packets {first} to the trailer"
    return f"packets {first}-{last}" if first != last else f"packet {first}" if first else "the leader"


@dataclass
class StreamTotals:
    flow: Flow
    blocks: int = 0
    complete_blocks: int = 0
    recovered_blocks: int = 0
    """Complete thanks to resends."""
    interrupted_blocks: int = 0
    skipped_blocks: int = 0
    test_packets: int = 0
    data_bytes: int = 0
    packet_size: int = 0
    has_extended_ids: bool = False
    first_time_s: float = 0.0
    last_time_s: float = 0.0
    """When the first and the last block began."""
    contents: Counter[str] = field(default_factory=Counter)


class StreamAudit:
    def __init__(self, flow: Flow, findings: Findings) -> None:
        self.totals = StreamTotals(flow)
        self._findings = findings
        self._newest_id: int | None = None
        self._gaps: list[tuple[Example, range, set[int]]] = []
        """Where it was noticed, the ids that were skipped, and those of them that came later."""
        self._starved_blocks = self._starved_packets = 0

    def check(self, block: Block, packet_size: int | None) -> None:
        """The packet size is the one that the channel is set to."""
        self._check_id(block)
        if block.is_complete and not block.is_truncated:
            self._check_size(block)
        elif not block.is_complete and not block.is_interrupted:
            self._check_loss(block)
        self._check_path(block, packet_size)
        if block.status:
            self._add(Kind.BLOCK_ERROR, block, f"has the status {status_name(block.status)}")
        self._count(block)

    def restart(self) -> None:
        """The channel was opened anew, or the capture is over."""
        self._settle_gaps(keep=0)
        self._newest_id = None

    def _count(self, block: Block) -> None:
        totals = self.totals
        totals.first_time_s, totals.last_time_s = totals.first_time_s if totals.blocks else block.time_s, block.time_s
        totals.blocks += 1
        totals.complete_blocks += block.is_complete
        totals.recovered_blocks += block.is_complete and block.recovered_packets > 0
        totals.interrupted_blocks += block.is_interrupted
        totals.data_bytes += block.size
        totals.packet_size = max(totals.packet_size, block.packet_size)
        totals.has_extended_ids |= block.is_extended
        if block.leader:
            content = content_of(block)
            totals.contents[
                content if content in totals.contents or len(totals.contents) < MAX_CONTENTS else "other"
            ] += 1

    def _check_id(self, block: Block) -> None:
        newest, block_id = self._newest_id, block.block_id
        if newest is None and block.is_interrupted and block.leader is None:  # perhaps a resend of a much older one
            return
        highest = (ExtendedHeader if block.is_extended else Header).MAX_BLOCK_ID
        step = 1 if newest is None else (block_id - newest) % highest
        for _, skipped, arrived in self._gaps if step != 1 else ():
            if late := {each for each in (block_id, block_id + highest) if each in skipped} - arrived:
                arrived |= late
                return
        self._newest_id = block_id
        if newest is None or step == 1:
            return
        if not 0 < step < highest // 2 or (block_id == 1 and step > _MAX_GAPS):
            if block.leader is None:  # a late packet of an old block
                self._newest_id = newest
                return
            self._settle_gaps(keep=0)
            self._add(Kind.BLOCK_ID_RESTART, block, f"follows block {newest}")
        else:
            at = Example(block.number, block.time_s, f"block {block_id} follows block {newest}")
            self._gaps.append((at, range(newest + 1, newest + step), set()))
            self._settle_gaps(keep=_MAX_GAPS)

    def _settle_gaps(self, keep: int) -> None:
        while len(self._gaps) > keep:
            at, skipped, arrived = self._gaps.pop(0)
            if count := skipped.stop - skipped.start - len(arrived):
                self.totals.skipped_blocks += count
                self._findings.add(Kind.BLOCK_ID_GAP, at, self.totals.flow.device, at.detail)

    def _check_size(self, block: Block) -> None:
        parts = block.parts
        # A vendor's own format may be compressed.
        sized = (part for part in parts if part.pixel_format < _VENDOR_FORMATS or part.pixel_format in ENCODINGS)
        if (announced := sum(part.size for part in sized)) > block.size:
            self._add(Kind.SHORT_BLOCK, block, f"has {block.size:,} of {announced:,} bytes")
        for sent, part in zip(parts, block.announced_parts, strict=False):
            if sent.height < part.height:
                self._add(Kind.SHORT_IMAGE, block, f"has {sent.height} of {part.height} rows")
                return

    def _check_loss(self, block: Block) -> None:
        self._add(Kind.INCOMPLETE_BLOCK, block, lacks(block))
        if block.refusal:
            self._add(Kind.RESEND_REFUSED, block, f"got {status_name(block.refusal)}")
        elif block.requested and not block.recovered_packets and not self._is_starved(block):
            self._add(
                Kind.RESEND_UNANSWERED, block, f"got nothing for a request of {packet_range(*block.requested[0])}"
            )

    def _check_path(self, block: Block, packet_size: int | None) -> None:
        if block.fragment_bytes:
            detail = f"has packets of {block.packet_size} bytes in fragments of {block.fragment_bytes}"
            self._add(Kind.FRAGMENTED_STREAM, block, detail)
        if packet_size and block.packet_size > packet_size >= MIN_PACKET_SIZE:
            self._add(Kind.OVERSIZED_PACKETS, block, f"has packets of {block.packet_size} bytes, not {packet_size}")
        if block.is_complete or not self._is_starved(block):
            if block.is_complete or block.packets > len(block.parts) + 2:
                self._starved_blocks = self._starved_packets = 0
            return
        self._starved_blocks += 1
        self._starved_packets += sum((last or first) - first + 1 for first, last in block.missing)
        # One such block in a stream that worked is more likely a burst of loss.
        if self._starved_packets >= _STARVED_PACKETS and (self._starved_blocks > 1 or not self.totals.blocks):
            size = f"of {packet_size} bytes" if packet_size else "of full size"
            advice = "lower GevSCPSPacketSize, or raise the MTU"
            self._add(
                Kind.PACKET_SIZE_NOT_CARRIED, block, f"has its leader and trailer, but no packet {size}; {advice}"
            )

    def _is_starved(self, block: Block) -> bool:
        """Only the small packets came: the leader, the trailer, and perhaps the last of each part."""
        has_ends = block.leader is not None and block.trailer is not None
        part_count = max(len(block.parts), 1)
        if not has_ends or not block.missing or block.packets > part_count + 2:
            return False
        return block.missing[0][0] == 1 or part_count > 1

    def _add(self, kind: Kind, block: Block, predicate: str) -> None:
        self._findings.add(kind, block, block.flow.device, f"block {block.block_id} {predicate}")
