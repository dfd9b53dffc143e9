"""Text files as editors on any system save them."""

import codecs
import re
import stat
import unicodedata
from pathlib import Path

from gvsp_server.errors import UserError

MAX_FILE_BYTES = 1 << 20

_MARKED_ENCODINGS = (  # UTF-32 first, because its little-endian mark begins with that of UTF-16.
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)

_PLAIN = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        "\N{EN DASH}": "-",
        "\N{LEFT DOUBLE QUOTATION MARK}": '"',
        "\N{RIGHT DOUBLE QUOTATION MARK}": '"',
        "\N{ZERO WIDTH NO-BREAK SPACE}": "",  # the byte-order mark
        "\N{ZERO WIDTH SPACE}": "",
        "\x1a": "",  # the end-of-file mark of DOS
    }
)


def read_text(path: Path) -> str:
    """With plain spaces, signs and line ends, whatever the encoding."""
    data = read_start(path, MAX_FILE_BYTES + 1)
    text = to_text(data)
    if re.search(r"[\0-\x08\x0e-\x1f]", text):
        raise UserError(f"{path}: is not a text file; save the calibration as YAML, XML or JSON")
    if len(data) > MAX_FILE_BYTES:
        raise UserError(f"{path}: is larger than {MAX_FILE_BYTES >> 20} MiB; keep only the cameras' parameters in it")
    if not text.strip():
        raise UserError(f"{path}: is empty; put the calibration in it, or remove it")
    return re.sub(r"(?m)^```.*", "", text)  # the fence around text pasted from a web page


def read_start(path: Path, most_bytes: int) -> bytes:
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # A pipe would block.
            raise UserError(f"{path}: is not a regular file; name the calibration's file or its folder")
        with path.open("rb") as file:
            return file.read(most_bytes)
    except OSError as error:
        raise UserError(f"{path}: cannot be read ({error.strerror}); check the path and its permissions") from None


def to_text(data: bytes) -> str:
    return "\n".join(plain(data.decode(encoding_of(data), errors="replace")).splitlines())


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_PLAIN)


def encoding_of(data: bytes) -> str:
    for marks, encoding in _MARKED_ENCODINGS:
        if data.startswith(marks):
            return encoding
    if (zero := data.find(0, 0, 2)) >= 0:  # These files begin with ASCII, half of whose UTF-16 bytes are zero.
        return "utf-16-le" if zero else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)  # The data may end within a character.
    except UnicodeDecodeError:
        return "cp1252"  # The wrong code page does no harm: keys and numbers are ASCII.
    return "utf-8"
