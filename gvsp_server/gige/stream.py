"""The stream channel: which packets are due next. The transmitter asks for them and does the sending."""

import threading
from collections import deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace

from gvsp_server.gige.blocks import Block, Run
from gvsp_server.gige.history import History
from gvsp_server.gige.payloads import Payload
from gvsp_server.gige.ration import Ration
from gvsp_server.gige.stream_settings import StreamSettings
from gvsp_server.protocol import gvcp, gvsp
from gvsp_server.protocol.gvsp import PacketFlag, PacketFormat
from gvsp_server.protocol.status import Status

MAX_WAITING_REPLIES = 512
MAX_WAITING_BYTES = 8 << 20
"""Of resends. Each keeps its block in memory, and a client soon gives up waiting."""
_STRANGERS_SHARE = 0.5
"""Of the queue. A stranger is any socket but the primary's and the one that the stream goes to."""
_SPARE_TRAILERS = 2


@dataclass
class StreamCounters:
    blocks: int = 0
    dropped_blocks: int = 0
    """Replaced by a newer image before their turn came: the link, or the packet delay, is too slow for them."""
    resent_packets: int = 0
    unavailable_resends: int = 0
    ignored_resends: int = 0
    """Came while too many others were waiting, or from strangers beyond their ration."""


@dataclass(eq=False)
class Transfer:
    """Packets to send in this order, under the settings of the moment at which they became due."""

    runs: Sequence[Run]
    settings: StreamSettings
    is_probe: bool = False
    """Whether it is sent to find out if it arrives, so that a failure is no news."""
    block: Block | None = None
    """Whose packets they are. A test packet and a refusal belong to none."""
    packet_ids: Sequence[int] = ()
    is_resend: bool = False
    follows_drop: bool = False
    """Whether frames have been dropped since the block before."""
    taken: int = 0
    """How many packets the transmitter has begun to send."""
    packet_count: int = field(init=False)

    def __post_init__(self) -> None:
        self.packet_count = sum(map(len, self.runs))

    @property
    def is_done(self) -> bool:
        return self.taken >= self.packet_count


class StreamChannel:
    """May be used from any thread. Blocks never interleave; resends and test packets go between their packets."""

    def __init__(self) -> None:
        self.settings = StreamSettings()
        self.counters = StreamCounters()
        self.is_acquiring = False
        self.has_resent = False
        """Whether this destination has lost packets."""
        self.changed = threading.Condition()
        """Notified when there may be something new to send."""
        self.on_drop: list[Callable[[], None]] = []
        """Called for each frame that is dropped."""
        self.on_last_frame: list[Callable[[], None]] = []
        self.on_restart: list[Callable[[], None]] = []
        """Called when block ids begin anew."""
        self.make_block: Callable[[int, Payload, StreamSettings, int], Block] = Block
        """Faults step in here. The ids go on from that of the block which it returns."""
        self._frames_left: int | None = None
        self._waiting: dict[Hashable, Sequence[Payload]] = {}
        self._begun: deque[Payload] = deque()
        self._current: Transfer | None = None
        self._replies: deque[Transfer] = deque()
        self._reply_bytes = 0
        self._history, self._ration = History(), Ration()
        self._block_id = 0
        self._dropped_since_last_block = 0

    @property
    def is_streaming(self) -> bool:
        return self.is_acquiring and self.settings.destination is not None

    @property
    def is_sending(self) -> bool:
        """Also while the last frame of an acquisition is on its way."""
        with self.changed:
            return self.is_acquiring or bool(self._begun) or bool(self._current and not self._current.is_done)

    @property
    def has_backlog(self) -> bool:
        """Whether a block waits for its turn."""
        with self.changed:
            return bool(self._waiting or self._begun)

    def configure(self, settings: StreamSettings) -> None:
        with self.changed:
            old, self.settings = self.settings, settings
            if any(getattr(old, name) != getattr(settings, name) for name in ("destination", "header", "multi_part")):
                self._discard_images()
                self._current = None  # closing cuts a block short, without its trailer
                self._replies.clear()
                self._reply_bytes = 0
                self._history, self._ration = History(), Ration()
                self._block_id, self.has_resent = 0, False
                for listener in self.on_restart:
                    listener()
            elif old.packet_size != settings.packet_size:
                self._history = History()  # its packets no longer suit the client

    def start(self, frame_count: int | None = None) -> None:
        """With a count, it stops by itself. Block ids go on from the last start, or Aravis would discard the blocks."""
        with self.changed:
            self.is_acquiring, self._frames_left = True, frame_count

    def stop(self) -> None:
        """Lets the block under way finish."""
        with self.changed:
            self.is_acquiring = False
            self._discard_images()

    def offer(self, kind: Hashable, frame: Sequence[Payload]) -> None:
        """Queues payloads that belong together, in place of any of the same kind whose turn has not come."""
        with self.changed:
            # Parts may have been put together just before the client switched multi-part off.
            fits = self.settings.multi_part or all(len(payload.images) <= 1 for payload in frame)
            if not (self.is_streaming and frame and fits):
                return
            dropped = len(self._waiting.get(kind, ()))
            self._dropped_since_last_block += dropped
            self.counters.dropped_blocks += dropped
            self._waiting[kind] = frame
            self.changed.notify()
        for listener in self.on_drop if dropped else ():
            listener()

    def fire_test_packet(self) -> None:
        with self.changed:
            run = Run.single(gvsp.build_test_packet(self.settings.packet_size))
            self._reply(Transfer([run], replace(self.settings, do_not_fragment=True), is_probe=True))

    def resend(self, request: gvcp.Resend, *, is_stranger: bool = False) -> None:
        with self.changed:
            if request.channel != 0 or self.settings.destination is None:
                return
            if not self._admits(request, is_stranger=is_stranger):
                self.counters.ignored_resends += 1
                return
            block = self._history.ask_for(request.block_id)
            if block is None or request.first_packet_id >= block.packet_count:
                self.refuse_resend(request, self._why_unavailable(request, block))
                return
            # Packets of the block under way that have not left yet will come anyway.
            sent = self._current.taken if self._current and block.id == self._block_id else block.packet_count
            packet_ids = range(request.first_packet_id, min(request.last_packet_id + 1, sent, block.packet_count))
            if packet_ids:
                self.counters.resent_packets += len(packet_ids)
                self.has_resent = True
                runs = self._resent(block, packet_ids)
                self._reply(Transfer(runs, self.settings, block=block, packet_ids=packet_ids, is_resend=True))

    def refuse_resend(self, request: gvcp.Resend, status: Status) -> None:
        """Answers with a bare header, so that the client stops waiting."""
        with self.changed:
            header = self.settings.header
            if not 0 < request.block_id <= header.MAX_BLOCK_ID or request.first_packet_id >> 8 * header.PACKET_ID_BYTES:
                return  # no packet of this stream could have such ids
            self.counters.unavailable_resends += 1
            refusal = header(status, request.block_id, PacketFormat.DATA, request.first_packet_id)
            self._reply(Transfer([Run.single(refusal.build())], self.settings))

    def next_reply(self) -> Transfer | None:
        """The resend or test packet that is due, until all its packets are taken."""
        with self.changed:
            while self._replies and self._replies[0].is_done:
                self._reply_bytes -= _asked_bytes(self._replies.popleft())
            return self._replies[0] if self._replies else None

    def next_block(self) -> Transfer | None:
        """The block that is due, until all its packets are taken."""
        with self.changed:
            if self._current is None or self._current.is_done:
                if not self._begun and self._waiting:
                    self._begin_frame()
                self._current = self._begin_block(self._begun.popleft()) if self._begun else None
            return self._current

    def _admits(self, request: gvcp.Resend, *, is_stranger: bool) -> bool:
        fullness = max(len(self._replies) / MAX_WAITING_REPLIES, self._reply_bytes / MAX_WAITING_BYTES)
        if not is_stranger:
            return fullness < 1
        is_granted = self._ration.grants(request, self._history.packet_count(request.block_id))
        return is_granted and fullness < _STRANGERS_SHARE

    def _begin_frame(self) -> None:
        self._begun.extend(self._waiting.pop(next(iter(self._waiting))))
        if self._frames_left is not None:
            self._frames_left -= 1
            if self._frames_left == 0:
                self.is_acquiring = False
                self._waiting.clear()
                for listener in self.on_last_frame:
                    listener()

    def _begin_block(self, payload: Payload) -> Transfer:
        settings = self.settings
        # A dropped block uses up its id, which is how a client learns of it.
        dropped, self._dropped_since_last_block = self._dropped_since_last_block, 0
        block_id = gvsp.next_block_id(self._block_id + dropped, settings.header)
        flags = PacketFlag.PREVIOUS_BLOCK_DROPPED if dropped else 0
        block = self.make_block(block_id, payload, settings, flags)
        self._block_id = block.id
        self._history.add(block)
        self._ration.earn(block.packet_count)
        self.counters.blocks += 1
        packet_ids = range(block.packet_count)
        runs = block.runs(packet_ids)
        sent_ids: Sequence[int] = packet_ids
        if self._history.is_path_lossy:
            # Without the trailer, Aravis takes a block for as long as its buffer. If it is much shorter, so many
            # packets seem to be missing that Aravis asks for none. So the trailer is resent unasked.
            runs += self._resent(block, packet_ids[-1:]) * _SPARE_TRAILERS
            sent_ids = [*packet_ids, *[packet_ids[-1]] * _SPARE_TRAILERS]
        return Transfer(runs, settings, block=block, packet_ids=sent_ids, follows_drop=bool(dropped))

    def _resent(self, block: Block, packet_ids: range) -> list[Run]:
        status = Status.PACKET_RESEND if self.settings.extended_status else Status.SUCCESS
        return block.runs(packet_ids, status, is_resend=True)

    def _why_unavailable(self, request: gvcp.Resend, block: Block | None) -> Status:
        if block or not self.settings.extended_status:
            return Status.PACKET_UNAVAILABLE
        highest = self.settings.header.MAX_BLOCK_ID
        is_ahead = (self._block_id - request.block_id) % highest > highest // 2
        return Status.PACKET_NOT_YET_AVAILABLE if is_ahead else Status.PACKET_REMOVED_FROM_MEMORY

    def _reply(self, transfer: Transfer) -> None:
        if self.settings.destination and len(self._replies) < MAX_WAITING_REPLIES:
            self._replies.append(transfer)
            self._reply_bytes += _asked_bytes(transfer)
            self.changed.notify()

    def _discard_images(self) -> None:
        self._waiting.clear()
        self._begun.clear()
        self._dropped_since_last_block = 0


def _asked_bytes(reply: Transfer) -> int:
    return len(reply.packet_ids) * reply.settings.packet_size
