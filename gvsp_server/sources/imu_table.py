"""An IMU's recorded samples. They wait in a temporary file, so a long recording takes no more memory than a short."""

import logging
import math
import struct
from bisect import bisect_right
from itertools import islice, pairwise
from pathlib import Path
from statistics import median

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.tables import Columns, parse_rows
from gvsp_server.sources.text import read_lines
from gvsp_server.spool import Spool
from gvsp_server.vision.imu import GRAVITY_M_S2, ImuSample

_COLUMNS = Columns(("wx", "wy", "wz", "ax", "ay", "az"))
_ROW = struct.Struct("=q6d")
_SAMPLED_ROWS = _ROWS_AT_ONCE = 1000
_SLOWEST_HZ = 2
_FASTEST_TURN_RAD_S, _HARDEST_SHOCK_M_S2 = 40.0, 200.0
"""Beyond the ranges of the usual IMUs, 2000 degrees a second and 16 g."""

log = logging.getLogger(__name__)


class ImuTable:
    """Any thread may ask for samples."""

    def __init__(self, path: Path) -> None:
        """Raises `UserError` for a table that is not an IMU's."""
        try:
            self._spool = _spooled(path)
        except OSError as error:
            raise UserError(f"{path}: cannot be kept in TMPDIR ({error.strerror}); make room there") from None
        self._count = self._spool.size // _ROW.size
        self.first_ns, self.last_ns = self._timestamp_ns(0), self._timestamp_ns(self._count - 1)
        rows = range(0, self._count - 1, math.ceil(self._count / _SAMPLED_ROWS))
        runs = [self._samples(row, row + 2) for row in rows]
        self.rate_hz = 1e9 / median(b.timestamp_ns - a.timestamp_ns for run in runs for a, b in pairwise(run))
        if self.rate_hz < _SLOWEST_HZ:
            raise UserError(f"{path}: has {self.rate_hz:.2g} samples a second; give times in seconds or nanoseconds")
        force_m_s2 = median(math.hypot(*run[0].acceleration_m_s2) for run in runs)
        if not 0.5 < force_m_s2 / GRAVITY_M_S2 < 2:
            raise UserError(
                f"{path}: the accelerations are about {force_m_s2:.3g}, not {GRAVITY_M_S2}; "
                "give turn rates in rad/s first, then accelerations in m/s² with gravity"
            )

    def samples(self, after_ns: int, until_ns: int) -> list[ImuSample]:
        """Those with `after_ns < timestamp_ns <= until_ns`."""
        rows = range(self._count)
        return self._samples(*(bisect_right(rows, time_ns, key=self._timestamp_ns) for time_ns in (after_ns, until_ns)))

    def _timestamp_ns(self, row: int) -> int:
        return int(_ROW.unpack(self._read(row, row + 1))[0])

    def _samples(self, first: int, end: int) -> list[ImuSample]:
        rows = _ROW.iter_unpack(self._read(first, end))
        return [ImuSample(row[0], np.array(row[1:4]), np.array(row[4:])) for row in rows]

    def _read(self, first: int, end: int) -> bytes:
        return self._spool.read(range(first * _ROW.size, end * _ROW.size))


def _spooled(path: Path) -> Spool:
    spool, wild = Spool(), 0
    rows = parse_rows(read_lines(path), _COLUMNS, path)
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        spool.append(b"".join(_ROW.pack(timestamp_ns, *values) for timestamp_ns, values in batch))
        wild += sum(_is_wild(values) for _, values in batch)
    if wild:
        causes = "the rates may be in degrees, or a spreadsheet may have dropped decimal marks"
        log.warning("%s: %d samples are beyond the range of an IMU; %s", path, wild, causes)
    return spool


def _is_wild(values: list[float]) -> bool:
    return math.hypot(*values[:3]) > _FASTEST_TURN_RAD_S or math.hypot(*values[3:]) > _HARDEST_SHOCK_M_S2
