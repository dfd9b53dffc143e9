from collections import deque

import pytest

from gvsp_server.sensor.io_control import IoControl
from gvsp_server.sensor.timing import Timing

MS = 10**6


def times_ms(fps, *, alternate=False, triggers=None, late_ns=0):
    timing, now_ns, taken = Timing(25.0), 0, []
    for _ in range(5):
        due_ns = timing.due_ns(fps, triggers and triggers[0], alternate=alternate)
        now_ns = round(max(due_ns, now_ns)) + late_ns
        taken.append(timing.take(due_ns, now_ns, fps, alternate=alternate))
        if triggers:
            triggers.popleft()
    return [(time_ns - taken[0]) / MS for time_ns in taken]


@pytest.mark.parametrize(("fps", "expected"), [(25, [0, 40, 80, 120, 160]), (5, [0, 40, 200, 240, 400])])
def test_alternating_frames_come_in_pairs_forty_milliseconds_apart(fps, expected):
    assert times_ms(fps, alternate=True) == expected


def test_a_little_lateness_does_not_shift_the_frames_and_much_skips_some():
    assert times_ms(10, late_ns=3 * MS) == [0, 100, 200, 300, 400]
    assert times_ms(10, late_ns=150 * MS) == [0, 250, 500, 750, 1000]


def test_triggers_ignore_the_frame_rate_but_not_the_cameras_speed():
    assert times_ms(1, triggers=deque(n * MS for n in (0, 50, 51, 52, 500))) == [0, 50, 90, 130, 500]


def test_an_exposure_line_is_high_only_while_the_exposure_lasts():
    now_ns = [0]
    io = IoControl(lambda: now_ns[0])
    io.set(out1_mode="ExposureActive", out2_mode="High")
    io.expose(io.lines(), 0.005)
    assert io.status_bits() == 0b11
    now_ns[0] = 5 * MS
    assert io.status_bits() == 0b10
