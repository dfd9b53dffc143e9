"""Text tables with a timestamp and some numbers on each line, as programs write them and people save them."""

import csv
import io
import re
import stat
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.entries import NUMBER
from gvsp_server.sources.calibration_files.text import encoding_of, plain
from gvsp_server.vision.pose import Floats

MAX_ROWS = 5_000_000
"""Seven hours at 200 Hz."""

MAX_LINE_CHARACTERS = 4096
MAX_TITLE_LINES = 20
MAX_VALUE = 1e9

_SNIFFED_BYTES = 4096
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's #VALUE!


@dataclass(frozen=True)
class Columns:
    names: tuple[str, ...]
    """Of the numbers that follow the timestamp."""

    allows_more: bool = False
    """Whether further columns are ignored, rather than taken as a sign of another format."""


@dataclass(frozen=True, eq=False)
class Table:
    timestamps_ns: NDArray[np.int64]
    values: Floats


def read_table(path: Path, columns: Columns) -> Table:
    return parse_table(read_lines(path), columns, path)


def read_lines(path: Path) -> Iterator[str]:
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # A pipe would block.
            raise UserError(f"{path}: is not a regular file; name a text file")
        with path.open("rb") as file:
            yield from lines_of(file)
    except OSError as error:
        raise UserError(f"{path}: cannot be read ({error.strerror}); check the path and its permissions") from None


def lines_of(file: IO[bytes]) -> Iterator[str]:
    """One at a time, so that a long file takes no memory. An overlong line comes in pieces."""
    encoding = encoding_of(file.read(_SNIFFED_BYTES))
    file.seek(0)
    with io.TextIOWrapper(file, encoding, errors="replace") as text:
        yield from iter(lambda: text.readline(MAX_LINE_CHARACTERS + 1), "")


def parse_table(lines: Iterable[str], columns: Columns, origin: object) -> Table:
    """`origin` is what an error blames. Raises `UserError` unless there are two rows or more, in order of time."""
    wholes, billionths, values = array("q"), array("q"), array("d")
    last = Decimal(-1)
    for place, line in _rows(lines, columns, origin):
        stamp, *numbers = _numbers(line, columns, place)
        if (time := Decimal(stamp)) <= last or time < 0:
            raise UserError(f"{place}: {_disorder(stamp, time)}")
        last = time
        wholes.append(int(time))
        billionths.append(round(time % 1 * 10**9))
        values.extend(map(float, numbers))
        if len(wholes) > MAX_ROWS:
            raise UserError(f"{origin}: has more than {MAX_ROWS} rows; cut it into parts")
    if len(wholes) < 2:
        raise UserError(f"{origin}: has {len(wholes)} rows of numbers; it needs two or more with {_layout(columns)}")
    timestamps_ns = to_nanoseconds(np.array(wholes), np.array(billionths))
    if (np.diff(timestamps_ns) <= 0).any():
        raise UserError(f"{origin}: has timestamps less than a nanosecond apart; give them in seconds or nanoseconds")
    return Table(timestamps_ns, np.reshape(values, (len(wholes), len(columns.names))))


def to_nanoseconds(wholes: NDArray[np.int64], billionths: NDArray[np.int64] | int = 0) -> NDArray[np.int64]:
    """From rising timestamps in any unit. A date since 1970 shows its unit by its size, other times by their steps."""
    last, step = wholes[-1], np.median(np.diff(wholes)) if len(wholes) > 1 else 0
    if 1e15 <= last < 4e15 and step < 1e6:
        unit_ns = 10**3
    elif 1e12 <= last < 4e12 and step < 1e5:
        unit_ns = 10**6
    else:
        unit_ns = 1 if last > 9e9 or step >= 1e5 else 10**9
    return np.asarray(wholes * unit_ns + billionths * unit_ns // 10**9, np.int64)


def _rows(lines: Iterable[str], columns: Columns, origin: object) -> Iterator[tuple[str, str]]:
    """Each with the words that say where it is. Comments, empty rows and titles above the first row are left out."""
    titles_left = MAX_TITLE_LINES
    for number, raw in enumerate(lines, 1):
        line = " ".join(_COMMENT.sub("", plain(raw)).split())
        if "\0" in line:
            raise UserError(f"{origin}: is not a text file; save it as plain text or CSV")
        if len(raw) > MAX_LINE_CHARACTERS:
            raise UserError(f"{origin}, line {number}: is over {MAX_LINE_CHARACTERS} characters; give each row a line")
        if titles_left:
            _check_order(raw, columns, f"{origin}, line {number}")
        if not line.strip(",;\"'` \t"):
            continue
        if titles_left and _is_title(line):
            titles_left -= 1
        else:
            titles_left = 0
            yield f"{origin}, line {number}", line


def _check_order(header: str, columns: Columns, place: str) -> None:
    """Nothing else would tell a quaternion with w first."""
    named = [word for word in dict.fromkeys(re.findall(r"\w+", header.lower())) if word in columns.names]
    if len(named) > 2 and named != sorted(named, key=columns.names.index):
        raise UserError(f"{place}: has the columns in the order {' '.join(named)}; write {_layout(columns)}")


def _is_title(line: str) -> bool:
    are_numbers = [_is_one_number(word) for word in _split(line)]
    return sum(are_numbers) <= max(len(are_numbers) / 2, 1) and not (len(are_numbers) > 6 and are_numbers[0])


def _numbers(line: str, columns: Columns, place: str) -> list[str]:
    words, count = _split(line), 1 + len(columns.names)
    if len(words) < count or (len(words) > count and not columns.allows_more):
        raise UserError(f"{place}: has {len(words)} values instead of {count}; write {_layout(columns)}")
    for name, word in zip(("timestamp", *columns.names), words, strict=False):
        if not NUMBER.fullmatch(word) or not abs(float(word)) < (9e18 if name == "timestamp" else MAX_VALUE):
            raise UserError(f"{place}: {name} is {word[:30]!r}, which is not a usable number; correct it")
    return [word if float(word) else "0" for word in words[:count]]


def _split(line: str) -> list[str]:
    """A comma is a decimal mark where something else parts the values."""
    if ";" in line:
        words = line.split(";")
    elif "," not in line or ((spaced := line.split())[1:] and all(_is_one_number(word) for word in spaced)):
        words = line.split()
    else:
        words = next(csv.reader([line], skipinitialspace=True))
    words = [word.strip("\"' \t").replace(",", ".") for word in words]
    while words and not words[-1]:
        words.pop()
    return words


def _is_one_number(word: str) -> bool:
    return not word.endswith(",") and bool(NUMBER.fullmatch(word.strip('"').replace(",", ".")))


def _disorder(stamp: str, time: Decimal) -> str:
    if time < 0:
        return f"the timestamp {stamp[:30]} is negative; count from zero or from 1970"
    remedy = "if a spreadsheet has rounded them, use the original file" if "e" in stamp.lower() else "sort the rows"
    return f"the timestamp {stamp[:30]} is not later than the one before; {remedy}"


def _layout(columns: Columns) -> str:
    return " ".join(("timestamp", *columns.names))
