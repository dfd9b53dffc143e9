"""Payloads with a structure: chunks, and blocks of several parts."""

from collections import Counter

from gvsp_server.protocol import gvsp, multipart
from gvsp_server.protocol.gvsp import ChunkTag, ChunkTrailer, ExtendedHeader, PayloadType
from gvsp_server.protocol.multipart import LeaderPart, PartHeader, PartType, TrailerPart
from gvsp_server.testbench.conformance.checks.blocks import use_extended_ids
from gvsp_server.testbench.conformance.declaration import STREAM, Group, stream_option
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.packets import Block
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.stream import MULTI_PART_OPTION, Stream

check = Group("payload", STREAM)

MULTI_PART = stream_option("multi-part blocks", MULTI_PART_OPTION)
_TAG_BYTES = ChunkTag.LAYOUT.sizeof()
_MAX_CHUNKS = 4096


@check(81, "The chunks' tags chain back exactly to the start of the payload")
def chunk_chain(device: Session) -> None:
    for block in _blocks_with_chunks(device):
        data = block.data
        # A padded last packet hides the chain's end, which the trailer then tells.
        start = min(_chain_start(data), _chain_start(data[: _declared_bytes(block)] or data), key=abs)
        device.expect("the offset at which the chain begins", start, 0)


@check(82, "The trailer's chunk payload length is the size of the chain, in whole words")
def chunk_length(device: Session) -> None:
    for block in _blocks_with_chunks(device):
        data, declared = block.data, _declared_bytes(block)
        if declared is None:
            device.skip(f"the trailer of payload type {hexadecimal(block.payload_type)} is not known")
        is_padded = 0 < len(data) - declared < len(block.data_packets[-1].body) and not _chain_start(data[:declared])
        is_met = declared == len(data) or (is_padded and _chain_start(data))
        device.expect_that("the chunk payload length", declared, len(data), is_met)
        device.expect("its remainder by 4", declared % 4, 0)


@check(83, "Multi-part blocks are sent only while they are enabled", MULTI_PART)
def multi_part_switch(device: Session) -> None:
    multi_part_stream(device).start().receive(1)
    device.restore()
    kinds = [hexadecimal(block.payload_type) for block in Stream(device).start().whole_blocks() if block.is_multi_part]
    device.expect_none("multi-part blocks once they are off again", kinds)


@check(84, "The part count matches the descriptors, and each part's packets add up to its length", MULTI_PART)
def parts(device: Session) -> None:
    for block in _multi_part_blocks(device):
        header, count = block.leader.header, len(_leader_parts(block))
        device.expect("the part count", header.part_count if isinstance(header, ExtendedHeader) else None, count)
        sizes: Counter[int] = Counter()
        for packet in block.data_packets:
            sizes[PartHeader.parse(packet.body).part_index] += len(packet.body) - PartHeader.BYTES
        summaries, size = block.trailer.body[multipart.Trailer.LAYOUT.sizeof() :], TrailerPart.LAYOUT.sizeof()
        device.expect("the parts in the trailer", len(summaries) // size, count)
        for index in range(count):
            device.expect(
                f"the bytes of part {index}", sizes.pop(index, 0), TrailerPart.parse(summaries[index * size :]).size
            )
        device.expect_none("packets of parts beyond the count", sorted(sizes))


@check(85, "In a multi-part block with chunks, the last part holds the chunks", MULTI_PART)
def chunk_part(device: Session) -> None:
    enable_chunks(device)
    if not (blocks := [block for block in _multi_part_blocks(device) if block.has_chunks]):
        device.skip("the device appends no chunks to multi-part blocks")
    for block in blocks:
        kinds = [part.part_type for part in _leader_parts(block)]
        device.expect("the data type of the last part", kinds[-1:], [PartType.CHUNK_DATA.value])


def multi_part_stream(device: Session) -> Stream:
    use_extended_ids(device, on=True)
    return Stream(device, options=MULTI_PART_OPTION)


def enable_chunks(device: Session) -> bool:
    """With at least one besides the image, if the device offers any."""
    if not device.set("ChunkModeActive", True):
        return False
    if names := [name for name in device.features.choices("ChunkSelector") if name != "Image"]:
        device.set("ChunkSelector", names[0])
        device.set("ChunkEnable", True)
    return True


def _blocks_with_chunks(device: Session) -> list[Block]:
    is_enabled = enable_chunks(device)
    if not (blocks := [block for block in Stream(device).start().whole_blocks() if block.has_chunks]):
        device.skip(f"the device sends no chunks{' despite' if is_enabled else ', and has no'} ChunkModeActive")
    return blocks


def _multi_part_blocks(device: Session) -> list[Block]:
    if not (blocks := [block for block in multi_part_stream(device).start().whole_blocks() if block.is_multi_part]):
        device.skip("with its present settings the device sends no multi-part blocks")
    return blocks


def _leader_parts(block: Block) -> list[LeaderPart]:
    descriptors, size = block.leader.body[gvsp.Leader.LAYOUT.sizeof() :], LeaderPart.LAYOUT.sizeof()
    return [LeaderPart.parse(descriptors[start:]) for start in range(0, len(descriptors), size)]


def _declared_bytes(block: Block) -> int | None:
    body = block.trailer.body
    if block.payload_type & gvsp.CHUNKS_APPENDED:
        return ChunkTrailer.parse(body[-ChunkTrailer.LAYOUT.sizeof() :]).chunk_payload_bytes
    return int.from_bytes(body[4:8]) if block.payload_type == PayloadType.CHUNK_DATA or len(body) >= 8 else None


def _chain_start(data: bytes) -> int:
    """Where the walk from the end stops: 0 for a sound chain."""
    end = len(data)
    for _ in range(_MAX_CHUNKS):
        if end < _TAG_BYTES:
            break
        end -= _TAG_BYTES + ChunkTag.parse(data[end - _TAG_BYTES : end]).size
    return end
