"""The geometry of a stereo rig before rectification. Cameras look along z, with x to the right and y down."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import Self

import numpy as np

from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Floats, Pose

RC_VISARD_FIELD_OF_VIEW_DEG = 61.0
"""Horizontal, after rectification."""


def focal_px_for(width_px: int, field_of_view_deg: float = RC_VISARD_FIELD_OF_VIEW_DEG) -> float:
    """The focal length at which a pinhole image of this width spans this angle."""
    return width_px / 2 / math.tan(math.radians(field_of_view_deg) / 2)


class LensModel(Enum):
    RADIAL_TANGENTIAL = "radial-tangential"
    """OpenCV's usual model: k1, k2, p1, p2 [, k3 [, k4, k5, k6 [, s1, s2, s3, s4 [, tau x, tau y]]]]."""

    FISHEYE = "fisheye"
    """The equidistant model: k1, k2, k3, k4."""

    @property
    def coefficient_counts(self) -> tuple[int, ...]:
        return (4,) if self is LensModel.FISHEYE else (4, 5, 8, 12, 14)


@dataclass(frozen=True)
class Lens:
    """One camera's intrinsics in pixels. As in OpenCV, the centre of the first pixel is (0, 0)."""

    fx: float
    fy: float
    cx: float
    cy: float
    distortion: tuple[float, ...] = ()
    model: LensModel = LensModel.RADIAL_TANGENTIAL

    @property
    def matrix(self) -> Floats:
        return np.array([[self.fx, 0, self.cx], [0, self.fy, self.cy], [0, 0, 1]], np.float64)

    @property
    def coefficients(self) -> Floats:
        """The distortion as OpenCV takes it: never empty."""
        return np.array(self.distortion or (0, 0, 0, 0), np.float64)

    @property
    def is_pinhole(self) -> bool:
        return self.model is LensModel.RADIAL_TANGENTIAL and not any(self.distortion)


@dataclass(frozen=True)
class StereoCalibration:
    size: Size
    left: Lens
    right: Lens

    right_from_left: Pose
    """OpenCV's R and T. The right camera sits at positive x, so T is about (-baseline, 0, 0)."""

    rectified_focal_px: float | None = None
    """None asks for the widest view that has no black border."""

    @classmethod
    def ideal(
        cls,
        size: Size,
        baseline_m: float,
        focal_px: float | None = None,
        principal: tuple[float, float] | None = None,
    ) -> Self:
        """For images that are rectified already; by default centred, with the rc_visard's field of view.

        `principal` is (cx, cy) in OpenCV's convention, like that of a `Lens`.
        """
        focal_px = focal_px_for(size.width) if focal_px is None else focal_px
        cx, cy = ((size.width - 1) / 2, (size.height - 1) / 2) if principal is None else principal
        lens = Lens(focal_px, focal_px, cx, cy)
        return cls(size, lens, lens, Pose(translation_m=(-baseline_m, 0, 0)))

    @property
    def baseline_m(self) -> float:
        return float(np.linalg.norm(self.right_from_left.translation_m))
