"""Puts GVSP packets together into blocks, and says which to ask for again. No I/O: the caller passes the time."""

import struct
from itertools import islice

from gvsp_server.protocol.gvcp import ExtendedResend, Resend
from gvsp_server.protocol.gvsp import ExtendedHeader, Header, PacketFormat
from gvsp_server.protocol.status import is_error
from gvsp_server.testbench.client.block import (
    MAX_BLOCK_BYTES,
    PACKET_OVERHEAD_BYTES,
    Block,
    OpenBlock,
    parse_leader,
    promised_bytes,
)
from gvsp_server.testbench.client.counters import Counters

REORDER_S = 0.002
"""How long packets that the trailer overtook get to arrive by themselves."""
SILENCE_S = 0.02
"""After this the rest of a block counts as lost, and so does a request; doubled for each that brings nothing."""
GIVE_UP_S = 1.0
MAX_OPEN_BLOCKS = 256
MAX_RANGES_AT_ONCE = 64

# construct needs longer for one header than a gigabit link does for the packet.
_STANDARD_HEADER, _EXTENDED_HEADER = struct.Struct(">HHI"), struct.Struct(">8xQI")
_LEADER, _TRAILER = PacketFormat.LEADER.value, PacketFormat.TRAILER.value
_REMEMBERED_BLOCKS = 4096


class Assembler:
    """Blocks come out as they become complete, so one that needed a resend may follow a later one."""

    def __init__(self, *, can_resend: bool = True, max_bytes: int = MAX_BLOCK_BYTES) -> None:
        """`max_bytes` bounds all open blocks together."""
        self.counters = Counters()
        self.held_bytes = 0
        self._can_resend, self._max_bytes = can_resend, max_bytes
        self._open: dict[int, OpenBlock] = {}
        self._closed_s: dict[int, float] = {}
        self._newest_id = 0

    def receive(self, packet: bytes, now_s: float) -> Block | None:
        """Returns the block that this packet completes."""
        counters = self.counters
        try:
            status, block_id, word = _STANDARD_HEADER.unpack_from(packet)
            if is_extended := word >= 0x8000_0000:
                block_id, packet_id = _EXTENDED_HEADER.unpack_from(packet)
                body = packet[ExtendedHeader.BYTES :]
            else:
                packet_id, body = word & 0xFF_FFFF, packet[Header.BYTES :]
        except struct.error:
            counters.packets += 1
            counters.malformed_packets += 1
            return None
        if not block_id:  # a test packet
            return None
        counters.packets += 1
        if status and is_error(status):
            counters.error_packets += 1
            return None
        block = self._open.get(block_id) or self._begin(block_id, is_extended, now_s)
        if block is None or packet_id in block.bodies:
            counters.duplicate_packets += 1
            return None
        if not self._admit(block, word >> 24 & 0x0F, packet_id, body):
            counters.malformed_packets += 1
            return None
        block.bodies[packet_id] = body
        block.last_arrival_s, block.fruitless_requests = now_s, 0
        block.held_bytes += len(body) + PACKET_OVERHEAD_BYTES
        self.held_bytes += len(body) + PACKET_OVERHEAD_BYTES
        counters.recovered_packets += block.last_request_s is not None
        if self.held_bytes > self._max_bytes or not packet_id:
            self._enforce_limits(block_id, block, now_s)
        if len(block.bodies) - 1 != block.trailer_id or block.leader is None or block_id not in self._open:
            return None
        self._close(block_id, now_s)
        counters.complete_blocks += 1
        return Block(block_id, block.leader, tuple(block.bodies[index] for index in range(len(block.bodies))))

    def poll(self, now_s: float) -> list[Resend]:
        """Gives up hopeless blocks and returns the requests that are due. Call it every few milliseconds."""
        requests: list[Resend] = []
        for block_id, block in list(self._open.items()):
            if now_s >= block.last_arrival_s + GIVE_UP_S:
                self._give_up(block_id, now_s)
            elif self._can_resend and now_s >= _next_request_s(block):
                kind, header = (ExtendedResend, ExtendedHeader) if block.is_extended else (Resend, Header)
                gaps = block.gaps(open_end=256**header.PACKET_ID_BYTES - 1)
                requests += [kind(0, block_id, *gap) for gap in islice(gaps, MAX_RANGES_AT_ONCE)]
                block.last_request_s = now_s
                block.fruitless_requests += 1
        self.counters.requested_ranges += len(requests)
        return requests

    def _begin(self, block_id: int, is_extended: bool, now_s: float) -> OpenBlock | None:
        """None for a straggler of a block just closed. Later the id is free, as a device may start counting anew."""
        if block_id in self._closed_s and now_s < self._closed_s[block_id] + GIVE_UP_S:
            return None
        if len(self._open) >= MAX_OPEN_BLOCKS:
            self._give_up(next(iter(self._open)), now_s)
        id_count = (ExtendedHeader if is_extended else Header).MAX_BLOCK_ID
        ahead = (block_id - self._newest_id) % id_count if self._newest_id else 1
        if id_count - ahead < MAX_OPEN_BLOCKS:  # it was overtaken, and we counted it as missed
            self.counters.missed_blocks = max(self.counters.missed_blocks - 1, 0)
        else:
            self.counters.missed_blocks += ahead - 1 if 0 < ahead < id_count // 2 else 0
            self._newest_id = block_id
        self._open[block_id] = OpenBlock(is_extended, now_s)
        return self._open[block_id]

    def _admit(self, block: OpenBlock, packet_format: int, packet_id: int, body: bytes) -> bool:
        """Notes a leader or trailer. False for a packet that cannot be where its id puts it."""
        if (packet_format == _LEADER) != (packet_id == 0):
            return False
        if packet_format == _LEADER:
            block.leader = parse_leader(body)
            return block.leader is not None
        if block.trailer_id is not None:
            return packet_format != _TRAILER and packet_id < block.trailer_id
        if packet_format == _TRAILER:
            if packet_id < block.highest_id:
                return False
            block.trailer_id = packet_id
        elif packet_id > block.highest_id:
            block.highest_id = packet_id
        return True

    def _enforce_limits(self, block_id: int, block: OpenBlock, now_s: float) -> None:
        promised = promised_bytes(block.leader, block.bodies[0]) if block.leader else 0
        if max(promised, block.held_bytes) > self._max_bytes:
            self._close(block_id, now_s)
            self.counters.oversized_blocks += 1
        while self.held_bytes > self._max_bytes:
            self._give_up(next(iter(self._open)), now_s)

    def _give_up(self, block_id: int, now_s: float) -> None:
        self._close(block_id, now_s)
        self.counters.incomplete_blocks += 1

    def _close(self, block_id: int, now_s: float) -> None:
        self.held_bytes -= self._open.pop(block_id).held_bytes
        self._closed_s.pop(block_id, None)
        self._closed_s[block_id] = now_s
        if len(self._closed_s) > _REMEMBERED_BLOCKS:
            del self._closed_s[next(iter(self._closed_s))]


def _next_request_s(block: OpenBlock) -> float:
    if block.last_request_s is None:
        return block.last_arrival_s + (SILENCE_S if block.trailer_id is None else REORDER_S)
    return max(block.last_arrival_s, block.last_request_s) + SILENCE_S * (1 << block.fruitless_requests)
