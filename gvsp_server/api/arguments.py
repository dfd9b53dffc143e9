"""Checks of what users give to a camera."""

import math
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar

from gvsp_server.errors import UserError
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size

Value = TypeVar("Value")

_FLAG = re.compile(r"(?<!\S)--(address|calibration|config|http-port|motion|record|serial|size|source|state-dir)\b")


def within(name: str, value: object, lowest: float, highest: float) -> float:
    if not (isinstance(value, Real) and lowest <= float(value) <= highest):
        raise UserError(f"{name} takes a number from {lowest:g} to {highest:g}, not {value!r}")
    return float(value)


def of_type(name: str, value: Value, kind: type | UnionType, wanted: str) -> Value:
    if not isinstance(value, kind):
        raise UserError(f"{name} takes {wanted}, not {value!r}")
    return value


def path_of(name: str, value: str | os.PathLike[str] | None, wanted: str) -> Path | None:
    return None if value is None else Path(of_type(name, value, str | os.PathLike, wanted))


def timeout_of(timeout_s: float | None) -> float:
    """Infinite for None."""
    return math.inf if timeout_s is None else float(of_type("timeout_s", timeout_s, Real, "seconds, or None"))


def by_node(parameters: Mapping[str, Mapping[str, Any]] | None) -> Mapping[str, Mapping[str, Any]] | None:
    wanted = 'a dictionary for each node, as in {"rc_camera": {"fps": 5}}'
    for values in (of_type("parameters", parameters, Mapping | None, wanted) or {}).values():
        of_type("parameters", values, Mapping, wanted)
    return parameters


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
