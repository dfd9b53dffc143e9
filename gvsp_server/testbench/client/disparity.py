"""From a stereo device's images to points in metres, by the features that describe its geometry."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from genicam_xml.nodemap import Numeric
from gvsp_server.testbench.client.components import SELECTOR
from gvsp_server.testbench.client.encodings import ENCODINGS
from gvsp_server.testbench.client.errors import as_user_errors
from gvsp_server.testbench.client.features import Features
from gvsp_server.testbench.client.image import Image
from gvsp_server.vision.images import Image8
from gvsp_server.vision.point_cloud import PointCloud, Reprojection

_METRES_PER_UNIT = {"mm": 1e-3}


@dataclass(frozen=True)
class DisparityModel:
    baseline_m: float
    focal_length_factor: float
    """The focal length in image widths."""
    principal_point_px: tuple[float, float] | None = None
    """None for the image's centre."""
    scale_px: float = 1.0
    offset_px: float = 0.0
    invalid_value: float = 0.0

    @classmethod
    def read(cls, features: Features) -> Self | None:
        """None if the device does not tell its baseline and focal length."""

        def number(name: str) -> float | None:
            value = features.get(name)
            return float(value) if isinstance(value, int | float) and math.isfinite(value) else None

        with features.temporarily(SELECTOR, "Disparity"), as_user_errors():
            baseline = features.nodes.get("Baseline" if "Baseline" in features else "Scan3dBaseline")
            factor = number("FocalLengthFactor")
            if not factor and (focal_px := number("Scan3dFocalLength")) and (width := number("Width")):
                factor = focal_px / width
            if not (factor and isinstance(baseline, Numeric) and (length := number(baseline.name))):
                return None
            u, v = number("Scan3dPrincipalPointU"), number("Scan3dPrincipalPointV")
            return cls(
                length * _METRES_PER_UNIT.get(baseline.unit, 1),
                factor,
                None if u is None or v is None else (u, v),
                number("Scan3dCoordinateScale") or 1.0,
                number("Scan3dCoordinateOffset") or 0.0,
                number("Scan3dInvalidDataValue") or 0.0,
            )

    def point_cloud(self, images: Mapping[str, Image]) -> PointCloud:
        """Of the "Disparity" image, coloured by the left camera's if that is among them."""
        disparity = images["Disparity"]
        values = disparity.pixels.astype(np.float32)
        disparity_px = np.where(values == self.invalid_value, 0, values * self.scale_px + self.offset_px)
        principal_px = self.principal_point_px or (disparity.width / 2, disparity.height / 2)
        reprojection = Reprojection(self.focal_length_factor * disparity.width, self.baseline_m, principal_px)
        return PointCloud.from_disparity(disparity_px, reprojection, _left_image(images))


def _left_image(images: Mapping[str, Image]) -> Image8 | None:
    image = images.get("Intensity") or images.get("IntensityCombined")
    if image is None or image.pixel_format not in ENCODINGS:
        return None
    rows = image.height if "Intensity" in images else max(image.height // 2, 1)
    return (image.pixels[:rows] >> ENCODINGS[image.pixel_format].significant_bits - 8).astype(np.uint8)
