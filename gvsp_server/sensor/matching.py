"""The stereo matching node (manual, section 6.2)."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping

from gvsp_server.sensor.frames import Depth, DepthConsumer, Frame, View
from gvsp_server.sensor.io_control import IoControl, OutputMode
from gvsp_server.sensor.matching_parameters import MatchingParameters
from gvsp_server.sensor.matching_passes import Passes
from gvsp_server.sensor.rate import Rate
from gvsp_server.sensor.services import Outcome, ReturnCode, service
from gvsp_server.sensor.shots import Shot, Shots
from gvsp_server.sensor.stage import Stage
from gvsp_server.vision.rectification import RectifiedCamera

log = logging.getLogger(__name__)

_SLOW_START_S = 5.0


class StereoMatching(MatchingParameters, name=MatchingParameters.name):
    """Computes disparity, error and confidence from rectified pairs: always from the newest, as fast as it can."""

    def __init__(self, geometry: Callable[[], RectifiedCamera], camera: Stage, io: IoControl) -> None:
        super().__init__(geometry)
        self._camera, self._io = camera, io
        self._passes = Passes(self)
        self._shots = Shots()
        self._newest: deque[Shot] = deque(maxlen=1)
        self._triggering = threading.RLock()
        self._triggered_ns: int | None = None
        self._has_lit_projector = False
        self._rate = Rate()
        self._durations_s = dict.fromkeys(("time_matching", "time_postprocessing", "latency"), 0.0)
        self.consumers: list[DepthConsumer] = []
        self.is_client_losing: Callable[[], bool] = lambda: False
        self.stage = Stage(
            "matching", prepare=self._prepare, has_work=lambda: bool(self._newest), step=self._step, niceness=10
        )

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

    def changed(self) -> None:
        """Also to be called when a consumer has come or gone."""
        with self._triggering:
            if self.acquisition_mode == "Continuous" or not self._has_consumer():
                self._end_trigger()
            if not self.wanted_view():
                self._shots.abandon()
        self._camera.wake()

    def close(self) -> None:
        if self.stage.stop():
            self._passes.close()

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
            with_unlit = self.double_shot or self._has_lit_projector  # clients pair the depth with that image
            shot = self._shots.add(frame, average_at=self.averaged_size, with_unlit=with_unlit)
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
            self._passes.prepare()
        finally:
            notice.cancel()

    def _step(self) -> None:
        shot, started_ns = self._newest.pop(), time.monotonic_ns()
        self._camera.wake()
        images = self._passes.first(shot)
        matched_ns = time.monotonic_ns()
        images = self._passes.finish(shot, images)
        self._passes.takes_last_core = self.is_full and not self.is_client_losing()
        self._rate.count(done_ns := time.monotonic_ns())
        self._durations_s = {
            "time_matching": (matched_ns - started_ns) / 1e9,
            "time_postprocessing": (done_ns - matched_ns) / 1e9,
            "latency": (done_ns - shot.frame.taken.monotonic_ns) / 1e9,
        }
        for consumer in self.consumers:
            consumer.take_depth(Depth(shot.frame, images))
