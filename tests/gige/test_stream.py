import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.gige import stream
from gvsp_server.gige.payloads import Image, Payload
from tests.gige.wire import (
    CCP,
    GVCP_CONFIG,
    GVSP_CONFIG,
    RESEND,
    SCCFG,
    SCDA,
    SCP,
    SCPD,
    SCPS,
    Client,
    drain,
    make_device,
    primary,
    unpack,
)

MONO8, FIRE, EXTENDED = 0x01080001, 0x8000_0000, 0x4000_0000


def image(width=100, height=50, timestamp_ns=7):
    pixels = np.random.default_rng(timestamp_ns).integers(0, 256, (height, width), np.uint8)
    return Payload(timestamp_ns, (Image(pixels, MONO8, width, height),))


def start(client):
    client.open_stream()
    client.execute("AcquisitionStart")
    return client.device.stream


def send(channel, *images):
    channel.offer("kind", images or [image()])
    return [unpack(data) for data in drain(channel.next_block)]


def ask_again(client, block_id, first, last):
    """From a port without control, as Aravis does."""
    asker = Client(client.device, port=6000)
    if client[GVSP_CONFIG]:
        assert asker.command(RESEND, struct.pack(">HHIIQ", 0, 0, first, last, block_id), flags=0x11) is None
    else:
        assert asker.command(RESEND, struct.pack(">HHII", 0, block_id, first, last)) is None
    return [unpack(data) for data in drain(client.device.stream.next_reply)]


@given(st.integers(144, 2250).map(lambda n: 4 * n), st.booleans(), st.integers(1, 300), st.integers(1, 100))
def test_a_block_is_a_leader_full_data_packets_and_a_trailer(packet_size, extended, width, height):
    client = primary(make_device())
    client.write_registers(SCPS, packet_size, GVSP_CONFIG, extended * EXTENDED)
    sent = image(width, height)
    leader, *data, trailer = packets = send(start(client), sent)
    assert [(p.block_id, p.packet_id) for p in packets] == [(1, n) for n in range(len(packets))]
    assert [p.format for p in packets] == [1, *[3] * len(data), 2]
    assert leader.body == struct.pack(">2xHQIII12x", 1, 7, MONO8, width, height)
    assert trailer.body == struct.pack(">2xHI", 1, height)
    assert {len(p.body) for p in data[:-1]} <= {packet_size - (48 if extended else 36)}
    assert b"".join(p.body for p in data) == sent.images[0].pixels.tobytes()


def test_wide_pixels_are_little_endian(client):
    assert send(start(client), Payload(0, (Image(np.array([[0x0102]], ">u2"), 0x011000B8, 1, 1),)))[1].body == b"\2\1"


@pytest.mark.parametrize(("wanted", "in_effect"), [(0, 576), (576, 576), (1503, 1500), (9000, 9000), (65535, 9000)])
def test_a_packet_size_is_rounded_and_only_an_exact_one_gets_a_test_packet(client, wanted, in_effect):
    client.open_stream()
    client[SCPS] = FIRE | wanted
    assert client[SCPS] == in_effect
    transfer = client.device.stream.next_reply()
    assert transfer is None or transfer.settings.do_not_fragment
    assert [len(data) for data in drain(client.device.stream.next_reply)] == [wanted - 28] * (wanted == in_effect)


def test_nothing_is_sent_while_the_channel_is_closed_or_acquisition_is_off(client, device):
    client[SCPS] = FIRE | 1500
    client.execute("AcquisitionStart")
    assert send(device.stream) == drain(device.stream.next_reply) == []
    client.execute("AcquisitionStop")
    client.open_stream()
    assert send(device.stream) == []


@pytest.mark.parametrize(
    "write", [(SCPS, 9000), (SCPS, FIRE | 1500), (SCDA, 1), (SCP, 1), (GVSP_CONFIG, EXTENDED), (SCCFG, 0x40)]
)
def test_a_streaming_channel_is_too_busy_to_be_set_up(client, write):
    start(client)
    assert client.write_registers(*write).status == 0x8007
    assert client.write_registers(SCPS, 1500, SCPD, 1000).status == 0


def test_a_packet_delay_beyond_the_limit_is_refused(client):
    assert client.write_registers(SCPD, 10_000_001).status == 0x8002


def test_block_ids_go_on_after_a_restart_and_begin_anew_with_the_channel(client):
    channel = start(client)
    send(channel)
    client.execute("AcquisitionStop")
    client.execute("AcquisitionStart")
    assert send(channel)[0].block_id == 2
    client[SCP] = 0
    client[SCP] = 6000
    assert send(channel)[0].block_id == 1


@pytest.mark.parametrize(("mode", "expected"), [(0, [65535, 1, 2]), (EXTENDED, [65535, 65536, 65537])])
def test_standard_block_ids_wrap_to_one(client, mode, expected):
    client[GVSP_CONFIG] = mode
    channel = start(client)
    channel.offer("kind", [image(1, 1)] * 65534)  # dropped, but they use up their ids
    assert [send(channel)[0].block_id for _ in range(3)] == expected


def test_a_newer_image_replaces_a_waiting_one_of_its_kind_and_the_leader_says_so(client):
    client[GVSP_CONFIG] = EXTENDED
    channel = start(client)
    channel.offer("kind", [image(timestamp_ns=1)])
    channel.offer("other", [image(timestamp_ns=2)])
    leaders = [p for p in send(channel, image(timestamp_ns=3)) if p.format == 1]
    assert [(p.block_id, p.flags, int.from_bytes(p.body[4:12])) for p in leaders] == [(2, 2, 3), (3, 0, 2)]


def test_only_the_block_after_a_drop_tells_the_pacer_of_it(client):
    channel = start(client)
    follows_drop = []
    for offers in (1, 2, 1):
        for _ in range(offers):
            channel.offer("kind", [image()])
        transfer = channel.next_block()
        follows_drop.append(transfer.follows_drop)
        drain(channel.next_block)
    assert follows_drop == [False, True, False]


def test_stopping_finishes_the_block_under_way_and_closing_does_not(client):
    channel = start(client)
    channel.offer("kind", [image(), image()])
    channel.next_block().taken = 2
    client.execute("AcquisitionStop")
    assert [(p.block_id, p.packet_id) for p in map(unpack, drain(channel.next_block))] == [
        (1, 2),
        (1, 3),
        (1, 4),
        (1, 5),
    ]
    client.execute("AcquisitionStart")
    channel.offer("kind", [image()])
    channel.next_block().taken = 2
    client[SCP] = 0
    assert drain(channel.next_block) == []


@given(st.integers(0, 5), st.integers(0, 8) | st.just(0xFFFFFF))
def test_a_resend_repeats_the_packets_through_the_trailer_at_most(first, last):
    client = primary(make_device())
    channel = start(client)
    packets = send(channel)
    send(channel, image(timestamp_ns=8))
    assert ask_again(client, 1, first, last) == packets[first : last + 1]


def test_a_resend_is_remembered_until_the_destination_changes(client):
    send(channel := start(client))
    assert not channel.has_resent
    ask_again(client, 1, 1, 1)
    assert channel.has_resent
    client[SCP] = 0
    assert not channel.has_resent


def test_resent_packets_are_marked_if_the_client_has_room_or_has_asked(client):
    client.write_registers(GVSP_CONFIG, EXTENDED, GVCP_CONFIG, 4)
    packets = send(start(client))
    resent = ask_again(client, 1, 0, 0xFFFFFFFF)
    assert [(p.status, p.flags, p.body) for p in resent] == [(0x0100, 1, p.body) for p in packets]


def test_packets_that_have_not_left_yet_are_not_sent_twice(client):
    channel = start(client)
    channel.offer("kind", [image()])
    channel.next_block().taken = 3
    assert [p.packet_id for p in ask_again(client, 1, 1, 0xFFFFFF)] == [1, 2]


@pytest.mark.parametrize(
    ("configuration", "block_id", "first", "status"),
    [(0, 1, 2, 0x800C), (4, 1, 2, 0x8012), (4, 200, 2, 0x8010), (0, 200, 2, 0x800C), (4, 129, 99, 0x800C)],
)
def test_what_cannot_be_resent_gets_a_bare_header(client, configuration, block_id, first, status):
    client[GVCP_CONFIG] = configuration
    send(start(client), *[image(1, 1)] * 129)
    (reply,) = ask_again(client, block_id, first, first)
    assert (reply.status, reply.block_id, reply.packet_id, reply.body) == (status, block_id, first, b"")
    assert len(ask_again(client, 2, 0, 2)) == 3


def test_the_history_is_bounded_in_bytes(client):
    channel, large = start(client), Payload(0, (Image(np.zeros((4096, 4096), np.uint8), MONO8, 4096, 4096),))
    channel.offer("kind", [large] * 4)
    while transfer := channel.next_block():
        transfer.taken = transfer.packet_count
    assert [ask_again(client, block_id, 1, 1)[0].status for block_id in (1, 2, 3, 4)] == [0x800C, 0x800C, 0, 0]


def test_a_flood_of_requests_does_not_pile_up(client):
    channel = start(client)
    send(channel)
    for _ in range(stream.MAX_WAITING_REPLIES + 50):
        client.command(RESEND, struct.pack(">HHII", 0, 1, 1, 1))
    assert len(drain(channel.next_reply)) == stream.MAX_WAITING_REPLIES
    assert channel.counters.ignored_resends == 50


def test_no_packet_is_resent_at_a_size_that_the_client_has_given_up(client):
    client[SCPS] = 9000
    send(start(client))
    client.execute("AcquisitionStop")
    client[SCPS] = 576
    assert [(packet.status, packet.body) for packet in ask_again(client, 1, 1, 1)] == [(0x800C, b"")]


def test_requests_for_whole_blocks_wait_only_up_to_a_size(client):
    channel = start(client)
    send(channel, image(1000, 1000))
    for _ in range(2):
        for _ in range(100):
            client.command(RESEND, struct.pack(">HHII", 0, 1, 0, 0xFFFFFF))
        assert sum(map(len, drain(channel.next_reply))) == pytest.approx(stream.MAX_WAITING_BYTES, rel=0.15)


def test_strangers_leave_room_for_the_clients_requests(client):
    channel, stranger = start(client), Client(client.device, port=7000)
    send(channel)
    for _ in range(stream.MAX_WAITING_REPLIES):
        stranger.command(RESEND, struct.pack(">HHII", 0, 1, 1, 1))
    assert [packet.packet_id for packet in ask_again(client, 1, 2, 2)] == [1] * (stream.MAX_WAITING_REPLIES // 2) + [2]


@pytest.mark.parametrize("block_offset", [0, 30_000], ids=["whole blocks", "unknown blocks"])
def test_a_strangers_flood_soon_adds_nothing_to_the_stream_and_a_modest_listener_is_served_again(client, block_offset):
    channel, stranger = start(client), Client(client.device, host="10.77.0.9")

    def packets_for(requests, offset, last):
        block_id = send(channel, image(1000, 1000))[0].block_id + offset
        for _ in range(requests):
            stranger.command(RESEND, struct.pack(">HHII", 0, block_id, 1, last))
        return len(drain(channel.next_reply))

    flooded = [packets_for(100, block_offset, 0xFFFFFF) for _ in range(4)]
    assert flooded[0] > 0
    assert flooded[1:] == [0, 0, 0]
    assert len(ask_again(client, 4, 1, 9)) == 9
    assert [packets_for(10, 0, 5) for _ in range(16)][-2:] == [50, 50]


def test_the_trailer_is_repeated_only_while_the_path_keeps_losing_packets(client):
    def trailers():
        return sum(packet.format == 2 for packet in send(channel))

    channel, counts = start(client), []
    for block_id in (1, 2, 3):
        counts.append(trailers())
        ask_again(client, block_id, 1, 1)
    assert [*counts, trailers()] == [1, 1, 1, 3]
    send(channel, *[image(1, 1)] * 128)
    assert trailers() == 1


def test_an_unconditional_stream_outlasts_its_client(client):
    client[SCCFG] = 0x2
    channel = start(client)
    client[CCP] = 0
    assert send(channel)[0].block_id == 1


def test_parts_that_come_after_multi_part_was_switched_off_are_dropped(client):
    assert send(start(client), Payload(0, image().images * 2)) == []
