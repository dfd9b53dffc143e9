"""When a camera of a recording took its images: as its list says, or else their names."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gvsp_server.errors import UserError
from gvsp_server.sources import timestamps
from gvsp_server.sources.decoding import IMAGE_SUFFIXES
from gvsp_server.sources.folders import within
from gvsp_server.sources.layouts import Camera
from gvsp_server.sources.names import bare_name
from gvsp_server.sources.text import plain, read_lines

_STAMP = r"(?:[0-9]{1,16},[0-9]+|[0-9]+(?:\.[0-9]+)?)(?:[eE][-+]?[0-9]+)?"
"""Nanoseconds have no decimals, so a comma after more digits parts the cells."""
_LISTED_IMAGE = re.compile(rf"""\W*(?P<stamp>{_STAMP})["']?\s*[,;|\s]\s*["']?(?P<name>[^,;|"\t]*[^,;|"'\s])""")
_SUFFIX = re.compile(r"\.[a-z][^.]*$")
_SPREADSHEET_DIGITS = 15


def image_times_ns(camera: Camera) -> NDArray[np.int64]:
    """One for each name. Raises `UserError` unless all have one, and all differ."""
    listing = within(camera.folder.parent, "data.csv")
    listed = dict(_listed(listing)) if listing.exists() else {}

    def time_of(name: str) -> Decimal:
        stem = name.rpartition(".")[0]
        if (time := _better(listed.get(bare_name(name, IMAGE_SUFFIXES), ""), stem)) is None or time < 0:
            remedy = "name the file after it, or list it in data.csv as: timestamp,filename"
            raise UserError(f"{camera.folder / name}: has no timestamp; {remedy}")
        return time

    unit_ns = timestamps.unit_ns(sorted(map(time_of, camera.names[: timestamps.SAMPLED])))
    try:
        times_ns = np.fromiter((round(time_of(name) * unit_ns) for name in camera.names), np.int64)
    except OverflowError:
        raise UserError(f"{camera.folder}: has timestamps of different units; give all in nanoseconds") from None
    _check_distinct(times_ns, camera, listing if listed else camera.folder)
    return times_ns


def _listed(path: Path) -> Iterator[tuple[str, str]]:
    """Without the suffix, since people convert the images and leave the list."""
    for line in read_lines(path):
        if match := _LISTED_IMAGE.match(plain(line)):
            yield _SUFFIX.sub("", bare_name(match["name"], ())), match["stamp"]


def _better(listed: str, stem: str) -> Decimal | None:
    """The listed time, unless the name has the digits that a spreadsheet has cut from it."""
    in_list, in_name = timestamps.parse_timestamp(listed), timestamps.parse_timestamp(stem)
    if in_list is None or in_name is None or in_list == in_name:
        return in_name if in_list is None else in_list
    short = in_list.normalize().as_tuple()
    last_digit = min(Decimal(10) ** int(short.exponent), in_list / 10**5)
    is_rounded = in_list > 1e9 and len(short.digits) <= _SPREADSHEET_DIGITS and abs(in_list - in_name) < last_digit
    return in_name if is_rounded else in_list


def _check_distinct(times_ns: NDArray[np.int64], camera: Camera, origin: Path) -> None:
    order = np.argsort(times_ns, kind="stable")
    if (same := np.flatnonzero(np.diff(times_ns[order]) == 0)).size:
        first, second = (camera.names[index] for index in order[same[0] :][:2])
        raise UserError(
            f"{origin}: {first} and {second} have the same timestamp; remove one, or {timestamps.ROUNDING_ADVICE}"
        )
