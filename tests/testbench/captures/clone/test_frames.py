import struct
from itertools import accumulate, pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.gige.blocks import Block
from gvsp_server.gige.payloads import Stretch, Verbatim
from gvsp_server.gige.stream_settings import StreamSettings
from gvsp_server.protocol.multipart import Part, PartHeader
from gvsp_server.testbench.captures.clone import original
from gvsp_server.testbench.captures.clone.frames import Frame, reel_of
from tests.gige.wire import RESEND, SCCFG, SCP, SCPS, drain, unpack
from tests.testbench.captures.tape import MONO8, genicam, image_leader, register, words

START = 0x130F4
PIXELS = [Random(seed).randbytes(100 * 30) for seed in range(3)]


@pytest.fixture
def started(tape):
    tape.open_stream()
    tape.write(START, 1)


def data_of(block):
    return b"".join(packet.body for packet in block[1:-1])


def test_frames_go_round_with_fresh_ids_and_timestamps_in_packets_of_the_size_asked_for(
    tape, started, connect, receive
):
    tape.image(bytes(3000), 100, 30, lost=1)
    for pixels in PIXELS:
        tape.image(pixels, 100, 30)
    client = connect()
    client[SCPS], before_ns = 576, client.device.clock.now_ns()
    client[START] = 1
    blocks = receive(client, 7)
    assert list(map(data_of, blocks)) == (PIXELS * 3)[:7]
    assert [block[0].block_id for block in blocks] == [1, 2, 3, 4, 5, 6, 7]
    assert [len(packet.body) for packet in blocks[0][1:-1]] == [540] * 5 + [300]
    stamps = [int.from_bytes(block[0].body[4:12]) for block in blocks]
    assert all(earlier < later for earlier, later in pairwise([before_ns, *stamps]))
    assert (blocks[0][0].body, blocks[0][-1].body) == (image_leader(100, 30, stamps[0]), words(1, 30))
    client.command(RESEND, struct.pack(">HHII", 0, 5, 2, 3), flags=0)
    assert list(map(unpack, drain(client.device.stream.next_reply))) == blocks[4][2:4]


def test_without_an_xml_the_recorded_writes_start_and_stop(tape, started, connect, receive):
    for pixels in PIXELS:
        tape.image(pixels, 100, 30)
    tape.write(0x14000, 5)
    tape.write(START, 0)
    client = connect()
    for _ in range(2):
        client[0x14000] = 5
        assert not client.device.acquisition.is_running
        client[START] = 1
        assert list(map(data_of, receive(client, 2))) == PIXELS[:2]
        client[START] = 0
    assert not client.device.acquisition.is_running


def test_the_xml_tells_which_bits_start_and_stop_and_commands_finish(tape, started, connect, receive):
    command = '<Command Name="Acquisition{}"><pValue>Run</pValue><CommandValue>{}</CommandValue></Command>'.format
    run = register("Run", 0x40000, "<LSB>27</LSB><MSB>26</MSB>", "MaskedIntReg")
    tape.xml(genicam(command("Start", 1), command("Stop", 2), run))
    tape.image(PIXELS[0], 100, 30)
    client = connect()
    client[START], client[0x40000] = 1, 0x0F
    assert not client.device.acquisition.is_running
    client[0x40000] = 0x1F
    assert (data_of(*receive(client, 1)), client[0x40000]) == (PIXELS[0], 0x0F)
    client[0x40000] = 0x20
    assert not client.device.acquisition.is_running


def test_with_no_way_to_start_it_streams_while_the_channel_is_open(tape, connect, receive):
    tape.image(PIXELS[0], 100, 30)
    client = connect(xml_file=genicam())
    assert data_of(*receive(client, 1)) == PIXELS[0]
    client[SCP] = 0
    assert not client.device.acquisition.is_running


def test_a_single_frame_acquisition_ends_by_itself(tape, started, connect, receive):
    entries = '<EnumEntry Name="SingleFrame"><Value>0</Value></EnumEntry><EnumEntry Name="Continuous"><Value>2</Value>'
    mode = f'<Enumeration Name="AcquisitionMode">{entries}</EnumEntry><pValue>Mode</pValue></Enumeration>'
    tape.image(PIXELS[0], 100, 30)
    client = connect(xml_file=genicam(mode, register("Mode", 0x40000)))
    assert client[0x40000] == 2
    client[0x40000], client[START] = 0, 1
    receive(client, 1)
    assert not client.device.acquisition.is_running


def test_a_vendors_own_packet_size_register_counts_too(tape, started, connect, receive):
    tape.image(PIXELS[0], 100, 30)
    client = connect(xml_file=genicam(register("GevSCPSPacketSize", 0x40000)))
    assert client[0x40000] == 1500
    client[0x40000], client[START] = 1036, 1
    assert [len(packet.body) for packet in receive(client, 1)[0][1:-1]] == [1000] * 3


def test_the_padding_of_an_images_last_packet_is_left_out(tape, started, connect, receive):
    tape.image(PIXELS[0].ljust(3 * 1464, b"\xaa"), 100, 30)
    client = connect()
    client[START] = 1
    assert data_of(*receive(client, 1)) == PIXELS[0]


@pytest.mark.parametrize(
    ("payload_type", "data_format", "sizes"), [(4, 3, [540, 260]), (0x8123, 3, [540, 260]), (8, 5, [700, 100])]
)
def test_any_payload_type_goes_out_as_recorded(tape, started, connect, receive, payload_type, data_format, sizes):
    leader, trailer, data = words(payload_type, 0, 9) + b"more", words(payload_type, 800), PIXELS[0][:800]
    tape.block(leader, [data[:700], data[700:]], trailer, data_format=data_format)
    client = connect()
    client[SCPS], client[START] = 576, 1
    (block,) = receive(client, 1)
    assert (block[0].body[:4], block[0].body[12:], data_of(block), block[-1].body) == (
        leader[:4],
        b"more",
        data,
        trailer,
    )
    assert [(packet.format, len(packet.body)) for packet in block[1:-1]] == [(data_format, size) for size in sizes]


def placed(first, second, offset, data):
    return bytes([first, second]) + offset.to_bytes(6) + data


def test_parts_are_cut_anew_with_their_offsets(tape, started, connect, receive):
    parts = b"".join(struct.pack(">H2xII12xII16x", 1, 100 * rows, MONO8, 100, rows) for rows in (10, 2))
    trailer = words(10) + b"".join(struct.pack(">H2xII4x", 1, 100 * rows, rows) for rows in (10, 2))
    first, second = PIXELS[0][:1000], PIXELS[1][:200]
    bodies = [placed(0, 0x41, 0, first), placed(1, 0x41, 1000, second)]
    tape.block(words(10, 0, 9) + parts, bodies, trailer, data_format=7, extended=True)
    client = connect()
    assert client[0xD20] & 0x40
    client[SCCFG], client[SCPS], client[START] = 0x40, 576, 1
    (block,) = receive(client, 1)
    assert (block[0].part_count, block[0].body[12:], block[-1].body) == (2, parts, trailer)
    expected = [placed(0, 0, 0, first[:520]), placed(0, 0x41, 520, first[520:]), bodies[1]]
    assert [(packet.format, packet.body) for packet in block[1:-1]] == [(7, body) for body in expected]


def test_zones_are_cut_anew_and_keep_their_ids(tape, started, connect, receive):
    data = PIXELS[0][:900]
    bodies = [placed(0, 0, 0, data[:400]), placed(0, 1, 400, data[400:800]), placed(0, 3, 800, data[800:])]
    tape.block(words(9, 0, 9) + bytes(32), bodies, words(9, 9), data_format=6)
    client = connect()
    client[SCPS], client[START] = 576, 1
    expected = [placed(0, 0, 0, data[:532]), placed(0, 1, 532, data[532:800]), bodies[2]]
    assert [packet.body for packet in receive(client, 1)[0][1:-1]] == expected


@settings(max_examples=40)
@given(st.lists(st.integers(0, 5000), min_size=1, max_size=4), st.integers(144, 2250))
def test_parts_of_any_size_come_whole_in_packets_of_any_size(sizes, quarter):
    whole, offsets = Random(0).randbytes(sum(sizes)), list(accumulate(sizes, initial=0))
    stretches = [Stretch(7, whole[a:b], PartHeader(index, 0x41, a)) for index, (a, b) in enumerate(pairwise(offsets))]
    payload = Frame(Verbatim(bytes(12), tuple(stretches), bytes(4)), 0).stamped(5)
    block = Block(1, payload, StreamSettings(packet_size=4 * quarter, multi_part=True))
    packets = [packet for run in block.runs(range(block.packet_count)) for packet in run]
    received = bytearray(len(whole))
    for body in (unpack(packet).body for packet in packets[1:-1]):
        received[(at := int.from_bytes(body[2:8])) : at + len(body) - 8] = body[8:]
    assert received == whole and max(map(len, packets)) <= 4 * quarter - 28


def frame(time_s, timestamp, width=1):
    return Frame(Verbatim(bytes(4) + timestamp.to_bytes(8), (), b""), time_s, image=Part(0, 0, MONO8, width, 1))


@pytest.mark.parametrize(
    ("times_s", "due_s", "duration_s"),
    [
        ([5, 5.5, 6, 6.75], [0, 0.5, 1, 1.75], 2.25),
        ([5, 5.5, 6, 90, 90.5], [0, 0.5, 1, 1.5, 2], 2.5),
        ([5, 35, 65], [0, 30, 60], 90),
        ([5], [0], 0.1),
        ([0, 0], [0, 0.1], 0.2),
    ],
)
def test_the_pace_is_the_recorded_one_without_pauses(times_s, due_s, duration_s):
    reel = reel_of([frame(time_s, index) for index, time_s in enumerate(times_s)])
    assert ([showing.due_s for showing in reel.showings], reel.duration_s) == (due_s, duration_s)


def test_images_of_one_exposure_keep_one_timestamp_unless_the_clock_stands_still():
    reel = reel_of([frame(0, 7), frame(0.1, 7, width=2), frame(1, 8), frame(1.5, 7, width=3)])
    assert [(len(each.frames), each.taken_s) for each in reel.showings] == [(2, 0), (1, 1), (1, 0)]
    assert [each.taken_s for each in reel_of([frame(0, 0), frame(1, 0)]).showings] == [0, 1]


def test_frames_beyond_the_memory_limit_are_left_out_with_a_warning(tape, started, monkeypatch, caplog):
    monkeypatch.setattr(original, "MAX_FRAME_BYTES", 9000)
    for pixels in PIXELS:
        tape.image(pixels, 100, 30)
    assert [each.block.stretches[0].data for each in original.read_original(tape.save()).frames] == PIXELS[:2]
    assert "only the first 2 frames" in caplog.text


def test_later_frames_wait_on_the_disk_and_come_back_whole(tape, started, monkeypatch):
    monkeypatch.setattr(original, "MEMORY_BYTES", 0)
    for pixels in PIXELS:
        tape.image(pixels, 100, 30)
    frames = original.read_original(tape.save()).frames
    assert [(each.block.size, each.size) for each in frames[:2]] == [(3000, 3000), (0, 3000)]
    assert [each.stamped(0).verbatim.stretches[0].data for each in frames] == PIXELS


def test_without_a_complete_frame_the_clone_says_so_and_still_answers(tape, started, connect, caplog):
    tape.image(PIXELS[0], 100, 30, lost=2)
    client = connect()
    client[START] = 1
    assert "no complete frame" in caplog.text
    assert client.device.stream.next_block() is None


def test_a_frame_whose_trailer_was_empty_gets_one_with_its_payload_type(tape):
    tape.open_stream()
    tape.block(image_leader(1, 1, 7), [b"a"], b"")
    assert original.read_original(tape.save()).frames[0].block.trailer == words(1)
