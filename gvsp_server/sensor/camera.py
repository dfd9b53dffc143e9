"""The stereo camera node (manual, section 6.1)."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from genicam_xml.categories import Category
from genicam_xml.features import Selector
from gvsp_server.gige.clock import Clock
from gvsp_server.sensor.frames import Frame, FrameConsumer, Instant, View
from gvsp_server.sensor.models import MAX_FPS
from gvsp_server.sensor.node import As, Node, Parameter
from gvsp_server.sensor.stage import Stage
from gvsp_server.sources.source import Exposure, Source
from gvsp_server.vision.metering import Region, balance_factors, exposure_factor
from gvsp_server.vision.rectification import Rectifier

_AS_RECORDED = Exposure()
_EXPOSURE_S = (66e-6, 0.018)
_GAIN_DB = (0.0, 18.0)
_RATIO = (0.125, 8.0)
_OFF_OR_CONTINUOUS = {"Off": False, "Continuous": True}
_CATCH_UP_NS = 20_000_000
"""A camera later than this, or than one frame, skips frames rather than taking them in a burst."""

_RATIO_SELECTOR = Selector(
    name="BalanceRatioSelector",
    doc="The colour that BalanceRatio refers to.",
    category=Category.ANALOG,
    entries=("Red", "Blue"),
)


def _region(name: str, doc: str) -> Parameter[int]:
    return Parameter(0, range=(0, 0), unit="px", doc=doc, feature=As(f"ExposureRegion{name}", Category.ACQUISITION))


def _ratio(colour: str, default: float) -> Parameter[float]:
    feature = As(
        "BalanceRatio",
        Category.ANALOG,
        is_standard=True,
        selected_by=(_RATIO_SELECTOR, colour),
        doc="The weight of the selected colour against green while white balance is manual.",
    )
    doc = f"The weight of {colour.lower()} against green while white balance is manual."
    return Parameter(default, range=_RATIO, doc=doc, feature=feature, needs_colour=True)


class StereoCamera(Node, name="rc_stereocamera"):
    """Takes pairs at the frame rate, controls their exposure, and rectifies them."""

    fps = Parameter(
        MAX_FPS,
        range=(1.0, MAX_FPS),
        unit="Hz",
        doc="The frame rate, which is also the highest rate of depth images.",
        feature=As("AcquisitionFrameRate", Category.ACQUISITION, is_standard=True),
    )
    exp_auto = Parameter(
        True,
        doc="Whether exposure time and gain are automatic. Switching it off keeps their last values.",
        feature=As("ExposureAuto", Category.ACQUISITION, is_standard=True, entries=_OFF_OR_CONTINUOUS),
    )
    exp_value = Parameter(
        _AS_RECORDED.time_s,
        range=_EXPOSURE_S,
        unit="s",
        doc="The exposure time while exposure is manual.",
        feature=As("ExposureTime", Category.ACQUISITION, is_standard=True, unit="us", scale=1e6),
    )
    exp_max = Parameter(
        0.007,
        range=_EXPOSURE_S,
        unit="s",
        doc="The longest automatic exposure time. Beyond it, gain makes up the brightness.",
        feature=As("ExposureTimeAutoMax", Category.ACQUISITION, unit="us", scale=1e6),
    )
    exp_offset_x = _region("OffsetX", "The first column of the region that automatic exposure looks at.")
    exp_offset_y = _region("OffsetY", "The first row of the region that automatic exposure looks at.")
    exp_width = _region("Width", "The width of the automatic exposure region; 0 for the whole image.")
    exp_height = _region("Height", "The height of the automatic exposure region; 0 for the whole image.")
    gain_value = Parameter(
        _AS_RECORDED.gain_db,
        range=_GAIN_DB,
        unit="dB",
        doc="The gain while exposure is manual. It amplifies noise too.",
        feature=As("Gain", Category.ANALOG, is_standard=True),
    )
    wb_auto = Parameter(
        True,
        doc="Whether white balance is automatic. Switching it off keeps the last ratios.",
        feature=As("BalanceWhiteAuto", Category.ANALOG, is_standard=True, entries=_OFF_OR_CONTINUOUS),
        needs_colour=True,
    )
    wb_ratio_red = _ratio("Red", _AS_RECORDED.red_ratio)
    wb_ratio_blue = _ratio("Blue", _AS_RECORDED.blue_ratio)

    def __init__(self, source: Source, clock: Clock, max_fps: float = MAX_FPS) -> None:
        super().__init__()
        self._source = source
        self._clock = clock
        self._rectifier = Rectifier(source.calibration)
        self.geometry = self._rectifier.camera
        self.consumers: list[FrameConsumer] = []
        self.stage = Stage("camera", prepare=self._prepare, has_work=self._is_wanted, step=self._step, niceness=3)
        self._started_ns = time.monotonic_ns()
        self._last_taken_ns = -math.inf
        self._last_exposure: Exposure | None = None
        self._metered = _AS_RECORDED

        width, height = self.geometry.size
        self.adapt(StereoCamera.fps, default=max_fps, range=(1.0, max_fps))
        for parameter in (StereoCamera.exp_offset_x, StereoCamera.exp_width):
            self.adapt(parameter, range=(0, width))
        for parameter in (StereoCamera.exp_offset_y, StereoCamera.exp_height):
            self.adapt(parameter, range=(0, height))

    def implied_by(self, changes: Mapping[str, Any]) -> Mapping[str, Any]:
        last = self._last_exposure
        implied: dict[str, float] = {}
        if last and changes.get("exp_auto") is False:
            implied |= {"exp_value": last.time_s, "gain_value": last.gain_db}
        if last and changes.get("wb_auto") is False:
            implied |= {"wb_ratio_red": last.red_ratio, "wb_ratio_blue": last.blue_ratio}
        return implied

    def changed(self) -> None:
        self.stage.wake()

    def _prepare(self) -> None:
        self._source.prepare()
        # The first image builds the rectification maps, which no client should have to wait for.
        width, height = self.geometry.size
        for rectify in (self._rectifier.left, self._rectifier.right):
            rectify(np.zeros((height, width), np.uint8))

    def _is_wanted(self) -> bool:
        return any(consumer.wanted_view() for consumer in self.consumers)

    def _due_ns(self) -> float:
        return self._last_taken_ns + 1e9 / self.fps

    def _step(self) -> None:
        if not self.stage.sleep(lambda: (self._due_ns() - time.monotonic_ns()) / 1e9):
            return
        now_ns, due_ns = time.monotonic_ns(), self._due_ns()
        is_on_time = now_ns - due_ns < max(_CATCH_UP_NS, 1e9 / self.fps)
        self._last_taken_ns = taken_ns = min(round(due_ns), now_ns) if is_on_time else now_ns
        frame = self._take(Instant(self._clock.at(taken_ns), taken_ns))
        for consumer in self.consumers:
            consumer.take_frame(frame)

    def _take(self, taken: Instant) -> Frame:
        with_right = any(consumer.wanted_view() is View.BOTH for consumer in self.consumers)
        self._last_exposure = exposure = self._exposure()
        raw = self._source.capture((taken.monotonic_ns - self._started_ns) / 1e9, exposure, with_right=with_right)
        right = None if raw.right is None else self._rectifier.right(raw.right)
        frame = Frame(taken, self._rectifier.left(raw.left), right)
        self._metered = self._meter(frame, exposure)
        return frame

    def _exposure(self) -> Exposure:
        exposure = self._metered
        # Recorded images are exposed and balanced already. Unless a region asks for more, they stay as they are.
        if self._source.is_exposed:
            exposure = replace(exposure, red_ratio=_AS_RECORDED.red_ratio, blue_ratio=_AS_RECORDED.blue_ratio)
            if not (self.exp_width and self.exp_height):
                exposure = _AS_RECORDED
        if self.exp_auto:
            exposure = _time_before_gain(exposure, self.exp_max)
        else:
            exposure = replace(exposure, time_s=self.exp_value, gain_db=self.gain_value)
        if not self.wb_auto:
            exposure = replace(exposure, red_ratio=self.wb_ratio_red, blue_ratio=self.wb_ratio_blue)
        return exposure

    def _meter(self, frame: Frame, exposure: Exposure) -> Exposure:
        """The exposure that the frame should have had, before any limit."""
        part = Region(self.exp_offset_x, self.exp_offset_y, self.exp_width, self.exp_height).of(frame.left)
        if self._source.is_exposed and part is None:
            return _AS_RECORDED
        if self.exp_auto:
            views = [part] if part is not None else [v for v in (frame.left, frame.right) if v is not None]
            exposure = replace(exposure, time_s=exposure.time_s * exposure_factor(*views))
        if self.wb_auto and frame.left.ndim == 3:
            red, blue = balance_factors(frame.left)
            red_ratio, blue_ratio = _clamp(exposure.red_ratio * red, _RATIO), _clamp(exposure.blue_ratio * blue, _RATIO)
            exposure = replace(exposure, red_ratio=red_ratio, blue_ratio=blue_ratio)
        return exposure


def _time_before_gain(exposure: Exposure, max_time_s: float) -> Exposure:
    """The same brightness, as far as the limits allow, with as little gain as can be."""
    wanted_s = exposure.time_s * 10 ** (exposure.gain_db / 20)
    time_s = _clamp(wanted_s, (_EXPOSURE_S[0], max_time_s))
    return replace(exposure, time_s=time_s, gain_db=_clamp(20 * math.log10(wanted_s / time_s), _GAIN_DB))


def _clamp(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])
