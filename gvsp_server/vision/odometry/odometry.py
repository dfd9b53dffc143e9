"""Follows a stereo camera from pair to pair, and chooses the keyframes."""

import math
import time

import cv2
import numpy as np

from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.odometry.corners import find_corners
from gvsp_server.vision.odometry.disparities import disparities_in
from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.odometry.patches import Pyramid, pyramid_of
from gvsp_server.vision.odometry.settings import DISPRANGE_WIDTH_PX, OdometrySettings
from gvsp_server.vision.odometry.step import Motion, Step
from gvsp_server.vision.odometry.tracking import measure, search
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera

WIDEST_PX = 800
"""Wider images are shrunk by a whole factor."""

SMALLEST_PX = 32
FEWEST_FEATURES = 15
THINNING = 3
"""Once one keyframe has placed the camera, the others use one feature in so many."""

RENEWAL_SHARE = 0.65
"""A keyframe serves while this share of its features is found."""

SAME_VIEW_SHARE, ENOUGH_FEATURES = 0.05, 40
"""It also does while its features have moved by less than this share of the width, and so many are found."""


class Odometry:
    """Takes rectified pairs, grey or RGB, in the order of their times. Raises `ValueError` for a wrong size."""

    settings: OdometrySettings
    """May be replaced at any time."""

    def __init__(self, camera: RectifiedCamera, settings: OdometrySettings | None = None) -> None:
        self.settings = settings or OdometrySettings()
        self._size = camera.size
        self._shrinkage = math.ceil(camera.size.width / WIDEST_PX)
        self._camera = _shrunk(camera, self._shrinkage)
        if min(self._camera.size) < SMALLEST_PX:
            raise ValueError(f"images of {camera.size} are too small for odometry")
        self._keyframes: dict[Keyframe, Pose] = {}
        """With the `camera_from_keyframe` of the last pair. The most useful comes first."""
        self._odometry_from_camera = Pose()
        self._last_move = Pose()
        self._counts = 0, 0
        self._keyframe_settings: OdometrySettings | None = None
        """Those of the last keyframe. Any others call for a new one."""

    def track(self, timestamp_ns: int, left: Image8, right: Image8, previous_from_camera: Pose | None = None) -> Step:
        """`previous_from_camera` predicts the move since the last pair. Failing that, the last move is repeated."""
        started_s, settings = time.perf_counter(), self.settings
        left = self._grey(left)
        image = pyramid_of(left)
        prepared_s = time.perf_counter()
        predictions = [move.inverse() for move in (previous_from_camera, self._last_move) if move]
        motions = self._follow(image, predictions)
        followed_s = time.perf_counter()
        keyframe = None
        if settings != self._keyframe_settings or not any(map(_still_serves, motions, motions.values())):
            self._keyframe_settings = settings
            keyframe = self._make_keyframe(timestamp_ns, left, self._grey(right), image, settings)
        self._keep(keyframe, motions, settings.nkey)
        return Step(
            timestamp_ns,
            self._odometry_from_camera,
            tuple(motions.values()),
            keyframe,
            tuple(kept.timestamp_ns for kept in self._keyframes),
            *self._counts,
            time_frame_s=prepared_s - started_s + time.perf_counter() - followed_s,
            time_vo_s=followed_s - prepared_s,
        )

    def request_keyframe(self) -> None:
        """The next pair becomes one, even if the camera rests."""
        self._keyframe_settings = None

    def forget_keyframes(self) -> None:
        """The next pair becomes the only one."""
        self._keyframes = {}

    def _grey(self, image: Image8) -> Image8:
        if Size.of(image) != self._size:
            raise ValueError(f"the image is {Size.of(image)}, but the odometry is for {self._size}")
        if image.ndim == 3:
            image = np.asarray(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), np.uint8)
        if self._shrinkage == 1:
            return image
        width, height = size = self._camera.size
        whole = image[: height * self._shrinkage, : width * self._shrinkage]
        return np.asarray(cv2.resize(whole, size, interpolation=cv2.INTER_AREA), np.uint8)

    def _follow(self, image: Pyramid, predictions: list[Pose]) -> dict[Keyframe, Motion]:
        """Measures the camera against each keyframe, and moves on. Predictions are of `camera_from_previous`."""
        camera_from_previous = predictions[0]
        motions: dict[Keyframe, Motion] = {}
        for keyframe, previous_from_keyframe in self._keyframes.items():
            if motions:
                motion = measure(keyframe, image, camera_from_previous @ previous_from_keyframe, THINNING)
            else:
                searches = (search(keyframe, image, predicted @ previous_from_keyframe) for predicted in predictions)
                if motion := next(filter(None, searches), None):
                    camera_from_previous = (motion.camera_from_keyframe @ previous_from_keyframe.inverse()).normalised()
            if motion:
                motions[keyframe] = motion
        self._keyframes = {
            keyframe: motions[keyframe].camera_from_keyframe if keyframe in motions else camera_from_previous @ pose
            for keyframe, pose in self._keyframes.items()
        }
        move = camera_from_previous.inverse()
        self._odometry_from_camera @= move
        self._last_move = move if motions else Pose()
        return motions

    def _make_keyframe(
        self, timestamp_ns: int, left: Image8, right: Image8, image: Pyramid, settings: OdometrySettings
    ) -> Keyframe | None:
        corners = find_corners(left, settings.ncorner)
        disprange = math.ceil(settings.disprange * self._camera.size.width / DISPRANGE_WIDTH_PX)
        disparities_px = disparities_in(image, pyramid_of(right), corners, disprange)
        features = np.flatnonzero(np.isfinite(disparities_px))[: settings.nfeature]
        self._counts = len(corners), len(features)
        if len(features) < FEWEST_FEATURES:
            return None
        return Keyframe(timestamp_ns, self._camera, left, right, image, corners[features], disparities_px[features])

    def _keep(self, new: Keyframe | None, motions: dict[Keyframe, Motion], count: int) -> None:
        """Keeps the keyframes of which the most is seen, and in the dark those that there are."""
        seen = {keyframe: motion.overlap * len(keyframe.pixels) for keyframe, motion in motions.items()}
        ranked = sorted(self._keyframes.items(), key=lambda item: -seen.get(item[0], 0))
        self._keyframes = dict(([(new, Pose()), *ranked] if new else ranked)[:count])


def warm_up() -> None:
    """Compiles the kernels or loads them from the cache, which would otherwise delay the first pairs."""
    scene = cv2.resize(np.random.default_rng(0).integers(0, 256, (40, 60), np.uint8), None, fx=3, fy=3)
    left, right = np.array(scene[:, :160], np.uint8), np.array(scene[:, 8:168], np.uint8)
    odometry = Odometry(RectifiedCamera(Size.of(left), 100, 80, 60, 0.1))
    for timestamp_ns in range(2):
        odometry.track(timestamp_ns, left, right)


def _still_serves(keyframe: Keyframe, motion: Motion) -> bool:
    """Each new keyframe adds drift, and in the same view it would lose its features as the old one did."""
    flow_px = np.hypot(*(motion.tracks.pixels - motion.tracks.keyframe_pixels).T).mean()
    is_same_view = bool(flow_px < SAME_VIEW_SHARE * keyframe.camera.size.width)
    return motion.overlap >= RENEWAL_SHARE or (
        is_same_view and motion.overlap * len(keyframe.pixels) >= ENOUGH_FEATURES
    )


def _shrunk(camera: RectifiedCamera, factor: int) -> RectifiedCamera:
    size = Size(camera.size.width // factor, camera.size.height // factor)
    principal_u, principal_v = camera.principal_u / factor, camera.principal_v / factor
    return RectifiedCamera(size, camera.focal_px / factor, principal_u, principal_v, camera.baseline_m)
