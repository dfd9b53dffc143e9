"""Inputs of any length for benchmarks. Images are small and repeat as hard links, so that they are quickly made."""

import math
from pathlib import Path

import cv2
import numpy as np

from gvsp_server.vision.imu import GRAVITY_M_S2
from gvsp_server.vision.pose import Floats, Pose

_FIRST_NS = 1403636584763555584
_FOCAL_PX, _BASELINE_M, _WALL_M, _VIEW = 270.0, 0.12, 2.0, (320, 240)
_PAIRS_A_LAP, _PAIR_NS, _SAMPLE_NS = 50, 200_000_000, 5_000_000
_REACH_M, _RATES_RAD_S = np.array([2.0, 0.5]), np.array([1, 2]) * 2e9 * math.pi / (_PAIRS_A_LAP * _PAIR_NS)
"""Of a figure of eight, to the right and downwards."""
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
    stamps_ns = [_FIRST_NS + number * 50_000_000 for number in range(pairs)]
    for images in _cameras(folder, stamps_ns, _FLAT.shape[::-1]):
        cv2.imwrite(str(first := images / f"{_FIRST_NS}.png"), _FLAT)
        for stamp_ns in stamps_ns[1:]:
            (images / f"{stamp_ns}.png").hardlink_to(first)
    with (folder / "imu0/data.csv").open("w") as table:
        values = "-0.0991347,0.147306,0.0272271,8.14769,-0.375922,-5.40263"
        table.writelines(f"{_FIRST_NS + number * _SAMPLE_NS},{values}\n" for number in range(10 * pairs))


def write_flight(folder: Path, pairs: int) -> None:
    """A EuRoC recording at 5 Hz of a rig that flies laps before a wall."""
    random = np.random.default_rng(0)
    wall = cv2.resize(random.integers(0, 256, (80, 200), np.uint8), (1000, 400), interpolation=cv2.INTER_CUBIC)
    stamps_ns = [_FIRST_NS + number * _PAIR_NS for number in range(pairs)]
    for side, images in enumerate(_cameras(folder, stamps_ns, _VIEW)):
        for number, stamp_ns in enumerate(stamps_ns[:_PAIRS_A_LAP]):
            x_px, y_px = (_position_m(number * _PAIR_NS) + np.array([side * _BASELINE_M, 0])) * _FOCAL_PX / _WALL_M
            cv2.imwrite(str(images / f"{stamp_ns}.png"), cv2.getRectSubPix(wall, _VIEW, (500 + x_px, 200 + y_px)))
        for earlier_ns, stamp_ns in zip(stamps_ns, stamps_ns[_PAIRS_A_LAP:], strict=False):
            (images / f"{stamp_ns}.png").hardlink_to(images / f"{earlier_ns}.png")
    with (folder / "imu0/data.csv").open("w") as table:
        for time_ns in range(0, pairs * _PAIR_NS, _SAMPLE_NS):
            right_m_s2, down_m_s2 = -(_RATES_RAD_S**2) * _position_m(time_ns)
            table.write(f"{_FIRST_NS + time_ns},0,0,0,{right_m_s2:.6f},{down_m_s2 - GRAVITY_M_S2:.6f},0\n")


def _position_m(time_ns: int) -> Floats:
    return np.asarray(_REACH_M * np.sin(_RATES_RAD_S * time_ns / 1e9))


def _cameras(folder: Path, stamps_ns: list[int], size: tuple[int, ...]) -> list[Path]:
    """Writes their lists and calibrations, and returns the folders for their images."""
    (folder / "imu0").mkdir(parents=True)
    folders = [folder / camera / "data" for camera in ("cam0", "cam1")]
    for side, images in enumerate(folders):
        images.mkdir(parents=True)
        mounting = Pose(translation_m=(side * _BASELINE_M, 0, 0))
        (images.parent / "data.csv").write_text("".join(f"{stamp_ns},{stamp_ns}.png\n" for stamp_ns in stamps_ns))
        (images.parent / "sensor.yaml").write_text(
            f"T_BS: {mounting.matrix.ravel().tolist()}\nresolution: {list(size)}\ndistortion_coefficients: []\n"
            f"intrinsics: {[_FOCAL_PX, _FOCAL_PX, size[0] / 2, size[1] / 2]}\n"
        )
    return folders
