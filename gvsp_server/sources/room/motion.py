"""How the rig moves."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from gvsp_server.sources.room.paths import Loop
from gvsp_server.sources.room.viewpoints import HOME as HOME
from gvsp_server.sources.room.viewpoints import looking_at as looking_at
from gvsp_server.vision.pose import Floats, Pose

_DRIFT_HZ = np.array([[0.131, 0.173, 0.097], [0.149, 0.113, 0.083]])
"""Along each axis, and about each."""


class Motion(Protocol):
    def world_from_camera(self, time_s: float) -> Pose:
        """The pose of the rectified left camera."""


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
        shift, turn = self._swing(2 * np.pi * _DRIFT_HZ * time_s)
        return self.about @ Pose.from_rotation_vector(self.turn_rad * turn, self.reach_m * shift)

    def _swing(self, phase: Floats) -> Floats:
        """From -1 to 1."""
        return 0.85 * np.sin(phase) + 0.15 * np.sin(np.e * phase)


@dataclass(frozen=True)
class HandHeld(Sway):
    """Someone who looks around: a wider sway, with corrections about once a second and a tremor of 4 to 9 Hz."""

    reach_m: float = 0.2
    turn_rad: float = 0.15

    def _swing(self, phase: Floats) -> Floats:
        return 0.9695 * super()._swing(phase) + 0.03 * np.sin(7.3 * phase) + 0.0005 * np.sin(51.7 * phase)


def centre_of(motion: Motion) -> Pose:
    """The pose about which it moves, and where it starts."""
    return motion.world_from_camera(0.0)


def centred_on(world_from_camera: Pose, motion: Motion) -> Motion:
    """A sway goes on about that pose. Any other motion comes to rest there."""
    return replace(motion, about=world_from_camera) if isinstance(motion, Sway) else Still(world_from_camera)


STILL: Motion = Still()
MOTIONS: dict[str, Motion] = {"still": STILL, "sway": Sway(), "handheld": HandHeld(), "loop": Loop()}
