"""Each fault is found in a session that is healthy but for it, and each legal oddity is let pass."""

import struct

import pytest

from gvsp_server.testbench.captures.inspection.findings import Kind
from tests.gige.wire import CCP, READMEM, READREG, SCP, WRITEREG
from tests.testbench.captures.reports import report, told
from tests.testbench.captures.tape import CAMERA, CLIENT, STREAM_PORT, image_leader, words

TIMEOUT, PACKET_SIZE, FEATURE, DENIED, BUSY = 0x938, 0xD04, 0xA000, 0x8006, 0x8007
CONTROL, STREAM = (CAMERA, 3956), ((CAMERA, 20202), (CLIENT, STREAM_PORT))
CASES = []


def finds(*ids):
    return lambda case: CASES.append(pytest.param(case, set(ids), id=case.__name__))


def image(tape, **options):
    tape.image(bytes(15_000), 100, 150, **options)


def wait(tape, seconds, *, beats=False):
    for _ in range(round(seconds * 2)):
        tape.time_s += 0.5
        if beats:
            tape.read(CCP, 2)


def denied_write(tape):
    tape.command(WRITEREG, words(FEATURE, 1), status=DENIED)


def ask(tape, request_id, address=0, length=4):
    tape.packet(tape.client, CONTROL, struct.pack(">4HI", 0x4201, READREG, length, request_id, address))


def answer(tape, request_id, code=READREG + 1, length=4):
    tape.packet(CONTROL, tape.client, struct.pack(">4HI", 0, code, length, request_id, 0))


def request_resend(tape, block_id, packet_id):
    tape.command(0x40, words(block_id, packet_id, packet_id), None, flags=0)


def event(tape, length=16):
    tape.packet((CAMERA, 999), (CLIENT, 998), struct.pack(">4H2xH12x", 0x4201, 0xC0, 16, length and 7, 0x9001))


@finds()
def nothing(tape):
    wait(tape, 10, beats=True)


@finds("missed-heartbeat")
def silence_beyond_a_known_timeout(tape):
    tape.write(TIMEOUT, 1000)
    wait(tape, 1.5)


@finds("missed-heartbeat", "write-without-control")
def silence_and_then_a_denied_write(tape):
    wait(tape, 4)
    denied_write(tape)


@finds()
def silence_that_an_unknown_timeout_allowed(tape):
    wait(tape, 5)
    tape.read(CCP, 2)


@finds()
def silence_with_the_heartbeat_switched_off(tape):
    tape.write(TIMEOUT, 1000, 0x954, 1)
    wait(tape, 5)


@finds()
def a_slow_command_that_the_device_keeps_pending(tape):
    tape.write(TIMEOUT, 1000)
    ask(tape, 900)
    answer(tape, 900, 0x89)
    wait(tape, 2)
    answer(tape, 900)


@finds("control-not-released")
def a_client_that_vanishes_and_is_followed_by_another(tape):
    wait(tape, 4)
    tape.client = (CLIENT, 5001)
    tape.write(CCP, 2)


@finds()
def a_switchover(tape):
    tape.write(CCP, 6)
    tape.client = (CLIENT, 5001)
    tape.write(CCP, 0x1234_0002)


@finds("control-lost")
def a_reboot(tape):
    tape.read(CCP, 0)


@finds("write-without-control")
def a_write_from_another_port(tape):
    primary, tape.client = tape.client, (CLIENT, 5001)
    denied_write(tape)
    tape.client = primary


@finds("write-without-control", "control-not-enforced")
def a_write_that_is_obeyed_after_the_release(tape):
    tape.write(CCP, 0)
    tape.write(FEATURE, 1)


@finds("unanswered-command")
def control_taken_by_a_write_whose_answer_is_missing(tape):
    tape.write(CCP, 0)
    tape.command(WRITEREG, words(CCP, 2), None)
    tape.write(FEATURE, 1)
    wait(tape, 2, beats=True)


@finds()
def a_test_packet_with_anything_in_its_header(tape):
    tape.packet(*STREAM, b"\xff\xe9\0\0" + b"\xee" * 1468)


finds("refused-command")(denied_write)


@finds("reconfigured-while-streaming")
def a_packet_size_that_gets_busy(tape):
    tape.command(WRITEREG, words(PACKET_SIZE, 1000), words(0), status=BUSY)


@finds("reconfigured-while-streaming")
def a_packet_size_that_is_taken_between_blocks(tape):
    tape.write(PACKET_SIZE, 9000)
    image(tape)


@finds()
def a_packet_size_between_stop_and_start(tape):
    tape.write(FEATURE, 0)
    tape.write(PACKET_SIZE, 9000)
    tape.write(FEATURE, 1)
    image(tape)


@finds("request-id-zero")
def id_zero(tape):
    ask(tape, 0)
    answer(tape, 0)


@finds("request-id-reused")
def one_id_for_two_commands(tape):
    for address in (0, 4):
        ask(tape, 900, address)
        answer(tape, 900)


@finds("malformed-command")
def a_length_beyond_the_datagram(tape):
    ask(tape, 900, length=8)
    answer(tape, 900)


@finds("malformed-command", "refused-command")
def an_unaligned_read(tape):
    tape.command(READMEM, words(2, 4), status=0x8005)


@finds("malformed-command")
def rubbish_on_the_control_port(tape):
    tape.packet(tape.client, CONTROL, b"hello")


@finds()
def a_command_of_the_vendor(tape):
    tape.command(0x8004, b"odd", b"anything")


@finds("unanswered-command")
def no_acknowledge(tape):
    ask(tape, 900)
    wait(tape, 2, beats=True)


@finds("retransmitted-command", "duplicate-ack")
def a_late_acknowledge(tape):
    for step in (ask, ask, answer, answer):
        step(tape, 900)


@finds("retransmitted-command")
def an_acknowledge_lost_behind_the_capture(tape):
    for step in (ask, answer, ask, answer):
        step(tape, 900)


@finds("wrong-ack-id", "unanswered-command")
def another_id(tape):
    ask(tape, 900)
    answer(tape, 901)
    wait(tape, 2, beats=True)


@finds("malformed-ack")
def another_code(tape):
    ask(tape, 900)
    answer(tape, 900, code=0x83)


@finds("malformed-ack")
def too_few_values(tape):
    tape.command(READREG, words(0, 4), words(1))


@finds("unanswered-event")
def an_event_without_its_acknowledge(tape):
    event(tape)
    event(tape)


@finds("malformed-event")
def an_event_with_id_zero(tape):
    event(tape, 0)


@finds("incomplete-block")
def a_lost_packet(tape):
    image(tape, lost=4)


@finds()
def a_lost_packet_that_is_resent(tape):
    image(tape, lost=4)
    request_resend(tape, 2, 4)
    tape.packet(*STREAM, words(2, 3 << 24 | 4) + bytes(1464))


@finds()
def a_resend_of_an_old_block_that_was_whole(tape):
    wait(tape, 3, beats=True)
    request_resend(tape, 1, 4)
    tape.packet(*STREAM, words(1, 3 << 24 | 4) + bytes(1464))


@finds()
def a_block_on_its_way_when_the_channel_closes(tape):
    tape.write(SCP, 0)
    image(tape, lost=12)
    tape.write(FEATURE, 1)
    tape.write(SCP, STREAM_PORT)


@finds("incomplete-block", "resend-unanswered")
def a_resend_that_is_ignored(tape):
    image(tape, lost=4)
    request_resend(tape, 2, 4)


@finds("incomplete-block", "resend-refused")
def a_resend_that_is_refused(tape):
    image(tape, lost=4)
    request_resend(tape, 2, 4)
    tape.packet(*STREAM, words(0x800C_0002, 3 << 24 | 4))


@finds("incomplete-block", "packet-size-not-carried")
def only_the_small_packets(tape):
    for block_id in (2, 3):
        tape.packet(*STREAM, words(block_id, 1 << 24) + image_leader(100, 150, block_id))
        tape.packet(*STREAM, words(block_id, 3 << 24 | 11) + bytes(360))
        tape.packet(*STREAM, words(block_id, 2 << 24 | 12, 1, 150))
    tape._block_id = 3


@finds("oversized-packets")
def packets_beyond_the_size(tape):
    tape.block(image_leader(100, 20, 7), [bytes(2000)], words(1, 20))


@finds("short-block")
def a_leader_that_promises_exabytes(tape):
    tape.block(image_leader(0xFFFF_FFFF, 0xFFFF_FFFF, 7), [bytes(100)], words(1, 0))


@finds("short-image")
def fewer_rows(tape):
    tape.block(image_leader(100, 20, 7), [bytes(100)], words(1, 1))


@finds("block-error")
def an_overrun(tape):
    tape.packet(*STREAM, words(2, 1 << 24) + struct.pack(">2xHQ", 4, 7))
    tape.packet(*STREAM, words(0x800D_0002, 2 << 24 | 1, 4, 0))
    tape._block_id = 2


@finds("block-id-gap")
def skipped_ids(tape):
    tape._block_id += 3


@finds()
def a_block_that_is_overtaken(tape):
    for before in (2, 1):
        tape._block_id = before
        image(tape)
    tape._block_id = 3


@finds()
def ids_that_start_high_and_wrap(tape):
    tape.write(SCP, STREAM_PORT)
    tape._block_id = 0xFFFE
    image(tape)
    tape._block_id = 0


@finds("block-id-restart")
def ids_that_start_again(tape):
    image(tape)
    wait(tape, 3, beats=True)
    tape._block_id = 0


@finds()
def a_short_timeout_that_ends_with_its_client(tape):
    tape.write(TIMEOUT, 500)
    tape.write(CCP, 0)
    tape.client = (CLIENT, 5001)
    tape.write(CCP, 2)
    wait(tape, 1)
    tape.read(CCP, 2)


@finds()
def a_packet_size_that_is_set_through_a_register_of_the_vendor(tape):
    tape.write(FEATURE, 9000)
    tape.block(image_leader(100, 20, 7), [bytes(2000)], words(1, 20))


@finds()
def a_datagram_that_opens_the_firewall_for_the_stream(tape):
    tape.packet(STREAM[1], CONTROL, bytes(4))


def found_in(tape):
    result = report(tape.save())
    return {finding["id"] for finding in result["faults"] + result["notes"]}


@pytest.mark.parametrize(("case", "expected"), CASES)
def test_a_session_shows_what_was_done_in_it_and_nothing_else(tape, case, expected):
    tape.open_stream()
    tape.write(PACKET_SIZE, 1500)
    image(tape)
    case(tape)
    image(tape)
    tape.write(CCP, 0)
    assert found_in(tape) == expected
    assert all(f"{name}: " in told(tape.path) for name in expected)


def test_control_at_the_end_is_a_fault_only_once_the_heartbeat_has_run_out(tape):
    tape.open_stream()
    assert found_in(tape) == {"control-held-at-end"}
    told(tape.path, "--strict")
    wait(tape, 4)
    tape.discovery()
    assert found_in(tape) == {"control-not-released"}
    told(tape.path, "--strict", exit_code=1)


def test_a_capture_that_starts_and_ends_mid_session_blames_nobody(tape):
    answer(tape, 77)
    image(tape, lost=0)
    tape.write(FEATURE, 1)
    image(tape, lost=12)
    ask(tape, 900)
    assert found_in(tape) == {"control-held-at-end"}


def test_a_healthy_session_with_resends_has_no_fault_wherever_its_capture_starts_or_ends(tape):
    tape.open_stream()
    for block_id in range(1, 6):
        tape.image(bytes(4000), 100, 40, lost=2 if block_id % 2 else None)
        if lossy := {1: 1, 4: 3, 5: 5}.get(block_id):  # a whole block overtakes the second resend
            request_resend(tape, lossy, 2)
            tape.packet(*STREAM, words(lossy, 3 << 24 | 2) + bytes(1464))
    header, *packets = tape._records
    pieces = [packets[start:] for start in range(len(packets))] + [packets[:stop] for stop in (-1, -2, -3, None)]
    for piece in pieces:
        tape._records = [header, *piece]
        assert report(tape.save())["faults"] == [], len(piece)


def test_a_denied_write_in_mid_session_is_no_fault_of_a_client_that_may_have_control(tape):
    wait(tape, 1, beats=True)
    denied_write(tape)
    assert found_in(tape) == {"refused-command"}
    tape.command(WRITEREG, words(CCP, 2), status=DENIED)
    wait(tape, 1, beats=True)
    denied_write(tape)
    assert found_in(tape) == {"refused-command", "write-without-control"}


def test_every_kind_is_documented(pytestconfig):
    page = (pytestconfig.rootpath / "docs" / "captures.md").read_text()
    assert [kind.id for kind in Kind if f"`{kind.id}`" not in page] == []
