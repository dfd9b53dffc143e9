"""Brings the device's clock onto the master's course: by one step if it is far off, and from then on smoothly."""

import logging

from gvsp_server.gige.clock import Clock, Course
from gvsp_server.protocol.ptp import SECOND_NS

log = logging.getLogger(__name__)

LOCKED_NS = 100_000
_STEP_NS = 1_000_000
_MAX_SLEW_RATE = 500e-6
_SHORTEST_SLEW_NS = SECOND_NS // 2


def steer(clock: Clock, master: Course, now_ns: int, *, may_step: bool) -> int:
    """Returns how far the clock is still behind."""
    reading_ns = clock.course.at(now_ns)
    behind_ns = master.at(now_ns) - reading_ns
    if may_step and abs(behind_ns) > _STEP_NS:
        log.info("PTP steps the device's clock by %+.6f s", behind_ns / SECOND_NS)
        clock.step(master)
        return 0
    duration_ns = max(round(abs(behind_ns) / _MAX_SLEW_RATE), _SHORTEST_SLEW_NS)
    clock.course = Course(now_ns, reading_ns, master.drift, behind_ns, duration_ns)
    return behind_ns
