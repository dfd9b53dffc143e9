import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.protocol.gvcp import ExtendedResend, Resend
from gvsp_server.protocol.gvsp import ExtendedHeader, Header
from gvsp_server.testbench.client.assembler import Assembler
from tests.testbench.client.devices import image_packets, packet

DATA = random.Random(0).randbytes(80)


def block(block_id=1, extended=False):
    """Leader, eight data packets, trailer."""
    return image_packets(block_id, DATA, 10, 8, step=10, extended=extended)


def feed(assembler, packets, now_s=0.0):
    return [whole for each in packets if (whole := assembler.receive(each, now_s))]


@pytest.mark.parametrize("header", [Header, ExtendedHeader])
def test_the_fast_header_parser_agrees_with_the_declared_layout(header):
    assembler = Assembler()
    assembler.receive(header(0, header.MAX_BLOCK_ID - 1, 2, 0xABCDEF).build(), 0)
    [request] = assembler.poll(0.1)
    assert (request.block_id, request.last_packet_id) == (header.MAX_BLOCK_ID - 1, 0xABCDEE)


@given(st.booleans(), st.permutations(range(30)), st.lists(st.integers(0, 29), max_size=20))
def test_blocks_come_out_once_and_whole_in_any_order_and_with_duplicates(extended, order, repeats):
    packets = [each for block_id in (5, 6, 7) for each in block(block_id, extended)]
    assembler = Assembler()
    blocks = feed(assembler, [packets[index] for index in [*repeats[::2], *order, *repeats[1::2]]])
    assert sorted((whole.block_id, whole.data) for whole in blocks) == [(5, DATA), (6, DATA), (7, DATA)]
    assert (assembler.counters.duplicate_packets, assembler.counters.missed_blocks) == (len(repeats), 0)
    assert assembler.held_bytes == 0


@given(st.booleans(), st.lists(st.sets(st.integers(0, 9), max_size=9), min_size=1, max_size=3))
def test_a_device_that_honours_the_requests_completes_the_block_and_sends_nothing_twice(extended, losses_per_round):
    packets, assembler = block(9, extended), Assembler()
    losses = iter(losses_per_round)
    lost = next(losses)
    blocks = feed(assembler, [each for index, each in enumerate(packets) if index not in lost])
    for tick in range(1, 200):
        if requests := assembler.poll(tick * 0.01):
            assert {(type(request), request.block_id) for request in requests} == {
                (ExtendedResend if extended else Resend, 9)
            }
            lost = next(losses, ())
            wanted = [i for i in range(10) for r in requests if r.first_packet_id <= i <= r.last_packet_id]
            blocks += feed(assembler, [packets[index] for index in wanted if index not in lost], tick * 0.01)
    assert [whole.data for whole in blocks] == [DATA]
    assert assembler.counters.duplicate_packets == 0
    assert assembler.counters.recovered_packets == len(losses_per_round[0])


def test_nothing_is_requested_while_a_block_is_still_arriving():
    assembler = Assembler()
    for tick, each in enumerate(block()[2:-1]):
        assembler.receive(each, tick * 0.01)
        assert assembler.poll(tick * 0.01 + 0.009) == []
    assert assembler.poll(0.1) == [Resend(0, 1, 0, 1), Resend(0, 1, 9, 0xFFFFFF)]


@pytest.mark.parametrize(("can_resend", "requests"), [(True, range(2, 8)), (False, [0])])
def test_a_block_that_stays_incomplete_is_asked_for_a_few_times_and_given_up(can_resend, requests):
    assembler = Assembler(can_resend=can_resend)
    feed(assembler, [*block()[1:], packet(1, 3, 0, status=0x800C)])
    assert sum(len(assembler.poll(tick * 0.002)) for tick in range(1000)) in requests
    assert (assembler.counters.incomplete_blocks, assembler.counters.error_packets, assembler.held_bytes) == (1, 1, 0)
    assert "1 blocks lost packets" in assembler.counters.diagnosis()


@pytest.mark.parametrize(
    ("ids", "missed"), [((65534, 65535, 1, 2), 0), ((65534, 2), 2), ((3, 6, 4), 1), ((9000, 1), 0)]
)
def test_skipped_block_ids_are_counted_across_the_wrap(ids, missed):
    assembler = Assembler()
    assert len(feed(assembler, [each for block_id in ids for each in block(block_id)])) == len(ids)
    assert assembler.counters.missed_blocks == missed


def test_a_device_may_start_counting_anew():
    assembler = Assembler()
    assert len(feed(assembler, block(), now_s=0) + feed(assembler, block(), now_s=5)) == 2


def test_a_test_packet_is_no_part_of_the_stream():
    assembler = Assembler()
    assembler.receive(bytes(548), 0)
    assert "no packet came" in assembler.counters.diagnosis()


def test_an_absurd_frame_size_is_refused_at_its_leader():
    assembler = Assembler()
    assert feed(assembler, image_packets(1, DATA, 2**31, 2**31)) == []
    assert (assembler.counters.oversized_blocks, assembler.held_bytes) == (1, 0)


@given(
    st.lists(
        st.binary(max_size=24)
        | st.sampled_from(block(1) + block(2, extended=True))
        | st.builds(
            packet,
            st.integers(0, 4),
            st.integers(0, 8),
            st.integers(0, 4) | st.just(0xFFFFFF),
            st.integers(0, 900).map(bytes),
            extended=st.booleans(),
        ),
        max_size=60,
    )
)
def test_no_packets_break_it_or_make_it_hold_more_than_its_limit(packets):
    assembler = Assembler(max_bytes=2000)
    for tick, each in enumerate(packets):
        assembler.receive(each, tick * 0.01)
        assert 0 <= assembler.held_bytes <= 2000
        assert all(request.build() for request in assembler.poll(tick * 0.01))
    assembler.poll(10)
    assert assembler.held_bytes == 0
