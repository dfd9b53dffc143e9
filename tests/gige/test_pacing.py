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
    assert max(map(times.count, set(times))) * 1500 <= 64 * 1024


@pytest.mark.parametrize("speed_mbit", [0, 1000])
def test_no_gap_is_shorter_than_the_packet_delay(speed_mbit):
    times = departures(Pacer(speed_mbit), StreamSettings(packet_delay_ns=20_000), 100, oversleep_ns=70_000)
    assert min(later - earlier for earlier, later in pairwise(times)) >= 20_000


def test_without_a_link_speed_nothing_waits():
    assert len(set(departures(Pacer(0), StreamSettings(), 1000))) == 1
