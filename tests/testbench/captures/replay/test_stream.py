import random
import socket
import subprocess
import time
import tracemalloc
from types import SimpleNamespace

import pytest

from gvsp_server.testbench.captures.datagrams import Train, read_in_bulk
from gvsp_server.testbench.captures.reading import Reading
from gvsp_server.testbench.captures.replay import pace
from tests.testbench.captures.tape import CLIENT, STREAM_PORT


@pytest.fixture
def receiver(private_network):
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.9.1", STREAM_PORT))
        udp.settimeout(30)
        yield udp


@pytest.mark.parametrize(("to", "speed"), [(f"127.0.9.1:{STREAM_PORT}", 4), ("127.0.9.1", 0)])
def test_the_receiver_gets_the_recorded_packets_and_nothing_else(tape, receiver, replay, tool, to, speed):
    tape.open_stream()
    tape.packet((tape.camera, 20202), (CLIENT, STREAM_PORT), bytes(1472))
    for index in range(3):
        tape.image(bytes([index]) * 2000, 100, 20, lost=index or None, gap_s=0.4)
        tape.read(0xA00, 2)
    start_s = time.monotonic()
    exit_code, report = replay(tape.save(), to, "--stream", "--speed", speed)
    assert time.monotonic() - start_s >= (0.8 / speed if speed else 0)
    assert (exit_code, report["blocks"], report["packets"], round(report["recorded_s"], 2)) == (0, 3, 10, 0.8)
    command = [tool("tshark"), "-r", tape.path, "-Y", "udp.srcport == 20202", "-T", "fields", "-e", "udp.payload"]
    _, *expected = subprocess.check_output(command, text=True).split()
    assert [receiver.recv(9000).hex() for _ in expected] == expected


def test_a_long_block_arrives_whole_though_it_is_sent_in_batches(tape, receiver, replay):
    pixels = random.Random(1).randbytes(50_000)
    tape.image(pixels, 500, 100)
    assert any(isinstance(item, Train) for item in read_in_bulk(tape.save(), Reading()))
    _, report = replay(tape.path, "127.0.9.1", "--stream")
    _, *data, _ = packets = [receiver.recv(9000) for _ in range(report["packets"])]
    assert b"".join(packet[8:] for packet in data) == pixels
    assert report["bytes"] == sum(map(len, packets))


def test_packets_that_are_due_together_are_a_batch_and_none_leaves_early(monkeypatch):
    clock = SimpleNamespace(now_s=0.0, monotonic=lambda: clock.now_s)
    clock.sleep = lambda seconds: setattr(clock, "now_s", clock.now_s + seconds)
    monkeypatch.setattr(pace, "time", clock)
    batches = [(list(batch), clock.now_s) for batch in pace.Pace(2).batches([7, 7, 7.00001, 8, 8, 9])]
    assert batches == [([0, 1, 2], 0), ([3, 4], pytest.approx(0.5)), ([5], pytest.approx(1))]


def test_a_longer_stream_takes_no_more_memory(tape, receiver, replay):
    peaks = []
    for count in (1, 8, 16):
        for _ in range(count):
            tape.image(bytes(250_000), 500, 500)
        tape.save()
        tracemalloc.start()
        replay(tape.path, "127.0.9.1", "--stream")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 1_000_000 < tape.path.stat().st_size
