"""Bytes that wait in a temporary file instead of in memory."""

import os
import tempfile
import weakref


class Spool:
    """One thread appends, and then any may read. Raises `OSError` if TMPDIR has no room."""

    def __init__(self) -> None:
        self.size = 0
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 - it lasts as long as this object
        weakref.finalize(self, self._file.close)

    def append(self, data: bytes) -> range:
        """Returns where it lies."""
        start, written = self.size, 0
        while written < len(data):
            written += os.pwrite(self._file.fileno(), data[written:], start + written)
        self.size += written
        return range(start, self.size)

    def read(self, span: range) -> bytes:
        return os.pread(self._file.fileno(), len(span), span.start)
