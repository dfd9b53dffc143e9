"""Notices images that show only what moves with the rig, such as a projector's dots on a blank wall."""

import math
from collections.abc import Sequence

import numpy as np

from gvsp_server.vision.imu import ImuSample
from gvsp_server.vision.ins.state import InertialState
from gvsp_server.vision.odometry.step import Step

STILL = 0.05
"""Images that move less stand still, in m/s and in rad/s."""

PUSH_M_S2 = 0.15
SHOCK_M_S2, SHOCK_NS = 3.0, 10**9
"""For so long after such an acceleration, the IMU may be the one that is wrong."""

SUSPICIOUS_PAIRS = 3


class Deception:
    """A pair is suspicious if it surprises the filter by standing still while the IMU feels a gentle push."""

    def __init__(self) -> None:
        self._last: Step | None = None
        self._shock_ns = -math.inf
        self._suspicious = 0

    @property
    def is_proven(self) -> bool:
        """It stays so: that the two agree at the next rest does not undo the way that was missed."""
        return self._suspicious >= SUSPICIOUS_PAIRS

    def see(self, step: Step, predicted: InertialState, readings: Sequence[ImuSample], is_surprise: bool) -> None:
        at_rest_m_s2 = predicted.reading.acceleration_m_s2 - predicted.acceleration_m_s2
        pushes_m_s2 = np.array([reading.acceleration_m_s2 for reading in readings]) - at_rest_m_s2
        if np.abs(pushes_m_s2).max() > SHOCK_M_S2:
            self._shock_ns = step.timestamp_ns
        last, self._last = self._last, step
        is_calm = step.timestamp_ns - self._shock_ns > SHOCK_NS
        if is_surprise and is_calm and last and _is_still(last, step) and math.hypot(*pushes_m_s2.mean(0)) > PUSH_M_S2:
            self._suspicious += 1
        elif not self.is_proven:
            self._suspicious = 0


def _is_still(before: Step, after: Step) -> bool:
    move = before.odometry_from_camera.inverse() @ after.odometry_from_camera
    span_s = (after.timestamp_ns - before.timestamp_ns) / 1e9
    return math.hypot(*move.translation_m, *move.rotation_vector) < STILL * span_s
