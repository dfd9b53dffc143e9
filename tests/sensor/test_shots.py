import numpy as np
import pytest

from gvsp_server.sensor.frames import Frame, Instant
from gvsp_server.sensor.io_control import Lines, Output, OutputMode
from gvsp_server.sensor.shots import Shots
from gvsp_server.vision.images import Size

ALTERNATING = (Output(OutputMode.ExposureAlternateActive), Output())


def gather(count, period_ms, *, alternate=False, static=False, with_unlit=False):
    """Frame n has the grey level 2 n. Gives each shot's first frame, its level, and the level of its unlit pair."""
    shots, found = Shots(), []
    for n in range(count):
        image, lines = np.full((4, 4), 2 * n, np.uint8), Lines(ALTERNATING, n % 2 == 0) if alternate else Lines()
        frame = Frame(Instant(n, n * period_ms * 10**6), image, image, lines=lines)
        if shot := shots.add(frame, average_at=Size(2, 2) if static else None, with_unlit=with_unlit):
            found.append((shot.frame.taken.timestamp_ns, shot.pair[1][0, 0], shot.unlit and shot.unlit[0][0, 0]))
    return found


def test_a_static_scene_averages_eight_frames_stamped_as_the_first_at_three_hertz_at_most():
    assert gather(18, 40, static=True) == [(0, 7, None), (9, 25, None)]


def test_at_one_hertz_a_static_scene_still_gives_depth_every_two_seconds():
    assert [first for first, *_ in gather(6, 1000, static=True)] == [0, 2, 4]


@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, [(0, 0, None), (2, 4, None)]), ({"with_unlit": True}, [(0, 0, 2), (2, 4, 6)])],
)
def test_while_out1_alternates_depth_comes_from_lit_frames(options, expected):
    assert gather(4, 40, alternate=True, **options) == expected


def test_a_static_double_shot_averages_the_lit_frames_only():
    assert gather(16, 40, alternate=True, static=True, with_unlit=True) == [(0, 14, 30)]
