"""What file names say: their order, their side, and which belong together."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from gvsp_server.errors import UserError

NaturalKey = tuple[str | int, ...]
Marker = re.Pattern[str]
"""Finds the part of a name that gives its side, in a group called left or right."""


def _word(left: str, right: str) -> Marker:
    """Matches between non-letters or camel humps: in 01_left and imLeft, but not in cleft."""
    return re.compile(rf"(?:(?<![^\W\d_])|(?<=[a-z])(?=[A-Z]))(?i:(?P<left>{left})|(?P<right>{right}))(?![a-z])")


_SPELLED_OUT = _word("left", "right")
_MARKERS = (  # the surest first
    _SPELLED_OUT,
    re.compile(r"(?P<left>left)|(?P<right>right)", re.I),
    _word("l(?![a-z])", "r(?![a-z])"),
    _word(r"cam(?:era)?_?0(?!\d)", r"cam(?:era)?_?1(?!\d)"),
    _word(r"cam(?:era)?_?1(?!\d)", r"cam(?:era)?_?2(?!\d)"),
)


def natural_key(name: str) -> NaturalKey:
    """Sorts img2 before img10, whatever the case and the extension."""
    parts = re.split(r"(\d+)", _stem(name).casefold())
    return tuple(int(part) if index % 2 else part for index, part in enumerate(parts))


def split_sides(names: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """The left and the right names, without those of neither side. None unless there are both."""
    for marker in _MARKERS:
        left, right = _split(names, marker)
        if not set(_keys(left, marker)).isdisjoint(_keys(right, marker)):
            return left, right
    # Cameras with a clock each stamp their files differently, so then the plain words must do, if they prevail.
    left, right = _split(names, _SPELLED_OUT)
    return (left, right) if left and right and len(left + right) >= len(names) / 2 else None


def differ_in_side(first: str, second: str) -> bool:
    """True for names that are the same but for left and right."""
    if first.removeprefix(_stem(first)).casefold() != second.removeprefix(_stem(second)).casefold():
        return False
    return any(
        all(_split([first, second], marker)) and len(set(_keys([first, second], marker))) == 1 for marker in _MARKERS
    )


def pair_up(
    left_folder: Path, left: Sequence[str], right_folder: Path, right: Sequence[str]
) -> tuple[list[str], list[str]]:
    """Both sides in playing order. They pair by what their names share, or by order if they share nothing."""
    for marker in (None, *_MARKERS):
        left_keys, right_keys = _keys(left, marker), _keys(right, marker)
        if not set(left_keys).isdisjoint(right_keys):
            break
    else:
        left_keys = [(index,) for index in range(len(left))]
        right_keys = [(index,) for index in range(len(right))]

    for folder, names, keys, other_keys in (
        (left_folder, left, left_keys, right_keys),
        (right_folder, right, right_keys, left_keys),
    ):
        if lone_keys := Counter(keys) - Counter(other_keys):
            raise UserError(
                f"{folder / names[keys.index(min(lone_keys))]}: has no partner among the {len(left)} left and "
                f"{len(right)} right images; add the missing one or remove this one"
            )
    return _in_order(left, left_keys), _in_order(right, right_keys)


def _stem(name: str) -> str:
    return name.rpartition(".")[0] or name


def _find(marker: Marker, name: str) -> re.Match[str] | None:
    """The last match, because turn_left_01_right.png is a right image."""
    return next(reversed([*marker.finditer(_stem(name))]), None)


def _split(names: Sequence[str], marker: Marker) -> tuple[list[str], list[str]]:
    sides: dict[str | None, list[str]] = {"left": [], "right": []}
    for name in names:
        if match := _find(marker, name):
            sides[match.lastgroup].append(name)
    return sides["left"], sides["right"]


def _keys(names: Sequence[str], marker: Marker | None) -> list[NaturalKey]:
    """What remains of each name without its side."""

    def without_side(name: str) -> str:
        match = marker and _find(marker, name)
        return f"{name[: match.start()]}*{name[match.end() :]}" if match else name

    return [natural_key(without_side(name)) for name in names]


def _in_order(names: Sequence[str], keys: list[NaturalKey]) -> list[str]:
    return [name for _, name in sorted(zip(keys, names, strict=True))]
