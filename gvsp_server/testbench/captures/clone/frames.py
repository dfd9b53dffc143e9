"""A clone's frames, and when each is due as they go round."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median_low

from gvsp_server.gige.payloads import Payload, Stretch, Verbatim
from gvsp_server.protocol.gvsp import ImageLeader, PacketFormat, PayloadType
from gvsp_server.protocol.multipart import LAST_PACKET, Part, PartHeader
from gvsp_server.spool import Spool
from gvsp_server.testbench.captures.block import LEADER_BYTES, Block

DEFAULT_PERIOD_S = 0.1
"""If the capture shows no pace."""
PAUSE_S, PAUSE_PERIODS = 2.0, 10
"""A gap longer than both lies between two acquisitions, and is left out."""
_SHORTEST_PERIOD_S = 1e-4
_MAX_COMPONENTS = 16
"""Frames of one exposure."""
_TIMESTAMP = slice(4, LEADER_BYTES)


@dataclass(frozen=True)
class Frame:
    block: Verbatim
    time_s: float
    channel: int = 0
    image: Part | None = None
    """The first one that the leader describes."""
    spool: Spool | None = None
    spans: tuple[range, ...] = ()
    """Where in the spool the data of the block's stretches lies, if they are without it."""

    @property
    def size(self) -> int:
        return self.block.size + sum(map(len, self.spans))

    @property
    def timestamp(self) -> bytes:
        return self.block.leader[_TIMESTAMP]

    def has_format(self, packet_format: PacketFormat) -> bool:
        return any(stretch.format == packet_format for stretch in self.block.stretches)

    def stamped(self, ticks: int) -> Payload:
        leader = bytearray(self.block.leader)
        leader[_TIMESTAMP] = (ticks % (1 << 64)).to_bytes(8)
        block = self._holding(map(self.spool.read, self.spans)) if self.spool else self.block
        return Payload(0, (), verbatim=replace(block, leader=bytes(leader)))

    def spooled(self, spool: Spool) -> "Frame":
        """The same frame, but its data takes no memory."""
        spans = tuple(spool.append(stretch.data) for stretch in self.block.stretches)
        return replace(self, block=self._holding(b"" for _ in spans), spool=spool, spans=spans)

    def _holding(self, pieces: Iterable[bytes]) -> Verbatim:
        paired = zip(self.block.stretches, pieces, strict=True)
        return replace(self.block, stretches=tuple(replace(stretch, data=data) for stretch, data in paired))


def frame_of(block: Block) -> Frame:
    """The block must be complete."""
    assert block.leader is not None and block.trailer is not None
    image = next((part for part in block.parts if part.width), None)
    trailer = block.trailer or block.leader[: _TIMESTAMP.start]  # both begin with the payload type
    verbatim = Verbatim(block.leader, tuple(_stretches(block)), trailer)
    return Frame(verbatim, block.time_s, block.flow.channel or 0, image)


def _stretches(block: Block) -> Iterator[Stretch]:
    if block.data_format == PacketFormat.PART_DATA:
        for index, part in enumerate(block.parts):
            data = block.data[part.offset : part.offset + part.size]
            yield Stretch(PacketFormat.PART_DATA, data, PartHeader(index, LAST_PACKET, part.offset))
    elif block.data_format == PacketFormat.ZONE_DATA:
        yield from _zones(block.bodies)
    elif block.data_format == PacketFormat.DATA:
        yield Stretch(PacketFormat.DATA, block.data[: _unpadded_size(block)])
    else:
        yield from (Stretch(block.data_format, body) for body in block.bodies)


def _unpadded_size(block: Block) -> int:
    """Some cameras fill an image's last packet up. Cut smaller, that would make packets which no client expects."""
    if block.payload_type != PayloadType.IMAGE or not block.parts:
        return len(block.data)
    size = block.parts[0].size + ImageLeader.parse(block.leader or b"").padding_y
    return size if size and 0 < len(block.data) - size < block.packet_size else len(block.data)


def _zones(bodies: Sequence[bytes]) -> Iterator[Stretch]:
    """Joins the packets that continue each other."""
    runs: list[tuple[PartHeader, bytearray]] = []
    for body in (body for body in bodies if len(body) > PartHeader.BYTES):
        place = PartHeader(body[0], body[1], int.from_bytes(body[2 : PartHeader.BYTES]))
        first, data = runs[-1] if runs else (None, bytearray())
        if first and first == PartHeader(body[0], body[1] & ~LAST_PACKET, place.offset - len(data)):
            data += body[PartHeader.BYTES :]
            runs[-1] = replace(place, offset=first.offset), data
        else:
            runs.append((place, bytearray(body[PartHeader.BYTES :])))
    return (Stretch(PacketFormat.ZONE_DATA, bytes(data), place) for place, data in runs)


@dataclass(frozen=True)
class Showing:
    """Successive frames with one timestamp. Times count from the start of a round."""

    frames: tuple[Frame, ...]
    due_s: float
    taken_s: float
    """Earlier than that if the timestamp came before, as a depth image has that of its camera image."""


@dataclass(frozen=True)
class Reel:
    showings: tuple[Showing, ...]
    duration_s: float
    formats: frozenset[int]
    """Of its data packets."""


def reel_of(frames: Sequence[Frame]) -> Reel:
    groups = _by_timestamp(frames)
    gaps_s = [max(later[0].time_s - earlier[0].time_s, 0) for earlier, later in pairwise(groups)]
    if not any(gaps_s):
        gaps_s = [DEFAULT_PERIOD_S] * len(gaps_s)
    usual_s = median_low(gaps_s or [DEFAULT_PERIOD_S])
    gaps_s = [usual_s if gap_s > max(PAUSE_S, PAUSE_PERIODS * usual_s) else gap_s for gap_s in gaps_s]
    showings, first_due_s, due_s = [], dict[bytes, float](), 0.0
    has_clock = len({frame.timestamp for frame in frames}) > 1
    for group, gap_s in zip(groups, [*gaps_s, usual_s], strict=False):
        taken_s = first_due_s.setdefault(group[0].timestamp, due_s) if has_clock else due_s
        showings.append(Showing(tuple(group), due_s, taken_s))
        due_s += max(gap_s, _SHORTEST_PERIOD_S)
    return Reel(tuple(showings), due_s, frozenset(each.format for frame in frames for each in frame.block.stretches))


def _by_timestamp(frames: Sequence[Frame]) -> list[list[Frame]]:
    """Two alike belong to different exposures, also on a camera whose timestamps stand still."""
    groups: list[list[Frame]] = []
    for frame in frames:
        group = groups[-1] if groups else []
        if 0 < len(group) < _MAX_COMPONENTS and all(
            other.timestamp == frame.timestamp and other.image != frame.image for other in group
        ):
            group.append(frame)
        else:
            groups.append([frame])
    return groups
