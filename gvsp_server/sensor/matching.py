"""The stereo matching node (manual, section 6.2)."""

import logging
import math
import threading
from collections import deque
from typing import TYPE_CHECKING

import cv2
import numpy as np

from gvsp_server.sensor.frames import Depth, DepthConsumer, Frame, View, grey
from gvsp_server.sensor.node import As, Node, Parameter
from gvsp_server.sensor.stage import Stage
from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.stereo.settings import DepthLimits, MatchSettings

if TYPE_CHECKING:
    from gvsp_server.vision.stereo.matcher import Matcher

log = logging.getLogger(__name__)

CATEGORY = "DepthControl"
_DIVISORS = {"Low": 6, "Medium": 4, "High": 2, "StaticHigh": 2}
_STATIC_PERIOD_NS = 10**9 // 3
_FARTHEST_M = 100.0
_SLOW_START_S = 5.0


class StereoMatching(Node, name="rc_stereomatching"):
    """Computes disparity, error and confidence from rectified pairs: always from the newest, as fast as it can."""

    quality = Parameter(
        "High",
        choices=tuple(_DIVISORS),
        doc="Depth images of a sixth, a quarter or half the camera's size. StaticHigh averages frames, at 3 Hz.",
        feature=As("DepthQuality", CATEGORY),
    )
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

    def __init__(self, geometry: RectifiedCamera, camera: Stage) -> None:
        super().__init__()
        self._geometry = geometry
        self._camera = camera
        self._matcher: Matcher | None = None
        self._newest: deque[Frame] = deque(maxlen=1)
        self._average: _Average | None = None
        self.consumers: list[DepthConsumer] = []
        self.stage = Stage(
            "matching", prepare=self._prepare, has_work=lambda: bool(self._newest), step=self._step, niceness=10
        )

    def size(self, quality: str | None = None) -> Size:
        """Of the depth images."""
        divisor = _DIVISORS[quality or self.quality]
        return Size(*(math.ceil(side / divisor) for side in self._geometry.size))

    def changed(self) -> None:
        self._camera.wake()

    def close(self) -> None:
        if self.stage.stop() and self._matcher:
            self._matcher.close()

    def wanted_view(self) -> View | None:
        return View.BOTH if self.force_on or any(consumer.wants_depth() for consumer in self.consumers) else None

    def take_frame(self, frame: Frame) -> None:
        if frame.right is None or not self.wanted_view():
            self._average = None
        elif self.quality == "StaticHigh":
            self._accumulate(frame)
        else:
            self._average = None
            self._hand_over(frame)

    def _accumulate(self, frame: Frame) -> None:
        if self._average and frame.taken.monotonic_ns - self._average.taken.monotonic_ns >= _STATIC_PERIOD_NS:
            self._hand_over(self._average.frame())
            self._average = None
        self._average = self._average or _Average(frame, self.size("StaticHigh"))
        self._average.add(frame)

    def _hand_over(self, frame: Frame) -> None:
        self._newest.append(frame)
        self.stage.wake()

    def _prepare(self) -> None:
        notice = threading.Timer(_SLOW_START_S, log.info, ["compiling the stereo matcher; later starts will be quick"])
        notice.daemon = True
        notice.start()
        try:
            from gvsp_server.vision.stereo.matcher import Matcher

            self._matcher = Matcher()
            self._matcher.warm_up()
        finally:
            notice.cancel()

    def _step(self) -> None:
        frame, size = self._newest.pop(), self.size()
        assert self._matcher and frame.right is not None
        images = self._matcher.match(_shrink(frame.left, size), _shrink(frame.right, size), self._settings(size))
        for consumer in self.consumers:
            consumer.take_depth(Depth(frame.taken, images))

    def _settings(self, size: Size) -> MatchSettings:
        limits = DepthLimits(
            focal_px=self._geometry.focal_px * size.width / self._geometry.size.width,
            baseline_m=self._geometry.baseline_m,
            min_depth_m=self.mindepth,
            max_depth_m=self.maxdepth if self.maxdepth < _FARTHEST_M else math.inf,
            max_depth_error_m=self.maxdeptherr if self.maxdeptherr < _FARTHEST_M else math.inf,
        )
        disparities = math.ceil(self.disprange * size.width / self.size("High").width)
        return MatchSettings(disparities, self.fill, self.seg, self.median, self.minconf, limits)


class _Average:
    """Of successive pairs, stamped as the first."""

    def __init__(self, first: Frame, size: Size) -> None:
        self.taken = first.taken
        self._size = size
        self._sums = np.zeros((2, size.height, size.width), np.uint32)
        self._count = 0

    def add(self, frame: Frame) -> None:
        assert frame.right is not None
        self._sums[0] += _shrink(frame.left, self._size)
        self._sums[1] += _shrink(frame.right, self._size)
        self._count += 1

    def frame(self) -> Frame:
        left, right = ((self._sums + self._count // 2) // self._count).astype(np.uint8)
        return Frame(self.taken, left, right)


def _shrink(image: Image8, size: Size) -> Image8:
    """To grey, by averaging. Exact halving is many times faster than any other ratio, so that comes first."""
    image = grey(image)
    while (image.shape[1], image.shape[0]) != size:
        height, width = image.shape
        can_halve = not (width % 2 or height % 2) and width >= 2 * size.width and height >= 2 * size.height
        target = (width // 2, height // 2) if can_halve else size
        image = np.asarray(cv2.resize(image, target, interpolation=cv2.INTER_AREA), np.uint8)
    return image
