"""A state with its uncertainty."""

from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.ins.errors import SHIFT, SIZE, TURN, VELOCITY
from gvsp_server.vision.ins.state import InertialState
from gvsp_server.vision.pose import Floats, Pose, cross_matrix

_POSITION_FIRST = np.r_[SHIFT, TURN, 6:SIZE]


@dataclass(frozen=True, eq=False)
class Estimate:
    state: InertialState

    error_covariance: Floats
    """Of the filter's own kind of error."""

    is_measured: bool = True
    """False if it has come from the estimate before by the IMU alone."""

    @property
    def covariance(self) -> Floats:
        """15 x 15: position, orientation and velocity along the world's axes, gyro bias and accelerometer bias."""
        plain_from_error = np.eye(SIZE)
        plain_from_error[SHIFT, TURN] = -cross_matrix(self.state.world_from_imu.translation_m)
        plain_from_error[VELOCITY, TURN] = -cross_matrix(self.state.velocity_m_s)
        plain_from_error = plain_from_error[_POSITION_FIRST]
        return plain_from_error @ self.error_covariance @ plain_from_error.T


def camera_covariance(state: InertialState, covariance: Floats, imu_from_camera: Pose) -> Floats:
    """6 x 6: the camera's position and orientation along the world's axes, from the state's `covariance`."""
    lever = np.eye(6)
    lever[:3, 3:] = -cross_matrix(state.world_from_imu.rotation @ imu_from_camera.translation_m)
    return lever @ covariance[:6, :6] @ lever.T
