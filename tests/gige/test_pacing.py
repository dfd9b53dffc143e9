import socket
from itertools import pairwise

import pytest

from gvsp_server.gige.pacing import Pacer
from gvsp_server.gige.stream_settings import StreamSettings


def departures(pacer, settings, packet_count, oversleep_ns=0):
    """When each packet leaves, on a machine whose sending takes no time."""
    now_ns, times = 10**9, []
    while len(times) < packet_count:
        if pacer.due_ns > now_ns:
            now_ns = pacer.due_ns + oversleep_ns
        count = pacer.batch_size(settings)
        times += [now_ns] * count
        pacer.sent(count, settings, now_ns)
    return times


@pytest.mark.parametrize("speed_mbit", [10, 1000, 2500])
@pytest.mark.parametrize("packet_size", [576, 1500, 9000])
def test_the_rate_is_that_of_the_link_although_sleeps_overshoot(speed_mbit, packet_size):
    times = departures(Pacer(speed_mbit), StreamSettings(packet_size=packet_size), 20_000, oversleep_ns=60_000)
    bits = len(times) * (packet_size + 38) * 8
    assert bits / (times[-1] - times[0]) * 1000 == pytest.approx(speed_mbit, rel=0.01)


def test_a_late_sender_catches_up_by_one_batch_only():
    times = departures(Pacer(1000), StreamSettings(packet_size=1500), 1000, oversleep_ns=50_000_000)
    assert max(map(times.count, set(times))) * 1500 <= 96 * 1024


@pytest.mark.parametrize("packet_size", [576, 700, 1500, 1700, 3800, 8000, 9000])
def test_two_batches_fit_a_default_receive_buffer(packet_size):
    count = 2 * Pacer(1000).batch_size(StreamSettings(packet_size=packet_size))
    with socket.socket(type=socket.SOCK_DGRAM) as client, socket.socket(type=socket.SOCK_DGRAM) as device:
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 104 * 1024)  # which Linux doubles
        client.bind(("127.0.0.1", 0))
        client.settimeout(10)
        for number in range(count):
            device.sendto(bytes([number]) * (packet_size - 28), client.getsockname())
        assert sorted(client.recv(1)[0] for _ in range(count)) == list(range(count))


@pytest.mark.parametrize("speed_mbit", [0, 1000])
def test_no_gap_is_shorter_than_the_packet_delay(speed_mbit):
    times = departures(Pacer(speed_mbit), StreamSettings(packet_delay_ns=20_000), 100, oversleep_ns=70_000)
    assert min(later - earlier for earlier, later in pairwise(times)) >= 20_000


def burst_bytes(pacer, settings, blocks=1):
    """After so many more blocks have begun."""
    for _ in range(blocks):
        pacer.begin(settings, is_resend=False)
    return pacer.batch_size(settings) * settings.packet_size


def test_without_a_link_speed_a_new_client_gets_bursts_that_fit_its_buffer_and_then_nothing_waits():
    pacer = Pacer(0)
    for port in (6000, 6001):
        settings = StreamSettings("10.77.0.1", port)
        assert burst_bytes(pacer, settings) <= 64 * 1024
        assert len(set(departures(pacer, settings, 1000))) > 20
        assert burst_bytes(pacer, settings, blocks=6) > 500_000
        pacer.due_ns = 0
        assert len(set(departures(pacer, settings, 5000))) == 1


def test_bursts_shrink_with_each_resend_and_grow_again_long_after_the_last():
    pacer, settings = Pacer(0), StreamSettings("10.77.0.1", 6000, 8000)
    sizes = [burst_bytes(pacer, settings, blocks=10)]
    for _ in range(5):
        pacer.begin(settings, is_resend=True)
        sizes.append(burst_bytes(pacer, settings))
    assert sizes == [640_000, 320_000, 160_000, 80_000, 64_000, 64_000]
    assert burst_bytes(pacer, settings, blocks=90) == 64_000
    assert burst_bytes(pacer, settings, blocks=20) == 640_000


def test_bursts_grow_again_at_once_while_frames_are_dropped_for_lack_of_time():
    pacer, settings = Pacer(0), StreamSettings("10.77.0.1", 6000, 8000)
    pacer.begin(settings, is_resend=True)
    for _ in range(6):
        pacer.begin(settings, is_resend=False, is_behind=True)
    assert burst_bytes(pacer, settings, blocks=0) == 640_000


def test_with_a_link_speed_batches_never_grow():
    assert burst_bytes(Pacer(1000), StreamSettings("10.77.0.1", 6000), blocks=50) <= 48 * 1024
