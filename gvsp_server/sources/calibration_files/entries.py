"""The named values of calibration files, whatever their syntax."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, Self, TypeVar

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.cells import COMMAS_ADVICE, may_have_split_decimals
from gvsp_server.sources.numerals import GROUPED, NUMBER, DecimalMarks, is_one_number
from gvsp_server.vision.pose import Floats

Choice = TypeVar("Choice")

_SEPARATORS = re.compile(r"""[\s;\[\]()|"']+""")


def plain_key(name: str) -> str:
    """Makes camera_matrix, cameraMatrix and CAMERA.MATRIX one key."""
    return re.sub(r"[\W_]", "", name).casefold()


def _either(choices: Iterable[object]) -> str:
    *others, last = map(str, choices)
    return f"{', '.join(others)} or {last}" if others else last


@dataclass(frozen=True)
class Entry:
    path: Path
    line: int
    name: str
    text: str
    """The value as written. That of a matrix is its numbers, row by row."""

    def error(self, cause: str, remedy: str = "correct it") -> UserError:
        return UserError(f"{self.path}, line {self.line}: {self.name[:60]} {cause}; {remedy}")

    def numbers(self, *counts: int) -> Floats:
        """As many finite numbers as one of `counts`. The count also settles whether 1,5 is one number or two."""
        words = self._words()
        with_decimal_commas = [word.replace(",", ".") for word in words]
        if len(words) in counts and all(map(NUMBER.fullmatch, with_decimal_commas)):
            DecimalMarks().check(words, f"{self.path}, line {self.line}")
            words = with_decimal_commas
        elif re.search("[0-9],0[0-9]", self.text):  # No number begins like the 07 of 0,07.
            raise self.error(
                f"does not hold {_either(counts)} numbers that commas tell apart",
                "write decimal points and check the count",
            )
        else:
            words = [piece for word in words for piece in word.split(",")]
        for word in words:
            if not NUMBER.fullmatch(word) or not abs(float(word)) < 1e12:
                raise self.error(f"holds {word[:30]!r}, which is not a usable number")
        if len(words) not in counts:
            raise self.error(f"holds {len(words)} numbers instead of {_either(counts)}", self._remedy_for_count())
        return np.array([float(word) for word in words])

    def coefficients(self, *counts: int) -> Floats:
        """A lens's, which are fractions. Their count is free enough for -0,28,0,0,0 to pass for five."""
        numbers = self.numbers(*counts)
        if numbers.any() and not (numbers % 1).any() and "." not in self.text and re.search("0,[1-9]", self.text):
            raise self.error("holds numbers that commas do not tell apart", "write decimal points")
        return numbers

    def _words(self) -> list[str]:
        return [word for part in _SEPARATORS.split(self.text) if (word := part.strip(","))]

    def _remedy_for_count(self) -> str:
        if any(GROUPED.fullmatch(word) and not is_one_number(word) for word in self._words()):
            return "save the numbers without thousands separators"
        return COMMAS_ADVICE if may_have_split_decimals(self.text) else "correct it"

    def choice(self, choices: Mapping[str, Choice]) -> Choice:
        for name, choice in choices.items():
            if plain_key(name) == plain_key(self.text):
                return choice
        raise self.error(f"is {self.text.strip()[:30]!r}, which is not supported", f"use {_either(choices)}")

    def number(self) -> float:
        return float(self.numbers(1)[0])

    def matrix(self, rows: int, columns: int) -> Floats:
        return self.numbers(rows * columns).reshape(rows, columns)

    def pixels(self, count: int) -> list[int]:
        """A width, a height or both."""
        numbers = self.numbers(count)
        if not all(number >= 16 and number == math.floor(number) for number in numbers):
            raise self.error("is not an image size in whole pixels")
        return [int(number) for number in numbers]


class Lookup(Protocol):
    """All entries, or those of one camera."""

    def find(self, *spellings: str) -> Entry | None: ...

    def require(self, what: str, *spellings: str) -> Entry: ...


class Entries:
    """Those of all the files that make up one calibration, by `plain_key`."""

    def __init__(self, paths: Sequence[Path], entries: Iterable[tuple[str, Entry]]) -> None:
        self.origin = " and ".join(map(str, paths if len(paths) <= 3 else [paths[0], f"{len(paths) - 1} more files"]))
        self._by_key: dict[str, list[Entry]] = defaultdict(list)
        for key, entry in entries:
            self._by_key[plain_key(key)].append(entry)

    @classmethod
    def of(cls, listed: Sequence[Entry]) -> Self:
        """Those of one file, by their own names."""
        return cls([listed[0].path], ((entry.name, entry) for entry in listed))

    def __contains__(self, name: str) -> bool:
        return plain_key(name) in self._by_key

    def find(self, *spellings: str) -> Entry | None:
        """The entry of the first spelling that occurs. It may occur twice only with one value."""
        for spelling in spellings:
            if spelling in self:
                first, *others = self._by_key[plain_key(spelling)]
                for other in others:
                    if other.text.split() != first.text.split():
                        raise other.error(
                            f"contradicts line {first.line} of {first.path}",
                            "remove one, or choose a file with --calibration",
                        )
                return first
        return None

    def require(self, what: str, *spellings: str) -> Entry:
        if entry := self.find(*spellings):
            return entry
        raise self.error(f"{what} is missing", f"add it as {spellings[0]}")

    def error(self, cause: str, remedy: str) -> UserError:
        return UserError(f"{self.origin}: {cause}; {remedy}")
