"""The geometry that a user gives for images which are rectified already."""

from gvsp_server.api.camera import within
from gvsp_server.errors import UserError
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size


def rectified_rig(
    size: Size, focal_px: float | None, baseline_m: float, principal_px: tuple[float, float] | None
) -> StereoCalibration:
    if principal_px is not None:
        if not hasattr(principal_px, "__len__") or len(principal_px) != 2:
            raise UserError(f"principal_px takes (cx, cy), not {principal_px!r}")
        cx, cy = (within("principal_px", value, -1e6, 1e6) for value in principal_px)
        principal_px = cx, cy
    focal_px = None if focal_px is None else within("focal_px", focal_px, 1, 1e6)
    return StereoCalibration.ideal(size, within("baseline_m", baseline_m, 0.0001, 10), focal_px, principal_px)
