"""The log as the terminal shows it."""

import logging

_BURST = 20
_LINES_PER_S = 0.5


class RateLimit(logging.Filter):
    """Lets each kind of message through in short bursts only, since anyone on the network can provoke one."""

    def __init__(self) -> None:
        super().__init__()
        self._credit: dict[tuple[str, int], tuple[float, float]] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        kind = record.pathname, record.lineno
        lines, since_s = self._credit.get(kind, (_BURST, record.created))
        lines = min(lines + max(record.created - since_s, 0) * _LINES_PER_S, _BURST)
        is_shown = lines >= 1
        self._credit[kind] = lines - is_shown, record.created
        return is_shown


def log_to_console(level: int) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)-7s %(message)s", "%H:%M:%S"))
    handler.setLevel(level)
    if level > logging.DEBUG:
        handler.addFilter(RateLimit())
    logger = logging.getLogger("gvsp_server")
    logger.addHandler(handler)
    logger.setLevel(min(level, logging.INFO))  # the log files take more than a quiet terminal
