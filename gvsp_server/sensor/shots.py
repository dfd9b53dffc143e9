"""Gathers the frames that go into one depth image."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from gvsp_server.sensor.frames import Frame, grey
from gvsp_server.vision.images import Image8, Size

STATIC_FRAMES = 8
STATIC_PERIOD_NS = 10**9 // 3
"""The manual allows a static scene three depth images a second."""
STATIC_SPAN_NS = 750_000_000
"""At a low frame rate fewer frames are averaged, since drivers give up after three seconds without an image."""

Pair = tuple[Image8, Image8]


@dataclass(frozen=True)
class Shot:
    frame: Frame
    pair: Pair
    """The frame's own, or an average that begins with it."""
    unlit: Pair | None = None
    """Taken right afterwards without the projector, for a double shot."""


class Shots:
    """While Out1 alternates, depth comes from the frames with the projector."""

    def __init__(self) -> None:
        self._average: _Average | None = None
        self._last_average_ns = -STATIC_PERIOD_NS
        self._awaiting_unlit: Shot | None = None

    @property
    def is_under_way(self) -> bool:
        return bool(self._average or self._awaiting_unlit)

    def abandon(self) -> None:
        self._average = self._awaiting_unlit = None

    def add(self, frame: Frame, *, average_at: Size | None, with_unlit: bool) -> Shot | None:
        """Returns the shot that this frame completes, if any."""
        assert frame.right is not None
        pair, alternates = (frame.left, frame.right), frame.lines.output("Out1").alternates
        awaiting, self._awaiting_unlit = self._awaiting_unlit, None
        if alternates and not frame.lines.is_high_turn:
            is_alike = awaiting and awaiting.frame.rectifier is frame.rectifier
            return awaiting and replace(awaiting, unlit=pair if is_alike else None)
        if self._average and (self._average.size, self._average.first.rectifier) != (average_at, frame.rectifier):
            self._average = None
        shot = self._accumulate(Shot(frame, pair), average_at) if average_at else Shot(frame, pair)
        if with_unlit and alternates:
            self._awaiting_unlit = shot
            return None
        return shot

    def _accumulate(self, shot: Shot, size: Size) -> Shot | None:
        taken_ns = shot.frame.taken.monotonic_ns
        if self._average is None:
            if taken_ns - self._last_average_ns < STATIC_PERIOD_NS and not shot.frame.is_triggered:
                return None
            self._average, self._last_average_ns = _Average(shot.frame, size), taken_ns
        self._average.add(shot.pair)
        if self._average.count < STATIC_FRAMES and taken_ns - self._last_average_ns < STATIC_SPAN_NS:
            return None
        average, self._average = self._average, None
        return average.shot()


class _Average:
    def __init__(self, first: Frame, size: Size) -> None:
        self.first = first
        self._sums = np.zeros((2, size.height, size.width), np.uint16)
        self.size = size
        self.count = 0

    def add(self, pair: Pair) -> None:
        for total, image in zip(self._sums, pair, strict=True):
            total += shrink(image, self.size)
        self.count += 1

    def shot(self) -> Shot:
        left, right = ((self._sums + self.count // 2) // self.count).astype(np.uint8)
        return Shot(self.first, (left, right))


def shrink(image: Image8, size: Size) -> Image8:
    """To grey, by averaging. Exact halving is many times faster than any other ratio, so that comes first."""
    image = grey(image)
    while Size.of(image) != size:
        height, width = image.shape
        can_halve = not (width % 2 or height % 2) and width >= 2 * size.width and height >= 2 * size.height
        target = (width // 2, height // 2) if can_halve else size
        image = np.asarray(cv2.resize(image, target, interpolation=cv2.INTER_AREA), np.uint8)
    return image
