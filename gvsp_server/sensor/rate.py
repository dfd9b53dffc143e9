"""How often something happens."""

from collections import deque

_WINDOW_NS = 3 * 10**9


class Rate:
    def __init__(self) -> None:
        self._times_ns: deque[int] = deque(maxlen=16)

    def count(self, now_ns: int, *, since_ns: int = 0) -> None:
        """A pause is no rate, so it starts anew after a long one, and after one that ended at `since_ns`."""
        if self._times_ns and self._times_ns[-1] < max(now_ns - _WINDOW_NS, since_ns):
            self._times_ns.clear()
        self._times_ns.append(now_ns)

    def hertz(self, now_ns: int) -> float:
        times_ns = self._times_ns.copy()
        if len(times_ns) < 2 or now_ns - times_ns[-1] > _WINDOW_NS:
            return 0.0
        return (len(times_ns) - 1) * 1e9 / max(times_ns[-1] - times_ns[0], 1)
