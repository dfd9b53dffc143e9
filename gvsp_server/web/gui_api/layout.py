"""How the GUI words and arranges parameters. One that is not listed comes last, under a label made of its name."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Place:
    section: str
    label: str
    shown_while: Mapping[str, object] = field(default_factory=dict)
    """The values of other parameters without which this one has no effect."""


_AUTO, _MANUAL = {"exp_auto": True}, {"exp_auto": False}

PLACES: dict[str, dict[str, Place | None]] = {
    "rc_stereocamera": {
        "fps": Place("Image", "Frame rate"),
        "gamma": Place("Image", "Gamma"),
        "exp_auto": None,  # exp_control says the same, and more
        "exp_control": Place("Exposure", "Control"),
        "exp_auto_mode": Place("Exposure", "Automatic mode", {"exp_control": "Auto"}),
        "exp_max": Place("Exposure", "Longest time", _AUTO),
        "exp_auto_average_max": Place("Exposure", "Highest brightness", _AUTO),
        "exp_auto_average_min": Place("Exposure", "Lowest brightness", _AUTO),
        "exp_value": Place("Exposure", "Exposure time", _MANUAL),
        "gain_value": Place("Exposure", "Gain", _MANUAL),
        "exp_offset_x": Place("Exposure region", "Left", _AUTO),
        "exp_offset_y": Place("Exposure region", "Top", _AUTO),
        "exp_width": Place("Exposure region", "Width", _AUTO),
        "exp_height": Place("Exposure region", "Height", _AUTO),
        "wb_auto": Place("White balance", "Automatic"),
        "wb_ratio_red": Place("White balance", "Red to green", {"wb_auto": False}),
        "wb_ratio_blue": Place("White balance", "Blue to green", {"wb_auto": False}),
    },
    "rc_stereomatching": {
        "acquisition_mode": Place("Acquisition", "Mode"),
        "exposure_adapt_timeout": Place("Acquisition", "Wait for exposure"),
        "force_on": Place("Acquisition", "Always compute"),
        "quality": Place("Matching", "Quality"),
        "disprange": Place("Matching", "Disparity range"),
        "static_scene": Place("Matching", "Static scene"),
        "double_shot": Place("Matching", "Double shot"),
        "mindepth": Place("Limits", "Minimum distance"),
        "maxdepth": Place("Limits", "Maximum distance"),
        "maxdeptherr": Place("Limits", "Maximum error"),
        "minconf": Place("Limits", "Minimum confidence"),
        "smooth": Place("Filters", "Smoothing"),
        "fill": Place("Filters", "Fill-in"),
        "seg": Place("Filters", "Segmentation"),
        "median": Place("Filters", "Median"),
    },
    "rc_stereovisodo": {
        "disprange": Place("", "Disparity range"),
        "nkey": Place("", "Number of keyframes"),
        "ncorner": Place("", "Number of corners"),
        "nfeature": Place("", "Number of features"),
    },
    "rc_stereocalib": {
        "self_calibration": Place("", "Correct the rows"),
        "self_calibration_period": Place("", "Look every", {"self_calibration": True}),
    },
    "rc_iocontrol": {
        f"out{number}_{setting}": Place(f"Out{number}", f"Out{number} {setting}")
        for number in (1, 2)
        for setting in ("mode", "ratio", "inverted")
    },
}


def places(node: str, names: list[str]) -> dict[str, Place]:
    listed = PLACES.get(node, {})
    others = {name: Place("", name.replace("_", " ").capitalize()) for name in names if name not in listed}
    return {name: place for name, place in listed.items() if place} | others
