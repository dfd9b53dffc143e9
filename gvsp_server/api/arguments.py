"""Checks of what users give to a camera."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any

from gvsp_server.errors import UserError
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size

_FLAG = re.compile(r"(?<!\S)--(address|calibration|config|http-port|motion|record|serial|size|source|state-dir)\b")


def within(name: str, value: object, lowest: float, highest: float) -> float:
    if not (isinstance(value, Real) and lowest <= float(value) <= highest):
        raise UserError(f"{name} takes a number from {lowest:g} to {highest:g}, not {value!r}")
    return float(value)


def first_of(frames: object) -> Any:
    """The frame that fixes a camera's size and format. If the callable raises here, that is the caller's to see."""
    first = frames() if callable(frames) else frames
    if first is None:
        raise UserError("the first frame is None; a camera needs one to learn its size and format")
    return first


def rectified_rig(
    size: Size, focal_px: float | None, baseline_m: float, principal_px: tuple[float, float] | None
) -> StereoCalibration:
    """For images that are rectified already."""
    if principal_px is not None:
        if not hasattr(principal_px, "__len__") or len(principal_px) != 2:
            raise UserError(f"principal_px takes (cx, cy), not {principal_px!r}")
        cx, cy = (within("principal_px", value, -1e6, 1e6) for value in principal_px)
        principal_px = cx, cy
    focal_px = None if focal_px is None else within("focal_px", focal_px, 1, 1e6)
    return StereoCalibration.ideal(size, within("baseline_m", baseline_m, 0.0001, 10), focal_px, principal_px)


@contextmanager
def in_python_terms() -> Iterator[None]:
    """The errors of the layers below speak of the command line's flags."""
    try:
        yield
    except UserError as error:
        names = {"config": "parameters"}
        error.args = (_FLAG.sub(lambda flag: names.get(flag[1], flag[1].replace("-", "_")), str(error)),)
        raise
