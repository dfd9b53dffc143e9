import time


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
