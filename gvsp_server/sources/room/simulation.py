"""Puts scene, projector, lenses and imagers together, and knows the truth about what they see."""

from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.atlas import Textures
from gvsp_server.sources.room.imager import Imager
from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.motion import HOME
from gvsp_server.sources.room.optics import Optics
from gvsp_server.sources.room.projector import Projector
from gvsp_server.sources.room.raster import View
from gvsp_server.sources.room.scenes import Scene
from gvsp_server.sources.source import Exposure, RawPair
from gvsp_server.vision.calibration import Lens, StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier


class Simulation:
    def __init__(self, scene: Scene, calibration: StereoCalibration, *, colour: bool, seed: int) -> None:
        self._scene, self._calibration, self._colour, self._seed = scene, calibration, colour, seed
        self._rectifier = Rectifier(calibration)
        self._mesh = Mesh.of(scene.solids)
        self._imager = Imager(seed)

    def capture(self, world_from_camera: Pose, exposure: Exposure, *, with_right: bool) -> RawPair:
        (left, right), share = self._optics, exposure.projector_share
        return RawPair(
            self._imager.expose(left.light(world_from_camera, share), exposure),
            self._imager.expose(right.light(world_from_camera, share), exposure) if with_right else None,
        )

    def true_disparity(self, world_from_camera: Pose, size: Size) -> NDArray[np.float32]:
        lens = self._rectified_lens(size)
        inverse_depth = View(self._mesh, world_from_camera, lens, size).inverse_depth()
        return (lens.fx * self._calibration.baseline_m * inverse_depth).astype(np.float32)

    def back_wall_mask(self, world_from_camera: Pose, size: Size) -> NDArray[np.bool_]:
        view = View(self._mesh, world_from_camera, self._rectified_lens(size), size)
        return np.asarray(view.facets == 0)

    def _rectified_lens(self, size: Size) -> Lens:
        camera = self._rectifier.camera
        fx, fy = camera.focal_px * np.divide(size, camera.size)
        return Lens(fx, fy, (size.width - 1) / 2, (size.height - 1) / 2)

    @cached_property
    def _optics(self) -> tuple[Optics, Optics]:
        rig = self._calibration
        textures = Textures(self._scene, HOME, colour=self._colour, seed=self._seed)
        optics = partial(Optics, self._mesh, textures, Projector(self._mesh, self._rectifier.camera))
        camera_from_left = self._rectifier.rectified_from_left
        return (
            optics(rig.left, rig.size, camera_from_left),
            optics(rig.right, rig.size, camera_from_left @ rig.right_from_left.inverse()),
        )
