"""Chunks and multi-part, unpacked by hand."""

import struct
from dataclasses import replace
from itertools import accumulate

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from genicam_xml.features import Float, Integer, Selector
from gvsp_server.gige.blocks import Block
from gvsp_server.gige.chunks import Chunk, Chunks
from gvsp_server.gige.payloads import Image, Payload
from gvsp_server.gige.stream_settings import StreamSettings
from tests.gige.wire import make_device, primary, unpack

MONO8, DISPARITY, CONFIDENCE = 0x01080001, 0x011000B8, 0x010800C6
SIDE = Selector(name="ChunkSide", doc="A side.", category="Test", entries=("Left", "Right"))


@st.composite
def images(draw):
    code = draw(st.sampled_from([MONO8, DISPARITY, CONFIDENCE]))
    width, height = draw(st.integers(1, 60)), draw(st.integers(1, 40))
    pixels = np.random.default_rng(width).integers(0, 256, (height, width), "<u2" if code == DISPARITY else "u1")
    return Image(pixels, code, width, height, draw(st.integers(1, 0xFFFF)))


def two_chunks():
    about = {"doc": "A chunk.", "category": "Test"}
    number = Chunk(Integer(name="ChunkNumber", **about), lambda subject: subject)
    chunks = Chunks([number, Chunk(Float(name="ChunkLength", selector=SIDE, **about), lambda _, side: len(side))])
    chunks.is_active = True
    return chunks


def packets_of(payload, **settings):
    block = Block(1, payload, StreamSettings(packet_size=576, **settings))
    return [unpack(packet) for run in block.runs(range(block.packet_count)) for packet in run]


def walk_chunks(data):
    chunks = []
    while data:
        _, size = struct.unpack(">II", data[-8:])
        assert size % 4 == 0
        assert size <= len(data) - 8
        chunks.insert(0, data[-8 - size : -8])
        data = data[: -8 - size]
    return chunks


def padded(data):
    return data + bytes(-len(data) % 4)


@given(images(), st.booleans())
def test_chunks_chain_back_to_the_image_at_the_start(image, extended_ids):
    chunks = two_chunks()
    leader, *data, trailer = packets_of(Payload(5, (image,), chunks.build(7)), extended_ids=extended_ids)
    payload = b"".join(packet.body for packet in data)
    assert walk_chunks(payload) == [padded(image.pixels.tobytes()), b"\0\0\0\7", struct.pack(">dd", 4, 5)]
    assert len(payload) <= image.pixels.nbytes + chunks.max_size
    assert {len(packet.body) for packet in data[:-1]} <= {576 - (48 if extended_ids else 36)}
    assert leader.body[2:4] == b"\x40\x01"
    assert struct.unpack(">2xHII4x", trailer.body) == (0x4001, image.height, len(payload))


@given(st.lists(images(), min_size=1, max_size=5), st.booleans())
def test_parts_lie_back_to_back_as_leader_and_trailer_describe_them(parts, with_chunks):
    chunks = two_chunks().build(7) if with_chunks else None
    leader, *data, trailer = packets = packets_of(Payload(5, tuple(parts), chunks), multi_part=True)
    kind, count = (0x400A, len(parts) + 1) if with_chunks else (0x000A, len(parts))
    assert [packet.packet_id for packet in packets] == list(range(len(packets)))
    assert [packet.part_count for packet in packets] == [count, *[0] * (len(packets) - 1)]
    assert (struct.unpack(">2xHQ", leader.body[:12]), len(leader.body)) == ((kind, 5), 12 + 48 * count)
    described = list(struct.iter_unpack(">H2xII8xH2xII16x", leader.body[12:]))
    types = {MONO8: 1, DISPARITY: 5, CONFIDENCE: 9}
    expected = [
        (types[p.pixel_format], p.pixels.nbytes, p.pixel_format, p.component_id, p.width, p.height) for p in parts
    ]
    assert described[: len(parts)] == expected
    summaries = list(struct.iter_unpack(">H2xII4x", trailer.body[4 : 4 + 16 * count]))
    assert summaries == [(part[0], part[1], part[5]) for part in described]

    payload, ends = b"", list(accumulate(part[1] for part in described))
    for packet in data:
        index, zone, offset = struct.unpack(">BB2xI", packet.body[:8])
        assert (packet.format, offset) == (7, len(payload))
        payload += packet.body[8:]
        assert (
            (zone, len(packet.body)) == (0, 576 - 48)
            if len(payload) < ends[index]
            else (zone, len(payload)) == (0x41, ends[index])
        )
    pixels = b"".join(part.pixels.tobytes() for part in parts)
    if with_chunks:
        assert (described[-1][0], walk_chunks(payload)[0]) == (10, padded(pixels))
        assert trailer.body[-8:-4] == len(payload).to_bytes(4)
    else:
        assert (payload, len(trailer.body)) == (pixels, 4 + 16 * count)


@given(images(), st.data(), st.booleans(), st.booleans())
def test_an_image_in_two_pieces_goes_out_like_a_whole_one(image, data, multi_part, with_chunks):
    row = data.draw(st.integers(0, image.height))
    stacked = replace(image, pixels=image.pixels[:row].copy(), below=image.pixels[row:].copy())
    chunks = two_chunks().build(7) if with_chunks else None
    whole, pieces = (packets_of(Payload(5, (each,), chunks), multi_part=multi_part) for each in (image, stacked))
    assert pieces == whole


def test_the_layout_id_follows_the_set_and_the_places_of_chunks_and_nothing_else():
    chunks = two_chunks()
    client = primary(make_device(*chunks.features()))

    def layout(width, value):
        payload = Payload(value, (Image(np.zeros(width, np.uint8), MONO8, width, 1),), chunks.build(value))
        return packets_of(payload)[-1].body[-4:]

    first = layout(8, 1)
    assert layout(8, 2) == first != layout(12, 1)
    client[client.address_of("ChunkEnable")] = 0
    assert layout(8, 1) != first
    assert walk_chunks(chunks.build(1).data) == [struct.pack(">dd", 4, 5)]
    chunks.enable_all()
    assert layout(8, 1) == first
