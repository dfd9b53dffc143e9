"""The device's own clock, which stamps images."""

import time

from gvsp_server.gige.registers import Register, constant, word
from gvsp_server.protocol.bootstrap import Bootstrap, TimestampControl

TICKS_PER_SECOND = 1_000_000_000


class Clock:
    """Counts nanoseconds. It starts at the host's time since 1970, and does not follow when the host's clock is set."""

    def __init__(self) -> None:
        self._offset_ns = time.time_ns() - time.monotonic_ns()
        self._latched_ns = 0

    def at(self, monotonic_ns: int) -> int:
        """The reading at an instant of the host's monotonic clock; never before zero, however recent a reset."""
        return max(monotonic_ns + self._offset_ns, 0)

    def now_ns(self) -> int:
        return self.at(time.monotonic_ns())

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
            self._offset_ns = -time.monotonic_ns()
