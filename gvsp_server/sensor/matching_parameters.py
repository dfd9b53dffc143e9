"""The parameters of the stereo matching node (manual, section 6.2), and what they ask of the matcher."""

import math
from collections.abc import Callable

from gvsp_server.sensor.node import As, Node, Parameter, Values
from gvsp_server.vision.images import Size
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.stereo.settings import DepthLimits, MatchSettings

CATEGORY = "DepthControl"
_DIVISORS = {"Low": 6, "Medium": 4, "High": 2, "Full": 1, "StaticHigh": 2}
_FARTHEST_M = 100.0


class MatchingParameters(Node, name="rc_stereomatching"):
    acquisition_mode = Parameter(
        "Continuous",
        choices=("Continuous", "SingleFrame", "SingleFrameOut1"),
        doc="Whether depth is computed all the time, or once for each trigger; with Out1, by the projector's light.",
        feature=As("DepthAcquisitionMode", CATEGORY),
    )
    exposure_adapt_timeout = Parameter(
        0.0,
        range=(0.0, 2.0),
        unit="s",
        doc="How long a trigger may wait for automatic exposure to settle.",
        feature=As("DepthExposureAdaptTimeout", CATEGORY),
    )
    quality = Parameter(
        "High",
        choices=tuple(_DIVISORS),
        doc="Depth images of a sixth, a quarter, half or all of the camera's size. StaticHigh is High and static.",
        feature=As("DepthQuality", CATEGORY),
    )
    static_scene = Parameter(
        False,
        doc="Averages eight frames before matching, at High and Full quality.",
        feature=As("DepthStaticScene", CATEGORY),
    )
    double_shot = Parameter(
        False,
        doc="Fills holes from a second pass: without the projector while Out1 alternates, or else at half the size.",
        feature=As("DepthDoubleShot", CATEGORY),
    )
    smooth = Parameter(True, doc="Smooths surfaces and keeps their edges.", feature=As("DepthSmooth", CATEGORY))
    disprange = Parameter(
        256,
        range=(32, 512),
        unit="px",
        doc="The largest disparity at High quality. It gives the same minimum distance at the others.",
        feature=As("DepthDispRange", CATEGORY),
    )
    fill = Parameter(
        3,
        range=(0, 4),
        unit="px",
        doc="How far a hole's border may deviate from a plane for the hole to be filled; 0 fills none.",
        feature=As("DepthFill", CATEGORY),
    )
    seg = Parameter(
        200,
        range=(0, 4000),
        unit="px",
        doc="Smaller regions of disparities are removed, and only smaller holes are filled.",
        feature=As("DepthSeg", CATEGORY),
    )
    median = Parameter(
        1,
        range=(1, 5),
        unit="px",
        doc="The side of the median filter's window; 1 is off.",
        feature=As("DepthMedian", CATEGORY),
    )
    minconf = Parameter(
        0.0, range=(0.0, 1.0), doc="Pixels of less confidence are invalid.", feature=As("DepthMinConf", CATEGORY)
    )
    mindepth = Parameter(
        0.1,
        range=(0.1, _FARTHEST_M),
        unit="m",
        doc="The nearest distance to measure. A larger one makes matching faster.",
        feature=As("DepthMinDepth", CATEGORY),
    )
    maxdepth = Parameter(
        _FARTHEST_M,
        range=(0.1, _FARTHEST_M),
        unit="m",
        doc="Pixels farther away are invalid. The maximum permits any distance.",
        feature=As("DepthMaxDepth", CATEGORY),
    )
    maxdeptherr = Parameter(
        _FARTHEST_M,
        range=(0.01, _FARTHEST_M),
        unit="m",
        doc="Pixels with a larger depth error are invalid. The maximum permits any error.",
        feature=As("DepthMaxDepthErr", CATEGORY),
    )
    force_on = Parameter(False, doc="Whether to compute depth even while nobody receives it.")

    def __init__(self, geometry: Callable[[], RectifiedCamera]) -> None:
        super().__init__()
        self._geometry = geometry

    def do_without_stereo_plus(self) -> None:
        """Full quality and smoothing need that licence."""
        self.adapt(MatchingParameters.quality, choices=tuple(quality for quality in _DIVISORS if quality != "Full"))
        self.adapt(MatchingParameters.smooth, default=False, choices=(False,))

    def size(self, quality: str | None = None) -> Size:
        """Of the depth images."""
        divisor = _DIVISORS[quality or self.quality]
        return Size(*(math.ceil(side / divisor) for side in self._geometry().size))

    @property
    def depth_range_m(self) -> tuple[float, float]:
        """What is really measured, since the disparity range sets a nearest distance too."""
        geometry = self._geometry()
        nearest_m = _focal_px(geometry, self.size("High")) * geometry.baseline_m / self.disprange
        return max(self.mindepth, nearest_m), self.maxdepth

    @property
    def averaged_size(self) -> Size | None:
        """At which frames are averaged before matching, if they are."""
        return self.size() if self.static_scene and _DIVISORS[self.quality] <= _DIVISORS["High"] else None

    def match_settings(self, size: Size, geometry: RectifiedCamera | None) -> MatchSettings:
        """For images of that geometry, or else the present one, that have been shrunk to `size`."""
        geometry = geometry or self._geometry()
        limits = DepthLimits(
            focal_px=_focal_px(geometry, size),
            baseline_m=geometry.baseline_m,
            min_depth_m=self.mindepth,
            max_depth_m=self.maxdepth if self.maxdepth < _FARTHEST_M else math.inf,
            max_depth_error_m=self.maxdeptherr if self.maxdeptherr < _FARTHEST_M else math.inf,
        )
        disparities = math.ceil(self.disprange * size.width / self.size("High").width)
        return MatchSettings(disparities, self.fill, self.seg, self.median, self.minconf, limits)

    def tied_to(self, changes: Values) -> Values:
        if changes.get("quality") == "StaticHigh":
            return {"static_scene": True}
        return (
            {"quality": "High"}
            if changes.keys() & {"quality", "static_scene"} == {"static_scene"} and self.quality == "StaticHigh"
            else {}
        )

    def implied_by(self, changes: Values) -> Values:
        return {"static_scene": False} if "quality" in changes and self.quality == "StaticHigh" else {}


def _focal_px(geometry: RectifiedCamera, size: Size) -> float:
    return geometry.focal_px * size.width / geometry.size.width
