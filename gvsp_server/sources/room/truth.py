"""What the rig really sees. It takes geometry alone and changes nothing, so any thread may ask at any time."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.plates import Plate
from gvsp_server.sources.room.raster import View
from gvsp_server.sources.room.scenes import SCENES
from gvsp_server.sources.room.settings import Place
from gvsp_server.sources.room.staging import with_plates
from gvsp_server.vision.calibration import Lens, StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier


@dataclass(frozen=True)
class Truth:
    """At the pixel centres of the rectified left view, scaled to any size."""

    place: Place
    world_from_camera: Pose
    calibration: StereoCalibration
    plates: tuple[Plate, ...] = ()

    def disparity(self, size: Size) -> NDArray[np.float32]:
        """In pixels of that size, and 0 where there is nothing."""
        view = self._view(size)
        return (view.pinhole.fx * self.calibration.baseline_m * view.inverse_depth()).astype(np.float32)

    def back_wall_mask(self, size: Size) -> NDArray[np.bool_]:
        return np.asarray(self._view(size).facets == 0)

    def _view(self, size: Size) -> View:
        camera = Rectifier(self.calibration).camera
        fx, fy = camera.focal_px * np.divide(size, camera.size)
        lens = Lens(fx, fy, (size.width - 1) / 2, (size.height - 1) / 2)
        return View(with_plates(_mesh(self.place), self.plates), self.world_from_camera, lens, size)


@cache
def _mesh(place: Place) -> Mesh:
    return Mesh.of(SCENES[place]().solids)
