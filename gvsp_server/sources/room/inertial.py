"""The simulated IMU. A sample depends on the seed, the rig's course and its time alone, whoever asks and when."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from gvsp_server.sources.room.course import Course, Kinematics
from gvsp_server.sources.room.motion import Motion
from gvsp_server.sources.source import Imu
from gvsp_server.vision.imu import GRAVITY_M_S2, ImuCalibration, ImuNoise, ImuSample
from gvsp_server.vision.pose import Floats, Pose

RATE_HZ = 200
PERIOD_NS = 10**9 // RATE_HZ
NOISE = ImuNoise(accelerometer_random_walk=3e-4)

_TURN_ON_BIAS = np.repeat([0.005, 0.03], 3)
"""Standard deviations in rad/s and m/s². Like all rows of six here: the gyroscope, then the accelerometer."""
_WHITE = np.repeat([NOISE.gyroscope_noise_density, NOISE.accelerometer_noise_density], 3) * math.sqrt(RATE_HZ)
_WALK = np.repeat([NOISE.gyroscope_random_walk, NOISE.accelerometer_random_walk], 3)
_WANDER_PERIODS_S = (1, 4, 16, 64, 256)


def mounting(baseline_m: float) -> Pose:
    """`imu_from_camera`: between the lenses, 1 cm below and 3 cm behind them, with x to the right, y ahead and z up."""
    return Pose(((1, 0, 0), (0, 0, 1), (0, -1, 0)), (-baseline_m / 2, 0.03, 0.01))


class SimulatedImu(Imu):
    def __init__(self, baseline_m: float, seed: int, course_until: Callable[[float], Course]) -> None:
        """`course_until` gives the rig's course, and promises not to change it before that time."""
        self.calibration = ImuCalibration(mounting(baseline_m), NOISE, RATE_HZ)
        self._camera_from_imu = self.calibration.imu_from_camera.inverse()
        self._seed, self._course_until = seed, course_until
        self._recent: tuple[Motion | None, dict[int, Pose]] = None, {}

    def samples(self, after_ns: int, until_ns: int) -> list[ImuSample]:
        course = self._course_until(until_ns / 1e9)
        return [self._sample(course, tick) for tick in range(after_ns // PERIOD_NS + 1, until_ns // PERIOD_NS + 1)]

    def has_jumped(self, after_ns: int, until_ns: int) -> bool:
        return self._course_until(until_ns / 1e9).has_jumped(after_ns / 1e9, until_ns / 1e9)

    def true_bias(self, time_s: float) -> tuple[Floats, Floats]:
        """Of the gyroscope in rad/s, and of the accelerometer in m/s²."""
        bias = _bias(self._seed, time_s)
        return bias[:3], bias[3:]

    def _sample(self, course: Course, tick: int) -> ImuSample:
        """All three poses come from one motion, so a jump is not felt."""
        time_s, (second, row) = tick / RATE_HZ, divmod(tick, RATE_HZ)
        truth = Kinematics.between(*self._poses_around(course.motion_at(time_s), tick), 1 / RATE_HZ)
        error, up = _errors(self._seed, second)[row], truth.world_from_frame.rotation[2]
        force_m_s2 = truth.acceleration_m_s2 + GRAVITY_M_S2 * up
        return ImuSample(tick * PERIOD_NS, truth.angular_velocity_rad_s + error[:3], force_m_s2 + error[3:])

    def _poses_around(self, motion: Motion, tick: int) -> tuple[Pose, Pose, Pose]:
        """Two of them are those of the sample before."""
        recent_motion, recent = self._recent
        known = recent if motion is recent_motion else {}
        poses = {
            at: known.get(at) or motion.world_from_camera(at / RATE_HZ) @ self._camera_from_imu
            for at in (tick - 1, tick, tick + 1)
        }
        self._recent = motion, poses
        return poses[tick - 1], poses[tick], poses[tick + 1]


@lru_cache(maxsize=4)
def _errors(seed: int, second: int) -> Floats:
    """Bias and noise of the samples in that second."""
    bias = np.linspace(_bias(seed, second), _bias(seed, second + 1), RATE_HZ, endpoint=False)
    return np.asarray(bias + _WHITE * _generator(seed, -1, second).standard_normal((RATE_HZ, 6)))


def _bias(seed: int, time_s: float) -> Floats:
    """Wanders like a random walk for minutes, but stays bounded like a real bias, and needs no history."""
    bias = _TURN_ON_BIAS * _knot(seed, 0, 0)
    for period_s in _WANDER_PERIODS_S:
        index, share = divmod(time_s / period_s, 1)
        between = (1 - share) * _knot(seed, period_s, int(index)) + share * _knot(seed, period_s, int(index) + 1)
        bias += _WALK * math.sqrt(period_s / 4) * between
    return np.asarray(bias)


@lru_cache(maxsize=32)
def _knot(seed: int, period_s: int, index: int) -> Floats:
    return _generator(seed, period_s, index).standard_normal(6)


def _generator(*key: int) -> np.random.Generator:
    return np.random.default_rng([part % 2**32 for part in key])
