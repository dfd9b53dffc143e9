"""All that a capture tells about the camera that is to be cloned."""

import logging
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from ipaddress import IPv4Address
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.gige.registers import WORD_BYTES
from gvsp_server.protocol.bootstrap import VENDOR_SPACE, Bootstrap
from gvsp_server.protocol.status import Status
from gvsp_server.spool import Spool
from gvsp_server.testbench.captures.block import LEADER_BYTES, Block
from gvsp_server.testbench.captures.choice import Census, words_in
from gvsp_server.testbench.captures.clone.features import Signal
from gvsp_server.testbench.captures.clone.frames import Frame, frame_of
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.messages import Exchange
from gvsp_server.testbench.captures.session import Session

log = logging.getLogger(__name__)

MAX_FRAME_BYTES = 512 << 20
"""Of all the frames that are kept."""
MEMORY_BYTES = 8 << 20
"""Later frames wait in a temporary file."""
_BYTES_TO_KEEP_A_FRAME, _BYTES_TO_KEEP_A_PIECE = 1024, 256
_MAX_NOTES = 1 << 16
"""Of writes, and of refused addresses, in all."""
_WITH_DEFAULTS = (Bootstrap.HEARTBEAT_TIMEOUT, Bootstrap.STREAM_PACKET_SIZE, Bootstrap.STREAM_PACKET_DELAY)


@dataclass(frozen=True)
class Original:
    device: Device
    frames: tuple[Frame, ...] = ()
    defaults: dict[int, int] = field(default_factory=dict)
    """Some bootstrap registers, as they were read before anything was written to them."""
    absent: frozenset[int] = frozenset()
    hosts: frozenset[int] = frozenset()
    """The addresses of the capture's devices and clients."""
    start: Signal | None = None
    """The write that seems to have started the stream."""
    stop: Signal | None = None


@dataclass
class _Notes:
    """About one device. Numbers are those of packets in the file."""

    frames: dict[int, Frame] = field(default_factory=dict)
    first_block: int | None = None
    last_block: int = 0
    truncated_blocks: int = 0
    skipped_blocks: int = 0
    defaults: dict[int, int | None] = field(default_factory=dict)
    absent: set[int] = field(default_factory=set)
    vendor_writes: list[tuple[int, Signal]] = field(default_factory=list)

    def start_and_stop(self) -> tuple[Signal | None, Signal | None]:
        """The last write before the first block; and the next one there, or else the first after the last block."""
        earlier = [signal for number, signal in self.vendor_writes if number < (self.first_block or 0)]
        if not earlier:
            return None, None
        start, later = earlier[-1], self.vendor_writes[len(earlier) :]
        stops = [signal for _, signal in later if signal.address == start.address and signal != start]
        stops += [signal for number, signal in later if number > self.last_block and signal != start]
        return start, next(iter(stops), None)


def read_original(path: Path, is_preferred: Callable[[Device], bool] = lambda _: False) -> Original:
    """Of several devices, it takes a preferred one, or else the busiest."""
    session = Session(path)
    census, reader = Census(session), _Reader()
    for record in session.records():
        census.count(record)
        if isinstance(record, Block):
            reader.note_block(record)
        elif isinstance(record, Exchange) and record.device in session.devices:
            reader.note_exchange(record)
    device = census.choose(None, is_preferred)
    notes = reader.notes[device.address]
    if not notes.frames and not any(device.memory.runs()):
        raise UserError(f"{path} holds no register and no complete frame of {device.address}, so nothing to clone")
    _warn_of_gaps(session, census, device, notes)
    return Original(
        device,
        tuple(_of_first_channel([frame for _, frame in sorted(notes.frames.items())])),
        {address: value for address, value in notes.defaults.items() if value is not None},
        frozenset(notes.absent),
        frozenset(census.receivers | {int(IPv4Address(host)) for host in session.devices}),
        *notes.start_and_stop(),
    )


class _Reader:
    def __init__(self) -> None:
        self.notes: defaultdict[str, _Notes] = defaultdict(_Notes)
        self._frame_bytes = self._note_count = 0
        self._spool: Spool | None = None

    def note_block(self, block: Block) -> None:
        notes = self.notes[block.flow.device]
        notes.first_block = min(block.number, notes.first_block or block.number)
        notes.last_block = max(block.number, notes.last_block)
        notes.truncated_blocks += block.is_truncated
        if not block.is_complete or block.is_truncated or block.status or len(block.leader or b"") < LEADER_BYTES:
            return
        size = len(block.data) + len(block.leader or b"") + len(block.trailer or b"")
        size += _BYTES_TO_KEEP_A_FRAME + _BYTES_TO_KEEP_A_PIECE * (len(block.bodies) + len(block.parts))
        # A device that comes late still gets its first frame, up to twice the limit.
        if notes.skipped_blocks or self._frame_bytes + size > MAX_FRAME_BYTES * (1 if notes.frames else 2):
            notes.skipped_blocks += 1
        else:
            self._frame_bytes += size
            frame = frame_of(block)
            is_late = self._frame_bytes > MEMORY_BYTES and bool(notes.frames)
            notes.frames[block.number] = self._spooled(frame) if is_late else frame

    def _spooled(self, frame: Frame) -> Frame:
        """Where TMPDIR has no room, memory must do."""
        try:
            self._spool = self._spool or Spool()
            return frame.spooled(self._spool)
        except OSError:
            return frame

    def note_exchange(self, exchange: Exchange) -> None:
        notes, accesses = self.notes[exchange.device], exchange.accesses
        has_room = self._note_count < _MAX_NOTES
        for access in (access for access in accesses if access.is_done):
            for address, word in words_in(access) if access.address < VENDOR_SPACE else ():
                if address in _WITH_DEFAULTS:
                    notes.defaults.setdefault(address, None if access.is_write else word)
            if access.is_write and access.address >= VENDOR_SPACE and access.size == WORD_BYTES and has_room:
                notes.vendor_writes.append((exchange.number, Signal(access.address, access.value)))
                self._note_count += 1
        if exchange.ack and exchange.ack.status == Status.INVALID_ADDRESS and has_room:
            notes.absent.update([access.address for access in accesses if not access.is_done][:1])
            self._note_count += 1


def _of_first_channel(frames: list[Frame]) -> list[Frame]:
    first = min((frame.channel for frame in frames), default=0)
    return [frame for frame in frames if frame.channel == first]


def _warn_of_gaps(session: Session, census: Census, device: Device, notes: _Notes) -> None:
    if session.reading.damage:
        log.warning("%s: %s; the clone has what came before", session.path, session.reading.damage)
    if len(session.devices) > 1:
        count = len(session.devices)
        log.warning("of the capture's %d devices, %s is cloned; --serial or --mac picks another", count, device.address)
    if notes.skipped_blocks:
        limit = f"{MAX_FRAME_BYTES >> 20} MiB"
        log.warning(
            "only the first %d frames are kept, as %d more exceed %s", len(notes.frames), notes.skipped_blocks, limit
        )
    elif not notes.frames:
        count = census.blocks[device.address]
        cause = (
            "cut short by the snap length"
            if notes.truncated_blocks
            else f"{count} incomplete"
            if count
            else "no stream"
        )
        log.warning("the capture has no complete frame of %s (%s), so the clone sends none", device.address, cause)
