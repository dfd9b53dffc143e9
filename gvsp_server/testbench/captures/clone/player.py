"""The thread that offers a reel's frames to the stream, round after round."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from gvsp_server.gige.stream import StreamChannel
from gvsp_server.health import Health
from gvsp_server.testbench.captures.clone.frames import Reel

log = logging.getLogger(__name__)

_FIRST_FRAME_AFTER_S = 0.02
"""So that the start is acknowledged first."""
_BACKLOG_POLL_S = 0.001
_LONGEST_CATCH_UP_S = 0.1


class Player:
    """No frame is left out: a link that is too slow for the recorded pace lowers it."""

    def __init__(self, stream: StreamChannel, ticks_at: Callable[[float], int]) -> None:
        """`ticks_at` gives the timestamp for an instant of the host's monotonic clock."""
        self._stream, self._ticks_at = stream, ticks_at
        self._health = Health("playing the capture", log)
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self, reel: Reel) -> None:
        """From its first frame."""
        self.stop()
        if reel.showings:
            self._stopped.clear()
            play = partial(self._health.keep_trying, partial(self._play, reel), self._stopped.wait)
            self._thread = threading.Thread(target=play, name="clone", daemon=True)
            self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        if self._thread:
            self._thread.join()

    def _play(self, reel: Reel) -> None:
        start_s = time.monotonic() + _FIRST_FRAME_AFTER_S
        while True:
            ticks: dict[float, int] = {}
            for showing in reel.showings:
                if not self._wait_until(start_s + showing.due_s):
                    return
                if (late_s := time.monotonic() - start_s - showing.due_s) > _LONGEST_CATCH_UP_S:
                    start_s += late_s
                stamp = ticks.setdefault(showing.taken_s, self._ticks_at(start_s + showing.taken_s))
                self._stream.offer("clone", [frame.stamped(stamp) for frame in showing.frames])
            start_s += reel.duration_s
            self._health.recover()

    def _wait_until(self, due_s: float) -> bool:
        """Returns whether the acquisition is still on."""
        self._stopped.wait(min(max(due_s - time.monotonic(), 0), threading.TIMEOUT_MAX))
        while self._stream.has_backlog and not self._stopped.wait(_BACKLOG_POLL_S):
            pass
        return self._stream.is_acquiring and not self._stopped.is_set()
