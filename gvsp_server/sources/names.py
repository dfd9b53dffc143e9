"""What file names say: their order, their side, and which belong together."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.sources.text import decode_name, plain

_DIGITS = re.compile(r"\d+")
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


def folded(name: str) -> str:
    """The same for names that differ only in case, or in how a system or an editor has encoded them."""
    return plain(decode_name(name)).casefold()


def bare_name(written: str, suffixes: Collection[str]) -> str:
    """Folded, without the folders that either kind of slash marks, and without one of the suffixes."""
    name = folded(written).replace("\\", "/").rpartition("/")[2]
    return _stem(name) if name[name.rfind(".") :] in suffixes else name


def natural_key(name: str) -> str:
    """Sorts img2 before img10, whatever the case and the extension. A text takes a third of a tuple's memory."""
    return _DIGITS.sub(_by_length, _stem(folded(name)))


def split_sides(names: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """The left and the right names, without those of neither side. None unless there are both."""
    for marker in _MARKERS:
        left, right = _split(names, marker)
        if _share_a_key(left, right, marker):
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
        if _share_a_key(left, right, marker):
            left_keys, right_keys = list(_keys(left, marker)), list(_keys(right, marker))
            break
    else:
        left_keys, right_keys = ([f"{index:012}" for index in range(len(names))] for names in (left, right))

    if sorted(left_keys) != sorted(right_keys):
        is_left = bool(lone_keys := Counter(left_keys) - Counter(right_keys))
        folder, names, keys = (left_folder, left, left_keys) if is_left else (right_folder, right, right_keys)
        raise UserError(
            f"{folder / names[keys.index(min(lone_keys or Counter(right_keys) - Counter(left_keys)))]}: has no partner "
            f"among the {len(left)} left and {len(right)} right images; add the missing one or remove this one"
        )
    return _in_order(left, left_keys), _in_order(right, right_keys)


def _by_length(number: re.Match[str]) -> str:
    """Ahead of every letter, and a shorter number ahead of a longer."""
    digits = str(int(number[0]))
    return f"\0{chr(len(digits))}{digits}"


def _stem(name: str) -> str:
    return name.rpartition(".")[0] or name


def _find(marker: Marker, name: str) -> re.Match[str] | None:
    """The last match, because turn_left_01_right.png is a right image."""
    return next(reversed([*marker.finditer(_stem(decode_name(name)))]), None)


def _split(names: Sequence[str], marker: Marker) -> tuple[list[str], list[str]]:
    sides: dict[str | None, list[str]] = {"left": [], "right": []}
    for name in names:
        if match := _find(marker, name):
            sides[match.lastgroup].append(name)
    return sides["left"], sides["right"]


def _keys(names: Sequence[str], marker: Marker | None) -> Iterator[str]:
    """What remains of each name without its side."""
    for name in map(decode_name, names):
        match = marker and _find(marker, name)
        yield natural_key(f"{name[: match.start()]}*{name[match.end() :]}" if match else name)


def _share_a_key(left: Sequence[str], right: Sequence[str], marker: Marker | None) -> bool:
    return not set(_keys(left, marker)).isdisjoint(_keys(right, marker))


def _in_order(names: Sequence[str], keys: list[str]) -> list[str]:
    """Names with one key keep their order."""
    return [names[index] for index in sorted(range(len(names)), key=keys.__getitem__)]
