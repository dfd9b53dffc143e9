"""Automatic exposure and white balance: chooses each frame's exposure from the frames before it."""

import math
from dataclasses import dataclass, replace

from gvsp_server.sensor.io_control import Lines
from gvsp_server.sources.source import Exposure
from gvsp_server.vision.images import Image8
from gvsp_server.vision.metering import Region, balance_factors, exposure_factor

AS_RECORDED = Exposure()
EXPOSURE_S = (66e-6, 0.018)
GAIN_DB = (0.0, 18.0)
RATIO = (0.125, 8.0)
BRIGHTNESS = (0.25, 0.75)


@dataclass(frozen=True)
class Wishes:
    """The camera's parameters, as far as they bear on exposure."""

    manual: Exposure
    is_exposure_auto: bool
    is_balance_auto: bool
    mode: str
    max_time_s: float
    region: Region
    brightness: tuple[float, float]


class Automatics:
    """An amount of exposure is time by gain, in seconds."""

    def __init__(self, *, is_source_exposed: bool) -> None:
        self._is_source_exposed = is_source_exposed
        self._amount_s = AS_RECORDED.time_s
        self._ratios = AS_RECORDED.red_ratio, AS_RECORDED.blue_ratio
        self._lit_amount_s: float | None = None
        """What the frame before wanted, if the projector was on for it."""
        self._lit_share = 1.0
        """What a frame with the projector wants, over what one without it wants."""

    def exposure(self, wishes: Wishes) -> Exposure:
        exposure = wishes.manual
        if wishes.is_exposure_auto:
            amount_s = AS_RECORDED.time_s if self._leaves_be(wishes) else self._amount_s
            time_s, gain_db = _time_before_gain(amount_s, wishes.max_time_s)
            exposure = replace(exposure, time_s=time_s, gain_db=gain_db)
        if wishes.is_balance_auto:
            exposure = replace(exposure, red_ratio=self._ratios[0], blue_ratio=self._ratios[1])
        return exposure

    def out1_reduction(self, wishes: Wishes) -> float:
        return 1 - self._lit_share if wishes.is_exposure_auto and wishes.mode != "Normal" else 0.0

    def learn(self, wishes: Wishes, exposure: Exposure, lines: Lines, left: Image8, right: Image8 | None) -> bool:
        """From a frame that was taken with `exposure`. Returns whether the next one will be exposed differently."""
        if not wishes.is_balance_auto and not self._is_source_exposed:
            self._ratios = exposure.red_ratio, exposure.blue_ratio
        elif left.ndim == 3 and not self._is_source_exposed:
            red, blue = balance_factors(left)
            self._ratios = _clamp(exposure.red_ratio * red, RATIO), _clamp(exposure.blue_ratio * blue, RATIO)
        self._amount_s = amount_s = _amount_s(exposure.time_s, exposure.gain_db)
        if not wishes.is_exposure_auto or self._leaves_be(wishes):
            return False
        part = wishes.region.of(left)
        views = [part] if part is not None else [view for view in (left, right) if view is not None]
        darkest, brightest = wishes.brightness
        wanted_s = amount_s * exposure_factor(*views, darkest=darkest, brightest=brightest)
        if lines.high_share("Out1"):
            self._amount_s = self._lit_amount_s = wanted_s
        else:
            self._learn_unlit(wanted_s, wishes.mode, lines)
        return not math.isclose(_amount_s(*_time_before_gain(self._amount_s, wishes.max_time_s)), amount_s)

    def _learn_unlit(self, wanted_s: float, mode: str, lines: Lines) -> None:
        if self._lit_amount_s is not None:
            self._lit_share, self._lit_amount_s = min(self._lit_amount_s / wanted_s, 1.0), None
        if lines.output("Out1").alternates or mode == "Out1High":
            return
        self._amount_s = wanted_s * (self._lit_share if mode == "AdaptiveOut1" else 1)

    def _leaves_be(self, wishes: Wishes) -> bool:
        """Recorded images are exposed already, and stay as they are until the user asks for something particular."""
        has_region = wishes.region.width and wishes.region.height
        return self._is_source_exposed and not has_region and wishes.brightness == BRIGHTNESS


def _amount_s(time_s: float, gain_db: float) -> float:
    return time_s * math.pow(10, gain_db / 20)


def _time_before_gain(amount_s: float, max_time_s: float) -> tuple[float, float]:
    """That amount, as far as the limits allow, with as little gain as can be."""
    time_s = _clamp(amount_s, (EXPOSURE_S[0], max_time_s))
    return time_s, _clamp(20 * math.log10(amount_s / time_s), GAIN_DB)


def _clamp(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])
