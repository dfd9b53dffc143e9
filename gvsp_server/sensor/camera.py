"""The stereo camera node (manual, section 6.1)."""

import logging
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache

import cv2
import numpy as np

from gvsp_server.gige.acquisition import TRIGGER_SOURCES
from gvsp_server.gige.device import Device
from gvsp_server.gige.events import EventKind
from gvsp_server.sensor.automatics import Automatics
from gvsp_server.sensor.camera_parameters import CameraParameters
from gvsp_server.sensor.camera_status import CameraStatus
from gvsp_server.sensor.frames import Frame, FrameConsumer, Gatherer, Instant, View
from gvsp_server.sensor.io_control import IoControl, Lines
from gvsp_server.sensor.node import Values
from gvsp_server.sensor.pairs import PairTaker
from gvsp_server.sensor.stage import Stage
from gvsp_server.sensor.stereo_calibration.rectification import Rectification
from gvsp_server.sensor.timing import Timing
from gvsp_server.sources.pattern import PatternSource
from gvsp_server.sources.source import Exposure, Source
from gvsp_server.vision.images import Image8
from gvsp_server.vision.rectification import RectifiedCamera

log = logging.getLogger(__name__)


class StereoCamera(CameraParameters, name=CameraParameters.name):
    """Takes pairs at the frame rate, controls their exposure, and rectifies them."""

    def __init__(self, source: Source, device: Device, io: IoControl, *, colour: bool, max_fps: float) -> None:
        super().__init__()
        self.source, self._device, self._io = source, device, io
        self._is_colour = colour
        self.is_test = isinstance(source, PatternSource)
        self.rectification = Rectification(source)
        self._timing = Timing(max_fps)
        self._automatics = Automatics(is_source_exposed=source.is_exposed)
        self.started_ns = time.monotonic_ns()
        """When the source's time began, on the host's monotonic clock."""
        self.pairs = PairTaker(source, self.rectification, self.started_ns)
        self._last_exposure: Exposure | None = None
        self.stage = Stage("camera", prepare=self._prepare, has_work=self._has_work, step=self._step, niceness=3)
        self._status = CameraStatus(self.stage, self.rectification)
        self.consumers: list[FrameConsumer] = [self._status]
        self.gatherer: Gatherer | None = None
        self.meters_right: Callable[[], bool] = lambda: True
        self._is_extra = False
        device.acquisition.wants_frames = self._is_wanted
        device.acquisition.on_change.append(self.stage.wake)

        width, height = self.geometry.size
        principal = self.geometry.principal_u, self.geometry.principal_v
        if math.dist(principal, (width / 2, height / 2)) > 1:
            log.warning(
                "the principal point is off centre, at (%.1f, %.1f): use Scan3dPrincipalPointU and V", *principal
            )
        self.adapt(StereoCamera.fps, default=max_fps, range=(1.0, max_fps))
        for parameter in (StereoCamera.exp_offset_x, StereoCamera.exp_width):
            self.adapt(parameter, range=(0, width - 1))
        for parameter in (StereoCamera.exp_offset_y, StereoCamera.exp_height):
            self.adapt(parameter, range=(0, height - 1))

    @property
    def geometry(self) -> RectifiedCamera:
        return self.rectification.rectifier.camera

    def scene_time_s(self, timestamp_ns: int | None = None) -> float:
        """The source's time for a reading of the device's clock, or for now."""
        at_ns = time.monotonic_ns() if timestamp_ns is None else self._device.clock.monotonic_at(timestamp_ns)
        return (at_ns - self.started_ns) / 1e9

    def status(self) -> Mapping[str, object]:
        geometry, is_triggered = self.geometry, self._device.acquisition.is_triggered
        return {
            "baseline": geometry.baseline_m,
            "focal": geometry.focal_px / geometry.size.width,
            "width": geometry.size.width,
            "height": geometry.size.height,
            "color": self._is_colour,
            "test": self.is_test,
            "gamma": self.gamma,
            "device_trigger_sources": ",".join(TRIGGER_SOURCES),
            **self._status.values(0.0 if is_triggered else self.fps),
        }

    def implied_by(self, changes: Values) -> Values:
        last = self._last_exposure
        implied: dict[str, float] = {}
        if last and changes.get("exp_control") == "Manual":
            implied |= {"exp_value": last.time_s, "gain_value": last.gain_db}
        if last and changes.get("wb_auto") is False:
            implied |= {"wb_ratio_red": last.red_ratio, "wb_ratio_blue": last.blue_ratio}
        return implied

    def changed(self) -> None:
        self.stage.wake()

    def _prepare(self) -> None:
        self.source.prepare()
        if self.source.has_projector:  # which has kernels of its own to compile
            self.source.capture(0.0, Exposure(projector_share=1.0), with_right=True)
        self.rectification.prepare()

    def _is_wanted(self) -> bool:
        return any(consumer.wanted_view() for consumer in self.consumers)

    def _has_work(self) -> bool:
        return self._is_wanted() or self.pairs.is_on

    def _is_mid_shot(self) -> bool:
        return bool(self.gatherer and self.gatherer.is_mid_shot)

    def _due_ns(self) -> float:
        acquisition = self._device.acquisition
        trigger_ns: float | None = None
        if acquisition.is_triggered and self._is_mid_shot():
            trigger_ns = -math.inf
        elif acquisition.is_triggered:
            must_wait = self.gatherer and self.gatherer.is_full
            trigger_ns = math.inf if must_wait else next(iter(acquisition.triggers_ns.copy()), math.inf)
        return self._timing.due_ns(self.fps, trigger_ns, alternate=self._io.lines().alternate)

    def _step(self) -> None:
        due_ns = self.stage.sleep_until(lambda: min(self._due_ns(), self.pairs.own_due_ns))
        if due_ns is None:
            return
        if due_ns < self._due_ns():
            self.pairs.take_own(self._wishes(lines := self._io.lines().at_rest), lines)
        else:
            self._step_frame(due_ns)

    def _step_frame(self, due_ns: float) -> None:
        acquisition, lines = self._device.acquisition, self._io.lines()
        lines = replace(lines, is_high_turn=self._timing.is_high_turn(alternate=lines.alternate))
        is_triggered = acquisition.is_triggered
        if not is_triggered:
            due_ns = max(due_ns, self.stage.resumed_ns)  # no frame is older than the wish for it
        if lines.is_high_turn:  # a low frame belongs to the high one before it
            self._is_extra = is_triggered and self._is_mid_shot()
            if is_triggered and not self._is_extra and not acquisition.take_trigger():
                return
        taken_ns = self._timing.take(due_ns, time.monotonic_ns(), self.fps, alternate=lines.alternate)
        taken = Instant(self._device.clock.at(taken_ns), taken_ns)
        is_shared = self.pairs.note_frame(taken, lines)
        if not self._is_wanted():
            self._status.miss_frame()
            if is_shared:
                self._take(taken, lines, is_shared=True)
            else:
                self.stage.skip()
            return
        frame = replace(self._take(taken, lines, is_shared), is_triggered=is_triggered, is_extra=self._is_extra)
        self._device.events.tell(EventKind.ExposureEnd, frame.taken.timestamp_ns + round(frame.exposure.time_s * 5e8))
        for consumer in self.consumers:
            consumer.take_frame(frame)

    def _take(self, taken: Instant, lines: Lines, is_shared: bool) -> Frame:
        with_right = is_shared or any(consumer.wanted_view() is View.BOTH for consumer in self.consumers)
        wishes = self._wishes(lines)
        self._last_exposure = exposure = self._automatics.exposure(wishes)
        self._io.expose(lines, exposure.time_s)
        raw = self.source.capture((taken.monotonic_ns - self.started_ns) / 1e9, exposure, with_right=with_right)
        left, right, rectifier = self.rectification.rectify(raw)
        if is_shared:
            self.pairs.share(taken.monotonic_ns, raw, left, right)
        metered = right if is_shared or self.meters_right() else None
        is_adapting = self._automatics.learn(wishes, exposure, lines, left, metered)
        left, right = _with_gamma(left, self.gamma), None if right is None else _with_gamma(right, self.gamma)
        reduction = self._automatics.out1_reduction(wishes)
        return Frame(taken, left, right, exposure, lines, is_adapting, reduction, rectifier=rectifier)


def _with_gamma(image: Image8, gamma: float) -> Image8:
    return image if gamma == 1 else np.asarray(cv2.LUT(image, _gamma_table(gamma)), np.uint8)


@lru_cache(maxsize=1)
def _gamma_table(gamma: float) -> Image8:
    return np.asarray(np.rint(255 * np.linspace(0, 1, 256) ** gamma), np.uint8)
