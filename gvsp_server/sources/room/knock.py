"""What has happened to the rig since the factory calibrated it."""

from dataclasses import dataclass, replace

import numpy as np

from gvsp_server.vision.calibration import Lens, StereoCalibration
from gvsp_server.vision.pose import Pose

TURN_DEG, SHIFT_M, ZOOM = (-5.0, 5.0), (-0.01, 0.01), (0.95, 1.05)


@dataclass(frozen=True)
class Knock:
    turn_deg: tuple[float, ...] = (0.0, 0.0, 0.0)
    """Of the right camera, as a rotation vector in its own frame. A turn about x puts the rows out of line."""

    shift_m: tuple[float, ...] = (0.0, 0.0, 0.0)

    zoom: tuple[float, ...] = (1.0, 1.0)
    """Factors on the left and the right focal length."""

    def __post_init__(self) -> None:
        for name, count, (low, high) in (("turn_deg", 3, TURN_DEG), ("shift_m", 3, SHIFT_M), ("zoom", 2, ZOOM)):
            values = getattr(self, name)
            if len(values) != count or not all(low <= value <= high for value in values):
                raise ValueError(f"{name} takes {count} numbers from {low} to {high}, not {values}")

    def applied_to(self, rig: StereoCalibration) -> StereoCalibration:
        if self == Knock():
            return rig
        old_from_new = Pose.from_rotation_vector(np.radians(self.turn_deg), self.shift_m)
        left, right = map(_zoomed, (rig.left, rig.right), self.zoom)
        return replace(rig, left=left, right=right, right_from_left=old_from_new.inverse() @ rig.right_from_left)


def _zoomed(lens: Lens, zoom: float) -> Lens:
    return replace(lens, fx=lens.fx * zoom, fy=lens.fy * zoom)
