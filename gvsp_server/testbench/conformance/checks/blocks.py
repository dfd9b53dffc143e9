"""Blocks: their ids, their packets, and what leader and trailer say."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from gvsp_server.protocol import gvsp
from gvsp_server.protocol.bootstrap import Bootstrap, GvspCapability, GvspConfiguration
from gvsp_server.protocol.gvsp import ExtendedHeader, Header, ImageLeader, PacketFormat, PayloadType
from gvsp_server.protocol.multipart import Trailer
from gvsp_server.protocol.pixels import image_bytes
from gvsp_server.testbench.client.block import parse_leader
from gvsp_server.testbench.client.components import SELECTOR
from gvsp_server.testbench.conformance.declaration import STREAM, VERSION_2, Condition, Group, stream_option
from gvsp_server.testbench.conformance.findings import InconclusiveError, hexadecimal
from gvsp_server.testbench.conformance.packets import Block, Packet, blocks_of, format_of
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.settings import set_frame_rate, shrink_images
from gvsp_server.testbench.conformance.stream import ALL_IN_OPTION, Stream
from gvsp_server.testbench.conformance.wrap import ids_at_wrap

check = Group("blocks", STREAM)

STANDARD_IDS = Condition(
    "16-bit block ids",
    lambda profile: profile.version < (2, 0) or profile.gvsp_capabilities & GvspCapability.STANDARD_IDS,
)
_MAX_LEADER_SIZE = 576
_BODY_BYTES: dict[int, tuple[int, int]] = {
    PayloadType.IMAGE: (36, 8),
    PayloadType.IMAGE_WITH_CHUNKS: (36, 16),
    PayloadType.CHUNK_DATA: (12, 8),
}
"""Of leader and trailer."""
_GEOMETRY = ("PixelFormat", "Width", "Height", "OffsetX", "OffsetY")
_NEAR = 256


def use_extended_ids(device: Session, *, on: bool) -> None:
    """A device that has only one kind need not have the register."""
    if device.profile.version >= (2, 0) and STANDARD_IDS.holds(device.profile):
        device.switch(Bootstrap.GVSP_CONFIGURATION, GvspConfiguration.EXTENDED_IDS, on=on)


@check(72, "The first block on a newly opened channel has id 1, and ids rise by 1", is_timed=True)
def ids(device: Session) -> None:
    for occasion in ("opening the channel", "opening it again"):
        numbers = [block.id for block in _unhurried_blocks(device)]
        device.expect(f"the first id after {occasion}", numbers[:1], [1])
        steps = [later - earlier for earlier, later in pairwise(numbers)]
        device.expect_that("the ids", numbers, "rising by 1", min(steps, default=1) == 1)
        device.restore()


@check(73, "With extended ids on, headers have 20 bytes", VERSION_2)
def extended_ids(device: Session) -> None:
    use_extended_ids(device, on=True)
    _expect_headers(device, ExtendedHeader)


@check(74, "With extended ids off, headers have 8 bytes", STANDARD_IDS)
def standard_ids(device: Session) -> None:
    use_extended_ids(device, on=False)
    _expect_headers(device, Header)


@check(74, "Block id 65535 is followed by 1", STANDARD_IDS, disruption="streams for minutes at the highest rate")
def id_wrap(device: Session) -> None:
    use_extended_ids(device, on=False)
    before, after = ids_at_wrap(device)
    pair, expected = [before, after], [Header.MAX_BLOCK_ID, 1]
    device.expect_that("the ids at the wrap", pair, expected, 0 < after < _NEAR and before > expected[0] - _NEAR)
    device.advise("the ids at the wrap, unless frames were dropped just there", pair, expected, pair == expected)


@check(75, "A block is leader 0, data 1 to N and trailer N + 1, and ends before the next begins", is_timed=True)
def sequence(device: Session) -> None:
    packets = [packet for packet in Stream(device).start().packets(3) if packet.is_original]
    runs = [Block(block_id, list(run)) for block_id, run in groupby(packets, lambda packet: packet.header.block_id)]
    numbers = [block.id for block in runs]
    device.expect_that("the blocks in the order of their packets", numbers, "each once", len(set(numbers)) == len(runs))
    for block in runs:
        device.expect_none(f"packets out of place in block {block.id}", list(_misplaced(block))[:3])


@check(76, "Data packets have the set size, but for the last, which may be shorter")
def packet_sizes(device: Session) -> None:
    stream = Stream(device).start()
    for block in stream.whole_blocks():
        packets, size = block.of_format(PacketFormat.DATA), stream.packet_size
        odd = [packet for packet in packets if packet.size > size or (packet.size < size and packet is not packets[-1])]
        device.expect_none(f"data packets not of {size} bytes", [f"{packet} has {packet.size}" for packet in odd])


@check(77, "Leader and trailer agree on the payload type, are not padded, and fit 576 bytes")
def leader_and_trailer(device: Session) -> None:
    for block in Stream(device).start().whole_blocks():
        kinds = block.payload_type, Trailer.parse(block.trailer.body).payload_type
        device.expect("the trailer's payload type", hexadecimal(kinds[1]), hexadecimal(kinds[0]))
        for index, (name, packet) in enumerate((("leader", block.leader), ("trailer", block.trailer))):
            device.expect_that(f"the {name}'s size", packet.size, "at most 576", packet.size <= _MAX_LEADER_SIZE)
            if block.payload_type in _BODY_BYTES:
                device.expect(f"the bytes of the {name}'s body", len(packet.body), _BODY_BYTES[kinds[0]][index])


@check(78, "An image's leader has the format and geometry in effect, and its trailer the rows sent")
def image_leader(device: Session) -> None:
    announced = list(_geometries(device))
    blocks = Stream(device).start().whole_blocks()
    images = [(block, leader) for block in blocks if isinstance(leader := parse_leader(block.leader.body), ImageLeader)]
    if not images:
        device.skip(f"the device sends no images, but payload type {hexadecimal(blocks[0].payload_type)}")
    for block, leader in images:
        values = leader.pixel_format, leader.width, leader.height, leader.offset_x, leader.offset_y
        observed = dict(zip(_GEOMETRY, values, strict=True))
        closest = max(announced, key=lambda geometry: len(geometry.items() & observed.items()))
        for name, value in closest.items():
            notation = hexadecimal if name == "PixelFormat" else str
            device.expect(f"the leader's {name}", notation(observed[name]), notation(value))
        rows = gvsp.ImageTrailer.parse(block.trailer.body).rows_sent
        row_bytes = image_bytes(leader.pixel_format, leader.width, 8) / 8 + leader.padding_x
        rows_in_data = min(int(len(block.data) / max(row_bytes, 1)), leader.height)
        is_padded = rows < rows_in_data and len(block.data) - rows * row_bytes < len(block.data_packets[-1].body)
        device.expect_that("the trailer's rows", rows, rows_in_data, rows == rows_in_data or is_padded)


@check(79, "A block's data does not exceed PayloadSize")
def payload_size(device: Session) -> None:
    expect_within_payload_size(device, Stream(device))


@check(80, "AcquisitionStop ends the stream after a trailer; a repeated start or stop changes nothing", is_timed=True)
def start_and_stop(device: Session) -> None:
    stream, features = Stream(device).start(), device.features
    packets = stream.packets(2)
    if features.nodes["AcquisitionStart"].access.is_writable:
        features.execute("AcquisitionStart")
    stream.expect_flow("the stream after a second start")
    numbers = [packets[-1].header.block_id, stream.packets(1)[-1].header.block_id]
    device.expect_that(
        "block ids before and after it", numbers, "rising", 0 < (numbers[1] - numbers[0]) % 0xFFFF < 0x8000
    )
    stream.catch_up()
    next(stream.inbox.listen(stream.quiet_s), None)  # so that the stop falls into a block, if that is long enough
    with stream.without_loss():
        stream.stop()
        last = stream.expect_silence("the stream after AcquisitionStop")
    if last:
        is_met = format_of(last) in (PacketFormat.TRAILER, PacketFormat.ALL_IN)
        device.expect_that("the last packet", Packet.parse(last), "a trailer", is_met)
    stream.stop()
    device.expect_none("packets after a second stop", stream.parsed(stream.inbox.gather(stream.quiet_s)))


@check(86, "All-in packets are sent only while they are enabled", stream_option("all-in packets", ALL_IN_OPTION))
def all_in(device: Session) -> None:
    shrink_images(device)
    packets = Stream(device).start().packets(2)
    device.expect_none("all-in packets while off", [p for p in packets if p.header.format == PacketFormat.ALL_IN])


def expect_within_payload_size(device: Session, stream: Stream, occasion: str = "") -> None:
    limit = int(device.features["PayloadSize"])
    for block in stream.start().whole_blocks():
        data, packets = block.data, block.data_packets
        # The last packet may be padded to the packet size, or to whole words.
        padding = len(packets[-1].body) - 1 if packets and packets[-1].size == stream.packet_size else 3
        is_met = len(data) - padding <= limit
        device.expect_that(f"the bytes of a block{occasion}", len(data), f"at most PayloadSize, {limit}", is_met)


def _unhurried_blocks(device: Session) -> list[Block]:
    """A frame that the device drops for lack of bandwidth uses up its id, so a stream without pauses shows nothing."""
    for _ in range(2):
        blocks = blocks_of(Stream(device).start().packets(3))
        times_ns = [block.packets[end].arrival.time_ns for block in blocks for end in (0, -1)]
        busy_ns, span_ns = sum(times_ns[1::2]) - sum(times_ns[::2]), times_ns[-1] - times_ns[0]
        if busy_ns <= 0.8 * span_ns or any(later.id == earlier.id + 1 for earlier, later in pairwise(blocks)):
            return blocks
        device.restore()
        device.set("AcquisitionFrameRateEnable", True)
        set_frame_rate(device, len(blocks) * 1e9 / span_ns / 2)
    raise InconclusiveError("the link is too slow for the frame rate, so ids of dropped frames are missing")


def _expect_headers(device: Session, kind: type[Header]) -> None:
    sizes = sorted({packet.header.BYTES for packet in Stream(device).start().packets(1)})
    device.expect("the bytes of the headers", sizes, [kind.BYTES])


def _misplaced(block: Block) -> Iterator[str]:
    if [packet.header.format for packet in block.packets] == [PacketFormat.ALL_IN]:
        return
    ends, next_id = {len(block.packets) - 1: PacketFormat.TRAILER, 0: PacketFormat.LEADER}, 0
    for index, packet in enumerate(block.packets):
        kind, packet_id = packet.header.format, packet.header.packet_id
        if packet_id != next_id:
            yield f"id {packet_id} where {next_id} is due"
        if kind != ends[index] if index in ends else kind in ends.values():
            yield f"format {kind} as id {packet_id}, where {ends[index].name if index in ends else 'DATA'} is due"
        next_id = packet_id + 1


def _geometries(device: Session) -> Iterator[dict[str, int]]:
    """What the features announce, for each component that is enabled."""
    features, count = device.features, 0
    for component in features.choices(SELECTOR):
        if device.set(SELECTOR, component) and features.get("ComponentEnable"):
            count += 1
            yield {name: int(features.nodes[name].number) for name in _GEOMETRY if name in features}
    if not count:
        yield {name: int(features.nodes[name].number) for name in _GEOMETRY if name in features}
