"""A captured block while its packets come in."""

from dataclasses import dataclass, field
from itertools import islice, pairwise

from gvsp_server.protocol.gvsp import IP_AND_UDP_BYTES, ExtendedHeader, Header, PacketFormat
from gvsp_server.protocol.multipart import PartHeader, join_parts
from gvsp_server.testbench.captures.block import Block

MAX_RANGES = 1024
"""Of missing packets, and of requested ones, that are kept for one block."""


@dataclass(slots=True, eq=False)
class OpenBlock:
    """Holds what has arrived and reserves nothing, so no leader's or packet's claim costs memory."""

    block: Block
    sizes: dict[int, int] = field(default_factory=dict)
    """Of each UDP payload, by packet id."""
    bodies: dict[int, bytes] = field(default_factory=dict)
    """Of the data packets, if data is being kept."""
    highest_id: int = -1
    trailer_id: int | None = None
    held_bytes: int = 0
    is_first: bool = False
    """It may have begun before the capture did."""
    is_last: bool = False
    """It was under way when the channel was closed, or the capture ended."""
    is_resent_to: bool = False
    """Its stream has had resends, so a request for its gaps is to be expected."""

    @property
    def has_offsets(self) -> bool:
        """Its data packets say where they belong."""
        return self.block.data_format in (PacketFormat.ZONE_DATA, PacketFormat.PART_DATA)

    def close(self) -> Block:
        block, sizes = self.block, self.sizes
        block.packets, block.packet_size = len(sizes), max(sizes.values(), default=0) + IP_AND_UDP_BYTES
        if self.trailer_id != 0:  # else all was in one packet
            header_bytes = (ExtendedHeader if block.is_extended else Header).BYTES + self.has_offsets * PartHeader.BYTES
            ends = [sizes[packet_id] for packet_id in (0, self.trailer_id) if packet_id in sizes]
            block.size = max(sum(sizes.values()) - sum(ends) - (len(sizes) - len(ends)) * header_bytes, 0)
        if len(sizes) - 1 != self.trailer_id:
            block.missing = self._gaps()
            is_pending = self.is_resent_to or bool(block.requested) or block.missing == ((self.highest_id + 1, None),)
            block.is_interrupted = (self.is_first and block.leader is None) or (self.is_last and is_pending)
        elif self.bodies and not block.is_truncated and not block.is_oversized:
            bodies = [self.bodies[packet_id] for packet_id in sorted(self.bodies)]
            parts = block.parts if block.data_format == PacketFormat.PART_DATA else ()
            block.data = b"".join(join_parts(bodies, parts) if self.has_offsets else bodies)
            block.bodies = () if block.data_format in (PacketFormat.DATA, PacketFormat.PART_DATA) else tuple(bodies)
        self.sizes, self.bodies = {}, {}
        return block

    def _gaps(self) -> tuple[tuple[int, int | None], ...]:
        fences = pairwise([-1, *sorted(self.sizes)])
        gaps = islice(((before + 1, after - 1) for before, after in fences if after - before > 1), MAX_RANGES)
        return (*gaps, (self.highest_id + 1, None)) if self.trailer_id is None else tuple(gaps)
