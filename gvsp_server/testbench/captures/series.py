"""Successive records of one size, as the rows of an array. Most of a stream's capture is such, and is read in bulk."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gvsp_server.testbench.captures.reading import Frame

MIN_RECORDS = 12
MIN_RECORD_BYTES = 256
"""Fewer records are quicker one by one, and smaller ones are hardly a stream's data."""

Rows = NDArray[np.uint8]


class Series(NamedTuple):
    times_s: list[float]
    link_type: int
    frames: Rows

    def singly(self, start: int, stop: int) -> Iterator[Frame]:
        for time_s, frame in zip(self.times_s[start:stop], self.frames[start:stop], strict=True):
            yield time_s, self.link_type, None, frame.tobytes()


def like_records(buffer: bytes, start: int, size: int, *fields: slice) -> Rows | None:
    """The record at `start` and those after it that agree with it in these fields, if they are worth it."""
    last, sign = start + (MIN_RECORDS - 1) * size, fields[0]
    if size < MIN_RECORD_BYTES or not buffer.startswith(
        buffer[start + sign.start : start + sign.stop], last + sign.start
    ):
        return None
    count = (len(buffer) - start) // size
    rows = np.frombuffer(buffer, np.uint8, count * size, start).reshape(count, size)
    for field in fields:
        differing = np.flatnonzero(rows[:, field] != rows[0, field])
        rows = rows[: differing[0] // (field.stop - field.start)] if len(differing) else rows
    return rows


def words(rows: Rows, start: int, order: str) -> NDArray[np.uint64]:
    """A column of 32-bit numbers."""
    return rows[:, start : start + 4].copy().view(f"{order}u4")[:, 0].astype(np.uint64)
