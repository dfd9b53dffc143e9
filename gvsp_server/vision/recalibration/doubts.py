"""What speaks against a new calibration. A small error alone does not show that the grid's size is right."""

import math
from collections.abc import Iterator

import numpy as np

from gvsp_server.vision.calibration import Lens, StereoCalibration
from gvsp_server.vision.recalibration.solver import Fit, Side

MAX_ERROR_PX = 0.5
MAX_BASELINE_CHANGE = 0.02
MAX_SWING_DEG = 0.5
MAX_FOCAL_CHANGE = 0.05
MAX_ASPECT_CHANGE = 0.005
MAX_CENTRE_CHANGE = 0.03
"""In image widths."""
MAX_TURN_DEG = 3.0


def doubts_about(fit: Fit, factory: StereoCalibration) -> tuple[str, ...]:
    sides = (doubt for side in Side for doubt in _of_lens(side.lens(fit.rig), side.lens(factory), side, factory))
    return (*_of_rig(fit, factory), *sides)


def _of_rig(fit: Fit, factory: StereoCalibration) -> Iterator[str]:
    if fit.error_px > MAX_ERROR_PX:
        yield (
            f"the error of {fit.error_px:.2f} px is above {MAX_ERROR_PX} px: check that the grid is flat and that its "
            "width and height are right, and do not skip the mono calibration"
        )
    new_mm, old_mm = 1000 * fit.rig.baseline_m, 1000 * factory.baseline_m
    if abs(new_mm / old_mm - 1) > MAX_BASELINE_CHANGE:
        yield f"the baseline is {new_mm:.1f} mm, but was {old_mm:.1f} mm: check the grid's width and height"
    # Without a mono calibration, a focal length that has changed passes for a shift, and leaves hardly any error.
    new, old = (Side.RIGHT.left_from_camera(rig).translation_m / rig.baseline_m for rig in (fit.rig, factory))
    if (swing_deg := math.degrees(math.dist(new, old))) > MAX_SWING_DEG:
        yield f"the baseline has swung by {swing_deg:.1f} degrees: do not skip the mono calibration"
    turn = fit.rig.right_from_left @ factory.right_from_left.inverse()
    if (turn_deg := math.degrees(np.linalg.norm(turn.rotation_vector))) > MAX_TURN_DEG:
        yield f"the cameras have turned by {turn_deg:.1f} degrees against each other"


def _of_lens(new: Lens, old: Lens, side: Side, factory: StereoCalibration) -> Iterator[str]:
    if abs(new.fx / old.fx - 1) > MAX_FOCAL_CHANGE:
        yield f"the {side.value} focal length is {new.fx:.0f} px, but was {old.fx:.0f} px"
    if abs(new.fy / new.fx * old.fx / old.fy - 1) > MAX_ASPECT_CHANGE:
        yield f"the {side.value} camera's pixels have changed their shape: check the grid's width and height"
    if (moved_px := math.hypot(new.cx - old.cx, new.cy - old.cy)) > MAX_CENTRE_CHANGE * factory.size.width:
        yield f"the {side.value} principal point has moved by {moved_px:.0f} px"
