"""Timestamps in any unit, which their size and their steps give away."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import median

from gvsp_server.sources.numerals import parse_number

SAMPLED = 1000
"""So many timestamps at the start of a recording settle its unit."""

ROUNDED = re.compile(r"[1-9][.,][0-9]{1,5}E\+1[0-9]")
"""How a spreadsheet saves a long number: with its first six digits."""

ROUNDING_ADVICE = "if a spreadsheet has rounded them, use the original file"


def parse_timestamp(word: str) -> Decimal | None:
    """None if it is no number, or too large for any unit."""
    rough = parse_number(word, 9e18)
    return None if rough is None else Decimal(word.replace(",", ".") if rough else 0)


def unit_ns(first_times: Sequence[Decimal]) -> int:
    """Of rising timestamps. A date since 1970 shows its unit by its size, other times by their steps."""
    last = first_times[-1]
    step = median(later - earlier for earlier, later in pairwise(first_times)) if first_times[1:] else 0
    if 1e15 <= last < 4e15 and step < 1e6:
        return 10**3
    if 1e12 <= last < 4e12 and step < 1e5:
        return 10**6
    return 1 if last > 9e9 or step >= 1e5 else 10**9
