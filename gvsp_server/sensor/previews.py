"""The newest images, for people who watch. A GigE Vision client gets the same with and without them."""

import logging
import math
import time
from enum import Enum, auto

from gvsp_server.gige.device import Device
from gvsp_server.gige.events import EventKind
from gvsp_server.health import Health
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.delivery import Delivery
from gvsp_server.sensor.frames import Depth, Frame, View
from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.sensor.rate import Rate

log = logging.getLogger(__name__)

WATCH_NS = 2 * 10**9
"""For so long after a look, images keep coming."""
SPARING_PERIOD_NS = 500_000_000
"""Beside a stream, what only the previews need is made this seldom."""


class Subject(Enum):
    LEFT = auto()
    RIGHT = auto()
    DEPTH = auto()


class Previews:
    """A consumer of frames and depth. It keeps references, and leaves all work on them to those who look."""

    def __init__(self, device: Device, camera: StereoCamera, matching: StereoMatching | None, client: Delivery) -> None:
        self._device, self._camera, self._matching, self._client = device, camera, matching, client
        self._watched_ns = dict.fromkeys(Subject, -math.inf)
        self.frame: Frame | None = None
        self.pair: Frame | None = None
        """The newest frame that has a right image."""
        self.depth: Depth | None = None
        self.frame_rate = Rate()
        self.health = Health("the preview", log)
        """For those who look to report to."""
        camera.consumers.append(self)
        camera.meters_right = self._is_right_for_others
        if matching:
            matching.consumers.append(self)

    def watch(self, subject: Subject) -> None:
        self._watched_ns[subject] = time.monotonic_ns()
        self._camera.stage.wake()

    @property
    def is_passive(self) -> bool:
        """Whether a client would notice a frame that it has not asked for, so that previews show only its own."""
        acquisition = self._device.acquisition
        if acquisition.is_running:
            return acquisition.is_triggered or acquisition.is_counted
        would_miss_frames = self._camera.source.is_exposed  # a recording moves on with each
        has_events = self._device.events.is_enabled(EventKind.ExposureEnd)
        return acquisition.is_triggered or bool(self._device.control.primary and (would_miss_frames or has_events))

    def wanted_view(self) -> View | None:
        if self.is_passive:
            return None
        if self._is_watched(Subject.RIGHT) and self._camera.source.is_stereo and self._is_due(self.pair):
            return View.BOTH
        return View.LEFT if self._is_watched(Subject.LEFT) or self._is_watched(Subject.RIGHT) else None

    def wants_depth(self) -> bool:
        if not (self._matching and self._is_watched(Subject.DEPTH)) or self.is_passive:
            return False
        if self._matching.acquisition_mode != "Continuous":
            return not self._device.control.primary  # whose trigger must not light the projector for a preview
        is_busy = self._matching.is_full or not self._matching.stage.is_resting
        if is_busy and self._device.stream.is_streaming:
            return False
        return self._is_due(self.depth.frame if self.depth else None)

    def take_frame(self, frame: Frame) -> None:
        self.frame_rate.count(frame.taken.monotonic_ns, since_ns=self._camera.stage.resumed_ns)
        if self._matching and self._matching.is_mid_shot and not self._matching.wanted_view():
            self._matching.changed()  # or the average that a preview has begun would go into a client's next image
        if frame.lines.alternate and frame.lines.is_high_turn:  # both kinds in turn would flicker
            return
        self.frame = frame
        if frame.right is not None:
            self.pair = frame

    def take_depth(self, depth: Depth) -> None:
        self.depth = depth

    def _is_right_for_others(self) -> bool:
        """A right image that only a preview wants must not sway the exposure of a client's left ones."""
        is_matched = self._client.wants_depth() or bool(self._matching and self._matching.force_on)
        return is_matched or self._client.wanted_view() is not View.LEFT

    def _is_watched(self, subject: Subject) -> bool:
        return time.monotonic_ns() - self._watched_ns[subject] < WATCH_NS

    def _is_due(self, last: Frame | None) -> bool:
        if last is None or not self._device.stream.is_streaming:
            return True
        return time.monotonic_ns() - last.taken.monotonic_ns > SPARING_PERIOD_NS
