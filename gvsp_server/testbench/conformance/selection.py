"""Chooses checks by what a user types."""

import difflib
import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

from gvsp_server.errors import UserError
from gvsp_server.testbench.conformance.checks import CHECKS
from gvsp_server.testbench.conformance.declaration import Check


def select(only: Sequence[str] = (), skip: Sequence[str] = ()) -> list[Check]:
    """Each text holds ids, groups, patterns with * and ?, numbers, or ranges like 20-33, with commas between."""
    wanted, unwanted = _named(only) if only else set(CHECKS), _named(skip)
    if not (chosen := [check for check in CHECKS if check in wanted - unwanted]):
        raise UserError("--only and --skip leave no check; `gvsp-server check --list` shows them all")
    return chosen


def _named(texts: Sequence[str]) -> set[Check]:
    named: set[Check] = set()
    for term in " ".join(texts).replace(",", " ").lower().split():
        if not (matches := {check for check in CHECKS if _matches(check, term)}):
            close = difflib.get_close_matches(term, {name for check in CHECKS for name in (check.id, check.group)}, 1)
            advice = f"did you mean {close[0]}?" if close else "`gvsp-server check --list` shows them all"
            raise UserError(f"no check matches {term!r}; {advice}")
        named |= matches
    return named


def _matches(check: Check, term: str) -> bool:
    if numbers := re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", term):
        return int(numbers[1]) <= check.number <= int(numbers[2] or numbers[1])
    return term == check.group or fnmatchcase(check.id, term)
