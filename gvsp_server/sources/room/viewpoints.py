"""Poses of the rig. The world has z up and y towards the back wall; its origin is on the floor below `HOME`."""

import math

import numpy as np
from numpy.typing import ArrayLike

from gvsp_server.vision.pose import Pose

_NEGLIGIBLE_M = 1e-9


def looking_at(target_m: ArrayLike, *, from_m: ArrayLike) -> Pose:
    """An upright camera. If it looks straight up or down, its x axis is the world's."""
    forward = np.subtract(target_m, from_m).tolist()
    distance_m = math.hypot(*forward)
    if distance_m < _NEGLIGIBLE_M:
        raise ValueError("a camera cannot look at the point where it is")
    if math.hypot(*forward[:2]) < _NEGLIGIBLE_M / 2:
        return Pose(np.diag([1, *np.sign([forward[2]] * 2)]), from_m)
    x, y, z = (part / distance_m for part in forward)
    level = math.hypot(x, y)
    return Pose(((y / level, x * z / level, x), (-x / level, y * z / level, y), (0, -level, z)), from_m)


HOME = looking_at((0.3, 1.7, 0.86), from_m=(0, 0, 1.4))
"""In front of the table, looking over it at the back wall."""
