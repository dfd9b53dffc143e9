"""What goes into the matcher and what comes out. Importing this compiles nothing."""

import math
from dataclasses import dataclass

from gvsp_server.vision.images import Image8, Image16

DISPARITY_SCALE = 1 / 16
"""Pixels per step of the disparity and error images."""

MAX_DISPARITIES = 1024
MAX_MEDIAN = 5
MAX_SIDE_PX = 8192


@dataclass(frozen=True)
class DepthLimits:
    """Which distances to report, and the geometry that turns them into disparities. An infinite maximum is off."""

    focal_px: float
    baseline_m: float
    min_depth_m: float
    max_depth_m: float
    max_depth_error_m: float

    def __post_init__(self) -> None:
        if not 0 < self.focal_px < math.inf or not 0 < self.baseline_m < math.inf:
            raise ValueError(f"focal length and baseline must be positive, not {self.focal_px} and {self.baseline_m}")
        if not (self.min_depth_m >= 0 and self.max_depth_m > 0 and self.max_depth_error_m > 0):
            raise ValueError(f"depth limits must be positive: {self}")

    def disparity_px(self, depth_m: float) -> float:
        """The disparity of a point at that distance."""
        return self.focal_px * self.baseline_m / depth_m if depth_m else math.inf


@dataclass(frozen=True)
class MatchSettings:
    """The parameters of the rc_visard's stereo matching, in pixels of the images that are matched."""

    disparities: int = 256
    """The range: disparities from 0 to just under this are reported."""
    fill: int = 3
    """A hole is filled if every pixel of its border lies closer than this to one plane. 0 fills none."""
    seg: int = 200
    """Regions of fewer pixels are removed, and only holes of fewer pixels are filled."""
    median: int = 1
    """The side of the median filter's window. 1 is off."""
    min_confidence: float = 0.0
    limits: DepthLimits | None = None

    def __post_init__(self) -> None:
        for name, least, most in (
            ("disparities", 1, MAX_DISPARITIES),
            ("fill", 0, math.inf),
            ("seg", 0, math.inf),
            ("median", 1, MAX_MEDIAN),
            ("min_confidence", 0, 1),
        ):
            if not least <= getattr(self, name) <= most:
                raise ValueError(f"{name} must be from {least} to {most}, not {getattr(self, name)}")

    @property
    def wanted_disparities(self) -> int:
        """`disparities`, less those that the minimum depth rules out."""
        nearest_px = self.limits.disparity_px(self.limits.min_depth_m) if self.limits else math.inf
        # One beyond the nearest, so that a surface just too near is found there and dropped, not reported at the limit.
        return math.ceil(min(self.disparities, nearest_px + 2))


@dataclass(frozen=True)
class DepthImages:
    """The result for the left view, encoded as on the wire. All three are 0 where there is no measurement."""

    disparity: Image16
    """In 1/16 px. A point at infinity has 1."""
    confidence: Image8
    """In 1/255: the probability that the true disparity lies within three times the error."""
    error: Image8
    """In 1/16 px."""
