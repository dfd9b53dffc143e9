"""Which poses a call of get_trajectory means, and its response."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sensor.dynamics.messages import CAMERA, WORLD
from gvsp_server.sensor.dynamics.responses import StampedPose
from gvsp_server.sensor.services import Orientation, Placement, Position, ReturnCode, Time
from gvsp_server.vision.trajectory import Trajectory

Times = NDArray[np.int64]
_BAD_ARGUMENT, _NONE_IN_RANGE, _NO_DATA = -1, 101, 102
_OPEN = Time()


@dataclass(frozen=True)
class Section:
    """Both ends belong to it. A time of zero leaves its end open."""

    start_time: Time = _OPEN
    end_time: Time = _OPEN
    start_time_relative: bool = False
    end_time_relative: bool = False


@dataclass(frozen=True)
class Poses:
    timestamp: Time
    poses: tuple[StampedPose, ...]
    parent: str = WORLD
    name: str = CAMERA
    producer: str = "slam"


@dataclass(frozen=True)
class TrajectoryResponse:
    trajectory: Poses
    return_code: ReturnCode


def answer(section: Section, whole: Trajectory, timestamps_ns: Times, now_ns: int) -> TrajectoryResponse:
    """The trajectory's own times never step, so relative times go by them. Absolute ones go by the device's stamps."""
    code, chosen = _fault_of(section), np.zeros(len(whole), np.bool_)
    if not (code or len(whole)):
        code = ReturnCode(_NO_DATA, "there is no trajectory; call start_slam of rc_dynamics")
    if not code:
        times = whole.timestamps_ns, timestamps_ns
        chosen = _after_ns(section.start_time, section.start_time_relative, *times, if_open=1) >= 0
        chosen &= _after_ns(section.end_time, section.end_time_relative, *times, if_open=-1) <= 0
        code = ReturnCode() if chosen.any() else ReturnCode(_NONE_IN_RANGE, "the trajectory has no pose in that time")
    columns = (column[chosen].tolist() for column in (timestamps_ns, whole.positions_m, whole.quaternions))
    poses = tuple(
        StampedPose(Time.of(timestamp_ns), Placement(Position(*position_m), Orientation(*quaternion)))
        for timestamp_ns, position_m, quaternion in zip(*columns, strict=True)
    )
    return TrajectoryResponse(Poses(Time.of(now_ns), poses), code)


def _fault_of(section: Section) -> ReturnCode | None:
    start_ns, end_ns = section.start_time.ns, section.end_time.ns
    if (start_ns < 0 and not section.start_time_relative) or (end_ns < 0 and not section.end_time_relative):
        return ReturnCode(_BAD_ARGUMENT, "only a relative time may be negative")
    have_one_origin = section.start_time_relative == section.end_time_relative and start_ns * end_ns > 0
    return ReturnCode(_BAD_ARGUMENT, "end_time is before start_time") if have_one_origin and end_ns < start_ns else None


def _after_ns(time: Time, is_relative: bool, steady_ns: Times, timestamps_ns: Times, if_open: int) -> Times:
    """How long after that time each pose is."""
    if not time.ns:
        return np.full(len(steady_ns), if_open)
    return steady_ns - steady_ns[0 if time.ns > 0 else -1] - time.ns if is_relative else timestamps_ns - time.ns
