"""A short recording in a temporary file, which ends by itself and is there to be downloaded."""

import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from enum import StrEnum, auto
from pathlib import Path

from gvsp_server.gige.recording import Recorder
from gvsp_server.protocol import gvcp, pcap

MAX_SECONDS = 600
MAX_BYTES = 100 << 20
"""Of datagrams. Less than a recorder lets wait, so that none is left out."""
_FRAMING_BYTES = 64


class Ending(StrEnum):
    STOPPED = auto()
    TIME_UP = auto()
    FULL = auto()


class Capture:
    """Records from the moment it is made. Raises `OSError` or `UserError` if there is no place for the file."""

    def __init__(self, seconds: float, *, with_stream: bool, max_bytes: int = MAX_BYTES) -> None:
        self.seconds, self.with_stream = seconds, with_stream
        self._bytes_left = max_bytes
        self._folder = tempfile.TemporaryDirectory(prefix="gvsp-capture-", ignore_cleanup_errors=True)
        self.path = Path(self._folder.name, "capture.pcap")
        self._recorder = Recorder(self.path)
        self._started_s = time.monotonic()
        self._stop_wanted = threading.Event()
        self._outcome: tuple[Ending, float] | None = None
        self._thread = threading.Thread(target=self._await_end, name="capture", daemon=True)
        self._thread.start()

    @property
    def ending(self) -> Ending | None:
        """None until the file is complete."""
        return self._outcome[0] if self._outcome else None

    @property
    def duration_s(self) -> float:
        return self._outcome[1] if self._outcome else time.monotonic() - self._started_s

    def add(self, flow: pcap.Flow, payloads: Callable[[], Iterable[bytes]], size: int) -> None:
        """As `Recorder.add`."""
        if self.with_stream or gvcp.PORT in (flow.source[1], flow.destination[1]):
            self._bytes_left -= size + _FRAMING_BYTES
            if self._bytes_left < 0:
                self._stop_wanted.set()
            else:
                self._recorder.add(flow, payloads, size)

    def stop(self) -> None:
        """Returns when the file is complete."""
        self._stop_wanted.set()
        self._thread.join()

    def discard(self) -> None:
        self.stop()
        self._folder.cleanup()

    def _await_end(self) -> None:
        is_early = self._stop_wanted.wait(self.seconds)
        ending = Ending.FULL if self._bytes_left < 0 else Ending.STOPPED if is_early else Ending.TIME_UP
        duration_s = min(self.duration_s, self.seconds)
        self._recorder.close()
        self._outcome = ending, duration_s
