"""The IMU samples that wait for their image, and how far they can be trusted."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from gvsp_server.vision.imu import ImuCalibration, ImuNoise, ImuSample
from gvsp_server.vision.ins.state import readings_until
from gvsp_server.vision.pose import Floats

LONGEST_QUEUE_S = 10.0

LEAST_DOUBT, MOST_DOUBT = 5.0, 100.0
"""A factor on the stated densities, which are measured at rest: without vibration, and without errors of scale."""

HOPELESS_DOUBT = 300.0
"""The doubt rises further while even the most noise explains too little. From here on, one of the two is wrong."""

USUAL_SURPRISE, LEARNING_RATE = 4.0, 0.2
"""Each pair changes the doubt by this power of its surprise over the usual one."""

VIBRATION_SHARE = 0.5
"""Of what shakes the readings from one sample to the next, this much is taken to be noise."""

GAP_PERIODS = 3.5
"""A longer time between samples is a gap."""

UNSEEN_CHANGE = (3.0, 20.0)
"""How fast the readings may change during a gap, in rad/s² and m/s³."""


class Samples:
    def __init__(self, imu: ImuCalibration) -> None:
        self._imu = imu
        self._doubt = LEAST_DOUBT
        self._queue: deque[ImuSample] = deque(maxlen=math.ceil(LONGEST_QUEUE_S * imu.rate_hz))

    def add(self, sample: ImuSample) -> None:
        """Ignores a sample that is not newer than the last, or not finite."""
        is_finite = math.isfinite(sum((*sample.angular_velocity_rad_s, *sample.acceleration_m_s2)))
        if is_finite and (not self._queue or sample.timestamp_ns > self._queue[-1].timestamp_ns):
            self._queue.append(sample)

    def reading_at(self, timestamp_ns: int) -> ImuSample | None:
        """None if no sample is near that time. Forgets what lies before."""
        self._forget_before(timestamp_ns)
        if not self._queue or abs(self._queue[0].timestamp_ns - timestamp_ns) / 1e9 > GAP_PERIODS / self._imu.rate_hz:
            return None
        first = self._queue[0]
        held = ImuSample(timestamp_ns, first.angular_velocity_rad_s, first.acceleration_m_s2)
        return next(readings_until(timestamp_ns, first, self._queue), held)

    def take(self, last: ImuSample, timestamp_ns: int) -> tuple[list[ImuSample], ImuNoise]:
        """The readings after `last` up to that time, and their noise."""
        readings = list(readings_until(timestamp_ns, last, self._queue))
        times_ns = [self._queue[0].timestamp_ns, *(reading.timestamp_ns for reading in readings)]
        self._forget_before(timestamp_ns)
        return readings, self._noise([last, *readings], longest_wait_s=max(np.diff(times_ns)) / 1e9)

    def learn(self, surprise: float) -> None:
        """Trusts the samples less while odometry is further from them than their noise explains, and else more."""
        change = min(max(surprise / USUAL_SURPRISE, 0.7), 30.0) ** LEARNING_RATE
        self._doubt = min(max(self._doubt * change, LEAST_DOUBT), 2 * HOPELESS_DOUBT)

    def trust_anew(self) -> None:
        self._doubt = LEAST_DOUBT

    @property
    def are_doubted(self) -> bool:
        """Whether odometry has lately been much further from them than usual."""
        return self._doubt > 3 * LEAST_DOUBT

    @property
    def contradict_odometry(self) -> bool:
        return self._doubt > HOPELESS_DOUBT

    def silence_s(self, timestamp_ns: int) -> float:
        """For how long before that time there has been no sample."""
        return (timestamp_ns - self._queue[-1].timestamp_ns) / 1e9

    def _forget_before(self, timestamp_ns: int) -> None:
        """Keeps the last sample before that time."""
        while len(self._queue) > 1 and self._queue[1].timestamp_ns <= timestamp_ns:
            self._queue.popleft()

    def _noise(self, readings: list[ImuSample], longest_wait_s: float) -> ImuNoise:
        stated, span_s = self._imu.noise, (readings[-1].timestamp_ns - readings[0].timestamp_ns) / 1e9
        gap_s = longest_wait_s if longest_wait_s > GAP_PERIODS / self._imu.rate_hz else 0.0
        doubt = min(self._doubt, MOST_DOUBT)
        densities = (  # each of the gyro and of the accelerometer
            np.multiply((stated.gyroscope_noise_density, stated.accelerometer_noise_density), doubt),
            VIBRATION_SHARE * _roughness(readings) / math.sqrt(self._imu.rate_hz),
            np.multiply(UNSEEN_CHANGE, gap_s * min(gap_s, span_s) / math.sqrt(span_s)),
        )
        gyro, accelerometer = np.linalg.norm(densities, axis=0).tolist()
        return replace(stated, gyroscope_noise_density=gyro, accelerometer_noise_density=accelerometer)


def _roughness(readings: list[ImuSample]) -> Floats:
    """For gyro and accelerometer, the deviation of the white noise that would give the same second differences."""
    if len(readings) < 3:
        return np.zeros(2)
    values = np.array([(reading.angular_velocity_rad_s, reading.acceleration_m_s2) for reading in readings])
    return np.asarray(np.sqrt(np.mean(np.diff(values, 2, axis=0) ** 2, axis=(0, 2)) / 6))
