"""The camera's poses along a trail, estimated and true. Each is worked out once, when somebody first looks."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from gvsp_server.sensor.dynamics.trail import Trail
from gvsp_server.sources.source import Source
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.trajectory import Trajectory
from gvsp_server.web.gui_api.dynamics.truth import true_pose
from gvsp_server.web.pacing import paced


@dataclass(frozen=True, eq=False)
class _Moment:
    position_m: Floats
    quaternion: Floats
    truth: Pose | None


_known: WeakKeyDictionary[Trail, dict[int, _Moment]] = WeakKeyDictionary()
_looking = threading.Lock()


def history(
    trail: Trail, source: Source, is_streaming: Callable[[], bool]
) -> tuple[Trajectory, dict[int, Pose]] | None:
    """The INS's trajectory of the left camera, and the true poses by their times. None while another caller looks."""
    if not _looking.acquire(blocking=False):
        return None
    try:
        known, poses = _known.get(trail, {}), paced(trail.poses(), is_streaming)
        moments = {time_ns: known.get(time_ns) or _moment(source, time_ns, pose) for time_ns, pose in poses}
        _known[trail] = moments
    finally:
        _looking.release()
    estimate = Trajectory(
        np.array(list(moments), np.int64),
        np.array([moment.position_m for moment in moments.values()]),
        np.array([moment.quaternion for moment in moments.values()]),
    )
    return estimate, {time_ns: moment.truth for time_ns, moment in moments.items() if moment.truth}


def _moment(source: Source, time_ns: int, world_from_imu: Pose) -> _Moment:
    assert source.imu
    world_from_camera = world_from_imu @ source.imu.calibration.imu_from_camera
    return _Moment(world_from_camera.translation_m, world_from_camera.quaternion, true_pose(source, time_ns))
