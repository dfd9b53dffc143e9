import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.testbench.client.transaction import Ack, Transaction


def started():
    transaction = Transaction(0x0080, 7, b"\0\0\x0a\0", now_s=100)
    assert transaction.transmit(100) == bytes.fromhex("4201 0080 0004 0007 00000a00")
    return transaction


def pending(time_ms, request_id=7):
    return struct.pack(">HHHH2xH", 0, 0x0089, 4, request_id, time_ms)


def test_an_unanswered_command_is_repeated_with_its_id_and_then_given_up():
    transaction = started()
    sent = [transaction.transmit(transaction.deadline_s) for _ in range(5)]
    assert sent == [bytes.fromhex("4201 0080 0004 0007 00000a00")] * 4 + [None]


def test_the_acknowledge_gives_its_status_and_the_payload_that_it_declares():
    assert started().receive(bytes.fromhex("8006 0081 0002 0007 abcdef01"), 100) == Ack(0x8006, b"\xab\xcd")


def test_a_pending_ack_puts_the_next_transmission_off_until_after_the_promised_time():
    transaction = started()
    assert transaction.receive(pending(5000), 100.1) is None
    assert 105.1 < transaction.deadline_s < 106


@pytest.mark.parametrize(("code", "limit_s"), [(0x0080, 10), (0x0084, 10), (0x0082, 60), (0x0086, 60)])
def test_pending_acks_cannot_keep_us_waiting_for_ever(code, limit_s):
    transaction = Transaction(code, 7, b"", now_s=100)
    for now_s in range(100, 160):
        transaction.receive(pending(65535), now_s)
    assert (transaction.deadline_s, transaction.is_overdue) == (100 + limit_s, True)


@given(
    st.binary(max_size=7)
    | st.builds(pending, st.integers(0, 65535), st.integers(8, 65535))
    | st.builds(struct.pack, st.just(">HHHH"), st.just(0), st.just(0x81), st.just(0), st.integers(0, 6))
    | st.builds(struct.pack, st.just(">HHHH"), st.just(0), st.integers(0x82, 0x90), st.just(0), st.just(7))
)
def test_stale_foreign_and_broken_acknowledges_change_nothing(datagram):
    transaction = started()
    deadline_s = transaction.deadline_s
    assert transaction.receive(datagram, 100.2) is None
    assert transaction.deadline_s == deadline_s
