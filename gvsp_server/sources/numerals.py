"""Numbers as people write them. A decimal comma is read; a thousands separator is refused, as it looks like one."""

import re
from collections.abc import Sequence

from gvsp_server.errors import UserError

NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
"""1,234 as well, which may just as well have a decimal mark."""

_OTHER_MARK = {".": ",", ",": "."}


def is_one_number(word: str) -> bool:
    return not word.endswith(",") and bool(NUMBER.fullmatch(word.strip('"').replace(",", ".")))


def parse_number(word: str, limit: float) -> float | None:
    """None unless it is a number, with either decimal mark, whose size is under `limit`."""
    word = word.replace(",", ".")
    return number if NUMBER.fullmatch(word) and abs(number := float(word)) < limit else None


def flaw_of(word: str) -> str:
    """Why it is not taken as a number, and the remedy."""
    if GROUPED.fullmatch(word):
        return f"{word[:30]!r}, which has a thousands separator; save the numbers without one"
    return f"{word[:30]!r}, which is not a usable number; correct it"


class DecimalMarks:
    """Watches the numbers of one file for a 1,234 among decimal points, or a 1.234 among decimal commas."""

    def __init__(self) -> None:
        self._seen: set[str] = set()
        self._doubtful: dict[str, tuple[str, str]] = {}

    def check(self, words: Sequence[str], place: str) -> None:
        """Raises `UserError` once these and the earlier words show one."""
        joined = "".join(words)
        for mark in _OTHER_MARK:
            if mark in joined and mark not in self._doubtful:
                self._seen.add(mark)
                if word := next((word for word in words if word[-4:-3] == mark and GROUPED.fullmatch(word)), None):
                    self._doubtful[mark] = place, word
        for mark, (its_place, word) in self._doubtful.items():
            if _OTHER_MARK[mark] in self._seen:
                raise UserError(
                    f"{its_place}: the {mark!r} in {word!r} may be a thousands separator, as other numbers have a "
                    f"{_OTHER_MARK[mark]!r}; save all with one decimal mark and no separator"
                )
