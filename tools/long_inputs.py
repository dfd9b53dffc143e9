"""Inputs of any length for benchmarks. Images are small and repeat as hard links, so that they are quickly made."""

import math
from pathlib import Path

import cv2
import numpy as np

from gvsp_server.vision.pose import Pose
from tests.vision.ins.flight import IMU, Flight
from tests.vision.odometry.stage import CAMERA, pair

FIRST_NS = 1403636584763555584
_FLIGHT, _LAP_S = Flight(reach_m=0.25, turn_rad=0.2), 20 * math.pi
"""Its three swings all repeat after a lap."""
_PAIRS_A_LAP = 314
_FLAT = np.full((176, 208), 128, np.uint8)
"""2000 pairs of these are too many to be kept decoded."""


def write_folder(folder: Path, pairs: int) -> None:
    folder.mkdir()
    for side in ("left", "right"):
        cv2.imwrite(str(first := folder / f"Aufnahme 0 {side}.png"), _FLAT)
        for number in range(1, pairs):
            (folder / f"Aufnahme {number} {side}.png").hardlink_to(first)


def write_video(path: Path, frames: int) -> None:
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"mp4v"), 25, (320, 120), isColor=False)
    for number in range(frames):
        writer.write(np.full((120, 320), number % 256, np.uint8))
    writer.release()


def write_rest(folder: Path, pairs: int) -> None:
    """A EuRoC recording at 20 Hz of a rig that stands still."""
    stamps_ns = [FIRST_NS + number * 50_000_000 for number in range(pairs)]
    for images in _cameras(folder, stamps_ns, _FLAT.shape[::-1]):
        cv2.imwrite(str(first := images / f"{FIRST_NS}.png"), _FLAT)
        for stamp_ns in stamps_ns[1:]:
            (images / f"{stamp_ns}.png").hardlink_to(first)
    with (folder / "imu0/data.csv").open("w") as table:
        values = "-0.0991347,0.147306,0.0272271,8.14769,-0.375922,-5.40263"
        table.writelines(f"{FIRST_NS + number * 5_000_000},{values}\n" for number in range(10 * pairs))


def write_flight(folder: Path, pairs: int) -> None:
    """A EuRoC recording at 5 Hz of a rig that swings before a wall."""
    times_s = np.arange(pairs) * _LAP_S / _PAIRS_A_LAP
    stamps_ns = [FIRST_NS + round(time_s * 1e9) for time_s in times_s.tolist()]
    stage_from_world = (_FLIGHT.pose(0) @ IMU.imu_from_camera).inverse()
    folders = _cameras(folder, stamps_ns, CAMERA.size)
    for time_s, stamp_ns in zip(times_s[:_PAIRS_A_LAP], stamps_ns, strict=False):
        views = pair(stage_from_world @ _FLIGHT.pose(time_s) @ IMU.imu_from_camera)
        for images, view in zip(folders, views, strict=True):
            cv2.imwrite(str(images / f"{stamp_ns}.png"), view)
    for earlier_ns, stamp_ns in zip(stamps_ns, stamps_ns[_PAIRS_A_LAP:], strict=False):
        for images in folders:
            (images / f"{stamp_ns}.png").hardlink_to(images / f"{earlier_ns}.png")
    with (folder / "imu0/data.csv").open("w") as table:
        for sample in _FLIGHT.samples(times_s[-1] + 1):
            row = FIRST_NS + sample.timestamp_ns, *sample.angular_velocity_rad_s, *sample.acceleration_m_s2
            table.write(",".join(map(str, row)) + "\n")


def _cameras(folder: Path, stamps_ns: list[int], size: tuple[int, ...]) -> list[Path]:
    """Writes their lists and calibrations, and returns the folders for their images."""
    (folder / "imu0").mkdir(parents=True)
    folders = [folder / camera / "data" for camera in ("cam0", "cam1")]
    for side, images in enumerate(folders):
        images.mkdir(parents=True)
        mounting = IMU.imu_from_camera @ Pose(translation_m=(side * CAMERA.baseline_m, 0, 0))
        (images.parent / "data.csv").write_text("".join(f"{stamp_ns},{stamp_ns}.png\n" for stamp_ns in stamps_ns))
        (images.parent / "sensor.yaml").write_text(
            f"T_BS: {mounting.matrix.ravel().tolist()}\nresolution: {list(size)}\ndistortion_coefficients: []\n"
            f"intrinsics: {[CAMERA.lens.fx, CAMERA.lens.fy, size[0] / 2, size[1] / 2]}\n"
        )
    return folders
