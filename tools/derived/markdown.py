"""Tables, on pages of their own or within those that are written by hand."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile
from pathlib import Path

Row = Sequence[object]


def table(heading: Row, rows: Iterable[Row]) -> Iterator[str]:
    """With an empty line after it. Without rows, nothing."""
    if lines := list(map(_line, rows)):
        yield from (_line(heading), "|---" * len(heading) + "|", *lines, "")


def with_table(page: Path, heading: Row, rows: Iterable[Row]) -> str:
    """The page, with these rows in the table that has that heading."""
    lines = page.read_text().splitlines()
    start = lines.index(_line(heading)) + 2
    rest = dropwhile(lambda line: line.startswith("|"), lines[start:])
    return "\n".join([*lines[:start], *map(_line, rows), *rest, ""])


def _line(cells: Row) -> str:
    return f"| {' | '.join(map(str, cells))} |"
