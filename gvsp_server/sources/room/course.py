"""The motions that the rig has followed, one after the other, and how it got from each to the next."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from gvsp_server.sources.room.motion import Motion
from gvsp_server.vision.pose import Floats, Pose

REMEMBERED_CHANGES = 1000

_QUICKEST_GLIDE_S = 0.1
_COMFORTABLE_M_S, _COMFORTABLE_RAD_S, _COMFORTABLE_S = 0.4, 0.4, 1.5
_STEP_S = 0.005

# Quintics in the share of a glide, lowest power first. Each begins with only its value, its slope or its curvature
# at 1, and ends with all three at 0.
_FADES = np.array([[1, 0, 0, -10, 15, -6], [0, 1, 0, -6, 8, -3], [0, 0, 0.5, -1.5, 1.5, -0.5]])


@dataclass(frozen=True)
class Kinematics:
    """Of one frame on the rig, at one instant."""

    world_from_frame: Pose

    velocity_m_s: Floats
    """In the world."""

    angular_velocity_rad_s: Floats
    """In the frame."""

    acceleration_m_s2: Floats
    """In the frame, without gravity."""

    @classmethod
    def between(cls, before: Pose, now: Pose, after: Pose, step_s: float) -> Self:
        """By central differences."""
        velocity, acceleration = _derivatives(before.translation_m, now.translation_m, after.translation_m, step_s)
        turn = Pose(before.rotation.T @ after.rotation).rotation_vector
        return cls(now, velocity, turn / (2 * step_s), acceleration @ now.rotation)

    @classmethod
    def of(cls, motion: Motion, time_s: float, camera_from_frame: Pose) -> Self:
        before, now, after = (motion.world_from_camera(at_s) @ camera_from_frame for at_s in _around(time_s))
        return cls.between(before, now, after, _STEP_S)


@dataclass(frozen=True, eq=False)
class Glide:
    """A motion with an offset that fades, so that pose, velocity and acceleration go on from those of another."""

    motion: Motion
    start_s: float
    duration_s: float

    offset: Floats
    """The turn in the camera's frame and the shift in the world: a polynomial in the share of the duration."""

    @classmethod
    def between(cls, old: Motion, new: Motion, start_s: float, duration_s: float) -> Self:
        before, now, after = (_offset(old, new, time_s) for time_s in _around(start_s))
        for other in (before, after):
            if other[:3] @ now[:3] < -1:  # Half a turn one way is half a turn the other way.
                other[:3] *= 1 - 2 * np.pi / np.linalg.norm(other[:3])
        slope, curvature = _derivatives(before, now, after, _STEP_S / duration_s)
        return cls(new, start_s, duration_s, _FADES.T @ np.array([now, slope, curvature]))

    def world_from_camera(self, time_s: float) -> Pose:
        pose, share = self.motion.world_from_camera(time_s), (time_s - self.start_s) / self.duration_s
        if share >= 1:
            return pose
        turn, shift = (share ** np.arange(6) @ self.offset).reshape(2, 3)
        return Pose(pose.rotation @ Pose.from_rotation_vector(turn).rotation, pose.translation_m + shift)


@dataclass(frozen=True)
class Course:
    """Never changed, only replaced, so any thread may read it."""

    legs: tuple[tuple[float, Motion], ...]
    """Each motion with the time from which it holds, oldest first."""

    @classmethod
    def of(cls, motion: Motion) -> Self:
        return cls(((-math.inf, motion),))

    def motion_at(self, time_s: float) -> Motion:
        return next((motion for since_s, motion in reversed(self.legs) if since_s <= time_s), self.legs[0][1])

    def world_from_camera(self, time_s: float) -> Pose:
        return self.motion_at(time_s).world_from_camera(time_s)

    def has_jumped(self, after_s: float, until_s: float) -> bool:
        return any(after_s < since_s <= until_s and not isinstance(motion, Glide) for since_s, motion in self.legs)

    def comfortable_glide_s(self, motion: Motion, time_s: float) -> float:
        turn_rad, shift_m = np.linalg.norm(_offset(self, motion, time_s).reshape(2, 3), axis=1).tolist()
        return float(max(_COMFORTABLE_S, shift_m / _COMFORTABLE_M_S, turn_rad / _COMFORTABLE_RAD_S))

    def then(self, motion: Motion, time_s: float, glide_s: float) -> "Course":
        """Goes over to `motion` at that time: with a jump if `glide_s` is too short for an IMU to follow."""
        leg = Glide.between(self.motion_at(time_s), motion, time_s, glide_s) if glide_s >= _QUICKEST_GLIDE_S else motion
        earlier = [(since_s, old) for since_s, old in self.legs[-REMEMBERED_CHANGES:] if since_s < time_s]
        return Course((*earlier, (time_s, leg)))


def _around(time_s: float) -> tuple[float, float, float]:
    return time_s - _STEP_S, time_s, time_s + _STEP_S


def _derivatives(before: Floats, now: Floats, after: Floats, step: float) -> tuple[Floats, Floats]:
    return (after - before) / (2 * step), (after - 2 * now + before) / step**2


def _offset(old: Motion, new: Motion, time_s: float) -> Floats:
    was, will_be = old.world_from_camera(time_s), new.world_from_camera(time_s)
    return np.append((will_be.inverse() @ was).rotation_vector, was.translation_m - will_be.translation_m)
