"""Which image each pose belongs to."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.sources.decoding import IMAGE_SUFFIXES
from gvsp_server.sources.layouts import Camera
from gvsp_server.sources.names import bare_name, folded
from gvsp_server.sources.robot_poses.rows import Row

log = logging.getLogger(__name__)


def images_of(rows: Sequence[Row], camera: Camera, origin: Path) -> list[int]:
    """For each row the index of its image: by name, else by the last number in the image's name, else by order."""
    by_name = {bare_name(name, IMAGE_SUFFIXES): index for index, name in enumerate(camera.names)}
    by_name |= {folded(name): index for index, name in enumerate(camera.names)}
    by_number = {_last_number(name): index for index, name in enumerate(camera.names)}
    # Without the suffix as well, since people convert the images and leave the list.
    named = [by_name.get(bare_name(row.name, ()), by_name.get(bare_name(row.name, IMAGE_SUFFIXES))) for row in rows]
    if len(found := [index for index in named if index is not None]) == len(rows):
        return _once_each(rows, found, camera)
    if found and any(map(_names_an_image, rows)):
        stray = rows[named.index(None)]
        raise UserError(f"{stray.place}: {camera.folder} has no image {stray.name[:60]!r}; correct or remove the line")
    numbers = [_number_of(row) for row in rows]
    if None not in numbers and len(by_number) == len(camera.names) and all(number in by_number for number in numbers):
        return _once_each(rows, [by_number[number] for number in numbers], camera)
    if row := next(filter(_names_an_image, rows), None):
        log.warning("%s: no image has the name %r, so poses and images pair in order", row.place, row.name[:60])
    if len(rows) == len(camera.names):
        return list(range(len(rows)))
    if len(fitting := [series for series in _series(camera.names) if len(series) == len(rows)]) == 1:
        return fitting[0]
    raise UserError(
        f"{origin}: has {len(rows)} poses, but {camera.folder} has {len(camera.names)} images; "
        "give one pose for each image, or begin each line with its image's name"
    )


def _series(names: Sequence[str]) -> list[list[int]]:
    """The indices of names that differ only in their numbers. Depth images are none."""
    series: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        series.setdefault(re.sub("[0-9]+", "0", name.casefold()), []).append(index)
    return [indices for pattern, indices in series.items() if "depth" not in pattern]


def _names_an_image(row: Row) -> bool:
    return Path(row.name.lower()).suffix in IMAGE_SUFFIXES


def _number_of(row: Row) -> float | None:
    """Its index, or the number of the image that it names in a spelling that no file has."""
    return _last_number(row.name) if _names_an_image(row) else row.index


def _last_number(name: str) -> float | None:
    numbers = re.findall("[0-9]+", Path(name).stem)
    return float(numbers[-1]) if numbers else None


def _once_each(rows: Sequence[Row], indices: list[int], camera: Camera) -> list[int]:
    for position, index in enumerate(indices):
        if index in indices[:position]:
            raise UserError(f"{rows[position].place}: is a second pose for {camera.names[index]}; remove one")
    return indices
