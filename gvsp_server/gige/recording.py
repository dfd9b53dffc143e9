"""Writes a device's datagrams to a pcap file, on a thread of its own so that a slow disk holds nothing up."""

import gzip
import logging
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.health import Health
from gvsp_server.protocol import pcap

log = logging.getLogger(__name__)

MAX_WAITING_BYTES = 128 << 20
_BYTES_TO_WAIT = 512
"""What an entry costs besides its packets."""
_WRITE_EVERY_S = 0.05
_PIECE_BYTES = 1 << 20
_BLOCK_BYTES = 4096
"""So much may still fit into a file on a disk that is full."""


class Recorder:
    """What cannot be written is left out. The file stays readable, and grows again when there is room."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._waiting: deque[tuple[int, pcap.Flow, Callable[[], Iterable[bytes]], int]] = deque()
        self._waiting_bytes = 0
        self._has_skipped = False
        self._lock = threading.Lock()
        self._ended = threading.Event()
        self._epoch_ns = time.time_ns() - time.monotonic_ns()
        self._size = self._size_at_failure = 0
        self.health = Health("the recording", log)
        try:
            self._open()
        except OSError as error:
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

    def _open(self) -> None:
        self._file = self._path.open("ab", buffering=0)  # not emptied before it is ours
        try:
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.fstat(self._file.fileno()).st_size:
                self._file.truncate(0)
            self._append(pcap.FILE_HEADER)
        except OSError:
            self._file.close()
            raise

    def _run(self) -> None:
        with suppress(OSError), self._file:  # a write that fails has been reported
            while not self._ended.wait(_WRITE_EVERY_S):
                self._write_waiting()
            self._write_waiting()

    def _write_waiting(self) -> None:
        while self._waiting:
            try:
                self._append(self._next_piece())
            except OSError as error:
                self._give_up_waiting(f"the recording has a gap: cannot write to {self._path} ({error.strerror})")
            except Exception as error:
                self._give_up_waiting(error)
            if self._size > self._size_at_failure + _BLOCK_BYTES:
                self.health.recover()

    def _next_piece(self) -> bytes:
        piece = bytearray()
        while self._waiting and len(piece) < _PIECE_BYTES:
            time_ns, flow, payloads, size = self._waiting.popleft()
            try:
                piece += pcap.records(time_ns, flow, payloads())
            finally:
                with self._lock:
                    self._waiting_bytes -= size
        return bytes(piece)

    def _give_up_waiting(self, cause: Exception | str) -> None:
        """Also what comes during the pause, so that the gap is one and the memory is free."""
        self.health.fail(cause)
        self._size_at_failure = self._size
        self._ended.wait(self.health.pause_s)
        with self._lock:
            self._waiting.clear()
            self._waiting_bytes = 0

    def _append(self, piece: bytes) -> None:
        """Whole or not at all. Compressed, each piece is a gzip member of its own, so the file may end after any."""
        data = gzip.compress(piece, 1) if self._path.suffix.lower() == ".gz" else piece
        try:
            unwritten = memoryview(data)
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]
        except OSError:
            with suppress(OSError):  # a pipe takes nothing back
                self._file.truncate(self._size)
            raise
        self._size += len(data)
