import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.errors import UserError
from gvsp_server.gige.clock import Clock, Course


def latch(client, bits=2):
    client[0x944] = bits
    high, low = client.read_registers(0x948, 0x94C).words
    return high << 32 | low


def test_the_clock_counts_nanoseconds_since_1970(client):
    assert client.read_registers(0x93C, 0x940).words == [0, 10**9]
    assert abs(latch(client) - time.time_ns()) < 60 * 10**9


def test_the_latched_value_holds_until_the_next_latch(client):
    first = latch(client)
    assert latch(client, bits=0) == first
    assert latch(client) > first


def test_a_reset_restarts_the_clock_after_latching(client):
    started_ns = time.monotonic_ns()
    assert latch(client, bits=3) > 10**18
    assert latch(client) <= time.monotonic_ns() - started_ns


def test_a_reset_is_announced_as_a_step(client, device):
    readings_ns = []
    device.clock.on_step.append(lambda: readings_ns.append(device.clock.now_ns()))
    latch(client)
    client[0x944] = 1
    assert [reading_ns < 10**18 for reading_ns in readings_ns] == [True]


def test_a_disciplined_clock_refuses_a_reset(client, device):
    device.clock.is_disciplined = True
    assert client.write_registers(0x944, 1).status == 0x8004
    assert latch(client) > 10**18


def test_an_offset_shifts_the_clock_from_the_hosts():
    before_ns = time.time_ns()
    started_ns = Clock(offset_s=-5000).course.reading_ns
    assert before_ns <= started_ns + 5000 * 10**9 <= time.time_ns()


@pytest.mark.parametrize("offset_s", [-1e10, 1e10, float("inf"), float("nan")])
def test_an_offset_beyond_the_timestamps_range_is_refused(offset_s):
    with pytest.raises(UserError, match="outside 1970 to 2116"):
        Clock(offset_s)


def test_a_slew_ends_and_a_drift_goes_on():
    course = Course(10**9, 0, drift=1e-6, slew_ns=400, slew_duration_ns=2 * 10**9)
    gains_ns = [course.at(second * 10**9) - (second - 1) * 10**9 for second in range(5)]
    assert gains_ns == [-1000, 0, 1200, 2400, 3400]


@given(st.floats(-1e-3, 1e-3), st.integers(-500_000, 500_000), st.integers(-(10**10), 10**10) | st.integers(0, 10**15))
def test_monotonic_at_inverts_at(drift, slew_ns, elapsed_ns):
    clock = Clock()
    clock.course = Course(10**12, 1_800_000_000 * 10**9, drift, slew_ns)
    assert abs(clock.monotonic_at(clock.at(10**12 + elapsed_ns)) - 10**12 - elapsed_ns) <= 2
