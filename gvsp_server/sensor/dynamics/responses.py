"""What the services of both rc_dynamics and rc_slam answer with."""

from dataclasses import dataclass

from gvsp_server.sensor.services import Placement, ReturnCode, Time

WRONG_STATE = -8


@dataclass(frozen=True)
class Transition:
    accepted: bool
    current_state: str
    return_code: ReturnCode | None = None
    """Why it was not accepted."""


@dataclass(frozen=True)
class StampedPose:
    timestamp: Time
    pose: Placement
