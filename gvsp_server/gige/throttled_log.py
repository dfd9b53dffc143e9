"""A log for the lines that any host on the network can provoke, as often as it likes."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any

BURST_LINES = 50
LINE_PERIOD_S = 2.0


class Throttle:
    """Of each kind of line it passes a burst, and then one a period."""

    def __init__(self, burst_lines: int) -> None:
        self._burst_lines = burst_lines
        self._credit: dict[Hashable, tuple[float, float]] = {}

    def passes(self, kind: Hashable, now_s: float) -> bool:
        lines, since_s = self._credit.get(kind, (self._burst_lines, now_s))
        lines = min(lines + max(now_s - since_s, 0) / LINE_PERIOD_S, self._burst_lines)
        passes = lines >= 1
        self._credit[kind] = lines - passes, now_s
        return passes


class ThrottledLog(logging.LoggerAdapter[logging.Logger]):
    """A line that passes counts those of its kind that were left out before it. Whoever debugs sees all."""

    def __init__(self, logger: logging.Logger, now_s: Callable[[], float] = time.monotonic) -> None:
        super().__init__(logger)
        self._now_s = now_s
        self._throttle = Throttle(BURST_LINES)
        self._left_out = Counter[Hashable]()

    def log(self, level: int, msg: object, *args: object, **kwargs: Any) -> None:
        if not self.isEnabledFor(level):
            return
        kind = level, msg
        if not (self.isEnabledFor(logging.DEBUG) or self._throttle.passes(kind, self._now_s())):
            self._left_out[kind] += 1
            return
        if count := self._left_out.pop(kind, 0):
            msg = f"{msg} (and {count} more of this kind)"
        self.logger.log(level, msg, *args, stacklevel=2, **kwargs)  # the terminal tells kinds apart by their place
