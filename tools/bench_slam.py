"""Scores INS and SLAM on the simulated loop against the truth: `python -m tools.bench_slam [WxH [SEEDS]]`.

The exit status is 1 if a target is missed.
"""

import math
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

import cv2
import numpy as np

from gvsp_server.sources.room.motion import Motion
from gvsp_server.sources.room.paths import LOOP_PERIOD_S, RUN_UP_S, Loop
from gvsp_server.sources.room.settings import Lamplight
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.images import Size
from gvsp_server.vision.ins.navigator import Fix, InsStatus, Navigator
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.slam.slam import Closure, Slam
from gvsp_server.vision.trajectory import Trajectory

FRAME_NS = 100_000_000
LAP_S = LOOP_PERIOD_S + RUN_UP_S / 2
DARK_S = (14.0, 15.0)

MOST_DRIFT = 0.01
FALSE_M, FALSE_RAD = 0.05, math.radians(1)
"""A closure is false if the pose that it measured is further than this from the truth."""


@dataclass
class Run:
    """What INS and SLAM have made of a motion."""

    motion: Motion
    slam: Slam = field(default_factory=Slam)
    ins_poses: list[tuple[int, Pose]] = field(default_factory=list)
    closures: list[Closure] = field(default_factory=list)
    slam_cpu_s: list[float] = field(default_factory=list)

    blind_ns: list[int] = field(default_factory=list)
    """The pairs from which the odometry had no measurement."""

    def add(self, fix: Fix, imu_from_camera: Pose) -> None:
        states = (estimate.state for estimate in fix.estimates)
        self.ins_poses += [(state.timestamp_ns, state.world_from_imu @ imu_from_camera) for state in states]
        self.blind_ns += [] if fix.step.motions else [fix.step.timestamp_ns]
        started_s = time.thread_time()
        self.closures += self.slam.add(fix, imu_from_camera)
        self.slam_cpu_s.append(time.thread_time() - started_s)

    @property
    def ins(self) -> Trajectory:
        return Trajectory.of(self.ins_poses)

    @property
    def truth(self) -> Trajectory:
        return Trajectory.of((timestamp_ns, self._true_pose(timestamp_ns)) for timestamp_ns, _ in self.ins_poses)

    def errors_m(self, estimate: Trajectory) -> list[float]:
        """Of each position, with only the first pose laid on the true one."""
        truth = self.truth
        positions_m = (truth.pose(0) @ estimate.pose(0).inverse()).apply(estimate.positions_m)
        return list(np.linalg.norm(positions_m - truth.positions_m, axis=1))

    def closure_errors(self) -> list[tuple[float, float]]:
        """In metres and radians."""
        misses = (
            self._true_pose(closure.timestamp_ns).inverse() @ self._true_pose(old_ns) @ closure.old_from_new
            for closure in self.closures
            if (old_ns := closure.old_timestamp_ns) is not None
        )
        return [(math.hypot(*miss.translation_m), math.hypot(*miss.rotation_vector)) for miss in misses]

    def false_closures(self) -> int:
        return sum(miss_m > FALSE_M or miss_rad > FALSE_RAD for miss_m, miss_rad in self.closure_errors())

    def _true_pose(self, timestamp_ns: int) -> Pose:
        return self.motion.world_from_camera(timestamp_ns / 1e9)


def navigate(room: RoomSource, start_s: float, end_s: float, dark_s: tuple[float, float] = DARK_S) -> Iterator[Fix]:
    """Gives a new INS the room's images and samples, and nothing else."""
    rectifier = Rectifier(room.calibration)
    navigator = Navigator(rectifier.camera, room.imu.calibration)
    for time_ns in range(round(start_s * 1e9), round(end_s * 1e9) + 1, FRAME_NS):
        for sample in room.imu.samples(time_ns - FRAME_NS, time_ns):
            navigator.add_sample(sample)
        room.change_lamplight(Lamplight(0.0 if dark_s[0] <= time_ns / 1e9 <= dark_s[1] else 1.0))
        raw = room.capture(time_ns / 1e9, Exposure(), with_right=True)
        assert raw.right is not None
        yield navigator.add_pair(time_ns, rectifier.left(raw.left), rectifier.right(raw.right))
        if navigator.status is InsStatus.FATAL:
            raise RuntimeError(f"the INS stopped at {time_ns / 1e9} s: {navigator.failure}")


def score(size: Size, seed: int) -> bool:
    room = RoomSource(Head(0.16, colour=False), size=size, motion=Loop(), seed=seed)
    run = Run(room.motion)
    for fix in navigate(room, 0, LAP_S):
        run.add(fix, room.imu.calibration.imu_from_camera)
    ins_m, slam_m, path_m = run.errors_m(run.ins), run.errors_m(run.slam.trajectory()), run.truth.length_m
    worst_m = max((miss_m for miss_m, _ in run.closure_errors()), default=0)
    print(
        f"{seed:4}{path_m:7.1f}{ins_m[-1] * 1e3:9.1f}{max(ins_m) / path_m:9.2%}{slam_m[-1] * 1e3:10.1f}"
        f"{math.hypot(*ins_m) / len(ins_m) ** 0.5 * 1e3:9.1f}{math.hypot(*slam_m) / len(slam_m) ** 0.5 * 1e3:10.1f}"
        f"{len(run.closures):7}{run.false_closures():7}{worst_m * 1e3:7.1f}{run.slam.map_frames:8}"
        f"{run.slam.memory_bytes / 2**20:6.1f}{sum(run.slam_cpu_s) / LAP_S:7.1%}{max(run.slam_cpu_s) * 1e3:9.0f}"
    )
    return max(ins_m) <= MOST_DRIFT * path_m and slam_m[-1] <= ins_m[-1] / 2 and not run.false_closures()


def main(size: str = "1280x960", seeds: str = "5") -> None:
    cv2.setNumThreads(1)
    print(f"{size} at {1e9 / FRAME_NS:g} Hz, dark from {DARK_S[0]:g} to {DARK_S[1]:g} s; errors in mm")
    print(
        "seed path m  INS end  at most  SLAM end  INS RMS  SLAM RMS  loops  false  worst  frames   MiB    CPU  most ms"
    )
    are_met = [score(Size(*map(int, size.split("x"))), seed) for seed in range(int(seeds))]
    sys.exit(0 if all(are_met) else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
