"""Where the left camera really was, if the source knows. Only the plot asks."""

import logging
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Source
from gvsp_server.vision.accuracy import SAME_TIME_NS
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.trajectory import Trajectory

if TYPE_CHECKING:
    from gvsp_server.sources.euroc import EurocRecording

log = logging.getLogger(__name__)


def true_pose(source: Source, time_ns: int) -> Pose | None:
    """`world_from_camera` at a time of the source that has passed."""
    if isinstance(source, RoomSource):
        return source.course.world_from_camera(time_ns / 1e9)
    from gvsp_server.sources.playback import EurocSource  # with every reader of files, which a start need not wait for

    if isinstance(source, EurocSource) and (truth := _recorded_truth(source.imu.recording)):
        recorded_ns = source.imu.recorded_ns(time_ns)
        row = int(np.searchsorted(truth.timestamps_ns, recorded_ns - SAME_TIME_NS))
        near_ns = truth.timestamps_ns[row : np.searchsorted(truth.timestamps_ns, recorded_ns + SAME_TIME_NS)]
        if len(near_ns):
            nearest = row + int(np.abs(near_ns - recorded_ns).argmin())
            return truth.pose(nearest) @ source.imu.calibration.imu_from_camera
    return None


@lru_cache(maxsize=1)
def _recorded_truth(recording: "EurocRecording") -> Trajectory | None:
    try:
        return recording.truth()
    except UserError as error:
        log.warning("the trajectory is plotted without its truth: %s", error)
        return None
