"""What a lens projects onto its imager: the scene through a pinhole, then bent by the lens's distortion."""

from dataclasses import dataclass, field
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.antialiasing import smooth_edges
from gvsp_server.sources.room.atlas import Textures
from gvsp_server.sources.room.projector import Projector
from gvsp_server.sources.room.raster import View
from gvsp_server.sources.room.shading import shade
from gvsp_server.sources.room.staging import Staging
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.images import Image16, Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.warp import Warp

GRID_PX = 8
"""Distortion is solved for on a grid this coarse; interpolating between is right to 0.01 px."""


class _Mix(NamedTuple):
    projector_share: float
    lamp_gains: tuple[float, ...]


@dataclass
class _Sight:
    """What has been rendered from one pose."""

    world_from_camera: Pose
    view: View

    lamplight: Image16
    """Through the pinhole."""

    dots: Image16 | None = None
    """The projector's light through the pinhole, at half the size."""

    mixed: dict[bool, tuple[_Mix, Image16]] = field(default_factory=dict)
    """The light on the imager: the last without the projector, and the last with it."""


class Optics:
    """One of the two cameras, as far as the imager."""

    def __init__(
        self, staging: Staging, textures: Textures, projector: Projector, lens: Lens, size: Size, camera_from_lens: Pose
    ) -> None:
        self._staging, self._textures, self._projector = staging, textures, projector
        self._camera_from_lens = camera_from_lens
        pinhole_px = _undistorted_pixels(lens, size)
        columns, rows = pinhole_px[..., 0], pinhole_px[..., 1]
        left, top = int(np.floor(columns.min())), int(np.floor(rows.min()))
        self._pinhole = Lens(lens.fx, lens.fy, lens.cx - left, lens.cy - top)
        # One row more than is needed saves the warp a copy.
        self._pinhole_size = Size(int(columns.max()) - left + 2, int(rows.max()) - top + 3)
        self._distort = Warp(columns - left, rows - top, self._pinhole_size)
        self._sight: _Sight | None = None

    def show(self, staging: Staging) -> None:
        self._staging, self._sight = staging, None

    def has_seen(self, world_from_camera: Pose) -> bool:
        """Whether `light` has nothing to render."""
        return self._sight is not None and self._sight.world_from_camera == world_from_camera

    def light(self, world_from_camera: Pose, projector_share: float, lamp_gains: tuple[float, ...] = ()) -> Image16:
        """The light on each pixel, with a gain for each channel or none. It is rendered anew only after a move."""
        if self._sight is None or not self.has_seen(world_from_camera):
            self._sight = None  # So that the old light and the new never take memory together.
            self._sight = self._look(world_from_camera)
        known, mix, has_dots = self._sight.mixed, _Mix(projector_share, lamp_gains), projector_share > 0
        if has_dots not in known or known[has_dots][0] != mix:
            light = _scaled(self._sight.lamplight, lamp_gains)
            if has_dots:
                dots = self._dots(self._sight, projector_share)
                light = np.asarray(cv2.add(dots, light, dst=dots), np.uint16)
            known[has_dots] = mix, self._distort(light)
        return known[has_dots][1]

    def _look(self, world_from_camera: Pose) -> _Sight:
        view = View(self._staging.mesh, world_from_camera @ self._camera_from_lens, self._pinhole, self._pinhole_size)
        light = shade(view, self._textures.lit)
        self._staging.draw(view, light, is_lit=True)
        smooth_edges(view, light)
        return _Sight(world_from_camera, view, light)

    def _dots(self, sight: _Sight, share: float) -> Image16:
        if sight.dots is None:
            # Dots are soft and several pixels wide, so a quarter of the pixels tell all about them.
            view = sight.view.halved()
            sight.dots = shade(view, self._textures.paint)
            self._staging.draw(view, sight.dots, is_lit=False)
            self._projector.illuminate(sight.world_from_camera, view, sight.dots)
        dots = sight.dots if share == 1 else cv2.addWeighted(sight.dots, share, sight.dots, 0, 0)
        return np.asarray(cv2.pyrUp(dots, dstsize=self._pinhole_size), np.uint16).reshape(sight.lamplight.shape)


def _scaled(light: Image16, gains: tuple[float, ...]) -> Image16:
    if all(gain == 1 for gain in gains):
        return light
    return np.asarray(cv2.transform(light, np.diag(gains)), np.uint16).reshape(light.shape)


def _undistorted_pixels(lens: Lens, size: Size) -> NDArray[np.float32]:
    """For each raw pixel, where its ray would arrive without distortion."""
    # The grid reaches one cell past the image, because `cv2.resize` does not extrapolate.
    columns, rows = ((np.arange(-1, extent // GRID_PX + 2) + 0.5) * GRID_PX - 0.5 for extent in size)
    grid = np.dstack(np.meshgrid(columns, rows)).astype(np.float32)
    coarse = cv2.undistortPoints(grid.reshape(-1, 1, 2), lens.matrix, lens.coefficients, P=lens.matrix)
    fine = cv2.resize(coarse.reshape(grid.shape), None, fx=GRID_PX, fy=GRID_PX)
    return np.asarray(fine[GRID_PX : GRID_PX + size.height, GRID_PX : GRID_PX + size.width], np.float32)
