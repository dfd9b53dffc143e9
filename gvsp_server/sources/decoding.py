"""Image files to samples, without a word on the terminal.

Pillow reads headers, which OpenCV cannot do alone. OpenCV reads the pixels, because Pillow cuts 16-bit colour to
its upper byte. But under OpenCV, libjpeg and libpng print straight to the terminal, and redirecting that would also
swallow what other threads log. So JPEG goes to Pillow, and libpng is given nothing to complain about.
"""

import io
import os
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from gvsp_server.errors import UserError
from gvsp_server.sources.views import SIZE_ADVICE
from gvsp_server.vision.images import Size

Samples = NDArray[np.uint8 | np.uint16]
"""Grey (rows, columns) or BGR (rows, columns, 3), as deep as in the file."""

IMAGE_SUFFIXES = frozenset({".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".pgm", ".ppm", ".pnm", ".webp"})

_PILLOW_FORMATS = ("JPEG", "BMP", "PPM", "TIFF", "WEBP")
_JPEG_START = b"\xff\xd8"
_PNG_START = b"\x89PNG\r\n\x1a\n"
_PNG_PIXEL_CHUNKS = {b"IHDR", b"PLTE", b"IDAT", b"IEND"}


def silence_decoders() -> None:
    """Turns off the libraries' own reports for the whole process: each failure is raised as one line instead."""
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")  # FFmpeg's AV_LOG_QUIET
    if "OPENCV_LOG_LEVEL" not in os.environ:
        getattr(cv2.utils, "logging", cv2).setLogLevel(0)  # OpenCV 4.10 has it at the top level.
    warnings.filterwarnings("ignore", module=r"PIL\.")


def read_size(path: Path) -> Size:
    """Reads the header only."""
    with _blaming(path), path.open("rb") as file:
        start = file.read(24)
        if start.startswith(_PNG_START) and start[12:16] == b"IHDR":  # The usual case, at a fraction of Pillow's cost.
            return Size(*struct.unpack_from(">II", start, 16))
        return Size(*Image.open(file, formats=_PILLOW_FORMATS).size)


def read_version(path: Path) -> tuple[int, int, int]:
    """Changes when the file does."""
    with _blaming(path):
        status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def decode(path: Path) -> Samples:
    """The pixels as stored, without alpha. Check `read_size` first: a small file can hold a huge image."""
    with _blaming(path):
        data = path.read_bytes()
        samples = _decode_jpeg(data) if data.startswith(_JPEG_START) else _decode_with_opencv(data)
    if samples.dtype not in (np.uint8, np.uint16):
        raise UserError(f"{path}: has {samples.dtype} samples; save it with unsigned 8 or 16 bits a sample")
    return samples


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Turns the many ways in which decoders fail into one."""
    try:
        yield
    except Image.DecompressionBombError:
        raise UserError(f"{path}: has far too many pixels; {SIZE_ADVICE}") from None
    except (OSError, ValueError, SyntaxError, struct.error, cv2.error) as error:
        if isinstance(error, OSError) and error.strerror:
            raise UserError(f"{path}: cannot be read ({error.strerror}); check the path and its permissions") from None
        raise UserError(
            f"{path}: is damaged, or not a PNG, JPEG, TIFF, BMP, PNM or WebP image; replace or remove it"
        ) from None


def _decode_jpeg(data: bytes) -> Samples:
    with Image.open(io.BytesIO(data), formats=["JPEG"]) as image:
        if image.mode == "L":
            return np.array(image)
        return np.asarray(cv2.cvtColor(np.asarray(image.convert("RGB")), cv2.COLOR_RGB2BGR))


def _decode_with_opencv(data: bytes) -> Samples:
    if data.startswith(_PNG_START):
        data = b"".join([_PNG_START, *_png_pixel_chunks(memoryview(data))])
    flags = cv2.IMREAD_ANYDEPTH | cv2.IMREAD_ANYCOLOR | cv2.IMREAD_IGNORE_ORIENTATION
    samples = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    if samples is None:
        raise ValueError("undecodable")
    return np.asarray(samples)


def _png_pixel_chunks(png: memoryview) -> Iterator[memoryview]:
    """Finds damage before libpng does, and drops the colour profiles and notes that it likes to warn about."""
    start, kind = len(_PNG_START), b""
    while kind != b"IEND":
        length, kind = struct.unpack_from(">I4s", png, start)
        end = start + 8 + length
        if struct.unpack_from(">I", png, end) != (zlib.crc32(png[start + 4 : end]),):
            raise ValueError("wrong checksum")
        if kind in _PNG_PIXEL_CHUNKS:
            yield png[start : end + 4]
        start = end + 4
