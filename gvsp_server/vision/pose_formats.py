"""The XYZABC format (manual, section 12.1.1): millimetres, then degrees about z, the new y and the newest x."""

import math

import numpy as np
from numpy.typing import ArrayLike

from gvsp_server.vision.pose import Floats, Pose, rotation_by

_LOCKED_COSINE = 1e-12


def rotation_from_abc(abc_rad: ArrayLike) -> Floats:
    about_z, about_y, about_x = (rotation_by(turn) for turn in np.eye(3)[::-1] * np.reshape(abc_rad, (3, 1)))
    return about_z @ about_y @ about_x


def from_xyzabc(xyzabc: ArrayLike) -> Pose:
    position_mm, abc_deg = np.asarray(xyzabc, np.float64).reshape(2, 3)
    return Pose(rotation_from_abc(np.radians(abc_deg)), position_mm / 1000)


def to_xyzabc(pose: Pose) -> Floats:
    """B lies within ±90°. At either end A and C turn about the same axis, and A is given as 0."""
    r = pose.rotation
    cos_b = math.hypot(r[0, 0], r[1, 0])
    a = math.atan2(r[1, 0], r[0, 0]) if cos_b > _LOCKED_COSINE else 0.0
    # C is what remains once A is undone, so it makes up for the rounding that A suffers near the lock.
    remaining = math.cos(a) * r[1] - math.sin(a) * r[0]
    abc_rad = a, math.atan2(-r[2, 0], cos_b), math.atan2(-remaining[2], remaining[1])
    return np.concatenate([pose.translation_m * 1000, np.degrees(abc_rad)])
