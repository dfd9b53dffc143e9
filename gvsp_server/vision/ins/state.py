"""What the INS knows at one instant, and how IMU samples carry that forward."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.imu import GRAVITY_M_S2, ImuSample
from gvsp_server.vision.pose import Floats, Pose, rotation_by

GRAVITY = np.array([0.0, 0.0, -GRAVITY_M_S2])
"""In the world, whose z axis points up."""


@dataclass(frozen=True, slots=True, eq=False)
class InertialState:
    """All of it refers to the IMU's origin."""

    reading: ImuSample
    """What the IMU says at this instant."""

    world_from_imu: Pose

    velocity_m_s: Floats
    """In the world."""

    gyro_bias_rad_s: Floats
    accelerometer_bias_m_s2: Floats

    @property
    def timestamp_ns(self) -> int:
        return self.reading.timestamp_ns

    @property
    def angular_velocity_rad_s(self) -> Floats:
        """In the IMU's frame, without the bias."""
        return self.reading.angular_velocity_rad_s - self.gyro_bias_rad_s

    @property
    def acceleration_m_s2(self) -> Floats:
        """In the IMU's frame, without the bias and without gravity: zero at rest."""
        gravity_m_s2: Floats = GRAVITY @ self.world_from_imu.rotation
        return self.reading.acceleration_m_s2 - self.accelerometer_bias_m_s2 + gravity_m_s2

    def advanced(self, sample: ImuSample) -> "InertialState":
        """At the time of the next sample, by the trapezoidal rule. A sample that is not newer changes nothing."""
        span_s = (sample.timestamp_ns - self.timestamp_ns) / 1e9
        if span_s <= 0:
            return self
        before, bias_m_s2 = self.world_from_imu.rotation, self.accelerometer_bias_m_s2
        rate_rad_s = (self.reading.angular_velocity_rad_s + sample.angular_velocity_rad_s) / 2 - self.gyro_bias_rad_s
        after = before @ rotation_by(rate_rad_s * span_s)
        forces = before @ (self.reading.acceleration_m_s2 - bias_m_s2) + after @ (sample.acceleration_m_s2 - bias_m_s2)
        velocity_m_s = self.velocity_m_s + (forces / 2 + GRAVITY) * span_s
        position_m = self.world_from_imu.translation_m + (self.velocity_m_s + velocity_m_s) * (span_s / 2)
        return InertialState(sample, Pose(after, position_m), velocity_m_s, self.gyro_bias_rad_s, bias_m_s2)

    def advanced_to(self, timestamp_ns: int, samples: Iterable[ImuSample]) -> "InertialState":
        """At any later time, such as an image's. Of the samples, which are in order, it takes those that it needs."""
        state = self
        for reading in readings_until(timestamp_ns, self.reading, samples):
            state = state.advanced(reading)
        return state


def readings_until(timestamp_ns: int, last: ImuSample, samples: Iterable[ImuSample]) -> Iterator[ImuSample]:
    """The samples after `last`, ending with one at `timestamp_ns`: interpolated, or the newest held if it has to be."""
    for sample in samples:
        if last.timestamp_ns >= timestamp_ns:
            return
        if sample.timestamp_ns > last.timestamp_ns:
            last = sample if sample.timestamp_ns <= timestamp_ns else _between(last, sample, timestamp_ns)
            yield last
    if last.timestamp_ns < timestamp_ns:
        yield ImuSample(timestamp_ns, last.angular_velocity_rad_s, last.acceleration_m_s2)


def _between(before: ImuSample, after: ImuSample, timestamp_ns: int) -> ImuSample:
    share = (timestamp_ns - before.timestamp_ns) / (after.timestamp_ns - before.timestamp_ns)
    return ImuSample(
        timestamp_ns,
        (1 - share) * before.angular_velocity_rad_s + share * after.angular_velocity_rad_s,
        (1 - share) * before.acceleration_m_s2 + share * after.acceleration_m_s2,
    )
