"""What the device has learnt about its rig since the factory, and its form as a JSON document."""

import hashlib
import json
import math
from dataclasses import dataclass, field, replace
from typing import Any

from gvsp_server.sources.source import Source
from gvsp_server.vision.calibration import Lens, LensModel, StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.recalibration.rows import Twist

FORMAT = 1
MAX_TWIST_RAD = math.radians(3)


@dataclass(frozen=True)
class Adjustments:
    manual: StereoCalibration | None = None
    """Stands in for the source's."""
    error_px: float = 0.0
    """The manual calibration's mean reprojection error."""
    twist: Twist = field(default_factory=Twist)
    """The sum of self-calibration's corrections since."""
    counter: int = 0

    def applied_to(self, factory: StereoCalibration) -> StereoCalibration:
        return self.twist.applied_to(self.manual or factory)


def file_name(model: str, source: Source, *, is_rectified: bool) -> str:
    """Each rig has its own, so that a source neither gets another's calibration nor replaces it."""
    # Sources without a calibration of their own all have the same ideal one, and only their names tell them apart.
    name = source.description if is_rectified else ""
    numbers = json.loads(json.dumps(_rig_document(source.calibration)), parse_float=lambda n: round(float(n), 6) + 0.0)
    digest = hashlib.sha256(json.dumps([model, source.calibration.size, name, numbers]).encode())
    return f"stereo_calibration-{digest.hexdigest()[:12]}.json"


def to_document(adjustments: Adjustments) -> dict[str, Any]:
    return {
        "manual": adjustments.manual and {**_rig_document(adjustments.manual), "error_px": adjustments.error_px},
        "self_calibration": {**vars(adjustments.twist), "counter": adjustments.counter},
    }


def from_document(document: dict[str, Any], size: Size) -> Adjustments:
    """Raises what `Record.load` takes for damage."""
    manual, own = document["manual"], document["self_calibration"]
    twist = Twist(float(own["pitch_rad"]), float(own["roll_rad"]))
    if not twist.angle_rad <= MAX_TWIST_RAD:
        raise ValueError("its self-calibration is out of range")
    adjustments = Adjustments(twist=twist, counter=int(own["counter"]))
    if manual is None:
        return adjustments
    if not 0 <= (error_px := float(manual["error_px"])) < math.inf:
        raise ValueError("its reprojection error is out of range")
    lenses = _lens(manual["left"]), _lens(manual["right"])
    rig = StereoCalibration(size, *lenses, Pose.from_matrix(manual["right_from_left"]))
    return replace(adjustments, manual=rig, error_px=error_px)


def _rig_document(rig: StereoCalibration) -> dict[str, Any]:
    def lens(lens: Lens) -> dict[str, Any]:
        numbers = {name: float(getattr(lens, name)) for name in ("fx", "fy", "cx", "cy")}
        return {**numbers, "distortion": list(map(float, lens.distortion)), "model": lens.model.value}

    return {"left": lens(rig.left), "right": lens(rig.right), "right_from_left": rig.right_from_left.matrix.tolist()}


def _lens(document: Any) -> Lens:
    fx, fy, cx, cy = (float(document[name]) for name in ("fx", "fy", "cx", "cy"))
    return Lens(fx, fy, cx, cy, tuple(map(float, document["distortion"])), LensModel(document["model"]))
