"""Opens a capture file, which is known by its content and not by its name, and yields its frames."""

import gzip
import io
import logging
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gvsp_server.errors import UserError
from gvsp_server.testbench.captures import pcapng
from gvsp_server.testbench.captures.reading import MAX_PACKET_BYTES, DamageError, Frame, Reading

MAX_EXPANSION = 500
FREE_EXPANSION_BYTES = 256 << 20
"""Beyond this, a gzipped file may unpack to `MAX_EXPANSION` times its size. Black images reach a third of that."""

_CHUNK_BYTES = 1 << 20
_GZIP_MAGIC = b"\x1f\x8b"
_PCAP_MAGICS = (b"\xa1\xb2\xc3\xd4", b"\xd4\xc3\xb2\xa1", b"\xa1\xb2\x3c\x4d", b"\x4d\x3c\xb2\xa1")
_PCAP_HEADER_BYTES, _RECORD_HEADER_BYTES = 24, 16
_ARCHIVES = {b"PK\x03\x04": "ZIP", b"\x28\xb5\x2f\xfd": "Zstandard", b"\xfd7zX": "xz", b"\x04\x22\x4d\x18": "LZ4"}

logging.getLogger("scapy.runtime").disabled = logging.getLogger("scapy.loading").disabled = True


def read_frames(path: Path, reading: Reading) -> Iterator[Frame]:
    """Damage ends the frames and is noted in `reading`. What is no capture at all is refused."""
    try:
        with path.open("rb") as file:
            content = _Content(file)
            stream: io.BufferedReader = io.BufferedReader(content, _CHUNK_BYTES)
            magic = stream.peek(4)[:4]
            if magic != pcapng.MAGIC and magic not in _PCAP_MAGICS:
                raise UserError(f"{path} is no pcap or pcapng capture: {content.damage or _what_else(magic)}")
            is_pcapng = magic == pcapng.MAGIC
            reading.format = ("gzipped " if content.is_gzipped else "") + ("pcapng" if is_pcapng else "pcap")
            try:
                yield from pcapng.read_frames(stream) if is_pcapng else _read_pcap(stream, content)
            except DamageError as error:
                reading.damage = f"the file {error}"
            reading.damage = content.damage or reading.damage
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error


def _what_else(magic: bytes) -> str:
    if magic in _ARCHIVES:
        return f"it is packed with {_ARCHIVES[magic]}; unpack it first"
    return "save it in one of these formats with Wireshark or tcpdump -w" if magic else "it is empty"


class _Counted:
    """A pipe cannot tell how far it has been read."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file, self.size = file, 0

    def read(self, count: int) -> bytes:
        self.size += len(data := self._file.read(count))
        return data


class _Content(io.RawIOBase):
    """The file's bytes, unpacked. Damage in the packing looks like the end, so that all before it is still read."""

    def __init__(self, file: io.BufferedReader) -> None:
        self.is_gzipped = file.peek(2).startswith(_GZIP_MAGIC)
        self.size = 0
        self.damage: str | None = None
        self._packed = _Counted(file)
        self._source = gzip.GzipFile(fileobj=self._packed) if self.is_gzipped else file  # type: ignore[call-overload]

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self.is_gzipped and self.size > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * self._packed.size):
            self.damage = f"the file unpacks to over {MAX_EXPANSION} times its size; if that is right, gunzip it first"
        try:
            count: int = 0 if self.damage else self._source.readinto1(buffer)
        except EOFError:
            self.damage, count = "the file is cut short", 0
        except (gzip.BadGzipFile, zlib.error) as error:
            self.damage, count = f"the file's gzip packing is damaged ({error})", 0
        self.size += count
        return count


def _read_pcap(stream: io.BufferedReader, content: _Content) -> Iterator[Frame]:
    """scapy ends silently at damage, so the sizes are added up beside it."""
    from scapy.error import Scapy_Exception
    from scapy.utils import RawPcapReader

    try:
        reader = RawPcapReader(stream)
    except Scapy_Exception:
        raise DamageError("is cut short") from None
    link_type, tick_s = reader.linktype & 0xFFFF, 1e-9 if reader.nano else 1e-6
    position = _PCAP_HEADER_BYTES
    for frame, (seconds, ticks, wire_size, size) in reader:
        if size > MAX_PACKET_BYTES or not (size or wire_size):
            raise DamageError(f"is damaged: the packet at byte {position:,} claims {size:,} bytes")
        position += _RECORD_HEADER_BYTES + size
        if position > content.size:
            break
        yield seconds + ticks * tick_s, link_type, None, frame
    if position != content.size:
        raise DamageError("is cut short")
