"""Watches the rows of pairs that the camera takes anyway, and turns the right image back into line (manual, 6.7.1)."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from gvsp_server.sensor.stage import Stage
from gvsp_server.sensor.stereo_calibration.adjustments import MAX_TWIST_RAD
from gvsp_server.sensor.stereo_calibration.rectification import Rectification, Rectified
from gvsp_server.vision.recalibration.rows import Twist, least_offset_px, measure_rows
from gvsp_server.vision.rectification import Rectifier

log = logging.getLogger(__name__)

CONFIRMATIONS = 3
"""So many pairs in a row must show the same misalignment."""
_SUSPICIOUS_PERIOD_S = 0.25


class SelfCalibration:
    """`period_s` gives the time between two looks, which is infinite while there are to be none."""

    def __init__(self, rectification: Rectification, period_s: Callable[[], float]) -> None:
        self._rectification, self._period_s = rectification, period_s
        self._newest: deque[Rectified] = deque(maxlen=1)
        self._looked_s = time.monotonic()
        self._suspected: list[Twist] = []
        self._suspected_of: Rectifier | None = None
        self._has_warned = False
        self.stage = Stage("self-calibration", has_work=lambda: bool(self._newest), step=self._step, niceness=15)
        rectification.on_pair.append(self._offer)

    def examine(self, pair: Rectified) -> None:
        """Corrects the rig, if this pair confirms those before it."""
        assert pair.right is not None
        camera = pair.rectifier.camera
        twist, least_px = measure_rows(pair.left, pair.right, camera), least_offset_px(camera)
        if twist is None or twist.offset_px(camera) < least_px:
            self._suspected = []
            return
        before = self._suspected if pair.rectifier is self._suspected_of else []
        agreeing = [other for other in before if (other - twist).offset_px(camera) < least_px]
        self._suspected, self._suspected_of = [*agreeing, twist], pair.rectifier
        if len(self._suspected) >= CONFIRMATIONS:
            self._correct(Twist.mean(self._suspected), pair.rectifier)
            self._suspected = []

    def _offer(self, pair: Rectified) -> None:
        # Pairs that come rectified are the user's own work, and pass unchanged.
        if pair.right is None or pair.rectifier.is_idle or (period_s := self._period_s()) == math.inf:
            return
        if time.monotonic() - self._looked_s >= (min(period_s, _SUSPICIOUS_PERIOD_S) if self._suspected else period_s):
            self._looked_s = math.inf
            self._newest.append(pair)
            self.stage.wake()

    def _step(self) -> None:
        try:
            self.examine(self._newest.pop())
        finally:
            self._looked_s = time.monotonic()

    def _correct(self, twist: Twist, measured_with: Rectifier) -> None:
        rectification = self._rectification
        with rectification.changing:
            if measured_with is not rectification.rectifier or self._period_s() == math.inf:
                return
            old = rectification.adjustments
            new = replace(old, twist=old.twist + twist, counter=old.counter + 1)
            if new.twist.angle_rad > MAX_TWIST_RAD:
                if not self._has_warned:
                    log.warning("the cameras are too far out of line for self-calibration: calibrate them manually")
                self._has_warned = True
                return
            try:
                rectification.save(new)
            except OSError as error:
                log.error("the self-calibration will not outlast a reboot: %s", error.strerror)
            rectification.apply(new)
