"""Runs odometry, INS and SLAM through a recording."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gvsp_server.errors import UserError
from gvsp_server.sources.euroc import EurocRecording
from gvsp_server.vision.ins.ins import SETTLING_S
from gvsp_server.vision.ins.navigator import Fix, InsStatus, Navigator
from gvsp_server.vision.odometry.settings import OdometrySettings
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.slam.slam import Slam
from gvsp_server.vision.trajectory import Trajectory

LONG_SETTLING_S = 10.0
"""Nobody waits for a recording's first poses, so the INS may take its time to tell gravity from a bias."""

LAST_CHANCE_NS = 500_000_000
"""This near to the end it has to make do with what it has."""

LOOK_AHEAD_NS = 20_000_000
"""A pair is given the samples up to this long after it, so that the reading at its time is interpolated."""


@dataclass(frozen=True)
class Outcome:
    trajectory: Trajectory
    """Of the IMU."""

    keyframes: int
    unmeasured_pairs: int

    loop_closures: int | None
    """None without SLAM."""

    failure: str
    """Why the INS stopped before the end, if it did."""


def navigate(
    recording: EurocRecording, settings: OdometrySettings, *, with_slam: bool, on_pair: Callable[[], None]
) -> Outcome:
    rectifier, imu = Rectifier(recording.calibration), recording.imu_calibration
    try:
        navigator = Navigator(rectifier.camera, imu)
    except ValueError as error:
        raise UserError(f"{recording.files.folder}: {error}") from error
    navigator.odometry.settings, navigator.ins.settling_s = settings, LONG_SETTLING_S
    slam, poses, keyframes, unmeasured, closures = Slam() if with_slam else None, [], 0, -1, 0
    for fix in _fixes(recording, rectifier, navigator):
        poses += [(estimate.state.timestamp_ns, estimate.state.world_from_imu) for estimate in fix.estimates]
        keyframes, unmeasured = keyframes + len(fix.keyframes), unmeasured + (not fix.step.motions)
        closures += bool(slam and slam.add(fix, imu.imu_from_camera))
        on_pair()
    if not poses:
        raise UserError(
            f"{recording.files.folder}: the INS could not start; it needs a second of textured pairs with IMU samples"
        )
    if slam:
        poses = [(timestamp_ns, pose @ imu.imu_from_camera.inverse()) for timestamp_ns, pose in slam.trajectory()]
    return Outcome(Trajectory.of(poses), keyframes, unmeasured, closures if slam else None, navigator.failure)


def _fixes(recording: EurocRecording, rectifier: Rectifier, navigator: Navigator) -> Iterator[Fix]:
    timestamps_ns = recording.timestamps_ns.tolist()
    fed_ns = timestamps_ns[0] - LOOK_AHEAD_NS
    for index, timestamp_ns in enumerate(timestamps_ns):
        for sample in recording.imu_samples(fed_ns, timestamp_ns + LOOK_AHEAD_NS):
            navigator.add_sample(sample)
        fed_ns = timestamp_ns + LOOK_AHEAD_NS
        if timestamp_ns > timestamps_ns[-1] - LAST_CHANCE_NS:
            navigator.ins.settling_s = SETTLING_S
        left, right = recording.pair(index)
        yield navigator.add_pair(timestamp_ns, rectifier.left(left), rectifier.right(right))
        if navigator.status is InsStatus.FATAL:
            return
