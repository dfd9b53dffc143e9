"""Cuts a text table into rows and cells, as programs write it and spreadsheets save it."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator

from gvsp_server.errors import UserError
from gvsp_server.sources.numerals import GROUPED, is_one_number
from gvsp_server.sources.text import MAX_LINE_CHARACTERS, plain

MAX_TITLE_LINES = 20
COMMAS_ADVICE = "if commas are both the decimal mark and the separator, save it with semicolons or decimal points"

_COMMENT = re.compile(r"(?<!\w)#(?!N/A|[A-Z/0]+[!?]).*|(?<=[0-9])#.*")  # but not a spreadsheet's #VALUE!
_SIX_NUMBERS = re.compile(r"([,\s]-?[0-9]+\.[0-9]*|[,\t]-?[0-9]+){6}\s*$")
_SPLIT_DECIMALS = re.compile(r"[0-9],0[0-9]+(,|$)")  # No number begins like the 07 of 0,07.


def data_rows(
    lines: Iterable[str], origin: object, on_heading: Callable[[str, str], None] = lambda place, line: None
) -> Iterator[tuple[str, str]]:
    """Each with the words that say where it is, and with its line end. Comments and empty rows are left out.

    So are the titles above the first row. Whatever stands there goes to `on_heading`.
    """
    titles_left, has_ended, name = MAX_TITLE_LINES, False, str(origin)
    for number, raw in enumerate(lines, 1):
        place, line = f"{name}, line {number}", plain(raw)
        is_padded = not titles_left and line.endswith("\0")  # as a file ends if the power failed
        line = line.rstrip("\0") if is_padded else line
        if "\0" in line or (has_ended and line.strip()):
            raise UserError(f"{name}: is not a text file; save it as plain text or CSV")
        if len(raw) > MAX_LINE_CHARACTERS and not is_padded:
            raise UserError(f"{place}: is over {MAX_LINE_CHARACTERS} characters; give each row a line")
        has_ended |= is_padded
        line = _COMMENT.sub("", line) if "#" in line else line
        is_empty = not line.strip(",;|\"'` \t\r\n")
        if titles_left and (is_empty or _is_title(line)):
            on_heading(place, raw)
            titles_left -= not is_empty
        elif not is_empty:
            titles_left = 0
            yield place, line


def split_row(line: str) -> list[str]:
    """A comma is a decimal mark where something else parts the values. A name may come before six or more."""
    line = line.strip()
    if separator := next((mark for mark in ";|" if mark in line), None):
        cells = line.split(separator)
    elif line.count("\t") >= 3 and any(" " in cell and GROUPED.fullmatch(cell) for cell in line.split("\t")):
        cells = line.split("\t")  # 1 234,5 stays one cell, to be refused
    elif "," not in line or ((spaced := line.split())[1:] and all(map(_is_numeric, spaced[-6:]))):
        cells = line.split()
    elif '"' in line:
        cells = next(csv.reader([" ".join(line.split())], skipinitialspace=True))
    else:
        cells = line.split(",")
    cells = [cell.strip("\"' \t") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    while cells and not cells[0]:
        del cells[0]
    return cells


def may_have_split_decimals(line: str) -> bool:
    """Whether it could be 0,5 and 1,25 that became 0,5,1,25."""
    return not re.search(r'[.;|\t"]', line) and bool(re.search("[0-9],[0-9]+, ?-?[0-9]+,[0-9]", line))


def check_commas(line: str, place: str) -> None:
    """Refuses 0,07,1,5. But where no cell is shorter than 007, whole numbers are padded with zeros."""
    if may_have_split_decimals(line) and _SPLIT_DECIMALS.search(line.rstrip()) and min(map(len, split_row(line))) < 3:
        raise UserError(f"{place}: has numbers that commas do not tell apart; {COMMAS_ADVICE}")


def _is_numeric(cell: str) -> bool:
    return is_one_number(cell) or bool(GROUPED.fullmatch(cell.strip('"')))


def _is_title(line: str) -> bool:
    """Mostly words, unless it ends in a pose's numbers after a long name, or is a long row that begins with one."""
    cells = split_row(line)
    if len(cells) > 3 and cells == [str(index) for index in range(len(cells))]:  # as pandas heads unnamed columns
        return True
    if _SIX_NUMBERS.search(line):
        return False
    are_numbers = [_is_numeric(cell) for cell in cells]
    return sum(are_numbers) <= max(len(are_numbers) / 2, 1) and not (len(are_numbers) > 6 and are_numbers[0])
