"""A stereo pair that later images are compared with."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.odometry.patches import Pyramid
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.rectification import RectifiedCamera

NEAREST_M = 0.02


@dataclass(frozen=True, eq=False)
class Keyframe:
    timestamp_ns: int
    camera: RectifiedCamera
    """At the size of the images here."""

    left: Image8
    right: Image8
    pyramid: Pyramid

    pixels: Floats
    """The features in the left image, as x and y in OpenCV's convention. The best come first."""

    disparities_px: Floats

    @cached_property
    def points_m(self) -> Floats:
        """The features in the camera's frame."""
        lens = self.camera.lens
        rays = np.column_stack([self.pixels - (lens.cx, lens.cy), np.full(len(self.pixels), lens.fx)])
        return np.asarray(rays * (self.camera.baseline_m / self.disparities_px)[:, None])

    def seen_from(self, camera_from_keyframe: Pose) -> Floats:
        """The features' pixels in a camera that is elsewhere; NaN for those behind it."""
        lens, points_m = self.camera.lens, camera_from_keyframe.apply(self.points_m)
        depths_m = np.where(points_m[:, 2:] > NEAREST_M, points_m[:, 2:], np.nan)
        return points_m[:, :2] * (lens.fx / depths_m) + (lens.cx, lens.cy)

    def warps_from(self, camera_from_keyframe: Pose, features: NDArray[np.intp]) -> Floats:
        """For each of these features, the 2 x 2 matrix that takes a small step in that camera's image to this one's.

        A feature is taken to lie on a plane that faces the keyframe.
        """
        back, points_m = camera_from_keyframe.rotation.T, self.points_m[features]
        rays_m = points_m + back @ camera_from_keyframe.translation_m
        slopes = rays_m[:, :2, None] / rays_m[:, 2:, None]
        zooms = (rays_m @ back[:, 2]) / points_m[:, 2]
        return np.asarray((back[:2, :2] - slopes * back[2, :2]) * zooms[:, None, None])
