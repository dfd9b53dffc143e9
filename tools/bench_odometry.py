"""Times odometry and INS in the simulated room, and scores them on a recording that is spoilt in several ways.

`python -m tools.bench_odometry [EUROC_DIR]`. The exit status is 1 if the unspoilt recording misses a target.
"""

import os
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from gvsp_server.sources.euroc import read_euroc
from gvsp_server.sources.room.paths import Loop
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.accuracy import compare
from gvsp_server.vision.images import Image8
from gvsp_server.vision.imu import ImuCalibration, ImuSample
from gvsp_server.vision.ins.navigator import Navigator
from gvsp_server.vision.odometry.odometry import warm_up
from gvsp_server.vision.odometry.settings import OdometrySettings
from gvsp_server.vision.rectification import RectifiedCamera, Rectifier
from gvsp_server.vision.trajectory import Trajectory

EUROC = Path(__file__).resolve().parents[2] / "shared" / "data" / "euroc_mh01"
MOST_RMS_M, MOST_GRAVITY_DEG = 0.01, 1.0
LONGEST_CLIP = 400
"""Pairs. A clip is held in memory."""


@dataclass(frozen=True)
class Clip:
    camera: RectifiedCamera
    imu: ImuCalibration
    pairs: list[tuple[int, Image8, Image8]]
    samples: list[ImuSample]
    truth: Trajectory

    def with_images(self, change: Callable[[int, Image8], object]) -> "Clip":
        """`change` takes the pair's number and one of its images."""
        pairs = [
            (timestamp_ns, np.asarray(change(n, left), np.uint8), np.asarray(change(n, right), np.uint8))
            for n, (timestamp_ns, left, right) in enumerate(self.pairs)
        ]
        return replace(self, pairs=pairs)

    def with_samples(self, change: Callable[[ImuSample], ImuSample]) -> "Clip":
        return replace(self, samples=list(map(change, self.samples)))


def recorded(folder: Path) -> Clip:
    recording = read_euroc(folder)
    rectifier, truth = Rectifier(recording.calibration), recording.truth()
    if truth is None:
        sys.exit(f"{folder} has no truth")
    stamps_ns = recording.timestamps_ns[:LONGEST_CLIP].tolist()
    images = map(recording.pair, range(len(stamps_ns)))
    pairs = [(ns, rectifier.left(raw[0]), rectifier.right(raw[1])) for ns, raw in zip(stamps_ns, images, strict=True)]
    samples = recording.imu_samples(stamps_ns[0] - 10**8, stamps_ns[-1] + 10**8)
    return Clip(rectifier.camera, recording.imu_calibration, pairs, samples, truth)


def simulated(projector_share: float) -> Clip:
    """The first 15 s of the loop, at 10 Hz."""
    room = RoomSource(Head(0.16, colour=False), motion=Loop())
    rectifier, imu, pairs = Rectifier(room.calibration), room.imu.calibration, []
    for ns in range(0, 15 * 10**9, 10**8):
        raw = room.capture(ns / 1e9, Exposure(projector_share=projector_share), with_right=True)
        assert raw.right is not None
        pairs.append((ns, rectifier.left(raw.left), rectifier.right(raw.right)))
    poses = ((ns, room.motion.world_from_camera(ns / 1e9) @ imu.imu_from_camera.inverse()) for ns, _, _ in pairs)
    return Clip(rectifier.camera, imu, pairs, room.imu.samples(0, pairs[-1][0]), Trajectory.of(poses))


def spoilt(clip: Clip) -> Iterable[tuple[str, Clip]]:
    random = np.random.default_rng(0)

    def shaken(sample: ImuSample) -> ImuSample:
        rate, force = random.normal((sample.angular_velocity_rad_s, sample.acceleration_m_s2), [[0.05], [1.0]])
        return ImuSample(sample.timestamp_ns, rate, force)

    yield "every third pair", replace(clip, pairs=clip.pairs[::3])
    yield "from pair 80", replace(clip, pairs=clip.pairs[80:])
    yield "gain 0.4, 1.1, 1.8 in turn", clip.with_images(lambda n, im: cv2.convertScaleAbs(im, alpha=0.4 + n % 3 * 0.7))
    yield "4 of 10 blurred by 21 px", clip.with_images(lambda n, im: cv2.blur(im, (21, 5)) if n % 10 > 5 else im)
    yield "pairs 90 to 99 black", clip.with_images(lambda n, image: image * (n // 10 != 9))
    yield "IMU noise 0.05 rad/s, 1 m/s²", clip.with_samples(shaken)
    yield "IMU 15 ms late", clip.with_samples(lambda one: replace(one, timestamp_ns=one.timestamp_ns + 15_000_000))


def score(name: str, clip: Clip, settings: OdometrySettings | None = None) -> bool:
    """Initialises for a second, as the device does. Whether the targets are met."""
    navigator, waiting, poses = Navigator(clip.camera, clip.imu), clip.samples[::-1], []
    navigator.odometry.settings = settings or OdometrySettings()
    started_s = time.thread_time()
    for timestamp_ns, left, right in clip.pairs:
        while waiting and waiting[-1].timestamp_ns <= timestamp_ns + 5_000_000:
            navigator.add_sample(waiting.pop())
        estimates = navigator.add_pair(timestamp_ns, left, right).estimates
        poses += [(estimate.state.timestamp_ns, estimate.state.world_from_imu) for estimate in estimates]
    cpu_s = (time.thread_time() - started_s) / len(clip.pairs)
    comparison = compare(Trajectory.of(poses), clip.truth)
    if comparison is None or navigator.failure:
        print(f"{name:32}{navigator.failure or 'did not start'}")
        return False
    rms_m, gravity_deg = np.sqrt(np.mean(comparison.errors_m**2)), comparison.gravity_errors_deg.max()
    print(f"{name:32}{rms_m * 1e3:7.1f}{gravity_deg:13.2f}{cpu_s * 1e3:8.1f}{cpu_s / peer_cpu_s(clip):11.2f}")
    return bool(rms_m <= MOST_RMS_M and gravity_deg <= MOST_GRAVITY_DEG)


def peer_cpu_s(clip: Clip) -> float:
    """What OpenCV takes to find 300 corners and follow them into the right image and the next, at the same size."""
    scale = 0.5 if clip.camera.size.width > 800 else 1
    started_s, count = time.thread_time(), 20
    for (_, *pair), (_, later, _) in zip(clip.pairs[:count], clip.pairs[1:], strict=False):
        left, *others = (cv2.resize(image, None, fx=scale, fy=scale) for image in (*pair, later))
        corners = cv2.goodFeaturesToTrack(left, 300, 0.001, 10)
        for other in others:
            cv2.calcOpticalFlowPyrLK(left, other, corners, corners.copy())
    return (time.thread_time() - started_s) / count


def main(folder: str | os.PathLike[str] = EUROC) -> None:
    cv2.setNumThreads(1)
    warm_up()
    print(f"{'':32} RMS mm  gravity deg  CPU ms  of OpenCV")
    clip = simulated(projector_share=0)
    score("room", clip)
    score("room, nkey 1, 100 features", clip, OdometrySettings(nkey=1, ncorner=200, nfeature=100))
    score("room, projector on", simulated(projector_share=1))
    clip = recorded(Path(folder))
    is_met = score("recording", clip)
    for name, variant in spoilt(clip):
        score(name, variant)
    sys.exit(0 if is_met else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
