"""When the camera takes its next frame. Times are on the host's monotonic clock."""

import math

_CATCH_UP_NS = 20_000_000
"""A camera later than this, or than one frame, skips frames rather than taking them in a burst."""


class Timing:
    def __init__(self, max_fps: float) -> None:
        self._shortest_ns = 1e9 / max_fps
        self._last_ns = self._last_high_ns = -math.inf
        self._was_high_turn = False

    def is_high_turn(self, *, alternate: bool) -> bool:
        return not (alternate and self._was_high_turn)

    def due_ns(self, fps: float, trigger_ns: float | None, *, alternate: bool) -> float:
        """While outputs alternate, frames come in pairs at full speed, a pair to a period or trigger."""
        soonest_ns = self._last_ns + self._shortest_ns
        if not self.is_high_turn(alternate=alternate):
            return soonest_ns
        return max(self._last_high_ns + 1e9 / fps if trigger_ns is None else trigger_ns, soonest_ns)

    def take(self, due_ns: float, now_ns: int, fps: float, *, alternate: bool) -> int:
        """Returns the frame's time, which is the due one unless the camera has fallen behind."""
        is_on_time = now_ns - due_ns < max(_CATCH_UP_NS, 1e9 / fps)
        self._last_ns = taken_ns = min(round(due_ns), now_ns) if is_on_time else now_ns
        is_high_turn = self.is_high_turn(alternate=alternate)
        if is_high_turn:
            self._last_high_ns = taken_ns
        self._was_high_turn = is_high_turn and alternate
        return taken_ns
