"""What a lens projects onto its imager: the scene through a pinhole, then bent by the lens's distortion."""

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.antialiasing import smooth_edges
from gvsp_server.sources.room.atlas import Atlas
from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.raster import View
from gvsp_server.sources.room.shading import shade
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.images import Image16, Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.warp import Warp

GRID_PX = 8
"""Distortion is solved for on a grid this coarse; interpolating between is right to 0.01 px."""


class Optics:
    """One of the two cameras, as far as the imager."""

    def __init__(self, mesh: Mesh, atlas: Atlas, lens: Lens, size: Size, camera_from_lens: Pose) -> None:
        self._mesh, self._atlas, self._camera_from_lens = mesh, atlas, camera_from_lens
        pinhole_px = _undistorted_pixels(lens, size)
        columns, rows = pinhole_px[..., 0], pinhole_px[..., 1]
        left, top = int(np.floor(columns.min())), int(np.floor(rows.min()))
        self._pinhole = Lens(lens.fx, lens.fy, lens.cx - left, lens.cy - top)
        # One row more than is needed saves the warp a copy.
        self._pinhole_size = Size(int(columns.max()) - left + 2, int(rows.max()) - top + 3)
        self._distort = Warp(columns - left, rows - top, self._pinhole_size)
        self._latest: tuple[Pose, Image16] | None = None

    def light(self, world_from_camera: Pose) -> Image16:
        """The light on each pixel. It is rendered anew only if the rig has moved."""
        if self._latest is None or self._latest[0] != world_from_camera:
            self._latest = None  # So that the old light and the new never take memory together.
            self._latest = world_from_camera, self._distort(self._through_pinhole(world_from_camera))
        return self._latest[1]

    def _through_pinhole(self, world_from_camera: Pose) -> Image16:
        view = View(self._mesh, world_from_camera @ self._camera_from_lens, self._pinhole, self._pinhole_size)
        light = shade(view, self._atlas)
        smooth_edges(view, light)
        return light


def _undistorted_pixels(lens: Lens, size: Size) -> NDArray[np.float32]:
    """For each raw pixel, where its ray would arrive without distortion."""
    # The grid reaches one cell past the image, because `cv2.resize` does not extrapolate.
    columns, rows = ((np.arange(-1, extent // GRID_PX + 2) + 0.5) * GRID_PX - 0.5 for extent in size)
    grid = np.dstack(np.meshgrid(columns, rows)).astype(np.float32)
    coarse = cv2.undistortPoints(grid.reshape(-1, 1, 2), lens.matrix, lens.coefficients, P=lens.matrix)
    fine = cv2.resize(coarse.reshape(grid.shape), None, fx=GRID_PX, fy=GRID_PX)
    return np.asarray(fine[GRID_PX : GRID_PX + size.height, GRID_PX : GRID_PX + size.width], np.float32)
