"""The error of a state as 15 numbers, and how it grows.

The error is right-invariant: the truth is the estimate, turned about the world's origin and then shifted. How such an
error grows hardly depends on the estimate, so a poor start does little harm, and the filter never comes to believe
that it has observed its heading or its place.
"""

import numpy as np

from gvsp_server.vision.imu import ImuNoise
from gvsp_server.vision.ins.state import GRAVITY, InertialState
from gvsp_server.vision.pose import Floats, Pose, cross_matrix

SIZE = 15
TURN, SHIFT, VELOCITY, GYRO_BIAS, ACCELEROMETER_BIAS = (slice(start, start + 3) for start in range(0, SIZE, 3))
POSE = slice(0, 6)
BIASES = slice(9, SIZE)


def corrected_pose(pose: Pose, error: Floats) -> Pose:
    return Pose.from_rotation_vector(error[TURN], error[SHIFT]) @ pose


def corrected(state: InertialState, error: Floats) -> InertialState:
    correction = Pose.from_rotation_vector(error[TURN], error[SHIFT])
    return InertialState(
        state.reading,
        correction @ state.world_from_imu,
        correction.rotation @ state.velocity_m_s + error[VELOCITY],
        state.gyro_bias_rad_s + error[GYRO_BIAS],
        state.accelerometer_bias_m_s2 + error[ACCELEROMETER_BIAS],
    )


def growth(before: InertialState, after: InertialState, noise: ImuNoise) -> tuple[Floats, Floats]:
    """The error's transition matrix over a fraction of a second, and the covariance that the noise adds meanwhile."""
    span_s, rates = (after.timestamp_ns - before.timestamp_ns) / 1e9, (_rates(before) + _rates(after)) / 2
    step = rates * (span_s / 2)
    # The series of the matrix exponential ends with the third power.
    half = np.eye(SIZE) + step @ (np.eye(SIZE) + step @ (np.eye(SIZE) / 2 + step / 6))
    inputs = np.zeros((SIZE, 12))
    inputs[:, :6] = rates[:, BIASES] * np.repeat([noise.gyroscope_noise_density, noise.accelerometer_noise_density], 3)
    inputs[BIASES, 6:] = np.diag(np.repeat([noise.gyroscope_random_walk, noise.accelerometer_random_walk], 3))
    simpson = np.hstack([inputs, 2 * half @ inputs, half @ half @ inputs])
    return half @ half, simpson @ simpson.T * (span_s / 6)


def _rates(state: InertialState) -> Floats:
    """The error's derivative by time is this matrix times the error."""
    rotation, rates = state.world_from_imu.rotation, np.zeros((SIZE, SIZE))
    rates[SHIFT, VELOCITY] = np.eye(3)
    rates[VELOCITY, TURN] = cross_matrix(GRAVITY)
    rates[TURN, GYRO_BIAS] = rates[VELOCITY, ACCELEROMETER_BIAS] = -rotation
    rates[SHIFT, GYRO_BIAS] = -cross_matrix(state.world_from_imu.translation_m) @ rotation
    rates[VELOCITY, GYRO_BIAS] = -cross_matrix(state.velocity_m_s) @ rotation
    return rates
