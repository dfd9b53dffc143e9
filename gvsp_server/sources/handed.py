"""Pairs that a Python program hands over."""

from collections.abc import Callable

from gvsp_server.sources.exposure import expose
from gvsp_server.sources.source import Exposure, RawPair, Source
from gvsp_server.vision.calibration import StereoCalibration


class HandedSource(Source):
    description = "pairs from Python"

    def __init__(self, next_pair: Callable[[], RawPair], calibration: StereoCalibration) -> None:
        """The pairs have the calibration's size, and are RGB for a colour head."""
        self._next_pair, self.calibration = next_pair, calibration

    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        pair = self._next_pair()
        return expose(pair if with_right else RawPair(pair.left, None), exposure)
