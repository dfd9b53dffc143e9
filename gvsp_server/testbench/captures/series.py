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
    """Valid only until the file is read on."""
    interface: int | None = None

    def singly(self, start: int, stop: int) -> Iterator[Frame]:
        for time_s, frame in zip(self.times_s[start:stop], self.frames[start:stop], strict=True):
            yield time_s, self.link_type, self.interface, frame.tobytes()


def like_records(data: memoryview, start: int, size: int, *fields: slice) -> Rows | None:
    """The record at `start` and those after it that agree with it in these fields, if they are worth it."""
    if size < MIN_RECORD_BYTES:
        return None
    # Samples at doubling distances bound the series, so that the cost follows its length and not that of the data.
    sign, count = data[start:][fields[0]], MIN_RECORDS
    while data[start + (count - 1) * size :][fields[0]] == sign:
        count *= 2
    if count == MIN_RECORDS:
        return None
    rows = np.ndarray((min(count, (len(data) - start) // size), size), np.uint8, data, start)
    for field in fields:
        for offset in range(field.start, field.stop, 4):
            column = rows[:, offset : offset + 4].view(np.uint32)[:, 0]
            rows = rows[: (column != column[0]).argmax() or len(rows)]
    return rows


def words(rows: Rows, start: int, order: str) -> NDArray[np.uint64]:
    """A column of 32-bit numbers."""
    return rows[:, start : start + 4].view(f"{order}u4")[:, 0].astype(np.uint64)
