"""Text as editors on any system save it. Every reader of users' text decodes it here."""

import io
import json
import re
import stat
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from gvsp_server.errors import UserError

MAX_LINE_CHARACTERS = 4096

_SNIFFED_BYTES = 4096
_IN_CODE_PAGE = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
"""For the bytes that are not UTF-8. The wrong code page does no harm, as keys and numbers are ASCII."""
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("\N{MINUS SIGN}\N{HYPHEN}\N{FIGURE DASH}\N{EN DASH}\N{EM DASH}", "-"),
        **dict.fromkeys("\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}", '"'),
        **dict.fromkeys("\N{LEFT SINGLE QUOTATION MARK}\N{RIGHT SINGLE QUOTATION MARK}", "'"),
        "\N{DOUBLE LOW-9 QUOTATION MARK}": '"',
        **dict.fromkeys("\N{BYTE ORDER MARK}\N{ZERO WIDTH SPACE}\N{LEFT-TO-RIGHT MARK}", ""),
        "\x1a": "",  # the end-of-file mark of DOS
    }
)
_NOT_RAISED = re.compile("[^\xb2\xb3\xb9\xbc-\xbe\u2070-\u209f]+")
"""Normalised, 10² would be 102."""


def decode(data: bytes, *, guesses: bool = True) -> str:
    """With plain line ends, and without the marks at its ends. Unless it `guesses`, what is not Unicode is U+FFFD."""
    encoding = _encoding_of(data[:_SNIFFED_BYTES])
    text = _guessed(data.decode(encoding, _errors(encoding) if guesses else "replace"))
    return re.sub(r"\r\r?\n|\r", "\n", text.lstrip("\N{BYTE ORDER MARK}").removesuffix("\x1a"))


def decode_name(name: str) -> str:
    """A file's name as its author saw it, also if it is not UTF-8, and with each accent joined to its letter."""
    return unicodedata.normalize("NFC", _guessed(name))


def lines_of(file: IO[bytes]) -> Iterator[str]:
    """One at a time, so that a long file takes no memory. An overlong line comes in pieces."""
    encoding = _encoding_of(file.read(_SNIFFED_BYTES))
    file.seek(0)
    with io.TextIOWrapper(file, encoding, _errors(encoding)) as text:
        yield from map(_guessed, iter(lambda: text.readline(MAX_LINE_CHARACTERS + 1), ""))


def read_lines(path: Path) -> Iterator[str]:
    with _opened(path) as file:
        yield from lines_of(file)


def read_start(path: Path, most_bytes: int) -> bytes:
    with _opened(path) as file:
        return file.read(most_bytes)


def plain(text: str) -> str:
    """With the spaces, signs and quotes of ASCII for those of typesetting."""
    if not text.isascii():
        text = _NOT_RAISED.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text).translate(_PLAIN)
    return text.replace("\x1a", "")


def slip_in(line: str, *, is_first: bool) -> str | None:
    """The remedy for what people commonly get wrong in a line that a strict syntax, JSON or TOML, has refused."""
    unquoted = re.sub(r"\"[^\"]*\"|'[^']*'|#.*", "", line)
    if is_first and re.match(r"\s*(\w[^={\[\"]*|sep=.)$", line):
        return "remove the title"
    if unquoted.lstrip().startswith(("```", "//")):
        return "remove the line"
    if odd := re.search(r"[^\t -~]", unquoted):
        return f"replace {odd[0]!a} with a plain space, quote or sign"
    if re.search(r"[:=]\s*[-+]?[0-9][0-9.]*,[0-9]", unquoted):
        return "write a decimal point, and no thousands separator"
    return None


def _encoding_of(start: bytes) -> str:
    """By a byte-order mark, or by zeros: these files are mostly ASCII, half of whose bytes in UTF-16 are zero."""
    if (marked := json.detect_encoding(start)) != "utf-8":
        return marked
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _errors(encoding: str) -> str:
    return "surrogateescape" if encoding.startswith("utf-8") else "replace"


def _guessed(text: str) -> str:
    return text if text.isascii() else text.translate(_IN_CODE_PAGE)


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # A pipe would block.
            raise UserError(f"{path}: is not a regular file; name a text file")
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise UserError(f"{path}: cannot be read ({error.strerror}); check the path and its permissions") from None
