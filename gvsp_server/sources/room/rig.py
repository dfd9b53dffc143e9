"""The simulated rig as it left the factory: two lenses that are nearly alike and nearly parallel."""

from gvsp_server.vision.calibration import Lens, StereoCalibration, focal_px_for
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose


def factory_calibration(size: Size, baseline_m: float) -> StereoCalibration:
    """The lenses see a little more than the rectified view, which therefore has no empty border."""
    focal_px = focal_px_for(size.width)

    def lens(zoom: float, off_centre: tuple[float, float], distortion: tuple[float, ...]) -> Lens:
        cx, cy = ((extent - 1) / 2 + extent * share for extent, share in zip(size, off_centre, strict=True))
        return Lens(zoom * focal_px, zoom * focal_px, cx, cy, distortion)

    left_from_right = Pose.from_rotation_vector((0.0031, -0.0044, 0.0023), (baseline_m, 0, 0))
    return StereoCalibration(
        size,
        left=lens(0.988, (0.0027, -0.0021), (-0.058, 0.021, 0.0003, -0.0002, 0.0)),
        right=lens(0.991, (-0.0019, 0.0026), (-0.064, 0.026, -0.0002, 0.0004, 0.0)),
        right_from_left=left_from_right.inverse(),
        rectified_focal_px=focal_px,
    )
