"""What an inertial measurement unit gives, and what is known about it beforehand."""

from dataclasses import dataclass, field

from gvsp_server.vision.pose import Floats, Pose

GRAVITY_M_S2 = 9.81


@dataclass(frozen=True, slots=True, eq=False)
class ImuSample:
    """In the IMU's frame, with its biases."""

    timestamp_ns: int
    angular_velocity_rad_s: Floats

    acceleration_m_s2: Floats
    """The specific force: at rest it is `GRAVITY_M_S2` upwards."""


@dataclass(frozen=True)
class ImuNoise:
    """Continuous-time densities, as EuRoC and Kalibr state them. The defaults are those of a good MEMS unit."""

    gyroscope_noise_density: float = 1.7e-4
    """rad/s/√Hz"""

    accelerometer_noise_density: float = 2e-3
    """m/s²/√Hz"""

    gyroscope_random_walk: float = 2e-5
    """rad/s²/√Hz"""

    accelerometer_random_walk: float = 3e-3
    """m/s³/√Hz"""


@dataclass(frozen=True)
class ImuCalibration:
    imu_from_camera: Pose
    """The camera is the rectified left one."""

    noise: ImuNoise = field(default_factory=ImuNoise)
    rate_hz: float = 200.0
