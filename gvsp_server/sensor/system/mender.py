"""Verifies a Mender artifact as it streams past. Nothing in it is kept, written or run.

An artifact is a tar of `version`, `manifest`, a header and the payloads, in that order. Header and payloads are tars
themselves. The manifest has the SHA-256 of `version`, of the header as it is stored, and of each file in a payload.
"""

import hashlib
import json
import lzma
import re
import tarfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

MAX_UNPACKED_BYTES = 8 << 30
"""Of all payloads together."""
MAX_HEADER_BYTES = 16 << 20
"""Both packed and unpacked. Install scripts are part of the header."""
MAX_TEXT_BYTES = 1 << 20
"""Of the version, the manifest, its signature, the header's info, and a tar's extended header."""
MAX_FILES = 1024
MAX_NAME_LENGTH = 128
MAX_XZ_MEMORY_BYTES = 80 << 20
"""The highest preset of xz needs 65 MiB."""

_CHUNK_BYTES = 1 << 18
_NAME_KEYS = {2: ("artifact_name",), 3: ("artifact_provides", "artifact_name")}
_MANIFEST_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
_INNER_TAR = re.compile(r"(header|header-augment|data/[0-9]{4})\.tar(\.\w{1,8})?")
_PAX_FIELD = re.compile(rb"^[0-9]+ (path|size)=(.*)$", re.MULTILINE)

_Chunks = Iterator[bytes]


class ArtifactError(ValueError):
    """The stream is no intact artifact. The message is one line that names the cause."""


def read_artifact(stream: BinaryIO) -> str:
    """Returns the artifact's name, once every checksum of its manifest is verified.

    Reads formats 2 and 3, compressed with gzip, xz or not at all. A signed artifact is accepted, but its signature is
    not checked: the checksums reveal damage, not who made it.
    """
    members = _members(iter(lambda: stream.read(_CHUNK_BYTES), b""), "the artifact", _Allowance(MAX_UNPACKED_BYTES))
    version = _expect(members, "version").read(MAX_TEXT_BYTES)
    name_keys = _name_keys(version)
    manifest = _Manifest()
    manifest.add(_expect(members, "manifest"))
    manifest.verify("version", [version])
    name, allowance = None, _Allowance(MAX_UNPACKED_BYTES)
    for member in members:
        inner_tar = _INNER_TAR.fullmatch(member.name)
        match inner_tar[1] if inner_tar else member.name, name:
            case "manifest.sig", None:
                member.read(MAX_TEXT_BYTES)
            case "manifest-augment", None:
                manifest.add(member)
            case "header", None if inner_tar:
                name = _name_in(member, manifest, name_keys)
            case "header-augment", str():
                manifest.verify(member.name, member.chunks)
            case folder, str() if inner_tar and folder.startswith("data/"):
                for file in _members(_unpack(member.name, member.chunks), member.name, allowance):
                    manifest.verify(f"{folder}/{file.name}", file.chunks)
            case _:
                raise ArtifactError(f"{_quoted(member.name)} does not belong at its place in the artifact")
    manifest.check_complete()
    if name is None:
        raise ArtifactError("the artifact has no header")
    return name


@dataclass(frozen=True)
class _Member:
    name: str
    size: int
    chunks: _Chunks

    def read(self, most_bytes: int) -> bytes:
        if self.size > most_bytes:
            raise ArtifactError(f"{_quoted(self.name)} has {self.size} bytes, and the limit is {most_bytes >> 20} MiB")
        return b"".join(self.chunks)


class _Allowance:
    """Stops a decompression bomb by the sizes that its tar declares, before they are unpacked."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._bytes = self._entries = 0

    def spend(self, size: int, label: str) -> None:
        self._bytes += size
        self._entries += 1
        if self._bytes > self._most_bytes:
            raise ArtifactError(f"{label} unpacks to more than the limit of {self._most_bytes >> 20} MiB")
        if self._entries > 2 * MAX_FILES:  # each may have an extended header
            raise ArtifactError(f"{label} has more than the limit of {MAX_FILES} files")


class _Manifest:
    """The checksums that are still to be verified."""

    def __init__(self) -> None:
        self._checksums: dict[str, str] = {}

    def add(self, member: _Member) -> None:
        for number, line in enumerate(member.read(MAX_TEXT_BYTES).splitlines(), 1):
            match = _MANIFEST_LINE.fullmatch(line.decode(errors="replace"))
            if not match or match[2] in self._checksums:
                raise ArtifactError(f"line {number} of the {member.name} is not a checksum and a new file name")
            if len(self._checksums) == MAX_FILES:
                raise ArtifactError(f"the manifest lists more than {MAX_FILES} files")
            self._checksums[match[2]] = match[1]

    def verify(self, name: str, chunks: Iterable[bytes]) -> None:
        if name not in self._checksums:
            raise ArtifactError(f"{_quoted(name)} is not in the manifest, or is in the artifact twice")
        checksum = hashlib.sha256()
        for chunk in chunks:
            checksum.update(chunk)
        if checksum.hexdigest() != self._checksums.pop(name):
            raise ArtifactError(f"{_quoted(name)} does not match its checksum; the artifact is damaged or was altered")

    def check_complete(self) -> None:
        if self._checksums:
            raise ArtifactError(f"{_quoted(min(self._checksums))} is in the manifest, but missing from the artifact")


def _expect(members: Iterator[_Member], name: str) -> _Member:
    member = next(members, None)
    if member is None or member.name != name:
        found = _quoted(member.name) if member else "nothing"
        raise ArtifactError(f"this is no Mender artifact: it has {found} where {name!r} belongs")
    return member


def _name_keys(version: bytes) -> tuple[str, ...]:
    number = _look_up(version, "version")
    if _look_up(version, "format") != "mender" or not isinstance(number, int):
        raise ArtifactError("this is no Mender artifact: its 'version' does not name the format")
    if number not in _NAME_KEYS:
        raise ArtifactError(f"the artifact has format {number}; write it in format 2 or 3")
    return _NAME_KEYS[number]


def _name_in(header: _Member, manifest: _Manifest, keys: tuple[str, ...]) -> str:
    packed = header.read(MAX_HEADER_BYTES)
    manifest.verify(header.name, [packed])
    files = _members(_unpack(header.name, iter([packed])), header.name, _Allowance(MAX_HEADER_BYTES))
    name = _look_up(_expect(files, "header-info").read(MAX_TEXT_BYTES), *keys)
    _skip(files)
    if not isinstance(name, str) or not name.strip():
        raise ArtifactError("the header does not name the artifact")
    if len(name) > MAX_NAME_LENGTH or not name.isprintable():
        raise ArtifactError(f"the name {_quoted(name)} must have at most {MAX_NAME_LENGTH} characters, all printable")
    return name


def _look_up(document: bytes, *keys: str) -> object:
    try:
        value = json.loads(document)
        for key in keys:
            value = value[key]
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
    return value


class _Cursor:
    """Cuts a stream of chunks into runs of given lengths."""

    def __init__(self, chunks: _Chunks, label: str) -> None:
        self._chunks, self._label = chunks, label
        self._chunk, self._offset = b"", 0

    def take(self, count: int) -> _Chunks:
        while count:
            if self._offset == len(self._chunk):
                self._chunk, self._offset = next(self._chunks, b""), 0
                if not self._chunk:
                    raise ArtifactError(f"{self._label} ends too early: it is truncated, or no tar archive")
            run = self._chunk[self._offset : self._offset + count]
            self._offset += len(run)
            count -= len(run)
            yield run

    def finish(self) -> None:
        """Reads to the end, where a compressed stream has its own checksum. Only a tar's padding may be left."""
        rest = self._chunk[self._offset :]
        for chunk in self._chunks:
            rest += chunk
            if len(rest) > MAX_TEXT_BYTES:
                break
        if any(rest) or len(rest) > MAX_TEXT_BYTES:
            raise ArtifactError(f"{self._label} goes on after its end")


def _members(chunks: _Chunks, label: str, allowance: _Allowance) -> Iterator[_Member]:
    """Walks a tar. `tarfile.open` would load extended headers of any size, and take a cut for the end."""
    cursor = _Cursor(chunks, label)
    extended: dict[bytes, bytes] = {}
    while any(block := b"".join(cursor.take(tarfile.BLOCKSIZE))):
        name, size, kind = _tar_header(block, extended, label)
        allowance.spend(size, label)
        member, extended = _Member(name, size, cursor.take(size)), {}
        if kind == tarfile.XHDTYPE:
            extended = dict(_PAX_FIELD.findall(member.read(MAX_TEXT_BYTES)))
        elif kind == tarfile.GNUTYPE_LONGNAME:
            extended = {b"path": member.read(MAX_TEXT_BYTES).rstrip(b"\0")}
        elif kind in (tarfile.REGTYPE, tarfile.AREGTYPE):
            yield member
        elif kind != tarfile.DIRTYPE:
            raise ArtifactError(f"{_quoted(name)} in {label} is not a regular file")
        _skip(member.chunks)
        _skip(cursor.take(-size % tarfile.BLOCKSIZE))
    cursor.finish()


def _tar_header(block: bytes, extended: dict[bytes, bytes], label: str) -> tuple[str, int, bytes]:
    try:
        info = tarfile.TarInfo.frombuf(block, "utf-8", "replace")
        size = int(extended.get(b"size", info.size))
    except (tarfile.HeaderError, ValueError):
        size = -1
    if size < 0:
        raise ArtifactError(f"{label} is no tar archive, or a damaged one")
    return extended.get(b"path", b"").decode(errors="replace") or info.name, size, info.type


def _gunzip(chunks: _Chunks) -> _Chunks:
    gzip = zlib.decompressobj(16 + zlib.MAX_WBITS)
    while not gzip.eof:
        packed = gzip.unconsumed_tail or next(chunks, b"")
        if data := gzip.decompress(packed, _CHUNK_BYTES):
            yield data
        elif not packed:
            raise EOFError("it ends too early")


def _unxz(chunks: _Chunks) -> _Chunks:
    xz = lzma.LZMADecompressor(lzma.FORMAT_XZ, MAX_XZ_MEMORY_BYTES)
    while not xz.eof:
        packed = next(chunks, None) if xz.needs_input else b""
        if packed is None:
            raise EOFError("it ends too early")
        if data := xz.decompress(packed, _CHUNK_BYTES):
            yield data


_DECOMPRESSORS: dict[str, Callable[[_Chunks], _Chunks]] = {"tar": iter, "gz": _gunzip, "xz": _unxz}


def _unpack(name: str, chunks: _Chunks) -> _Chunks:
    decompress = _DECOMPRESSORS.get(name.rpartition(".")[2])
    if decompress is None:
        raise ArtifactError(f"the compression of {name} is not supported; write the artifact with gzip, lzma or none")
    try:
        yield from decompress(chunks)
    except (zlib.error, lzma.LZMAError, EOFError) as error:
        raise ArtifactError(f"{name} cannot be decompressed: {error}") from error


def _skip(items: Iterable[object]) -> None:
    for _ in items:
        pass


def _quoted(text: str) -> str:
    """Short and on one line, whoever wrote it."""
    return repr(text[:MAX_NAME_LENGTH])
