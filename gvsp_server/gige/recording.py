"""Writes a device's datagrams to a pcap file, on a thread of its own so that a slow disk holds nothing up."""

import gzip
import logging
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO, cast

from gvsp_server.errors import UserError
from gvsp_server.protocol import pcap

log = logging.getLogger(__name__)

MAX_WAITING_BYTES = 128 << 20
_BYTES_TO_WAIT = 512
"""What an entry costs besides its packets."""
_WRITE_EVERY_S = 0.05


class Recorder:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._waiting: deque[tuple[int, pcap.Flow, Callable[[], Iterable[bytes]], int]] = deque()
        self._waiting_bytes = 0
        self._has_skipped = False
        self._lock = threading.Lock()
        self._ended = threading.Event()
        self._epoch_ns = time.time_ns() - time.monotonic_ns()
        self._files = ExitStack()
        try:
            self._file = self._open()
        except OSError as error:
            self._close_files()
            problem = "another camera records to it" if isinstance(error, BlockingIOError) else error.strerror
            raise UserError(f"cannot record to {path}: {problem}") from error
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    def add(self, flow: pcap.Flow, payloads: Callable[[], Iterable[bytes]], size: int) -> None:
        """`payloads` is called later, so that a sender need not copy them. `size` is about their sum."""
        with self._lock:
            if self._ended.is_set():
                return
            if self._waiting_bytes < MAX_WAITING_BYTES:
                self._waiting.append((self._epoch_ns + time.monotonic_ns(), flow, payloads, size + _BYTES_TO_WAIT))
                self._waiting_bytes += size + _BYTES_TO_WAIT
                return
            is_news, self._has_skipped = not self._has_skipped, True
        if is_news:
            log.warning("%s will lack packets, as writing does not keep up; lower the rate, or omit .gz", self._path)

    def close(self) -> None:
        """Writes what still waits."""
        self._ended.set()
        self._thread.join()

    def _open(self) -> BinaryIO:
        file = cast(BinaryIO, self._files.enter_context(self._path.open("ab")))  # not emptied before it is ours
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if os.fstat(file.fileno()).st_size:
            file.truncate(0)
        if self._path.suffix.lower() == ".gz":
            file = cast(BinaryIO, self._files.enter_context(gzip.GzipFile("", "wb", 1, file)))
        file.write(pcap.FILE_HEADER)
        file.flush()
        return file

    def _run(self) -> None:
        try:
            while not self._ended.wait(_WRITE_EVERY_S):
                self._write_waiting()
            self._write_waiting()
        except OSError as error:
            self._ended.set()
            self._waiting.clear()
            log.error("the recording ends here: cannot write to %s (%s)", self._path, error.strerror)
        finally:
            self._close_files()

    def _write_waiting(self) -> None:
        count = len(self._waiting)
        for _ in range(count):
            time_ns, flow, payloads, size = self._waiting.popleft()
            self._file.write(pcap.records(time_ns, flow, payloads()))
            with self._lock:
                self._waiting_bytes -= size
        if count:
            self._file.flush()

    def _close_files(self) -> None:
        with suppress(OSError):  # a write that fails has been reported
            self._files.close()
