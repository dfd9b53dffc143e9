"""Update files: a printable name, or an `ArtifactError` of one line.

Checksums would stop every change at the outermost layer. So an input gives the parts, and how to pack them.
"""

import gzip
import hashlib
import io
import lzma
import tarfile
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from gvsp_server.sensor.system.firmware import Firmware
from gvsp_server.sensor.system.mender import MAX_NAME_LENGTH, ArtifactError, read_artifact
from tools.fuzz.script import Script, piece

COVERS = ("gvsp_server.sensor.system.mender",)
_COMPRESSIONS: list[tuple[str, Callable[[bytes], bytes]]] = [
    ("", bytes),
    (".gz", partial(gzip.compress, mtime=0)),
    (".xz", partial(lzma.compress, preset=0)),
    (".zst", bytes),
]
_FORMATS = (tarfile.PAX_FORMAT, tarfile.GNU_FORMAT)
_EXTRAS = ("", "manifest.sig", "manifest-augment", "header-augment.tar", "data/0001.tar.gz", "header.tar", "version")
_SIZE, _CHECKSUM, _TYPE = 124, slice(148, 156), 156
"""Where they lie in a tar header."""


def seeds() -> Iterator[bytes]:
    infos = {2: b'{"artifact_name": "v1.2.3"}', 3: b'{"artifact_provides": {"artifact_name": "rc_visard_v2.0.1"}}'}
    for number, info in infos.items():
        for compression, file in enumerate([b"root.ext4", "é".encode() * 60, b"r" * 120]):
            parts = b'{"format": "mender", "version": %d}' % number, info, file, b"image"
            yield bytes([compression, number]) + b"".join(map(piece, parts)) + bytes([compression, 2]) + bytes(48)
    sound = bytes([1, 0]) + b"".join(map(piece, parts))
    yield sound + bytes([_EXTRAS.index("header-augment.tar"), 3]) + bytes(48)
    for field in (_SIZE, _TYPE):  # of the header's first file
        yield sound + bytes([0, 0, 1, 0, field]) + b"7" * 5 + bytes(40)


def run(data: bytes) -> None:
    try:
        name = read_artifact(io.BytesIO(_artifact(Script(data))))
    except ArtifactError as error:
        assert str(error).isprintable()
    else:
        assert name.isprintable() and len(name) <= MAX_NAME_LENGTH
        assert len(Firmware(name).device_version) <= 32


def _artifact(script: Script) -> bytes:
    (suffix, compress), tar = script.choose(_COMPRESSIONS), partial(_tar, script.choose(_FORMATS))
    version, info, file, image = (script.piece() for _ in range(4))
    name, extra, place = file.decode(errors="replace"), script.choose(_EXTRAS), script.number()
    header = _damaged(compress(_damaged(tar({"header-info": info}), script)), script)
    payload = _damaged(compress(_damaged(tar({name: image}), script)), script)
    listed = {"version": version, f"header.tar{suffix}": header, f"data/0000/{name}": image}
    listed |= {extra: b""} if extra.startswith("header") else {}
    manifest = "".join(f"{hashlib.sha256(data).hexdigest()}  {path}\n" for path, data in listed.items()).encode()
    members = [("version", version), ("manifest", _damaged(manifest, script)), (f"header.tar{suffix}", header)]
    members.append((f"data/0000.tar{suffix}", payload))
    if extra:
        members.insert(place % 5, (extra, b""))
    return _damaged(tar(dict(members)), script)


def _tar(tar_format: Any, files: Mapping[str, bytes]) -> bytes:
    blocks = b""
    for name, data in files.items():
        member = tarfile.TarInfo(name)
        member.size = len(data)
        blocks += member.tobuf(tar_format) + data + bytes(-len(data) % tarfile.BLOCKSIZE)
    return blocks + bytes(2 * tarfile.BLOCKSIZE)


def _damaged(data: bytes, script: Script) -> bytes:
    """Cut short, or overwritten at one place. A tar header that is hit gets a checksum that fits."""
    kind, at, patch = script.number() % 8, script.number(2) % (len(data) + 1), script.take(5)
    if kind == 7:
        return data[:at]
    damaged, start = bytearray(data), at - at % tarfile.BLOCKSIZE
    damaged[at : at + kind % 6] = patch[: kind % 6]
    if (block := damaged[start : start + tarfile.BLOCKSIZE])[257:262] == b"ustar":
        block[_CHECKSUM] = b" " * 8
        block[_CHECKSUM] = b"%06o\0 " % sum(block)
        damaged[start : start + tarfile.BLOCKSIZE] = block
    return bytes(damaged)
