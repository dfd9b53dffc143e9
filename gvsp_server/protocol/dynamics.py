"""The streams of the rc_dynamics interface (manual, section 7.3), and the protobuf messages of protos/."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

DESCRIPTORS = Path(__file__).with_name("dynamics.binpb")
"""protos/ as protoc has compiled it."""


@dataclass(frozen=True)
class StreamKind:
    protobuf: str
    """The message's name without its package, by which clients choose their parser."""
    description: str


STREAMS = {
    "pose": StreamKind("Frame", "Pose of the left camera for each image, corrected by SLAM while that runs"),
    "pose_ins": StreamKind("Frame", "Pose of the left camera for each image, from the stereo INS"),
    "pose_rt": StreamKind("Frame", "Pose of the left camera at the IMU's rate, corrected by SLAM while that runs"),
    "pose_rt_ins": StreamKind("Frame", "Pose of the left camera at the IMU's rate, from the stereo INS"),
    "dynamics": StreamKind("Dynamics", "Pose, velocity and acceleration of the IMU, corrected by SLAM while that runs"),
    "dynamics_ins": StreamKind("Dynamics", "Pose, velocity and acceleration of the IMU, from the stereo INS"),
    "imu": StreamKind("Imu", "The IMU's samples, also while rc_dynamics is idle"),
}


@cache
def message_class(name: str) -> Any:
    from google.protobuf.message_factory import GetMessageClass

    return GetMessageClass(_pool().FindMessageTypeByName(f"roboception.msgs.{name}"))


@cache
def _pool() -> Any:
    """Not the default one, where a program that imports us may have its own roboception.msgs."""
    from google.protobuf.descriptor_pb2 import FileDescriptorSet
    from google.protobuf.descriptor_pool import DescriptorPool

    pool = DescriptorPool()
    for file in FileDescriptorSet.FromString(DESCRIPTORS.read_bytes()).file:
        pool.AddSerializedFile(file.SerializeToString())
    return pool
