"""The parameters of the stereo camera node (manual, section 6.1), and what they ask of an exposure."""

from genicam_xml.categories import Category
from genicam_xml.features import Selector
from gvsp_server.sensor.automatics import AS_RECORDED, BRIGHTNESS, EXPOSURE_S, GAIN_DB, RATIO, Wishes
from gvsp_server.sensor.io_control import Lines
from gvsp_server.sensor.models import MAX_FPS
from gvsp_server.sensor.node import As, Node, Parameter, Values
from gvsp_server.sources.source import Exposure
from gvsp_server.vision.metering import Region

_EXPOSURE_ENTRIES = {
    "Off": {"exp_control": "Manual"},
    "Continuous": {"exp_control": "Auto", "exp_auto_mode": "Normal"},
    "Out1High": {"exp_control": "Auto", "exp_auto_mode": "Out1High"},
    "AdaptiveOut1": {"exp_control": "Auto", "exp_auto_mode": "AdaptiveOut1"},
    "HDR": {"exp_control": "HDR"},
}
_BALANCE_ENTRIES = {"Off": {"wb_auto": False}, "Continuous": {"wb_auto": True}}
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
    return Parameter(default, range=RATIO, doc=doc, feature=feature, needs_colour=True)


class CameraParameters(Node, name="rc_stereocamera"):
    fps = Parameter(
        MAX_FPS,
        range=(1.0, MAX_FPS),
        unit="Hz",
        doc="The frame rate, which is also the highest rate of depth images.",
        feature=As("AcquisitionFrameRate", Category.ACQUISITION, is_standard=True),
    )
    exp_auto = Parameter(True, doc="Whether exp_control is other than Manual.", is_shared=True)
    exp_control = Parameter(
        "Auto",
        choices=("Manual", "Auto", "HDR"),
        doc="What sets exposure time and gain. Changing to Manual keeps their last values.",
        feature=As(
            "ExposureAuto",
            Category.ACQUISITION,
            is_standard=True,
            entries=_EXPOSURE_ENTRIES,
            doc="How exposure time and gain are chosen. Changing to Off keeps their last values.",
        ),
    )
    exp_auto_mode = Parameter(
        "Normal",
        choices=("Normal", "Out1High", "AdaptiveOut1"),
        doc="How automatic exposure treats frames that are taken without the projector.",
        is_shared=True,
    )
    exp_auto_average_max = Parameter(
        BRIGHTNESS[1],
        range=(0.0, 1.0),
        doc="The mean brightness that automatic exposure aims at while nothing clips.",
        feature=As("RcExposureAutoAverageMax", Category.ACQUISITION),
    )
    exp_auto_average_min = Parameter(
        BRIGHTNESS[0],
        range=(0.0, 1.0),
        doc="The mean brightness below which automatic exposure lets highlights clip.",
        feature=As("RcExposureAutoAverageMin", Category.ACQUISITION),
    )
    exp_value = Parameter(
        AS_RECORDED.time_s,
        range=EXPOSURE_S,
        unit="s",
        doc="The exposure time while exposure is manual.",
        feature=As("ExposureTime", Category.ACQUISITION, is_standard=True, unit="us", scale=1e6),
    )
    exp_max = Parameter(
        0.007,
        range=EXPOSURE_S,
        unit="s",
        doc="The longest automatic exposure time. Beyond it, gain makes up the brightness.",
        feature=As("ExposureTimeAutoMax", Category.ACQUISITION, unit="us", scale=1e6),
    )
    exp_offset_x = _region("OffsetX", "The first column of the region that automatic exposure looks at.")
    exp_offset_y = _region("OffsetY", "The first row of the region that automatic exposure looks at.")
    exp_width = _region("Width", "The width of the automatic exposure region; 0 for the whole image.")
    exp_height = _region("Height", "The height of the automatic exposure region; 0 for the whole image.")
    gain_value = Parameter(
        AS_RECORDED.gain_db,
        range=GAIN_DB,
        unit="dB",
        doc="The gain while exposure is manual. It amplifies noise too.",
        feature=As("Gain", Category.ANALOG, is_standard=True),
    )
    gamma = Parameter(
        1.0,
        range=(0.1, 10.0),
        doc="Brightness is raised to this power. Below 1, shadows get brighter.",
        feature=As("Gamma", Category.ANALOG, is_standard=True),
    )
    wb_auto = Parameter(
        True,
        doc="Whether white balance is automatic. Switching it off keeps the last ratios.",
        feature=As("BalanceWhiteAuto", Category.ANALOG, is_standard=True, entries=_BALANCE_ENTRIES),
        needs_colour=True,
    )
    wb_ratio_red = _ratio("Red", AS_RECORDED.red_ratio)
    wb_ratio_blue = _ratio("Blue", AS_RECORDED.blue_ratio)

    def tied_to(self, changes: Values) -> Values:
        if "exp_control" in changes:
            return {"exp_auto": changes["exp_control"] != "Manual"}
        return {"exp_control": "Auto" if changes["exp_auto"] else "Manual"} if "exp_auto" in changes else {}

    def _wishes(self, lines: Lines) -> Wishes:
        ratios, is_hdr = (self.wb_ratio_red, self.wb_ratio_blue), self.exp_control == "HDR"
        return Wishes(
            manual=Exposure(self.exp_value, self.gain_value, *ratios, lines.high_share("Out1"), is_hdr),
            is_exposure_auto=self.exp_control != "Manual",
            is_balance_auto=self.wb_auto,
            mode="Normal" if is_hdr else self.exp_auto_mode,
            max_time_s=self.exp_max,
            region=Region(self.exp_offset_x, self.exp_offset_y, self.exp_width, self.exp_height),
            brightness=(self.exp_auto_average_min, self.exp_auto_average_max),
        )
