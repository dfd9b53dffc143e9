import struct
import time

import pytest

from tests.gige.test_stream import image, send, start
from tests.gige.wire import drain


@pytest.mark.parametrize(("mode", "frames"), [("SingleFrame", 1), ("MultiFrame", 3), ("Continuous", 5)])
def test_the_mode_decides_how_many_frames_each_start_gives(client, mode, frames):
    client.choose("AcquisitionMode", mode)
    client[client.address_of("AcquisitionFrameCount")] = 3
    for _ in range(2):
        channel = start(client)
        assert sum(bool(send(channel)) for _ in range(5)) == frames
        assert client[client.address_of("AcquisitionStatus")] == (mode == "Continuous")


def test_a_dropped_frame_does_not_count_and_the_last_frame_is_sent_whole(client):
    client.choose("AcquisitionMode", "SingleFrame")
    channel = start(client)
    channel.offer("kind", [image(1, 1)])
    channel.offer("kind", [image(1, 1)] * 3)
    ends = []
    client.device.acquisition.on_change.append(lambda: ends.append(1))
    assert channel.next_block()
    assert (client[client.address_of("AcquisitionStatus")], ends) == (1, [1])
    assert len(drain(channel.next_block)) == 9
    assert client[client.address_of("AcquisitionStatus")] == 0


def test_triggers_count_only_while_awaited_and_do_not_pile_up(client, device):
    triggers = device.acquisition.triggers_ns
    client.choose("TriggerMode", "On")
    client.execute("TriggerSoftware")
    assert not triggers
    client.execute("AcquisitionStart")
    for _ in range(100):
        client.execute("TriggerSoftware")
    assert len(triggers) == 16
    client.choose("TriggerMode", "Off")
    client.execute("TriggerSoftware")
    assert not triggers


def test_a_trigger_delay_puts_the_frame_off(client, device):
    client.choose("TriggerMode", "On")
    client.write_memory(client.address_of("TriggerDelay"), struct.pack(">d", 250_000))
    client.execute("AcquisitionStart")
    before_ns = time.monotonic_ns()
    client.execute("TriggerSoftware")
    assert before_ns <= device.acquisition.triggers_ns[0] - 250_000_000 <= time.monotonic_ns()
