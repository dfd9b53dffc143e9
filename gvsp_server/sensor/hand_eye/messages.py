"""The arguments and responses of the services."""

import math
from dataclasses import astuple, dataclass
from typing import Self

from gvsp_server.sensor.services import Int32, Placement, UInt32
from gvsp_server.vision.hand_eye.problem import HandEye
from gvsp_server.vision.pose import Pose

QUATERNION_TOLERANCE = 0.01
"""Of its length. That lets rounded digits pass, but not angles or a missing w."""

MAX_POSITION = 1e9

_NOWHERE = Placement.of(Pose())


@dataclass(frozen=True)
class Reply:
    success: bool
    status: Int32
    message: str


@dataclass(frozen=True)
class PoseReply(Reply):
    overexposed: bool = False


@dataclass(frozen=True)
class Tag:
    id: str
    pose: Placement
    size: float


@dataclass(frozen=True)
class CalibrationReply(Reply):
    """Clients read every member, also after a failure."""

    pose: Placement = _NOWHERE
    error: float = 0.0
    translation_error_meter: float = 0.0
    rotation_error_degree: float = 0.0
    robot_mounted: bool = True
    tags: tuple[Tag, ...] = ()

    @classmethod
    def of(cls, result: HandEye, *, robot_mounted: bool) -> Self:
        return cls(
            True,
            0,
            " ".join(("The calibration is successful.", *result.warnings)),
            Placement.of(result.pose),
            float(result.reprojection_error_px),
            float(result.translation_error_m),
            float(result.rotation_error_deg),
            robot_mounted,
            tuple(Tag(tag.id, Placement.of(tag.pose), float(tag.size_m)) for tag in result.tags),
        )


@dataclass(frozen=True)
class StoredPose:
    slot: UInt32
    pose: Placement
    overexposed: bool
    tag_ids: tuple[str, ...]


@dataclass(frozen=True)
class PosesReply(Reply):
    poses: tuple[StoredPose, ...] = ()


@dataclass(frozen=True)
class PoseRequest:
    pose: Placement
    slot: UInt32


@dataclass(frozen=True)
class SlotsRequest:
    slots: tuple[UInt32, ...] = ()


@dataclass(frozen=True)
class CalibrationRequest:
    pose: Placement
    robot_mounted: bool
    tags: tuple[Tag, ...] = ()

    def as_reply(self) -> CalibrationReply:
        return CalibrationReply(True, 0, "", self.pose, robot_mounted=self.robot_mounted, tags=self.tags)


def pose_of(placement: Placement) -> Pose:
    """Raises `ValueError` unless it has a unit quaternion."""
    xyzw, position = astuple(placement.orientation), astuple(placement.position)
    if not abs((length := math.hypot(*xyzw)) - 1) <= QUATERNION_TOLERANCE:
        raise ValueError(f"the orientation must be a quaternion of length 1, but its length is {length:.4g}")
    if not math.hypot(*position) <= MAX_POSITION:
        raise ValueError(f"the position {position} is nowhere; give it in metres")
    return Pose.from_quaternion(xyzw, position)
