"""What the odometry makes of one stereo pair."""

from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.pose import Floats, Pose


@dataclass(frozen=True, eq=False)
class Tracks:
    """Features that were found again, as x and y in pixels of the keyframes' size."""

    pixels: Floats
    keyframe_pixels: Floats


NO_TRACKS = Tracks(np.empty((0, 2)), np.empty((0, 2)))


@dataclass(frozen=True, eq=False)
class Motion:
    """Where the camera is, as measured against one keyframe."""

    keyframe_ns: int
    camera_from_keyframe: Pose

    information: Floats
    """The inverse covariance of a small turn and shift that is applied after it, in the camera's frame."""

    tracks: Tracks

    overlap: float
    """The share of the keyframe's features that can be found."""

    @property
    def correspondences(self) -> int:
        return len(self.tracks.pixels)


@dataclass(frozen=True, eq=False)
class Step:
    timestamp_ns: int

    odometry_from_camera: Pose
    """From the images alone, in the frame of the first. Without a motion it is only the prediction."""

    motions: tuple[Motion, ...]
    """One for each keyframe that was recognised."""

    keyframe: Keyframe | None
    """This pair, if it has become one."""

    keyframes_ns: tuple[int, ...]
    """The keyframes that the next pair is compared with."""

    corner: int
    feature: int
    """How many the last pair had that was to become a keyframe."""

    time_frame_s: float
    time_vo_s: float

    @property
    def tracks(self) -> Tracks:
        """Those of the best keyframe."""
        return max((NO_TRACKS, *(motion.tracks for motion in self.motions)), key=lambda tracks: len(tracks.pixels))

    @property
    def correspondences(self) -> int:
        return len(self.tracks.pixels)
