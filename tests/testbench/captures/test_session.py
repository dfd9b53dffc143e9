"""Exchanges, blocks and what is learnt about devices."""

import random
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.testbench.captures import reassembly, session
from gvsp_server.testbench.captures.block import Block
from gvsp_server.testbench.captures.memory import Memory
from gvsp_server.testbench.captures.messages import Exchange
from gvsp_server.testbench.captures.session import Session
from tests.gige.wire import READREG, SCP, WRITEREG
from tests.testbench.captures.tape import CAMERA, CLIENT, MONO8, STREAM_PORT, Tape, genicam, image_leader, number, words

PIXELS = random.Random(2).randbytes(100 * 300)


@pytest.fixture
def tape(tmp_path):
    return Tape(tmp_path / "tape.pcap")


def records(tape, kind=Block):
    found = [record for record in Session(tape.save()).records() if isinstance(record, kind)]
    return sorted(found, key=lambda record: record.number)


def send(tape, block_id, kind, packet_id, body, *, status=0, source=CAMERA, to=(CLIENT, STREAM_PORT)):
    tape.packet((source, 20202), to, struct.pack(">HHI", status, block_id, kind << 24 | packet_id) + body)


def packets_of(data, step=1000, timestamp=5):
    bodies = [(3, data[start : start + step]) for start in range(0, len(data), step)]
    bodies = [(1, image_leader(100, len(data) // 100, timestamp)), *bodies, (2, words(1, len(data) // 100))]
    return [(kind, index, body) for index, (kind, body) in enumerate(bodies)]


@settings(max_examples=40)
@given(st.data())
def test_a_block_is_whole_exactly_if_each_packet_came_in_whatever_order(tmp_path_factory, data):
    tape, packets = Tape(tmp_path_factory.getbasetemp() / "shuffled"), packets_of(PIXELS)
    lost = data.draw(st.sets(st.integers(0, 31), max_size=2))
    order = [index for index in range(32) if index not in lost]
    for _ in range(data.draw(st.integers(0, 4))):
        index = data.draw(st.sampled_from(order))
        if data.draw(st.booleans()):
            order.remove(index)
        order.insert(data.draw(st.integers(0, len(order))), index)
    tape.open_stream()
    for index in order:
        send(tape, 1, *packets[index])
    (block,) = records(tape)
    assert {n for first, last in block.missing for n in range(first, 32 if last is None else last + 1)} == lost
    assert block.data == (b"" if lost else PIXELS)


def test_a_stream_is_found_without_any_command_among_other_traffic(tape):
    noise = random.Random(3)
    for index, packet in enumerate([*packets_of(PIXELS)[9:], *packets_of(PIXELS), *packets_of(PIXELS)[:20]]):
        send(tape, 40 + (index + 9) // 32, *packet, to=("239.1.2.3", 7000))
        tape.packet((CLIENT, 53), (CAMERA, 53), bytes(2) + noise.randbytes(60))
    found = [(block.block_id, block.packets, block.is_interrupted, block.data) for block in records(tape)]
    assert found == [(40, 23, True, b""), (41, 32, False, PIXELS), (42, 20, True, b"")]


def test_devices_and_channels_are_kept_apart(tape):
    tape.open_stream()
    tape.write(0xD58, number(CLIENT), SCP + 0x40, 7001)
    for mine, second, other in zip(*(packets_of(PIXELS[n * 100 :][:3000]) for n in range(3)), strict=True):
        send(tape, 1, *mine)
        send(tape, 1, *second, to=(CLIENT, 7001))
        send(tape, 1, *other, source="192.0.2.99")
    flows = [(CAMERA, 0), (CAMERA, 1), ("192.0.2.99", None)]
    assert [(block.flow[:2], block.data) for block in records(tape)] == [
        (flow, PIXELS[n * 100 :][:3000]) for n, flow in enumerate(flows)
    ]


def test_an_id_used_again_begins_a_new_block_but_a_duplicate_does_not(tape):
    for timestamp, data in [(5, PIXELS[:500]), (5, PIXELS[:500]), (6, PIXELS[500:1000])]:
        for packet in packets_of(data, timestamp=timestamp):
            send(tape, 1, *packet)
    assert [block.data for block in records(tape)] == [PIXELS[:500], PIXELS[500:1000]]


def test_an_all_in_packet_is_a_whole_block(tape):
    send(tape, 1, 4, 0, image_leader(10, 2, 9) + words(1, 2) + PIXELS[:20])
    (block,) = records(tape)
    assert (block.is_complete, block.data, block.size, block.parts[0][2:5]) == (True, PIXELS[:20], 20, (MONO8, 10, 2))


@pytest.mark.parametrize("second_offset", [0, 6])
def test_parts_are_placed_by_their_offsets_from_the_block_or_from_the_part(tape, second_offset):
    leader = struct.pack(">2xHQ", 10, 1) + struct.pack(">H2xII12xII16x", 1, 6, MONO8, 3, 2) * 2
    bodies = [(0, 4, b"ef\0\0"), (0, 0, b"abcd"), (1, second_offset, b"ghijkl")]
    tape.block(
        leader, [struct.pack(">B3xI", *at) + data for *at, data in bodies], words(10), data_format=7, extended=True
    )
    (block,) = records(tape)
    assert [block.data[part.offset :][: part.size] for part in block.parts] == [b"abcdef", b"ghijkl"]


def test_blocks_that_wait_are_given_up_at_the_bound_and_one_beyond_it_is_marked(tape, monkeypatch):
    monkeypatch.setattr(reassembly, "MAX_WAITING_BYTES", 50_000)
    for _ in range(5):
        tape.image(PIXELS, 100, 300, lost=3)
    tape.read(0, 1)
    order = [type(record) for record in Session(tape.save()).records()]
    assert order == [Block] * 3 + [Exchange] + [Block] * 2
    monkeypatch.setattr(reassembly, "MAX_BLOCK_BYTES", 10_000)
    assert [block.is_oversized for block in records(tape)] == [True] * 5


def test_of_a_list_that_fails_only_the_start_is_done(tape):
    tape.command(WRITEREG, words(0xA000, 1, 0xA004, 2, 0xA008, 3), words(1), status=0x8002)
    tape.command(READREG, words(0xB000, 0xB004), words(7), status=0x8003)
    done = [
        (each.address, each.value) for exchange in records(tape, Exchange) for each in exchange.accesses if each.is_done
    ]
    assert done == [(0xA000, 1), (0xB000, 7)]


def test_the_xml_is_found_by_its_url_or_by_its_content_but_not_in_part(tape, monkeypatch):
    def xml_of(recorded):
        list((reader := Session(recorded.save())).records())
        return reader.devices[CAMERA].xml

    file = genicam("<!--" + "x" * 3000 + "-->")
    tape.xml(file)
    assert (xml_of(tape).name, xml_of(tape).data) == ("acme.xml", file)
    (other := Tape(tape.path)).read_memory(0x900000, file[:2048])
    assert xml_of(other) is None
    other.read_memory(0x900800, file[2048:])
    assert xml_of(other).data == file
    monkeypatch.setattr(session, "MAX_MEMORY_BYTES", 1024)
    assert xml_of(tape) is None


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 1500), st.integers(0, 600)), max_size=6))
def test_memory_holds_what_a_dictionary_of_bytes_holds(writes):
    memory, twin = Memory(), {}
    for index, (address, size) in enumerate(writes):
        memory.write(address, PIXELS[index : index + size])
        twin |= enumerate(PIXELS[index : index + size], address)
    runs = list(memory.runs())
    assert [pair for address, data in runs for pair in enumerate(data, address)] == sorted(twin.items())
    assert all(memory.read(address, len(data) + 1) is None and address - 1 not in twin for address, data in runs)
