"""Puts captured stream packets together. Unlike a receiver, it also tells of each block that stays incomplete."""

import math
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gvsp_server.protocol.gvsp import IP_AND_UDP_BYTES, ExtendedHeader, PacketFlag, PacketFormat
from gvsp_server.protocol.status import Status, is_error
from gvsp_server.testbench.captures import packets
from gvsp_server.testbench.captures.block import Block, Flow
from gvsp_server.testbench.captures.datagrams import Datagram, Train
from gvsp_server.testbench.captures.open_block import MAX_RANGES, OpenBlock
from gvsp_server.testbench.client.block import MAX_BLOCK_BYTES

MAX_WAITING_BYTES = 96 << 20
"""Of all blocks that wait for packets, beside the one that is growing."""
MAX_BLOCK_PACKETS = 1 << 19
RESEND_WAIT_S = 2.0
INTERRUPTION_S = 0.25
"""A block whose last packet came this shortly before the end might still have been completed."""

_PACKET_BYTES, _BLOCK_BYTES = 160, 2048
"""What Python needs to keep one, however empty."""
_REMEMBERED_BLOCKS = 1 << 15
_LEADER, _TRAILER, _ALL_IN = map(int, (PacketFormat.LEADER, PacketFormat.TRAILER, PacketFormat.ALL_IN))
_RESENT_FLAG, _RESENT_STATUS = int(PacketFlag.RESENT), int(Status.PACKET_RESEND)
_REFUSALS = frozenset(status for status in Status if is_error(status) and status.name.startswith("PACKET_"))


class Probe(NamedTuple):
    """A test packet."""

    flow: Flow
    number: int
    time_s: float
    packet_size: int


@dataclass
class PacketCounts:
    packets: int = 0
    resent: int = 0
    """Marked so by the device, or come late after a request."""
    reordered: int = 0
    duplicates: int = 0
    refusals: int = 0
    malformed: int = 0


class _Closed(NamedTuple):
    time_s: float
    leader_hash: int | None
    """None if nothing tells this leader from that of another block."""
    was_requested: bool


class Shelf:
    """What the streams of a capture share: where blocks go, and one bound on memory."""

    def __init__(self, emit: Callable[[Block | Probe], None], *, keeps_data: bool) -> None:
        self.emit, self.keeps_data = emit, keeps_data
        self.held_bytes = 0
        self.open: OrderedDict[OpenBlock, Stream] = OrderedDict()
        self.closed: OrderedDict[tuple[object, int], _Closed] = OrderedDict()

    def charge(self, growing: OpenBlock, size: int) -> None:
        """Gives up the oldest blocks to make room, and this one if it is beyond all bounds."""
        growing.held_bytes += size
        self.held_bytes += size
        while self.held_bytes - growing.held_bytes > MAX_WAITING_BYTES:
            oldest = next(waiting for waiting in self.open if waiting is not growing)
            self.open[oldest].close(oldest)
        if growing.held_bytes > MAX_BLOCK_BYTES or len(growing.sizes) > MAX_BLOCK_PACKETS:
            growing.block.is_oversized = True
            self.open[growing].close(growing)


class Stream:
    def __init__(self, flow: Flow, shelf: Shelf) -> None:
        self.flow, self.counts = flow, PacketCounts()
        self._shelf = shelf
        self._open: OrderedDict[int, OpenBlock] = OrderedDict()
        self._opening = object()
        """Block ids are unique only while the channel stays open."""
        self._newest: OpenBlock | None = None
        self._first_s: float | None = None
        self._first_leader_id: int | None = None
        self._interrupted_s = -math.inf

    def receive(self, datagram: Datagram) -> None:
        time_s, _, _, packet, _, cut_bytes, fragment_bytes = datagram
        self.counts.packets += 1
        if not (header := packets.parse(packet)):
            self.counts.malformed += not cut_bytes
            return
        status, flags, packet_format, block_id, packet_id, start = header
        waiting = self._open.get(block_id)
        is_next = waiting and packet_id > waiting.highest_id and waiting.trailer_id is None and not status | flags
        if not waiting or not is_next or packet_format != waiting.block.data_format:
            waiting = self._admit(datagram, header, waiting)
            if not waiting:
                return
        if packet_id > waiting.highest_id:
            waiting.highest_id = packet_id
        block, shelf, cost = waiting.block, self._shelf, _PACKET_BYTES
        waiting.sizes[packet_id] = len(packet) + cut_bytes
        block.end_time_s = time_s
        if cut_bytes or fragment_bytes:
            block.is_truncated |= cut_bytes > 0
            block.fragment_bytes = max(block.fragment_bytes, fragment_bytes)
        if packet_format <= _TRAILER or packet_format == _ALL_IN:
            cost += len(packet)
        elif shelf.keeps_data:
            waiting.bodies[packet_id] = packet[start:]
            cost += len(packet)
        if len(waiting.sizes) - 1 == waiting.trailer_id:
            self.close(waiting)
        else:
            shelf.charge(waiting, cost)

    def receive_train(self, train: Train) -> None:
        self.receive(train.first)
        status, flags, packet_format, block_id, first_id, start = packets.parse(train.first.payload) or (0,) * 6
        waiting, shelf = self._open.get(block_id), self._shelf
        is_next = waiting and waiting.highest_id == first_id and waiting.trailer_id is None and not status | flags
        if not waiting or not is_next or packet_format != waiting.block.data_format:
            for datagram in train.datagrams(1):
                self.receive(datagram)
            return
        packet_ids, size = range(first_id + 1, first_id + len(train.times_s)), len(train.first.payload)
        self.counts.packets += len(packet_ids)
        waiting.highest_id, waiting.block.end_time_s = packet_ids[-1], train.times_s[-1]
        waiting.sizes.update(dict.fromkeys(packet_ids, size))
        if shelf.keeps_data:
            waiting.bodies.update(zip(packet_ids, (row.tobytes() for row in train.payloads[1:, start:]), strict=True))
        shelf.charge(waiting, len(packet_ids) * (_PACKET_BYTES + size * shelf.keeps_data))

    def note_request(self, time_s: float, block_id: int, first_id: int, last_id: int) -> None:
        if waiting := self._open.get(block_id):
            if len(waiting.block.requested) < MAX_RANGES:
                waiting.block.requested += ((first_id, last_id),)
                self._shelf.charge(waiting, _PACKET_BYTES)
        elif closed := self._shelf.closed.get((self._opening, block_id)):
            self._shelf.closed[self._opening, block_id] = closed._replace(time_s=time_s, was_requested=True)

    def interrupt(self, time_s: float) -> None:
        """The channel is closed, or the capture ends. Packets may still be on their way, so the blocks stay open."""
        self._interrupted_s = time_s
        if newest := self._newest:
            newest.is_last |= abs(time_s - newest.block.end_time_s) < INTERRUPTION_S
            newest.is_resent_to = self.counts.resent > 0

    def restart(self) -> None:
        """The channel is opened anew, so its block ids start again."""
        for waiting in list(self._open.values()):
            self.close(waiting)
        self._opening, self._interrupted_s = object(), -math.inf

    def close(self, waiting: OpenBlock) -> None:
        block, shelf = waiting.close(), self._shelf
        del self._open[block.block_id], shelf.open[waiting]
        shelf.held_bytes -= waiting.held_bytes
        self._newest = None if waiting is self._newest else self._newest
        leader_hash = hash(block.leader) if block.timestamp else None
        shelf.closed[self._opening, block.block_id] = _Closed(block.end_time_s, leader_hash, bool(block.requested))
        shelf.closed.move_to_end((self._opening, block.block_id))
        if len(shelf.closed) > _REMEMBERED_BLOCKS:
            shelf.closed.popitem(last=False)
        shelf.emit(block)

    def _admit(self, datagram: Datagram, header: packets.StreamHeader, waiting: OpenBlock | None) -> OpenBlock | None:
        """All that is not simply the next data packet. Returns the block to which it adds something."""
        status, flags, packet_format, block_id, packet_id, start = header
        if not block_id:
            self._shelf.emit(Probe(self.flow, datagram.number, datagram.time_s, datagram.size + IP_AND_UDP_BYTES))
            return None
        if status in _REFUSALS or (is_error(status) and datagram.size == start):
            self.counts.refusals += 1
            if waiting:
                waiting.block.refusal = status
            return None
        is_leader = packet_format in (_LEADER, _ALL_IN)
        if not packet_format or is_leader != (packet_id == 0):
            self.counts.malformed += 1
            return None
        leader = datagram.payload[start:] if is_leader else None
        if packet_format == _ALL_IN:
            leader = packets.split_all_in(datagram.payload[start:])[0]
        is_marked = status == _RESENT_STATUS or bool(flags & _RESENT_FLAG)
        if waiting and leader and waiting.block.leader not in (None, leader):
            self.close(waiting)
            waiting = None
        elif not waiting and (closed := self._closed_for(block_id, leader, datagram.time_s, is_marked)):
            self._count_repeat(is_marked or closed.was_requested)
            return None
        waiting = waiting or self._begin(datagram, header)
        if packet_id in waiting.sizes:
            self._count_repeat(is_marked or bool(waiting.block.requested))
            return None
        if not self._note(waiting, datagram, header):
            self.counts.malformed += 1
            return None
        is_late = packet_id < waiting.highest_id
        if is_marked or (waiting.block.requested and (is_late or packet_format == _TRAILER)):
            self.counts.resent += 1
            waiting.block.recovered_packets += 1
        else:
            self.counts.reordered += is_late
        return waiting

    def _note(self, waiting: OpenBlock, datagram: Datagram, header: packets.StreamHeader) -> bool:
        """Keeps a leader or trailer. False for a packet that cannot be where its id puts it."""
        status, _, packet_format, _, packet_id, start = header
        block, body = waiting.block, datagram.payload[start:]
        if waiting.trailer_id is not None and (packet_format in (_TRAILER, _ALL_IN) or packet_id > waiting.trailer_id):
            return False
        if packet_format in (_TRAILER, _ALL_IN) and packet_id < waiting.highest_id:
            return False
        if packet_format == _LEADER:
            block.leader = body
        elif packet_format == _TRAILER:
            block.trailer, waiting.trailer_id = body, packet_id
        elif packet_format == _ALL_IN:
            block.leader, block.trailer, data = packets.split_all_in(body)
            block.size, waiting.trailer_id = len(data) + datagram.cut_bytes, 0
            waiting.bodies = {0: data} if self._shelf.keeps_data else {}
        else:
            block.data_format = packet_format
        if is_error(status):
            block.status = status
        return True

    def _closed_for(self, block_id: int, leader: bytes | None, time_s: float, is_marked: bool) -> _Closed | None:
        """The block that this packet trails, unless the packet begins another with the same id."""
        if not (closed := self._shelf.closed.get((self._opening, block_id))) or is_marked:
            return closed
        if not -INTERRUPTION_S < time_s - closed.time_s < RESEND_WAIT_S:
            return None
        is_same = leader is None or (closed.leader_hash == hash(leader) if closed.leader_hash else closed.was_requested)
        return closed if is_same else None

    def _count_repeat(self, is_resent: bool) -> None:
        self.counts.resent += is_resent
        self.counts.duplicates += not is_resent

    def _begin(self, datagram: Datagram, header: packets.StreamHeader) -> OpenBlock:
        time_s, (_, _, _, block_id, packet_id, start) = datagram.time_s, header
        while self._open and abs(time_s - (oldest := next(iter(self._open.values()))).block.end_time_s) > RESEND_WAIT_S:
            self.close(oldest)
        block = Block(self.flow, block_id, start == ExtendedHeader.BYTES, datagram.number, time_s, time_s)
        is_first = self.flow.channel is None and self._may_predate_capture(time_s, block_id, packet_id)
        self._open[block_id] = self._newest = waiting = OpenBlock(block, held_bytes=_BLOCK_BYTES, is_first=is_first)
        waiting.is_last = abs(time_s - self._interrupted_s) < INTERRUPTION_S
        self._shelf.open[waiting] = self
        self._shelf.held_bytes += _BLOCK_BYTES
        return waiting

    def _may_predate_capture(self, time_s: float, block_id: int, packet_id: int) -> bool:
        """Not only the first block may: resends of earlier ones trail it."""
        if self._first_s is None:
            self._first_s = time_s
        if self._first_leader_id is None and not packet_id:
            self._first_leader_id = block_id
        is_older = self._first_leader_id is None or block_id < self._first_leader_id
        return is_older and abs(time_s - self._first_s) < INTERRUPTION_S
