"""Text tables with a timestamp and some numbers on each line."""

import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gvsp_server.errors import UserError
from gvsp_server.sources import timestamps
from gvsp_server.sources.cells import COMMAS_ADVICE, check_commas, data_rows, may_have_split_decimals, split_row
from gvsp_server.sources.numerals import DecimalMarks, flaw_of, parse_number
from gvsp_server.sources.text import read_lines
from gvsp_server.vision.pose import Floats

MAX_ROWS = 5_000_000
"""Seven hours at 200 Hz."""

MAX_VALUE = 1e9

_RECORDED_ROWS = 100
"""A table this long was written by a program, so its rows are alike."""

_SMALL_UNIT = re.compile(r"\W*(t|time\w*?|stamp)[\W_]+(ms|[uµμ]s|(milli|micro|m|u)sec\w*)\b", re.I)

log = logging.getLogger(__name__)

Row = tuple[int, list[float]]
"""The timestamp in nanoseconds, and the values."""


@dataclass(frozen=True)
class Columns:
    names: tuple[str, ...]
    """Of the numbers that follow the timestamp."""

    allows_more: bool = False
    """Whether further columns are ignored, rather than taken as a sign of another format."""

    def __str__(self) -> str:
        return " ".join(("timestamp", *self.names))


@dataclass(frozen=True, eq=False)
class Table:
    timestamps_ns: NDArray[np.int64]
    values: Floats


def read_table(path: Path, columns: Columns) -> Table:
    return parse_table(read_lines(path), columns, path)


def parse_table(lines: Iterable[str], columns: Columns, origin: object) -> Table:
    row = np.dtype([("timestamp_ns", np.int64), ("values", np.float64, len(columns.names))])
    rows = np.fromiter(parse_rows(lines, columns, origin), row)
    return Table(rows["timestamp_ns"].copy(), rows["values"])


def parse_rows(lines: Iterable[str], columns: Columns, origin: object) -> Iterator[Row]:
    """`origin` is what an error blames. Raises `UserError` unless there are two rows or more, in order of time."""
    reader = _Reader(columns, origin)
    rows = reader.rows(lines)
    first = list(islice(rows, timestamps.SAMPLED))
    if len(first) < 2:
        raise UserError(f"{origin}: has {len(first)} rows of numbers; it needs two or more with {columns}")
    unit_ns, last_ns = timestamps.unit_ns([time for time, _ in first]), -1
    if reader.small_unit and unit_ns == 10**9 and first[-1][0] < 1e9:
        raise UserError(f"{origin}: counts {reader.small_unit} from its start; give seconds or nanoseconds")
    for time, values in chain(first, rows):
        if not last_ns < (timestamp_ns := round(time * unit_ns)) < 2**63:
            cause = "less than a nanosecond apart" if timestamp_ns == last_ns else "of different units"
            raise UserError(f"{origin}: has timestamps {cause}; give them in seconds or nanoseconds")
        yield (last_ns := timestamp_ns), values


class _Reader:
    def __init__(self, columns: Columns, origin: object) -> None:
        self.small_unit: str | None = None
        """If the header gives the time in milliseconds or microseconds."""
        self._columns, self._origin, self._width = columns, origin, 1 + len(columns.names)
        self._marks, self._count, self._last = DecimalMarks(), 0, Decimal(-1)
        self._last_decimals: set[int] = set()
        """How many decimals the rows' last values have had."""

    def rows(self, lines: Iterable[str]) -> Iterator[tuple[Decimal, list[float]]]:
        stamp, found = "", data_rows(lines, self._origin, self._read_heading)
        for (place, line), following in pairwise(chain(found, [("", "")])):
            cells = split_row(line)
            if not following[0] and self._is_cut_off(line, cells):
                log.warning("%s: is cut off, and is left out", place)
                break
            self._check_width(line, cells, place)
            stamp, *words = cells[: self._width]
            yield self._time(stamp, place), self._values(words, place)
            self._count += 1
            self._last_decimals.add(_count_decimals(words[-1]))
            if self._count > MAX_ROWS:
                raise UserError(f"{self._origin}: has more than {MAX_ROWS} rows; cut it into parts")
        if timestamps.ROUNDED.fullmatch(stamp):
            log.warning("%s: the timestamps have six digits only; %s", self._origin, timestamps.ROUNDING_ADVICE)

    def _read_heading(self, place: str, heading: str) -> None:
        """Nothing else would tell a quaternion with w first."""
        names = self._columns.names
        named = [word for word in dict.fromkeys(re.findall(r"\w+", heading.lower())) if word in names]
        if len(named) > 2 and named != sorted(named, key=names.index):
            raise UserError(f"{place}: has the columns in the order {' '.join(named)}; write {self._columns}")
        if unit := _SMALL_UNIT.match(heading):
            self.small_unit = unit[2]

    def _is_cut_off(self, last_line: str, cells: list[str]) -> bool:
        """As a recorder leaves it that is stopped while it writes. The cut may lie within the last number."""
        is_open, is_recorded = not last_line.endswith("\n"), self._count >= _RECORDED_ROWS
        if len(cells) != self._width:
            return len(cells) < self._width and self._count >= 2 and (is_open or is_recorded)
        is_unfinished = re.fullmatch(r"[-+]|.*[0-9][eE][-+]?", cells[-1]) is not None
        is_fixed_width = is_recorded and len(self._last_decimals) == 1
        return is_open and (is_unfinished or (is_fixed_width and _count_decimals(cells[-1]) < min(self._last_decimals)))

    def _check_width(self, line: str, cells: list[str], place: str) -> None:
        if len(cells) > self._width and self._columns.allows_more:
            check_commas(line, place)
        elif len(cells) != self._width:
            is_split = len(cells) > self._width and may_have_split_decimals(line)
            remedy = COMMAS_ADVICE if is_split else f"write {self._columns}"
            raise UserError(f"{place}: has {len(cells)} values instead of {self._width}; {remedy}")

    def _time(self, stamp: str, place: str) -> Decimal:
        if (time := timestamps.parse_timestamp(stamp)) is None:
            raise UserError(f"{place}: timestamp is {flaw_of(stamp)}")
        if time < 0:
            raise UserError(f"{place}: the timestamp {stamp[:30]} is negative; count from zero or from 1970")
        if time <= self._last:
            remedy = f"remove the row, or {timestamps.ROUNDING_ADVICE}" if time == self._last else "sort the rows"
            raise UserError(f"{place}: the timestamp {stamp[:30]} is not later than the one before; {remedy}")
        self._last = time
        return time

    def _values(self, words: list[str], place: str) -> list[float]:
        values = []
        for name, word in zip(self._columns.names, words, strict=True):
            if (value := parse_number(word, MAX_VALUE)) is None:
                raise UserError(f"{place}: {name} is {flaw_of(word)}")
            values.append(value)
        self._marks.check(words, place)
        return values


def _count_decimals(word: str) -> int:
    """The characters after the decimal mark, with those of an exponent."""
    return len(word.replace(",", ".").partition(".")[2])
