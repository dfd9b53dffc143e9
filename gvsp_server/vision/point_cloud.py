"""Points in metres from a disparity image, in the left camera's frame: x to the right, y down, z ahead."""

from dataclasses import dataclass
from typing import Any, Self

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8


@dataclass(frozen=True)
class Reprojection:
    """In pixels of the disparity image."""

    focal_px: float
    baseline_m: float
    principal_px: tuple[float, float]
    """From the image's corner, as GenICam counts: the centre of the first pixel is (0.5, 0.5)."""


@dataclass(frozen=True)
class PointCloud:
    points_m: NDArray[np.float32]
    """A row of x, y and z for each."""
    colours: NDArray[np.uint8] | None = None
    """A row of red, green and blue for each."""

    @classmethod
    def from_disparity(
        cls, disparity_px: NDArray[np.floating[Any]], reprojection: Reprojection, image: Image8 | None = None
    ) -> Self:
        """Pixels without a positive disparity give no point. The image shows the same view, at any size."""
        rows, columns = np.nonzero(disparity_px > 0)
        u, v = reprojection.principal_px
        rays_px = np.column_stack([columns + 0.5 - u, rows + 0.5 - v, np.full(len(rows), reprojection.focal_px)])
        points_m = (rays_px * reprojection.baseline_m / disparity_px[rows, columns, np.newaxis]).astype(np.float32)
        if image is None:
            return cls(points_m)
        resized = np.atleast_3d(cv2.resize(image, disparity_px.shape[::-1], interpolation=cv2.INTER_AREA))
        return cls(points_m, np.broadcast_to(resized[rows, columns], points_m.shape).astype(np.uint8))

    def to_ply(self) -> bytes:
        """In the binary form."""
        properties = [f"float {axis}" for axis in "xyz"]
        columns = [np.ascontiguousarray(self.points_m, "<f4").view(np.uint8)]
        if self.colours is not None:
            properties += [f"uchar {channel}" for channel in ("red", "green", "blue")]
            columns.append(self.colours)
        header = [
            "ply",
            "format binary_little_endian 1.0",
            "comment metres; x right, y down, z ahead",
            f"element vertex {len(self.points_m)}",
            *(f"property {name}" for name in properties),
            "end_header\n",
        ]
        return "\n".join(header).encode() + np.hstack(columns).tobytes()
