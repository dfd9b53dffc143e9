"""An IMU's recorded samples. They wait in a temporary file, so a long recording takes no more memory than a short."""

import logging
from bisect import bisect_right
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gvsp_server.errors import UserError
from gvsp_server.sources.tables import Columns, parse_rows
from gvsp_server.sources.text import read_lines
from gvsp_server.spool import Spool
from gvsp_server.vision.imu import GRAVITY_M_S2, ImuSample

_COLUMNS = Columns(("wx", "wy", "wz", "ax", "ay", "az"))
_ROW = np.dtype([("timestamp_ns", np.int64), ("values", np.float64, (2, 3))])
_PAGE_ROWS = 1000
_SLOWEST_HZ = 2
_FASTEST_TURN_RAD_S, _HARDEST_SHOCK_M_S2 = 40.0, 200.0
"""Beyond the ranges of the usual IMUs, 2000 degrees a second and 16 g."""

log = logging.getLogger(__name__)


class ImuTable:
    """Any thread may ask for samples."""

    def __init__(self, path: Path) -> None:
        """Raises `UserError` for a table that is not an IMU's."""
        self._starts_ns: list[int] = []
        self._spans: list[range] = []
        try:
            self._spool = Spool()
            steps_ns, forces_m_s2 = self._fill(path)
        except OSError as error:
            raise UserError(f"{path}: cannot be kept in TMPDIR ({error.strerror}); make room there") from None
        self._newest_page = -1, np.empty(0, _ROW)
        self.first_ns, self.last_ns = self._starts_ns[0], int(self._page(len(self._spans) - 1)["timestamp_ns"][-1])
        self.rate_hz = 1e9 / float(np.median(steps_ns))
        if self.rate_hz < _SLOWEST_HZ:
            raise UserError(f"{path}: has {self.rate_hz:.2g} samples a second; give times in seconds or nanoseconds")
        if not 0.5 < (force_m_s2 := np.median(forces_m_s2)) / GRAVITY_M_S2 < 2:
            raise UserError(
                f"{path}: the accelerations are about {force_m_s2:.3g}, not {GRAVITY_M_S2}; "
                "give turn rates in rad/s first, then accelerations in m/s² with gravity"
            )

    def samples(self, after_ns: int, until_ns: int) -> list[ImuSample]:
        """Those with `after_ns < timestamp_ns <= until_ns`."""
        samples = []
        for index in range(
            max(bisect_right(self._starts_ns, after_ns) - 1, 0), bisect_right(self._starts_ns, until_ns)
        ):
            page = self._page(index)
            stamps_ns, values = page["timestamp_ns"], page["values"]
            rows = range(*np.searchsorted(stamps_ns, (after_ns, until_ns), side="right"))
            samples += [ImuSample(int(stamps_ns[row]), *values[row]) for row in rows]
        return samples

    def _fill(self, path: Path) -> tuple[list[float], list[float]]:
        """Returns each page's usual step in time, and its usual acceleration."""
        rows = parse_rows(read_lines(path), _COLUMNS, path)
        steps_ns, forces_m_s2, wild = list[float](), list[float](), 0
        while batch := [(stamp_ns, (values[:3], values[3:])) for stamp_ns, values in islice(rows, _PAGE_ROWS)]:
            page = np.array(batch, _ROW)
            self._starts_ns.append(batch[0][0])
            self._spans.append(self._spool.append(page.tobytes()))
            sizes = np.linalg.norm(page["values"], axis=2)
            wild += int((sizes > (_FASTEST_TURN_RAD_S, _HARDEST_SHOCK_M_S2)).any(axis=1).sum())
            if len(page) == _PAGE_ROWS or not steps_ns:
                steps_ns.append(float(np.median(np.diff(page["timestamp_ns"]))))
                forces_m_s2.append(float(np.median(sizes[:, 1])))
        if wild:
            causes = "the rates may be in degrees, or a spreadsheet may have dropped decimal marks"
            log.warning("%s: %d samples are beyond the range of an IMU; %s", path, wild, causes)
        return steps_ns, forces_m_s2

    def _page(self, index: int) -> NDArray[np.void]:
        """The last one is kept: a read lets other threads in, which would delay every sample."""
        kept, page = self._newest_page
        if kept != index:
            page = np.frombuffer(self._spool.read(self._spans[index]), _ROW)
            self._newest_page = index, page
        return page
