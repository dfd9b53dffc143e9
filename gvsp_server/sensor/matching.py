"""The stereo matching node (manual, section 6.2)."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import cv2
import numpy as np

from gvsp_server.sensor.frames import Depth, DepthConsumer, Frame, View
from gvsp_server.sensor.io_control import IoControl, OutputMode
from gvsp_server.sensor.node import As, Node, Parameter, Values
from gvsp_server.sensor.rate import Rate
from gvsp_server.sensor.services import Outcome, ReturnCode, service
from gvsp_server.sensor.shots import Pair, Shot, Shots, shrink
from gvsp_server.sensor.stage import Stage
from gvsp_server.vision import depth_filters
from gvsp_server.vision.images import Size
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.stereo.settings import DepthImages, DepthLimits, MatchSettings

if TYPE_CHECKING:
    from gvsp_server.vision.stereo.matcher import Matcher

log = logging.getLogger(__name__)

CATEGORY = "DepthControl"
_DIVISORS = {"Low": 6, "Medium": 4, "High": 2, "Full": 1, "StaticHigh": 2}
_FARTHEST_M = 100.0
_SLOW_START_S = 5.0


class StereoMatching(Node, name="rc_stereomatching"):
    """Computes disparity, error and confidence from rectified pairs: always from the newest, as fast as it can."""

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

    def __init__(self, geometry: Callable[[], RectifiedCamera], camera: Stage, io: IoControl) -> None:
        super().__init__()
        self._geometry, self._camera, self._io = geometry, camera, io
        self._matcher: Matcher | None = None
        self._shots = Shots()
        self._newest: deque[Shot] = deque(maxlen=1)
        self._triggering = threading.RLock()
        self._triggered_ns: int | None = None
        self._has_lit_projector = False
        self._rate = Rate()
        self._durations_s = dict.fromkeys(("time_matching", "time_postprocessing", "latency"), 0.0)
        self.consumers: list[DepthConsumer] = []
        self.stage = Stage(
            "matching", prepare=self._prepare, has_work=lambda: bool(self._newest), step=self._step, niceness=10
        )

    def do_without_stereo_plus(self) -> None:
        """Full quality and smoothing need that licence."""
        self.adapt(StereoMatching.quality, choices=tuple(quality for quality in _DIVISORS if quality != "Full"))
        self.adapt(StereoMatching.smooth, default=False, choices=(False,))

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

    @service
    def acquisition_trigger(self) -> Outcome:
        """Computes one depth image from the next frames, in the single-frame modes."""
        with self._triggering:
            if self.acquisition_mode == "Continuous":
                code = ReturnCode(-8, "the acquisition mode is Continuous")
            elif not self._has_consumer():
                code = ReturnCode(102, "nobody receives depth; stream a depth component, or set force_on")
            elif self._triggered_ns is not None:
                code = ReturnCode(101, "the trigger before is still pending")
            else:
                code = ReturnCode()
                self._shots.abandon()
                self._has_lit_projector = self.acquisition_mode == "SingleFrameOut1" and self._io.is_licensed
                if self._has_lit_projector:
                    self._io.set(out1_mode=OutputMode.ExposureAlternateActive.value)
                self._triggered_ns = time.monotonic_ns()
        if code.value:
            log.info("ignored a depth trigger: %s", code.message)
        self._camera.wake()
        return Outcome(code)

    @property
    def is_running(self) -> bool:
        return self._has_consumer()

    def status(self) -> Mapping[str, object]:
        (width, height), (nearest_m, farthest_m) = self.size(), self.depth_range_m
        return {
            "fps": self._rate.hertz(time.monotonic_ns()),
            "width": width,
            "height": height,
            "mindepth": nearest_m,
            "maxdepth": farthest_m,
            "reduced_depth_range": nearest_m > self.mindepth,
            **self._durations_s,
        }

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

    def changed(self) -> None:
        """Also to be called when a consumer has come or gone."""
        with self._triggering:
            if self.acquisition_mode == "Continuous" or not self._has_consumer():
                self._end_trigger()
            if not self.wanted_view():
                self._shots.abandon()
        self._camera.wake()

    def close(self) -> None:
        if self.stage.stop() and self._matcher:
            self._matcher.close()

    def wanted_view(self) -> View | None:
        is_due = self.acquisition_mode == "Continuous" or self._triggered_ns is not None
        return View.BOTH if is_due and self._has_consumer() else None

    @property
    def is_mid_shot(self) -> bool:
        return self._shots.is_under_way

    @property
    def is_full(self) -> bool:
        return bool(self._newest)

    def take_frame(self, frame: Frame) -> None:
        with self._triggering:
            if frame.right is None or not self.wanted_view() or self._is_too_early(frame):
                return
            is_static = self.static_scene and _DIVISORS[self.quality] <= _DIVISORS["High"]
            with_unlit = self.double_shot or self._has_lit_projector  # clients pair the depth with that image
            shot = self._shots.add(frame, average_at=self.size() if is_static else None, with_unlit=with_unlit)
            if shot:
                self._end_trigger()
                self._newest.append(shot)
                self.stage.wake()

    def _has_consumer(self) -> bool:
        return self.force_on or any(consumer.wants_depth() for consumer in self.consumers)

    def _is_too_early(self, frame: Frame) -> bool:
        if self._triggered_ns is None or self._shots.is_under_way:
            return False
        waited_s = (frame.taken.monotonic_ns - self._triggered_ns) / 1e9
        lacks_projector = self._has_lit_projector and self._io.lines().outputs[0] != frame.lines.outputs[0]
        return waited_s < 0 or lacks_projector or (frame.is_adapting and waited_s < self.exposure_adapt_timeout)

    def _end_trigger(self) -> None:
        if self._has_lit_projector:
            self._io.set(out1_mode=OutputMode.Low.value)
        self._triggered_ns, self._has_lit_projector = None, False

    def _prepare(self) -> None:
        notice = threading.Timer(_SLOW_START_S, log.info, ["compiling the stereo matcher; later starts will be quick"])
        notice.daemon = True
        notice.start()
        try:
            from gvsp_server.vision.stereo.matcher import Matcher, core_count

            # With every core busy, a client on this host waits so long for one that its receive buffer overflows.
            self._matcher = Matcher(max(core_count() - 1, 1))
            self._matcher.warm_up()
            depth_filters.warm_up()
        finally:
            notice.cancel()

    def _step(self) -> None:
        shot, size, started_ns = self._newest.pop(), self.size(), time.monotonic_ns()
        self._camera.wake()
        match = partial(self._match, shot.frame.geometry or self._geometry())
        images = match(shot.pair, size)
        matched_ns = time.monotonic_ns()
        if self.double_shot and shot.unlit:
            images = depth_filters.fill_from(images, match(shot.unlit, size))
        elif self.double_shot:
            half = Size(math.ceil(size.width / 2), math.ceil(size.height / 2))
            images = depth_filters.fill_from(images, _enlarged(match(shot.pair, half), size))
        if self.smooth:
            images = depth_filters.smooth(images)
        self._rate.count(done_ns := time.monotonic_ns())
        self._durations_s = {
            "time_matching": (matched_ns - started_ns) / 1e9,
            "time_postprocessing": (done_ns - matched_ns) / 1e9,
            "latency": (done_ns - shot.frame.taken.monotonic_ns) / 1e9,
        }
        for consumer in self.consumers:
            consumer.take_depth(Depth(shot.frame, images))

    def _match(self, geometry: RectifiedCamera, pair: Pair, size: Size) -> DepthImages:
        assert self._matcher
        limits = DepthLimits(
            focal_px=_focal_px(geometry, size),
            baseline_m=geometry.baseline_m,
            min_depth_m=self.mindepth,
            max_depth_m=self.maxdepth if self.maxdepth < _FARTHEST_M else math.inf,
            max_depth_error_m=self.maxdeptherr if self.maxdeptherr < _FARTHEST_M else math.inf,
        )
        disparities = math.ceil(self.disprange * size.width / self.size("High").width)
        settings = MatchSettings(disparities, self.fill, self.seg, self.median, self.minconf, limits)
        return self._matcher.match(shrink(pair[0], size), shrink(pair[1], size), settings)


def _focal_px(geometry: RectifiedCamera, size: Size) -> float:
    return geometry.focal_px * size.width / geometry.size.width


def _enlarged(depth: DepthImages, size: Size) -> DepthImages:
    """Disparities and their errors grow with the width."""
    factor = size.width / depth.disparity.shape[1]
    disparity = np.rint(depth.disparity * np.float32(factor)).astype(np.uint16)
    images = disparity, depth.confidence, cv2.convertScaleAbs(depth.error, alpha=factor)
    enlarged: list[Any] = [cv2.resize(image, size, interpolation=cv2.INTER_NEAREST_EXACT) for image in images]
    return DepthImages(*enlarged)
