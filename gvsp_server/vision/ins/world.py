"""The world frame (manual, section 6.3.1)."""

import math

import numpy as np

from gvsp_server.vision.pose import Floats, Pose

VERTICAL_DEG = 10.0
"""A view this near to the vertical gives no heading."""


def world_from_imu_at_start(up: Floats, imu_from_camera: Pose) -> Pose:
    """The origin is the IMU's, z points up, and x where the camera looks. `up` is in the IMU's frame, of any length.

    Looking straight down or up, y lies along the IMU's x axis instead, with the sign that makes it point to the left of
    the image. So x is where the view would go if the rig were tilted back to the horizontal.
    """
    z = up / np.linalg.norm(up)
    right, _, view = imu_from_camera.rotation.T
    if abs(view @ z) < math.cos(math.radians(VERTICAL_DEG)):
        left = np.cross(z, view)
    elif abs(z[0]) < 0.5:
        left = np.array([-1.0 if right[0] >= 0 else 1.0, 0.0, 0.0])
    else:  # In a recording, the IMU's x axis may be the one along the view.
        left = -right
    x = np.cross(left, z) / np.linalg.norm(np.cross(left, z))
    return Pose([x, np.cross(z, x), z])


def heading_rad(pose: Pose) -> float:
    """The turn about the vertical that is nearest to its rotation."""
    rotation = pose.rotation
    return math.atan2(rotation[1, 0] - rotation[0, 1], rotation[0, 0] + rotation[1, 1])


def levelled(wanted: Pose, given: Pose) -> Pose:
    """The shift and turn about the vertical that take `given` to the position of `wanted`, and to its heading."""
    turn = Pose.from_rotation_vector((0, 0, heading_rad(wanted @ given.inverse())))
    return Pose(turn.rotation, wanted.translation_m - turn.apply(given.translation_m))
