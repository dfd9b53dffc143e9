"""The log as the terminal shows it."""

import logging

from gvsp_server.gige.throttled_log import Throttle

_BURST_LINES = 20


class RateLimit(logging.Filter):
    """Lets each kind of message through in short bursts only, since anyone on the network can provoke one."""

    def __init__(self) -> None:
        super().__init__()
        self._throttle = Throttle(_BURST_LINES)

    def filter(self, record: logging.LogRecord) -> bool:
        return self._throttle.passes((record.pathname, record.lineno), record.created)


def log_to_console(level: int) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)-7s %(message)s", "%H:%M:%S"))
    handler.setLevel(level)
    if level > logging.DEBUG:
        handler.addFilter(RateLimit())
    logger = logging.getLogger("gvsp_server")
    logger.addHandler(handler)
    logger.setLevel(min(level, logging.INFO))  # the log files take more than a quiet terminal
