"""How the rig moves. The world has z up and y towards the back wall; its origin is on the floor below `HOME`."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from gvsp_server.vision.pose import Pose

_NEGLIGIBLE_M = 1e-9


class Motion(Protocol):
    def world_from_camera(self, time_s: float) -> Pose:
        """The pose of the rectified left camera."""


def looking_at(target_m: ArrayLike, *, from_m: ArrayLike) -> Pose:
    """An upright camera. If it looks straight up or down, its x axis is the world's."""
    forward = np.subtract(target_m, from_m)
    if np.linalg.norm(forward) < _NEGLIGIBLE_M:
        raise ValueError("a camera cannot look at the point where it is")
    if np.linalg.norm(forward[:2]) < _NEGLIGIBLE_M / 2:
        return Pose(np.diag([1, *np.sign([forward[2]] * 2)]), from_m)
    right = np.cross(forward, (0, 0, 1))
    axes = np.column_stack([right, np.cross(forward, right), forward])
    return Pose(axes / np.linalg.norm(axes, axis=0), from_m)


HOME = looking_at((0.3, 1.7, 0.86), from_m=(0, 0, 1.4))
"""In front of the table, looking over it at the back wall."""


@dataclass(frozen=True)
class Still:
    pose: Pose = HOME

    def world_from_camera(self, time_s: float) -> Pose:
        return self.pose


@dataclass(frozen=True)
class Sway:
    """A steady hand: on each axis a slow drift and a quicker, smaller one, at rates that are no multiples."""

    about: Pose = HOME
    reach_m: float = 0.04
    turn_rad: float = 0.025

    def world_from_camera(self, time_s: float) -> Pose:
        drift_hz = np.array([[0.131, 0.173, 0.097], [0.149, 0.113, 0.083]])
        phase = 2 * np.pi * drift_hz * time_s
        shift, turn = 0.85 * np.sin(phase) + 0.15 * np.sin(np.e * phase)
        return self.about @ Pose.from_rotation_vector(self.turn_rad * turn, self.reach_m * shift)


def centre_of(motion: Motion) -> Pose:
    """The pose about which it moves, and where it starts."""
    return motion.world_from_camera(0.0)


def centred_on(world_from_camera: Pose, motion: Motion) -> Motion:
    """A sway goes on about that pose. Any other motion comes to rest there."""
    return replace(motion, about=world_from_camera) if isinstance(motion, Sway) else Still(world_from_camera)


STILL: Motion = Still()
MOTIONS: dict[str, Motion] = {"still": STILL, "sway": Sway()}
