"""Whether a part of the device works, and what the log says of its failures."""

import logging
import time
import traceback
from collections import deque
from collections.abc import Callable

from gvsp_server.errors import UserError

MAX_REPORTS, REPORT_SPAN_S = 5, 600.0
"""A fault that comes and goes is logged so often in that time, and otherwise only counted."""
_PAUSE_FACTOR = 4
_MAX_CAUSE_LENGTH = 500


class Health:
    """One thread reports to it, and any may read it. A `UserError` or a text is a mishap; any other error is a bug."""

    def __init__(
        self,
        name: str,
        log: logging.Logger,
        *,
        shortest_pause_s: float = 0.001,
        longest_pause_s: float = 2.0,
        mishap_level: int = logging.ERROR,
    ) -> None:
        self.name, self._log, self._mishap_level = name, log, mishap_level
        self._shortest_pause_s, self._longest_pause_s = shortest_pause_s, longest_pause_s
        self.failures = self.failures_in_a_row = 0
        self.last_error = ""
        self.pause_s = 0.0
        """How long to wait before the next try. It grows while the part fails."""
        self._reported_s: dict[object, deque[float]] = {}
        self._reported_in_this_outage: set[object] = set()

    @property
    def is_failing(self) -> bool:
        return self.failures_in_a_row > 0

    def fail(self, error: Exception | str) -> None:
        """Logs each kind of fault once in an outage, and a bug's traceback only the first time."""
        is_bug = not isinstance(error, UserError | str)
        cause = f"{type(error).__name__}: {error}" if is_bug else str(error)
        self.last_error = " ".join(cause.split())[:_MAX_CAUSE_LENGTH]
        self.failures += 1
        self.failures_in_a_row += 1
        self.pause_s = min(max(self.pause_s * _PAUSE_FACTOR, self._shortest_pause_s), self._longest_pause_s)
        kind = _kind_of(error)
        is_new = kind not in self._reported_s
        if not self._take_turn_to_report(kind):
            return
        if is_bug:
            details = error if is_new and isinstance(error, Exception) else None
            self._log.error("%s has crashed, and starts again: %s", self.name, self.last_error, exc_info=details)
        else:
            self._log.log(self._mishap_level, "%s", cause)

    def recover(self) -> None:
        """To be called whenever the part has done its work."""
        if self.failures_in_a_row:
            if self._reported_in_this_outage:
                self._log.warning("%s works again", self.name)  # at a level that shows wherever the failure did
            self.dismiss()

    def dismiss(self) -> None:
        """Ends an outage without a word, as when the part is switched off."""
        self.failures_in_a_row, self.pause_s = 0, 0.0
        self._reported_in_this_outage.clear()

    def keep_trying(self, work: Callable[[], object], is_stopped_within: Callable[[float], bool]) -> None:
        """Until the work ends without an error. The second argument waits out a pause, as `Event.wait` does."""
        while True:
            try:
                work()
                return
            except Exception as error:
                self.fail(error)
            if is_stopped_within(self.pause_s):
                return

    def _take_turn_to_report(self, kind: object) -> bool:
        times_s, now_s = self._reported_s.setdefault(kind, deque(maxlen=MAX_REPORTS)), time.monotonic()
        is_too_often = len(times_s) == MAX_REPORTS and now_s - times_s[0] < REPORT_SPAN_S
        if is_too_often or kind in self._reported_in_this_outage:
            return False
        times_s.append(now_s)
        self._reported_in_this_outage.add(kind)
        return True


def _kind_of(error: Exception | str) -> object:
    """Where it was raised. Its text will not do, as that may name another file each time."""
    if isinstance(error, str):
        return error
    places = [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    return type(error), *places[-1:]
