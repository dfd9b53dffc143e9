"""Runs odometry, INS and SLAM through a recording."""

import logging
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.euroc import EurocRecording
from gvsp_server.vision.images import Image8
from gvsp_server.vision.ins.hindsight import Hindsight, Placed
from gvsp_server.vision.ins.ins import SETTLING_S
from gvsp_server.vision.ins.navigator import Fix, InsStatus, Navigator
from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.odometry.settings import OdometrySettings
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.slam.slam import Slam
from gvsp_server.vision.trajectory import Trajectory

SETTLING_KEYFRAMES, LONGEST_SETTLING_S = 20, 60.0
"""Only motion tells gravity from a bias. Nobody waits for a recording's first poses, so the INS waits for that."""

LOOK_AHEAD_NS = 20_000_000
"""A pair is given the samples up to this long after it, so that the reading at its time is interpolated."""

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Loss:
    time_s: float
    """Since the first image."""

    cause: str


@dataclass
class Tally:
    keyframes: int = 0
    unmeasured_pairs: int = 0
    unreadable_pairs: int = 0

    losses: list[Loss] = field(default_factory=list)
    """After each, the INS started over."""

    breaks_s: list[float] = field(default_factory=list)
    """The times of the poses to which the way from the one before is unknown."""

    loop_closures: int | None = None
    """None without SLAM."""


def navigate(
    recording: EurocRecording, settings: OdometrySettings, *, with_slam: bool, on_pair: Callable[[], None]
) -> tuple[Trajectory, Tally]:
    """The poses are the body's."""
    run = _Run(recording, settings)
    imu_from_camera, imu_from_body = recording.imu_calibration.imu_from_camera, recording.body_from_imu.inverse()
    if with_slam:
        path, imu_from_tracked = _with_loops_closed(run, imu_from_camera, on_pair), imu_from_camera
    else:
        path = Trajectory.of((placed.timestamp_ns, placed.world_from_imu) for placed, _ in run.poses(on_pair))
        imu_from_tracked = Pose()
    if not len(path):
        raise UserError(
            f"{recording.files.folder}: the INS could not start; it needs textured pairs and IMU samples that agree"
        )
    tracked_from_body = imu_from_tracked.inverse() @ imu_from_body
    return Trajectory.of((timestamp_ns, pose @ tracked_from_body) for timestamp_ns, pose in path), run.tally


def _with_loops_closed(run: "_Run", imu_from_camera: Pose, on_pair: Callable[[], None]) -> Trajectory:
    """The camera's poses."""
    slam, closures = Slam(), 0
    for placed, keyframe in run.poses(on_pair):
        if placed.is_adrift:
            slam.resume()
        pose = placed.world_from_imu @ imu_from_camera
        closures += bool(slam.add_pose(placed.timestamp_ns, pose, keyframe, is_coasting=placed.is_coasting))
    run.tally.loop_closures = closures
    return slam.trajectory()


class _Run:
    def __init__(self, recording: EurocRecording, settings: OdometrySettings) -> None:
        self.tally = Tally()
        self._recording, self._times_ns = recording, array("q", recording.image_times_ns.tobytes())
        self._rectifier = Rectifier(recording.calibration)
        try:
            self._navigator = Navigator(self._rectifier.camera, recording.imu_calibration)
        except ValueError as error:
            raise UserError(f"{recording.files.folder}: {error}") from error
        self._navigator.odometry.settings = settings
        self._fed_ns = self._times_ns[0] - LOOK_AHEAD_NS

    def poses(self, on_pair: Callable[[], None]) -> Iterator[tuple[Placed, Keyframe | None]]:
        hindsight = Hindsight(self._recording.imu_calibration.imu_from_camera, self._recording.imu_samples)
        keyframes: dict[int, Keyframe] = {}
        for timestamp_ns in self._times_ns:
            fix = self._fix(timestamp_ns)
            keyframes |= {keyframe.timestamp_ns: keyframe for keyframe, _ in fix.keyframes}
            for placed in hindsight.add(fix):
                if placed.is_adrift:
                    self.tally.breaks_s.append(self._since_start_s(placed.timestamp_ns))
                yield placed, keyframes.pop(placed.timestamp_ns, None)
            if self._navigator.status is InsStatus.FATAL:
                self.tally.losses.append(Loss(self._since_start_s(timestamp_ns), self._navigator.failure))
                self._navigator.start_over()
                hindsight.start_over()
                keyframes.clear()
            on_pair()
        yield from ((placed, None) for placed in hindsight.finish())

    def _fix(self, timestamp_ns: int) -> Fix:
        navigator = self._navigator
        for sample in self._recording.imu_samples(self._fed_ns, timestamp_ns + LOOK_AHEAD_NS):
            navigator.add_sample(sample)
        self._fed_ns = timestamp_ns + LOOK_AHEAD_NS
        navigator.ins.settling_s = 0.0 if timestamp_ns == self._times_ns[-1] else self._patience_s()
        fix = navigator.add_pair(timestamp_ns, *self._pair(timestamp_ns))
        self.tally.keyframes += len(fix.keyframes)
        self.tally.unmeasured_pairs += timestamp_ns > self._times_ns[0] and not fix.step.motions
        return fix

    def _patience_s(self) -> float:
        return LONGEST_SETTLING_S if self._navigator.unplaced_keyframes < SETTLING_KEYFRAMES else SETTLING_S

    def _pair(self, timestamp_ns: int) -> tuple[Image8, Image8]:
        """What is missing or damaged is black."""
        try:
            left, right = self._recording.images_at(timestamp_ns)
        except UserError as error:
            if not self.tally.unreadable_pairs:
                log.warning("%s", error)
            self.tally.unreadable_pairs += 1
            left = right = None
        black = np.zeros(self._rectifier.camera.size[::-1], np.uint8)
        return (
            black if left is None else self._rectifier.left(left),
            black if right is None else self._rectifier.right(right),
        )

    def _since_start_s(self, timestamp_ns: int) -> float:
        return (timestamp_ns - self._times_ns[0]) / 1e9
