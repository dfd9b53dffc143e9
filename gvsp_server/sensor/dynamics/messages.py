"""Makes the datagrams of the streams, and sends them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from gvsp_server.protocol.dynamics import message_class
from gvsp_server.sensor.dynamics.streams import Streams
from gvsp_server.vision.imu import ImuSample
from gvsp_server.vision.ins.estimate import Estimate, camera_covariance
from gvsp_server.vision.ins.state import InertialState
from gvsp_server.vision.pose import Floats, Pose

WORLD, CAMERA, IMU = "world", "camera", "imu"
COVARIANCES = ("Off", "Pose", "Full")
REAL_TIME_STREAMS = ("pose_rt", "pose_rt_ins", "dynamics", "dynamics_ins")

Fields = dict[str, Any]


@dataclass(frozen=True)
class Correction:
    """What SLAM makes of the INS's poses."""

    slam_from_ins: Pose = field(default_factory=Pose)
    jumps: int = 0
    """Counts the changes of that, in all runs."""


@dataclass(frozen=True)
class _Spread:
    """An estimate's covariances in one world. They also serve the states that are carried forward from it."""

    estimate: Estimate
    correction: Correction | None
    imu_from_camera: Pose

    @cached_property
    def of_state(self) -> Floats:
        return self._turned(self.estimate.covariance, blocks=3)

    @cached_property
    def of_camera(self) -> list[float]:
        covariance = camera_covariance(self.estimate.state, self.estimate.covariance, self.imu_from_camera)
        return _rows(self._turned(covariance, blocks=2))

    def _turned(self, covariance: Floats, blocks: int) -> Floats:
        """So many blocks of three, at its beginning, lie along the world's axes."""
        if not self.correction:
            return covariance
        turn = np.eye(len(covariance))
        for start in range(0, 3 * blocks, 3):
            turn[start : start + 3, start : start + 3] = self.correction.slam_from_ins.rotation
        return turn @ covariance @ turn.T


class Publisher:
    """For one thread. Makes only the messages that have a destination."""

    def __init__(self, streams: Streams, imu_from_camera: Pose, covariance: Callable[[], str]) -> None:
        self._streams, self._imu_from_camera, self._covariance = streams, imu_from_camera, covariance
        self._mounting = _pose(imu_from_camera)
        self._spreads: dict[bool, _Spread] = {}
        self._jumps: int | None = None

    @property
    def wants_image_poses(self) -> bool:
        return any(map(self._streams.is_wanted, ("pose", "pose_ins")))

    def prepare(self) -> None:
        """Loads protobuf, so that the first message is not late."""
        message_class("Frame")

    def send_sample(self, timestamp_ns: int, sample: ImuSample) -> None:
        if self._streams.is_wanted("imu"):
            rates = {"linear_acceleration": sample.acceleration_m_s2, "angular_velocity": sample.angular_velocity_rad_s}
            vectors = {name: _vector(values) for name, values in rates.items()}
            self._streams.send("imu", _encoded("Imu", timestamp=_time(timestamp_ns), **vectors))

    def send_image_pose(
        self, timestamp_ns: int, state: InertialState, estimate: Estimate, correction: Correction | None
    ) -> None:
        for stream, spread in self._wanted("pose", estimate, correction):
            self._streams.send(stream, self._frame(timestamp_ns, state, spread, prefix=""))

    def send_real_time(
        self, timestamp_ns: int, state: InertialState, estimate: Estimate, correction: Correction | None
    ) -> None:
        has_jumped = bool(correction and correction.jumps and correction.jumps != self._jumps)
        self._jumps = correction.jumps if correction else self._jumps
        for stream, spread in self._wanted("pose_rt", estimate, correction):
            self._streams.send(stream, self._frame(timestamp_ns, state, spread, prefix="rt_"))
        for stream, spread in self._wanted("dynamics", estimate, correction):
            self._streams.send(stream, self._dynamics(timestamp_ns, state, spread, has_jumped))

    def _wanted(self, stream: str, estimate: Estimate, correction: Correction | None) -> Iterator[tuple[str, _Spread]]:
        for name, applied in ((stream, correction), (f"{stream}_ins", None)):
            if self._streams.is_wanted(name):
                spread = self._spreads.get(bool(applied))
                if not (spread and spread.estimate is estimate and spread.correction is applied):
                    spread = self._spreads[bool(applied)] = _Spread(estimate, applied, self._imu_from_camera)
                yield name, spread

    def _frame(self, timestamp_ns: int, state: InertialState, spread: _Spread, prefix: str) -> bytes:
        pose = _pose(_world_from_imu(state, spread.correction) @ self._imu_from_camera)
        stamped = {"timestamp": _time(timestamp_ns), "pose": pose | {"covariance": spread.of_camera}}
        producer = prefix + ("slam" if spread.correction else "ins")
        return _encoded("Frame", pose=stamped, parent=WORLD, name=CAMERA, producer=producer)

    def _dynamics(self, timestamp_ns: int, state: InertialState, spread: _Spread, has_jumped: bool) -> bytes:
        correction, covariance, timestamp = spread.correction, self._covariance(), _time(timestamp_ns)
        pose = _pose(_world_from_imu(state, correction))
        velocity_m_s = correction.slam_from_ins.rotation @ state.velocity_m_s if correction else state.velocity_m_s
        return _encoded(
            "Dynamics",
            timestamp=timestamp,
            pose=pose if covariance == "Off" else pose | {"covariance": _rows(spread.of_state[:6, :6])},
            pose_frame=WORLD,
            linear_velocity=_vector(velocity_m_s),
            linear_velocity_frame=WORLD,
            angular_velocity=_vector(state.angular_velocity_rad_s),
            angular_velocity_frame=IMU,
            linear_acceleration=_vector(state.acceleration_m_s2),
            linear_acceleration_frame=IMU,
            covariance=_rows(spread.of_state) if covariance == "Full" else (),
            cam2imu_transform={"pose": {"timestamp": timestamp, "pose": self._mounting}, "parent": IMU, "name": CAMERA},
            possible_jump=has_jumped and bool(correction),
            producer="rt_slam" if correction else "rt_ins",
        )


def _world_from_imu(state: InertialState, correction: Correction | None) -> Pose:
    return correction.slam_from_ins @ state.world_from_imu if correction else state.world_from_imu


def _encoded(message: str, /, **fields: Any) -> bytes:
    datagram: bytes = message_class(message)(**fields).SerializeToString()
    return datagram


def _time(timestamp_ns: int) -> Fields:
    return {"sec": timestamp_ns // 10**9, "nsec": timestamp_ns % 10**9}


def _vector(values: Floats) -> Fields:
    return dict(zip("xyzw", values.tolist(), strict=False))


def _pose(pose: Pose) -> Fields:
    return {"position": _vector(pose.translation_m), "orientation": _vector(pose.quaternion)}


def _rows(matrix: Floats) -> list[float]:
    return list(matrix.ravel().tolist())
