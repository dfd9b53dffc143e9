"""The device's own clock, which stamps images. It is a function of the host's monotonic clock, and never sets that."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from gvsp_server.errors import UserError
from gvsp_server.gige.registers import RefusedError, Register, constant, word
from gvsp_server.protocol.bootstrap import Bootstrap, TimestampControl
from gvsp_server.protocol.status import Status

TICKS_PER_SECOND = 1_000_000_000
LATEST_START_NS = 1 << 62
"""In the year 2116. A clock set no later than this stays within GenApi's signed integers."""


@dataclass(frozen=True)
class Course:
    """How a clock runs from one instant on. Its slew comes to an end, so it can be left alone for any time."""

    monotonic_ns: int
    reading_ns: int
    drift: float = 0.0
    """What it gains on the monotonic clock: 1e-6 is a microsecond a second."""
    slew_ns: int = 0
    """Gained on top of that, evenly over the first `slew_duration_ns`."""
    slew_duration_ns: int = TICKS_PER_SECOND

    def at(self, monotonic_ns: int) -> int:
        elapsed_ns = monotonic_ns - self.monotonic_ns
        slewed_ns = self.slew_ns * _share(elapsed_ns / self.slew_duration_ns)
        return self.reading_ns + elapsed_ns + round(elapsed_ns * self.drift + slewed_ns)

    def monotonic_at(self, reading_ns: int) -> int:
        counted_ns = reading_ns - self.reading_ns
        counted_ns -= round(
            self.slew_ns * _share(counted_ns / (self.slew_duration_ns * (1 + self.drift) + self.slew_ns))
        )
        return self.monotonic_ns + counted_ns - round(counted_ns * self.drift / (1 + self.drift))


def _share(ratio: float) -> float:
    return min(max(ratio, 0.0), 1.0)


class Clock:
    """Counts nanoseconds. It starts at the host's time since 1970, and does not follow when the host's clock is set.

    Any thread may read it, since its course is only ever replaced as a whole.
    """

    def __init__(self, offset_s: float = 0.0) -> None:
        host_ns, offset_ns = time.time_ns(), offset_s * TICKS_PER_SECOND
        if not (math.isfinite(offset_ns) and 0 <= host_ns + offset_ns <= LATEST_START_NS):
            raise UserError(f"an offset of {offset_s:g} s puts the clock outside 1970 to 2116; choose a smaller one")
        self.course = Course(time.monotonic_ns(), host_ns + round(offset_ns))
        self.is_disciplined = False
        """Whether PTP has a master to steer it by."""
        self.on_step: list[Callable[[], None]] = []
        """Called after the reading has jumped, by the thread that made it jump."""
        self._latched_ns = 0

    def at(self, monotonic_ns: int) -> int:
        """The reading at an instant of the host's monotonic clock; never before zero, however recent a reset."""
        return max(self.course.at(monotonic_ns), 0)

    def monotonic_at(self, timestamp_ns: int) -> int:
        """When the clock will read this, if it keeps its present course."""
        return self.course.monotonic_at(timestamp_ns)

    def now_ns(self) -> int:
        return self.at(time.monotonic_ns())

    def step(self, course: Course) -> None:
        self.course = course
        for listener in self.on_step:
            listener()

    def set(self, reading_ns: int) -> None:
        """It keeps the drift that it has learnt."""
        self.step(Course(time.monotonic_ns(), reading_ns, self.course.drift))

    def registers(self) -> list[Register]:
        return [
            constant(Bootstrap.TICK_FREQUENCY_HIGH, TICKS_PER_SECOND.to_bytes(8)),
            word(Bootstrap.TIMESTAMP_CONTROL, None, self._control),
            Register(Bootstrap.TIMESTAMP_HIGH, 8, lambda: self._latched_ns.to_bytes(8)),
        ]

    def _control(self, bits: int) -> None:
        if bits & TimestampControl.LATCH:
            self._latched_ns = self.now_ns()
        if bits & TimestampControl.RESET:
            if self.is_disciplined:
                raise RefusedError(Status.WRITE_PROTECT, "the clock follows a PTP master; clear PtpEnable to reset it")
            self.set(0)
