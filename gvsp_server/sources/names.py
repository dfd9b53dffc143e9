"""What file names say: their order, their side, and which belong together."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import partial
from operator import eq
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
        all(_split([first, second], marker)) and _key(first, marker) == _key(second, marker) for marker in _MARKERS
    )


def pair_up(
    left_folder: Path, left: Sequence[str], right_folder: Path, right: Sequence[str]
) -> tuple[Sequence[str], Sequence[str]]:
    """Both sides in playing order. They pair by what their names share, or by order if they share nothing."""
    for marker in (None, *_MARKERS):
        if _share_a_key(left, right, marker):
            key = partial(_key, marker=marker)
            left, right = sorted(left, key=key), sorted(right, key=key)
            is_whole = len(left) == len(right) and all(map(eq, map(key, left), map(key, right)))
            lone = None if is_whole else _first_lone(left, right, key)
            break
    else:
        shorter = min(len(left), len(right))
        lone = None if len(left) == len(right) else (len(left) > shorter, max(left, right, key=len)[shorter])
    if lone:
        is_left, name = lone
        raise UserError(
            f"{(left_folder if is_left else right_folder) / name}: has no partner among the {len(left)} left and "
            f"{len(right)} right images; add the missing one or remove this one"
        )
    return left, right


def _first_lone(left: Sequence[str], right: Sequence[str], key: Callable[[str], str]) -> tuple[bool, str]:
    """Whether it is a left image, and its name."""
    left_keys, right_keys = Counter(map(key, left)), Counter(map(key, right))
    is_left = bool(left_keys - right_keys)
    wanted = min(left_keys - right_keys or right_keys - left_keys)
    return is_left, next(name for name in (left if is_left else right) if key(name) == wanted)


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


def _key(name: str, marker: Marker | None) -> str:
    """What remains of the name without its side."""
    name = decode_name(name)
    match = marker and _find(marker, name)
    return natural_key(f"{name[: match.start()]}*{name[match.end() :]}" if match else name)


def _share_a_key(left: Sequence[str], right: Sequence[str], marker: Marker | None) -> bool:
    return not {_key(name, marker) for name in left}.isdisjoint(_key(name, marker) for name in right)
