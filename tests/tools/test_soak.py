import os
import socket
from contextlib import ExitStack

from tools.soak.usage import Usage, growth


def verdicts(samples):
    return [figure.is_met for figure in growth(samples, "in a test", most_mb=20)]


def test_spikes_and_a_growing_map_pass_for_flat():
    samples = [Usage(400 + n + 90 * (n % 5 == 0), 20 + n % 3, 40 + n % 7, slam_mb=n) for n in range(100)]
    assert verdicts(samples) == [True, True, True]


def test_each_slow_leak_is_found():
    assert verdicts([Usage(400 + n / 3, 20, 40) for n in range(100)]) == [False, True, True]
    assert verdicts([Usage(400, 20 + n // 50, 40) for n in range(100)]) == [True, False, True]
    assert verdicts([Usage(400, 20, 40 + n // 50) for n in range(100)]) == [True, True, False]


def test_a_sample_sees_what_the_process_takes():
    before = Usage.of(os.getpid())
    with ExitStack() as stack:
        held = [b"x" * 80_000_000, *(stack.enter_context(socket.socket()) for _ in range(50))]
        after = Usage.of(os.getpid())
    assert after.memory_mb - before.memory_mb > len(held[0]) / 2e6
    assert after.descriptors - before.descriptors > 25
