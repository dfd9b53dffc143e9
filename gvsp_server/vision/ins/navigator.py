"""Odometry and INS joined: samples and pairs go in, estimates come out."""

import math
from dataclasses import dataclass

from gvsp_server.vision.images import Image8
from gvsp_server.vision.imu import ImuCalibration, ImuSample
from gvsp_server.vision.ins.estimate import Estimate
from gvsp_server.vision.ins.ins import Ins
from gvsp_server.vision.ins.ins import InsStatus as InsStatus
from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.odometry.odometry import Odometry
from gvsp_server.vision.odometry.step import Step
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera


@dataclass(frozen=True)
class Fix:
    """What has become known with one pair."""

    step: Step

    estimates: tuple[Estimate, ...]
    """At the times of pairs. None while initialising, then those of all pairs so far, then one for each."""

    keyframes: tuple[tuple[Keyframe, Pose], ...]
    """Those among the same pairs, each with its `world_from_camera`."""


class Navigator:
    """For one thread."""

    def __init__(self, camera: RectifiedCamera, imu: ImuCalibration) -> None:
        self.odometry = Odometry(camera)
        self.estimate: Estimate | None = None
        """The newest."""
        self.ins = Ins(imu)
        self._imu = imu
        self._unplaced: dict[int, Keyframe] = {}
        self._timestamp_ns: float = -math.inf

    @property
    def status(self) -> InsStatus:
        return self.ins.status

    @property
    def failure(self) -> str:
        """Why the status is FATAL."""
        return self.ins.failure

    @property
    def unplaced_keyframes(self) -> int:
        """How many wait for the INS to finish initialising."""
        return len(self._unplaced)

    def start_over(self) -> None:
        """With a new INS, in a new world. Odometry goes on."""
        self.ins, self.estimate = Ins(self._imu), None

    def add_sample(self, sample: ImuSample) -> None:
        """Samples wait for their pair, for ten seconds at most."""
        self.ins.add_sample(sample)

    def add_pair(self, timestamp_ns: int, left: Image8, right: Image8) -> Fix:
        """Takes rectified images, after the samples up to their time. Raises `ValueError` unless they are newer."""
        if not timestamp_ns > self._timestamp_ns:
            raise ValueError(f"the pair of {timestamp_ns} ns is not newer than that of {self._timestamp_ns} ns")
        self._timestamp_ns = timestamp_ns
        if self.ins.needs_keyframe:
            self.odometry.forget_keyframes()
        step = self.odometry.track(timestamp_ns, left, right, self.ins.advance(timestamp_ns))
        estimates = self.ins.fuse(step)
        if estimates:
            self.estimate = estimates[-1]
        return Fix(step, estimates, self._place_keyframes(step, estimates))

    def _place_keyframes(self, step: Step, estimates: tuple[Estimate, ...]) -> tuple[tuple[Keyframe, Pose], ...]:
        if self.ins.needs_keyframe or self.status is InsStatus.FATAL:
            self._unplaced.clear()
        elif step.keyframe:
            self._unplaced[step.timestamp_ns] = step.keyframe
        return tuple(
            (keyframe, estimate.state.world_from_imu @ self._imu.imu_from_camera)
            for estimate in estimates
            if (keyframe := self._unplaced.pop(estimate.state.timestamp_ns, None))
        )
