"""Finds the first state, whatever the motion: gravity's direction, the velocity and the gyro's bias.

A draft of the filter begins as if at rest, with deviations that allow for anything. What the pairs then say about its
first state is a better beginning, from which the filter goes through the same pairs again.
"""

from dataclasses import dataclass, replace

import numpy as np

from gvsp_server.vision.imu import ImuNoise, ImuSample
from gvsp_server.vision.ins.estimate import Estimate
from gvsp_server.vision.ins.filter import DISBELIEF, Filter
from gvsp_server.vision.ins.state import InertialState
from gvsp_server.vision.ins.world import world_from_imu_at_start
from gvsp_server.vision.odometry.step import Step
from gvsp_server.vision.pose import Floats, Pose

# Standard deviations of the first state: tilt, heading, position, velocity, gyro bias and accelerometer bias.
_UNKNOWN = np.repeat([0.3, 0.0, 0.0, 3.0, 0.1, 0.1], [2, 1, 3, 3, 3, 3])
_SETTLED = np.repeat([0.012, 0.0, 0.0, 0.03, 0.003, 0.1], [2, 1, 3, 3, 3, 3])

_ROUGH = ImuNoise(gyroscope_noise_density=0.01, accelerometer_noise_density=0.1)
"""For drafts, which must not be misled by a few pairs."""


@dataclass(frozen=True)
class Leg:
    """What the filter was given from one pair to the next."""

    readings: list[ImuSample]
    noise: ImuNoise
    step: Step
    is_jolted: bool = False


def first_draft(reading: ImuSample, imu_from_camera: Pose) -> Filter:
    pose = world_from_imu_at_start(reading.acceleration_m_s2, imu_from_camera)
    return Filter(InertialState(reading, pose, *np.zeros((3, 3))), _UNKNOWN, imu_from_camera)


def redraft(draft: Filter, legs: list[Leg]) -> Filter:
    return _replay(draft, _UNKNOWN, [replace(leg, noise=_ROUGH) for leg in legs])[0]


def settle(draft: Filter, legs: list[Leg]) -> tuple[Filter, tuple[Estimate, ...]]:
    """The filter that goes on, and its estimate after each leg."""
    return _replay(_replay(draft, _UNKNOWN, legs)[0], _SETTLED, legs)


def _replay(draft: Filter, deviations: Floats, legs: list[Leg]) -> tuple[Filter, tuple[Estimate, ...]]:
    imu_from_draft = draft.first.world_from_imu.rotation.T
    pose = world_from_imu_at_start(imu_from_draft[:, 2], draft.imu_from_camera)
    velocity_m_s = pose.rotation @ imu_from_draft @ draft.first.velocity_m_s
    first = replace(draft.first, world_from_imu=pose, velocity_m_s=velocity_m_s)
    filter_, estimates = Filter(first, deviations, draft.imu_from_camera), []
    for leg in legs:
        filter_.advance(leg.readings, leg.noise)
        surprises = filter_.measure(leg.step.motions)
        filter_.keep_keyframes(leg.step.keyframes_ns)
        if leg.is_jolted:
            filter_.allow_for_jolt()
        estimates.append(filter_.estimate(leg is legs[0] or any(one < DISBELIEF for one in surprises)))
    return filter_, tuple(estimates)
