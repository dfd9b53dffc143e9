"""A motion given by formulas, with the IMU samples and the odometry that it would cause."""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.transform import Rotation

from gvsp_server.vision.imu import ImuCalibration, ImuSample
from gvsp_server.vision.ins.ins import Ins
from gvsp_server.vision.odometry.step import NO_TRACKS, Motion, Step
from gvsp_server.vision.pose import Pose

IMU = ImuCalibration(Pose(((1, 0, 0), (0, 0, 1), (0, -1, 0)), (-0.08, 0.03, 0.01)))
"""Its y axis is the camera's view, and its z axis points up."""

GYRO_BIAS, ACCELEROMETER_BIAS = np.array([-0.003, 0.02, 0.08]), np.array([0.05, -0.1, 0.08])
MS = 10**6
_RATES = np.array([1.1, 0.7, 1.7])


@dataclass
class Flight:
    """At time 0 it is at the origin at full speed, and looks along x, as the manual's world frame has it."""

    reach_m: float = 0.5
    turn_rad: float = 0.4
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def pose(self, time_s):
        return Pose(self._rotation(time_s).as_matrix(), self.reach_m * np.sin(_RATES * time_s))

    def velocity_m_s(self, time_s):
        return self.reach_m * _RATES * np.cos(_RATES * time_s)

    def acceleration_m_s2(self, time_s):
        """In the IMU's frame."""
        phases = np.multiply.outer(time_s, _RATES)
        return self._rotation(time_s).inv().apply(-self.reach_m * _RATES**2 * np.sin(phases))

    def angular_velocity_rad_s(self, time_s):
        return (self._rotation(time_s - 1e-4).inv() * self._rotation(time_s + 1e-4)).as_rotvec() / 2e-4

    def samples(self, seconds, noise=1.0):
        """With `noise` times the IMU's, and biases unless that is 0."""
        times_s = np.arange(round(seconds * 200) + 1) / 200
        forces = self.acceleration_m_s2(times_s) + self._rotation(times_s).inv().apply((0, 0, 9.81))
        values = np.stack([self.angular_velocity_rad_s(times_s), forces], axis=1)
        if noise:
            densities = [[IMU.noise.gyroscope_noise_density], [IMU.noise.accelerometer_noise_density]]
            values += self.random.normal(0, noise * 200**0.5, values.shape) * densities
            values += (GYRO_BIAS, ACCELEROMETER_BIAS)
        return [ImuSample(tick * 5 * MS, *row) for tick, row in enumerate(values)]

    def motion(self, keyframe_ns, timestamp_ns):
        keyframe, camera = (self.pose(ns / 1e9) @ IMU.imu_from_camera for ns in (keyframe_ns, timestamp_ns))
        error = Pose.from_rotation_vector(*self.random.normal(0, 2e-4, (2, 3)))
        return Motion(keyframe_ns, error @ camera.inverse() @ keyframe, np.eye(6) / 2e-4**2, NO_TRACKS, 1.0)

    def _rotation(self, time_s):
        swing = Rotation.from_rotvec(self.turn_rad * np.sin(np.multiply.outer(time_s, _RATES[::-1])))
        return Rotation.from_euler("ZX", (-90, -20), degrees=True) * swing


def fly(flight, seconds, samples=None, dark_s=(0, 0), spoil=lambda motion, time_s: motion):
    """Pairs come at 10 Hz, between samples. Gives the INS, its estimates and its status after each pair."""
    ins, waiting = Ins(IMU), list(reversed(samples or flight.samples(seconds)))
    keyframes_ns, estimates, statuses = (), [], []
    for number in range(round(seconds * 10)):
        now_ns = number * 100 * MS + MS
        while waiting and waiting[-1].timestamp_ns < now_ns + 5 * MS:
            ins.add_sample(waiting.pop())
        is_lit, keyframes_ns = not dark_s[0] <= now_ns / 1e9 < dark_s[1], () if ins.needs_keyframe else keyframes_ns
        motions = tuple(spoil(flight.motion(ns, now_ns), now_ns / 1e9) for ns in keyframes_ns if is_lit)
        is_keyframe = is_lit and (number % 7 == 0 or not keyframes_ns)
        keyframes_ns = (now_ns, *keyframes_ns)[:2] if is_keyframe else keyframes_ns
        ins.advance(now_ns)
        estimates += ins.fuse(Step(now_ns, Pose(), motions, is_keyframe or None, keyframes_ns, 0, 0, 0, 0))
        statuses.append(ins.status.name)
    return ins, estimates, statuses


def errors(flight, estimates):
    """The largest ones, of the position in metres and of gravity's direction in degrees."""
    both = [(one.state.world_from_imu, flight.pose(one.state.timestamp_ns / 1e9)) for one in estimates]
    distances_m = [np.linalg.norm(pose.translation_m - truth.translation_m) for pose, truth in both]
    return max(distances_m), np.degrees(max(np.arccos(pose.rotation[2] @ truth.rotation[2]) for pose, truth in both))
