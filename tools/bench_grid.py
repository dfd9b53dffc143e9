"""The grid detector on images of the room: how often it finds the grid, how exactly, and in how much CPU time."""

import argparse
import itertools
import time

import numpy as np

from gvsp_server.sources.room.plates import GridPrint
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.room.workcell import Anchor
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.targets.target import Detection
from tools.hand_eye_trials import GRID, pixels_of

_DISTANCES_M = (0.42, 0.7, 1.0)
_TILT_RAD = np.radians(50)


def _timed(image: Image8) -> tuple[Detection, float]:
    start_s = time.process_time()
    return GRID.detect(image), (time.process_time() - start_s) * 1e3


def _tilted(distance_m: float, chance: np.random.Generator) -> Pose:
    towards, roll = chance.uniform(0, 2 * np.pi, 2)
    tilt = Pose.from_rotation_vector(_TILT_RAD * np.array([np.cos(towards), np.sin(towards), 0]), (0, 0, distance_m))
    return tilt @ Pose.from_rotation_vector((0, 0, roll))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--views", type=int, default=12)
    views = parser.parse_args().views
    room, chance, clock = RoomSource(Head(0.16, False)), np.random.default_rng(0), itertools.count(1)
    rectifier = Rectifier(room.calibration)

    def capture() -> Image8:
        return rectifier.left(room.capture(next(clock), Exposure(), with_right=False).left)

    print(f"| Grid at 50°, {room.calibration.size} | Found | Error (RMS) | CPU time |\n|---|---|---|---|")
    print(f"| None | - | - | {np.median([_timed(capture())[1] for _ in range(3)]):.0f} ms |")
    for distance_m in _DISTANCES_M:
        misses_px, times_ms = [], []
        for pose in (_tilted(distance_m, chance) for _ in range(views)):
            room.workcell.place(GridPrint(), pose, Anchor.CAMERA)
            detection, time_ms = _timed(capture())
            times_ms.append(time_ms)
            if detection.found:
                misses_px.append(detection.pixels - pixels_of(GRID.points_m, pose, rectifier.camera.lens))
        error_px = np.sqrt(2 * np.nanmean(np.square(misses_px)))
        print(f"| {distance_m} m | {len(misses_px)} of {views} | {error_px:.3f} px | {np.median(times_ms):.0f} ms |")


if __name__ == "__main__":
    main()
