import struct
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.events import EventKind
from tests.gige.test_stream import image, start
from tests.gige.wire import CCP, GVSP_CONFIG, make_device, primary

MCP, MCDA, MCTT, MCRC = 0xB00, 0xB10, 0xB14, 0xB18
LISTENER = Endpoint("10.77.0.1", 7000)


def listen(client, timeout_ms=0, retries=0, host=0x0A4D0001):
    client.write_registers(MCDA, host, MCTT, timeout_ms, MCRC, retries, MCP, 7000)
    return client.device.messages


def ack_of(datagram):
    return bytes.fromhex("0000 00c1 0000") + datagram.data[6:8]


@pytest.mark.parametrize(
    ("mode", "text"),
    [
        (0, "42 00 00c0 0010 0001  0010 9000 ffff 0000 0000000000000063"),
        (0x4000_0000, "42 10 00c0 0018 0001  0018 9000 ffff 0000 0000000000000000 0000000000000063"),
    ],
)
def test_an_event_has_the_bytes_of_the_standard(client, device, mode, text):
    client[GVSP_CONFIG] = mode
    messages = listen(client)
    device.events.tell(EventKind.Test, 99)
    assert messages.poll(0.0) == [(bytes.fromhex(text), LISTENER)]


def test_events_go_out_only_if_enabled_and_while_the_channel_is_open(client, device):
    client.execute("TestEventGenerate")
    messages = listen(client)
    device.events.tell(EventKind.ExposureEnd)
    assert messages.poll(0.0) == []
    client.execute("TestEventGenerate")
    client[CCP] = 0
    assert (messages.poll(0.0), client[MCP]) == ([], 0)


def test_a_dropped_frame_is_told(client):
    messages = listen(client)
    client[client.address_of("EventNotification") + 4] = 1
    channel = start(client)
    channel.offer("kind", [image()])
    assert messages.poll(0.0) == []
    channel.offer("kind", [image()])
    assert [datagram.data[10:12] for datagram in messages.poll(0.0)] == [b"\x90\x02"]


def test_an_unacknowledged_event_is_repeated_and_then_given_up(client):
    messages = listen(client, timeout_ms=1000, retries=2)
    client.execute("TestEventGenerate")
    client.execute("TestEventGenerate")
    sent = {time_s: [(d.data[1], d.data[7]) for d in messages.poll(time_s)] for time_s in (0, 0.9, 1, 2, 2.9, 3)}
    assert sent == {0: [(1, 1)], 0.9: [], 1: [(1, 1)], 2: [(1, 1)], 2.9: [], 3: [(1, 2)]}


def test_only_the_right_acknowledge_ends_the_repeats(client):
    messages = listen(client, timeout_ms=1000, retries=9)
    client.execute("TestEventGenerate")
    (sent,) = messages.poll(0.0)
    messages.receive(b"firewall", LISTENER)
    messages.receive(ack_of(sent)[:-1] + b"\x09", LISTENER)
    messages.receive(ack_of(sent), Endpoint("10.77.0.9", 7000))
    assert messages.deadline_s == 1.0
    messages.receive(ack_of(sent), LISTENER)
    assert messages.deadline_s is None


def test_multicast_events_ask_for_no_acknowledge(client):
    messages = listen(client, timeout_ms=1000, host=0xEF010203)
    client.execute("TestEventGenerate")
    assert [(d.data[1], d.destination.host) for d in messages.poll(0.0)] == [(0, "239.1.2.3")]


def test_a_client_that_never_acknowledges_costs_bounded_memory(client, device):
    messages = listen(client, timeout_ms=1)
    for number in range(1000):
        device.events.tell(EventKind.Test, number)
    stamps = [int.from_bytes(d.data[-8:]) for second in range(100) for d in messages.poll(second)]
    assert stamps == list(range(1000 - 64, 1000))


@given(st.lists(st.sampled_from(["event", "ack", "wait"]), max_size=40), st.integers(0, 3))
def test_whatever_is_lost_events_leave_in_order_each_with_one_id(steps, retries):
    client = primary(make_device())
    messages, now_s, sent = listen(client, 1000, retries), 0.0, []
    for number, step in enumerate(steps):
        if step == "event":
            client.device.events.tell(EventKind.Test, number)
        elif step == "ack" and sent:
            messages.receive(ack_of(sent[-1]), LISTENER)
        now_s += step == "wait"
        sent += messages.poll(now_s)
    while messages.deadline_s is not None:
        sent += messages.poll(now_s := now_s + 1)
    found = [struct.unpack(">6xH8xQ", datagram.data) for datagram in sent]
    events = [number for number, step in enumerate(steps) if step == "event"]
    assert list(dict.fromkeys(found)) == list(enumerate(events, 1))
    assert all(earlier <= later for earlier, later in pairwise(found))
    assert all(found.count(one) <= retries + 1 for one in found)
