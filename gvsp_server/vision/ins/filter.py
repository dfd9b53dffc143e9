"""The error-state Kalman filter.

Odometry measures the camera against keyframes, so the filter keeps the camera's pose at each keyframe among its
unknowns. It keeps its first state too, which later measurements go on improving.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from gvsp_server.vision.imu import ImuNoise, ImuSample
from gvsp_server.vision.ins.errors import POSE, SHIFT, SIZE, VELOCITY, corrected, corrected_pose, growth
from gvsp_server.vision.ins.estimate import Estimate
from gvsp_server.vision.ins.state import InertialState
from gvsp_server.vision.odometry.step import Motion
from gvsp_server.vision.pose import Floats, Pose

NOW, FIRST = slice(0, SIZE), slice(SIZE, 2 * SIZE)
"""Of the covariance. Six rows for each keyframe follow."""

STRIDE_NS = 60_000_000
"""The covariance grows in steps of about this length."""

ODOMETRY_DOUBT = 4.0
"""A factor on odometry's standard deviations: a keyframe's own errors are the same in each measurement against it."""

SURPRISE = 20.0
"""The squared Mahalanobis distance beyond which a motion counts less. Six dimensions exceed it once in 360 times."""

DISBELIEF = 400.0
"""The one beyond which it does not count."""

JOLT_M, JOLT_M_S = 0.3, 1.0
"""What the state may be off by if odometry keeps contradicting it, as after a shock beyond the IMU's range."""


class Filter:
    def __init__(self, first: InertialState, deviations: Floats, imu_from_camera: Pose) -> None:
        """`deviations` are those of the first state's 15 errors."""
        self.state = self.first = first
        self.imu_from_camera = imu_from_camera
        self._covariance = np.tile(np.diag(deviations**2), (2, 2))
        self._keyframes: dict[int, Pose] = {}
        """Each one's `world_from_camera`, by its time."""

    @property
    def world_from_camera(self) -> Pose:
        return self.state.world_from_imu @ self.imu_from_camera

    def estimate(self, is_measured: bool) -> Estimate:
        return Estimate(self.state, self._covariance[NOW, NOW].copy(), is_measured)

    def advance(self, readings: Sequence[ImuSample], noise: ImuNoise) -> None:
        anchor = self.state
        for reading in readings:
            self.state = self.state.advanced(reading)
            if reading is readings[-1] or reading.timestamp_ns - anchor.timestamp_ns >= STRIDE_NS:
                transition, added = growth(anchor, self.state, noise)
                self._covariance[NOW] = transition @ self._covariance[NOW]
                self._covariance[:, NOW] = self._covariance[:, NOW] @ transition.T
                self._covariance[NOW, NOW] += added
                anchor = self.state

    def measure(self, motions: Iterable[Motion]) -> list[float]:
        """Takes in motions of the present time, and gives the surprise of each."""
        error, surprises = np.zeros(len(self._covariance)), []
        camera_from_world = self.world_from_camera.inverse()
        for motion in motions:
            if motion.keyframe_ns not in self._keyframes:
                continue
            jacobian, residual = self._linearise(motion, camera_from_world)
            residual -= jacobian @ error
            shared = self._covariance @ jacobian.T
            spread = jacobian @ shared + np.linalg.inv(motion.information) * ODOMETRY_DOUBT**2
            surprise = float(residual @ np.linalg.solve(spread, residual))
            surprises.append(surprise)
            if surprise < DISBELIEF:
                gain = np.linalg.solve(spread * max(1.0, surprise / SURPRISE), shared.T).T
                error += gain @ residual
                self._covariance -= gain @ shared.T
        self._correct(error)
        return surprises

    def allow_for_jolt(self) -> None:
        self._covariance[SHIFT, SHIFT] += np.eye(3) * JOLT_M**2
        self._covariance[VELOCITY, VELOCITY] += np.eye(3) * JOLT_M_S**2

    def keep_keyframes(self, times_ns: Sequence[int]) -> None:
        """Drops all others. The present time adds the present pose."""
        poses = {**self._keyframes, self.state.timestamp_ns: self.world_from_camera}
        kept = {timestamp_ns: poses[timestamp_ns] for timestamp_ns in times_ns if timestamp_ns in poses}
        blocks = (self._rows(timestamp_ns) if timestamp_ns in self._keyframes else POSE for timestamp_ns in kept)
        rows = np.r_[NOW, FIRST, *blocks]
        self._keyframes, self._covariance = kept, self._covariance[np.ix_(rows, rows)]

    def _rows(self, keyframe_ns: int) -> slice:
        start = FIRST.stop + 6 * list(self._keyframes).index(keyframe_ns)
        return slice(start, start + 6)

    def _linearise(self, motion: Motion, camera_from_world: Pose) -> tuple[Floats, Floats]:
        expected = camera_from_world @ self._keyframes[motion.keyframe_ns]
        difference, adjoint = motion.camera_from_keyframe @ expected.inverse(), camera_from_world.adjoint
        jacobian = np.zeros((6, len(self._covariance)))
        jacobian[:, self._rows(motion.keyframe_ns)], jacobian[:, POSE] = adjoint, -adjoint
        return jacobian, np.concatenate([difference.rotation_vector, difference.translation_m])

    def _correct(self, error: Floats) -> None:
        self.state, self.first = corrected(self.state, error[NOW]), corrected(self.first, error[FIRST])
        self._keyframes = {
            timestamp_ns: corrected_pose(pose, error[self._rows(timestamp_ns)])
            for timestamp_ns, pose in self._keyframes.items()
        }
        self._covariance = (self._covariance + self._covariance.T) / 2
