"""Made-up hand-eye calibrations with a known answer: a random cell, its views, and noise on pixels and poses."""

from dataclasses import dataclass

import cv2
import numpy as np

from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.hand_eye.problem import FourAxis, Setup, View
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.targets.grid import Grid
from gvsp_server.vision.targets.target import Detection, Target

LENS = Lens(1086.0, 1086.0, 639.5, 479.5)
GRID = Grid()


@dataclass(frozen=True)
class Noise:
    """Standard deviations along each axis."""

    pixels: float = 0.0
    robot_mm: float = 0.0
    robot_deg: float = 0.0


@dataclass(frozen=True)
class Trial:
    views: list[View]
    setup: Setup
    truth: Pose
    target_pose: Pose

    seen: list[Pose]
    """The true `camera_from_target` of each view."""


def make_trial(
    seed: int,
    noise: Noise,
    *,
    robot_mounted: bool = True,
    axis: int | None = None,
    count: int = 8,
    target: Target = GRID,
    lens: Lens = LENS,
) -> Trial:
    """`axis` makes it a 4-axis robot."""
    chance = np.random.default_rng(seed)
    carried = Pose.from_quaternion(chance.normal(size=4), chance.uniform(-0.1, 0.1, 3))
    fixed = Pose.from_quaternion(chance.normal(size=4), chance.uniform(-0.8, 0.8, 3))
    camera, target_pose = (carried, fixed) if robot_mounted else (fixed, carried)
    if axis is not None:  # What the flange carries faces about along the axis.
        facing = Pose(np.roll(np.eye(3), axis + 1, axis=0)) @ Pose.from_rotation_vector(chance.normal(0, 0.1, 3))
        carried = Pose(facing.rotation, carried.translation_m)
        camera, target_pose = (carried, fixed) if robot_mounted else (fixed, carried)
    views, seen = [], []
    for slot in range(count):
        rotation = _tilted(slot, chance) if axis is None else _turned(carried.rotation[axis], chance)
        distance_m = chance.uniform(0.4, 0.5) if slot % 8 < 4 else chance.uniform(0.7, 0.9)
        seen.append(Pose(rotation, np.append(chance.uniform(-0.12, 0.12, 2), 1) * distance_m))
        link = camera @ seen[-1] @ target_pose.inverse()
        slip = Pose.from_rotation_vector(
            *chance.normal(0, [[np.radians(noise.robot_deg)], [noise.robot_mm / 1e3]], (2, 3))
        )
        pixels = pixels_of(target.points_m, seen[-1], lens)
        detection = Detection(pixels + chance.normal(0, noise.pixels, pixels.shape))
        views.append(View(slot, (link.inverse() if robot_mounted else link) @ slip, detection))
    four_axis = None if axis is None else FourAxis(axis, carried.translation_m[axis])
    return Trial(views, Setup(target, lens, robot_mounted, four_axis=four_axis), camera, target_pose, seen)


def pixels_of(points_m: Floats, camera_from_target: Pose, lens: Lens) -> Floats:
    turn, shift = camera_from_target.rotation_vector, camera_from_target.translation_m
    return np.asarray(cv2.projectPoints(points_m, turn, shift, lens.matrix, lens.coefficients)[0], np.float64)[:, 0]


def distance(first: Pose, second: Pose) -> tuple[float, float]:
    """In millimetres and degrees."""
    between = first.inverse() @ second
    return float(np.linalg.norm(between.translation_m) * 1e3), float(
        np.degrees(np.linalg.norm(between.rotation_vector))
    )


def _tilted(slot: int, chance: np.random.Generator) -> Floats:
    """From each of four sides in turn, as the manual recommends."""
    side_rad, tilt_rad = slot * np.pi / 2 + chance.uniform(-0.4, 0.4), chance.uniform(0.35, 0.65)
    tilt = Pose.from_rotation_vector(tilt_rad * np.array([np.cos(side_rad), np.sin(side_rad), 0]))
    return (Pose.from_rotation_vector((0, 0, chance.uniform(-0.8, 0.8))) @ tilt).rotation


def _turned(axis: Floats, chance: np.random.Generator) -> Floats:
    return Pose.from_rotation_vector(axis * chance.uniform(-2, 2)).rotation
