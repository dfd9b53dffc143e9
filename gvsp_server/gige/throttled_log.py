"""A log for the lines that any host on the network can provoke, as often as it likes."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

BURST_LINES = 50
LINE_PERIOD_S = 2.0


@dataclass
class _Ration:
    spent_until_s: float
    left_out: int = 0


class ThrottledLog(logging.LoggerAdapter[logging.Logger]):
    """Of each kind of line it passes a burst, and then one a period, which counts those left out. Debug sees all."""

    def __init__(self, logger: logging.Logger, now_s: Callable[[], float] = time.monotonic) -> None:
        super().__init__(logger)
        self._now_s = now_s
        self._rations: dict[object, _Ration] = {}

    def log(self, level: int, msg: object, *args: object, **kwargs: Any) -> None:
        if not self.isEnabledFor(level):
            return
        if not self.isEnabledFor(logging.DEBUG):
            now_s = self._now_s()
            ration = self._rations.setdefault((level, msg), _Ration(now_s))
            if ration.spent_until_s - now_s > (BURST_LINES - 1) * LINE_PERIOD_S:
                ration.left_out += 1
                return
            if ration.left_out:
                msg = f"{msg} (and {ration.left_out} more of this kind)"
            ration.spent_until_s, ration.left_out = max(ration.spent_until_s, now_s) + LINE_PERIOD_S, 0
        self.logger.log(level, msg, *args, **kwargs)
