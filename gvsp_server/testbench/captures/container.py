"""Opens a capture file, which is known by its content and not by its name, and yields its frames."""

import gzip
import zlib
from collections.abc import Iterator
from io import BufferedReader
from itertools import chain
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.testbench.captures import pcap, pcapng
from gvsp_server.testbench.captures.reading import DamageError, Frame, Reading
from gvsp_server.testbench.captures.series import Series

MAX_EXPANSION = 500
FREE_EXPANSION_BYTES = 256 << 20
"""Beyond this, a gzipped file may unpack to `MAX_EXPANSION` times its size."""

_CHUNK_BYTES = 512 << 10
_GZIP_MAGIC = b"\x1f\x8b"
_ARCHIVES = {b"PK\x03\x04": "ZIP", b"\x28\xb5\x2f\xfd": "Zstandard", b"\xfd7zX": "xz", b"\x04\x22\x4d\x18": "LZ4"}


def read_frames(path: Path, reading: Reading) -> Iterator[Frame | Series]:
    """Damage ends the frames and is noted in `reading`. What is no capture at all is refused."""
    try:
        with path.open("rb") as file:
            is_gzipped = file.peek(2).startswith(_GZIP_MAGIC)
            chunks = _unpack(file, reading) if is_gzipped else iter(lambda: file.read(_CHUNK_BYTES), b"")
            first = next(chunks, b"")
            is_pcapng = first.startswith(pcapng.MAGIC)
            if not is_pcapng and first[:4] not in pcap.MAGICS:
                raise UserError(f"{path} is no pcap or pcapng capture: {reading.damage or _what_else(first[:4])}")
            reading.format = ("gzipped " if is_gzipped else "") + ("pcapng" if is_pcapng else "pcap")
            try:
                yield from (pcapng if is_pcapng else pcap).read_frames(chain([first], chunks))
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


def _unpack(file: BufferedReader, reading: Reading) -> Iterator[bytes]:
    """In small steps, as a read that meets damage loses what it has unpacked so far."""
    packed, chunk, size = _Counted(file), bytearray(), 0
    try:
        with gzip.GzipFile(fileobj=packed) as unpacked:  # type: ignore[call-overload]
            while piece := unpacked.read1(_CHUNK_BYTES):
                chunk += piece
                size += len(piece)
                if size > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * packed.size):
                    reading.damage = f"the file unpacks to over {MAX_EXPANSION} times its size; if it may, gunzip it"
                    break
                if len(chunk) >= _CHUNK_BYTES:
                    yield bytes(chunk)
                    chunk.clear()
    except EOFError:
        reading.damage = "the file is cut short"
    except (gzip.BadGzipFile, zlib.error) as error:
        reading.damage = f"the file's gzip packing is damaged ({error})"
    yield bytes(chunk)
