"""Opens a capture file, which is known by its content and not by its name, and yields its frames."""

import gzip
import zlib
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.testbench.captures import pcap, pcapng
from gvsp_server.testbench.captures.reading import DamageError, Frame, Reading
from gvsp_server.testbench.captures.series import Series
from gvsp_server.testbench.captures.window import Window

MAX_EXPANSION = 500
FREE_EXPANSION_BYTES = 256 << 20
"""Beyond this, a gzipped file may unpack to `MAX_EXPANSION` times its size."""

_GZIP_MAGIC = b"\x1f\x8b"
_ARCHIVES = {b"PK\x03\x04": "ZIP", b"\x28\xb5\x2f\xfd": "Zstandard", b"\xfd7zX": "xz", b"\x04\x22\x4d\x18": "LZ4"}


def read_frames(path: Path, reading: Reading) -> Iterator[Frame | Series]:
    """Damage ends the frames and is noted in `reading`. What is no capture at all is refused."""
    try:
        with path.open("rb") as file:
            is_gzipped = file.peek(2).startswith(_GZIP_MAGIC)
            window = Window(_Unpacker(file, reading).readinto if is_gzipped else file.readinto)
            magic = window.data[:4].tobytes()
            is_pcapng = magic == pcapng.MAGIC
            if not is_pcapng and magic not in pcap.MAGICS:
                raise UserError(f"{path} is no pcap or pcapng capture: {reading.damage or _what_else(magic)}")
            reading.format = ("gzipped " if is_gzipped else "") + ("pcapng" if is_pcapng else "pcap")
            try:
                yield from (pcapng if is_pcapng else pcap).read_frames(window)
            except DamageError as error:
                reading.damage = reading.damage or f"the file {error}"
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error


def _what_else(magic: bytes) -> str:
    if magic in _ARCHIVES:
        return f"it is packed with {_ARCHIVES[magic]}; unpack it first"
    return "save it in one of these formats with Wireshark or tcpdump -w" if magic else "it is empty"


class _Counted:
    """A pipe cannot tell how far it has been read."""

    def __init__(self, file: BufferedReader) -> None:
        self._file, self.size = file, 0

    def read(self, count: int) -> bytes:
        self.size += len(data := self._file.read(count))
        return data


class _Unpacker:
    """Damage in the packing looks like the end of the file, so that all before it is still read."""

    def __init__(self, file: BufferedReader, reading: Reading) -> None:
        self._packed, self._reading, self._size = _Counted(file), reading, 0
        self._unpacked = gzip.GzipFile(fileobj=self._packed)  # type: ignore[call-overload]

    def readinto(self, view: memoryview) -> int:
        """In small steps, as a read that meets damage loses what it has unpacked so far."""
        reading, filled = self._reading, 0
        try:
            while not reading.damage and filled < len(view) and (count := self._unpacked.readinto1(view[filled:])):
                filled, self._size = filled + count, self._size + count
                if self._size > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * self._packed.size):
                    reading.damage = f"the file unpacks to over {MAX_EXPANSION} times its size; if it may, gunzip it"
        except EOFError:
            reading.damage = "the file is cut short"
        except (gzip.BadGzipFile, zlib.error) as error:
            reading.damage = f"the file's gzip packing is damaged ({error})"
        return filled
