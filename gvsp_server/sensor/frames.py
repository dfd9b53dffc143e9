"""What the stages hand to each other."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol

import cv2
import numpy as np

from gvsp_server.sensor.io_control import Lines
from gvsp_server.sources.source import Exposure
from gvsp_server.vision.images import Image8
from gvsp_server.vision.rectification import RectifiedCamera, Rectifier
from gvsp_server.vision.stereo.settings import DepthImages


@dataclass(frozen=True)
class Instant:
    """The middle of an exposure, on two clocks."""

    timestamp_ns: int
    """The device's, which clients see and can set."""
    monotonic_ns: int
    """The host's, for intervals."""


@dataclass(frozen=True)
class Frame:
    """Rectified images, RGB on a colour model. The right one is there if a consumer wanted it."""

    taken: Instant
    left: Image8
    right: Image8 | None
    exposure: Exposure = field(default_factory=Exposure)
    lines: Lines = field(default_factory=Lines)
    is_adapting: bool = False
    """Whether automatic exposure found this frame too bright or too dark, and can do something about it."""
    out1_reduction: float = 0.0
    """By how much frames without the projector are darker than they would be if exposed for themselves."""
    is_triggered: bool = False
    is_extra: bool = False
    """Whether it was taken only because a triggered depth image needs more frames than one."""
    rectifier: Rectifier | None = None
    """The one that made the images. The camera may have another by now."""

    @property
    def geometry(self) -> RectifiedCamera | None:
        return self.rectifier.camera if self.rectifier else None


@dataclass(frozen=True)
class Depth:
    frame: Frame
    """The one that was matched, or the first of those that were averaged."""
    images: DepthImages


class View(Enum):
    LEFT = auto()
    BOTH = auto()


class FrameConsumer(Protocol):
    def wanted_view(self) -> View | None:
        """None lets the camera rest, unless another consumer wants something."""

    def take_frame(self, frame: Frame) -> None:
        """Called on the camera's thread, so it must be quick."""


class Gatherer(Protocol):
    """A consumer for which a trigger may have to take several frames, or to wait."""

    @property
    def is_mid_shot(self) -> bool: ...

    @property
    def is_full(self) -> bool:
        """Whether another shot would push out one that waits. It wakes the camera when that is over."""


class Tracker(Protocol):
    """Wants pairs at a rate of its own, whatever the frame rate and the triggers. Called on the camera's thread."""

    @property
    def pair_due_ns(self) -> float:
        """From when on it wants the next one, on the host's monotonic clock; infinite while it is off."""

    def take_pair(self, time_ns: int, left: Image8, right: Image8) -> None:
        """The time is the source's."""

    def note_frame(self, taken: Instant) -> None:
        """For each of the camera's regular frames, also those that nobody wants."""


class DepthConsumer(Protocol):
    def wants_depth(self) -> bool: ...

    def take_depth(self, depth: Depth) -> None: ...


def grey(image: Image8) -> Image8:
    return image if image.ndim == 2 else np.asarray(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), np.uint8)
