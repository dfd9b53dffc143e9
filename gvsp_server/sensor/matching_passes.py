"""From a shot to its depth images: one pass of the matcher or two, and smoothing."""

import math
from typing import TYPE_CHECKING, Any

import cv2
import numpy as np

from gvsp_server.sensor.matching_parameters import MatchingParameters
from gvsp_server.sensor.shots import Pair, Shot, shrink
from gvsp_server.vision import depth_filters
from gvsp_server.vision.images import Size
from gvsp_server.vision.stereo.settings import DepthImages

if TYPE_CHECKING:
    from gvsp_server.vision.stereo.matcher import Matcher


class Passes:
    def __init__(self, parameters: MatchingParameters) -> None:
        self._parameters = parameters
        self._matcher: Matcher | None = None
        self.takes_last_core = False
        """A client on this host may need that one at once, for emptying a small receive buffer."""

    def prepare(self) -> None:
        """Compiles the kernels, or loads them from the cache."""
        from gvsp_server.vision.stereo.matcher import Matcher

        self._matcher = Matcher()
        self._matcher.warm_up()
        depth_filters.warm_up()

    def close(self) -> None:
        if self._matcher:
            self._matcher.close()

    def first(self, shot: Shot) -> DepthImages:
        return self._match(shot, shot.pair, self._parameters.size())

    def finish(self, shot: Shot, images: DepthImages) -> DepthImages:
        """Fills the holes of the first pass from a second one, and smooths, as far as either is wanted."""
        if self._parameters.double_shot:
            images = depth_filters.fill_from(images, self._second(shot, Size.of(images.confidence)))
        return depth_filters.smooth(images) if self._parameters.smooth else images

    def _second(self, shot: Shot, size: Size) -> DepthImages:
        if shot.unlit:
            return self._match(shot, shot.unlit, size)
        half = Size(math.ceil(size.width / 2), math.ceil(size.height / 2))
        return _enlarged(self._match(shot, shot.pair, half), size)

    def _match(self, shot: Shot, pair: Pair, size: Size) -> DepthImages:
        assert self._matcher
        settings = self._parameters.match_settings(size, shot.frame.geometry)
        spare = 0 if self.takes_last_core else 1
        return self._matcher.match(shrink(pair[0], size), shrink(pair[1], size), settings, spare_threads=spare)


def _enlarged(depth: DepthImages, size: Size) -> DepthImages:
    """Disparities and their errors grow with the width."""
    factor = size.width / depth.disparity.shape[1]
    disparity = np.rint(depth.disparity * np.float32(factor)).astype(np.uint16)
    images = disparity, depth.confidence, cv2.convertScaleAbs(depth.error, alpha=factor)
    enlarged: list[Any] = [cv2.resize(image, size, interpolation=cv2.INTER_NEAREST_EXACT) for image in images]
    return DepthImages(*enlarged)
