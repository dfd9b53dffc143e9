"""The simulated room and wall as sources. What is slow to import or to build waits until it is first needed."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.motion import STILL, Motion
from gvsp_server.sources.room.rig import factory_calibration
from gvsp_server.sources.source import Exposure, Head, RawPair, Source
from gvsp_server.vision.images import Size

if TYPE_CHECKING:
    from gvsp_server.sources.room.scenes import Scene
    from gvsp_server.sources.room.simulation import Simulation

RC_VISARD_SIZE = Size(1280, 960)


class RoomSource(Source):
    """A robot cell. `seed` decides the grain of its surfaces and the imagers' noise, not where things are."""

    description = "the simulated room"
    is_exposed = False
    has_projector = True

    motion: Motion
    """May be replaced at any time, from any thread."""

    def __init__(self, head: Head, *, size: Size = RC_VISARD_SIZE, motion: Motion = STILL, seed: int = 0) -> None:
        self.calibration = factory_calibration(size, head.baseline_m)
        self.motion = motion
        self._colour, self._seed = head.colour, seed

    def prepare(self) -> None:
        self.capture(0.0, Exposure(), with_right=True)

    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        return self._simulation.capture(self.motion.world_from_camera(time_s), exposure, with_right=with_right)

    def true_disparity(self, time_s: float, size: Size) -> NDArray[np.float32]:
        """Exact, at the pixel centres of the rectified left view scaled to `size`, in pixels of that size."""
        return self._simulation.true_disparity(self.motion.world_from_camera(time_s), size)

    def back_wall_mask(self, time_s: float, size: Size) -> NDArray[np.bool_]:
        """Where that view shows the bare back wall. In the room, that is the plane y = `layout.BACK_WALL_Y_M`."""
        return self._simulation.back_wall_mask(self.motion.world_from_camera(time_s), size)

    @cached_property
    def _simulation(self) -> "Simulation":
        from gvsp_server.sources.room.simulation import Simulation

        return Simulation(self._scene(), self.calibration, colour=self._colour, seed=self._seed)

    def _scene(self) -> "Scene":
        from gvsp_server.sources.room.scenes import robot_cell

        return robot_cell()


class WallSource(RoomSource):
    """The same rig before a blank wall, where only the projector gives a matcher anything to go by."""

    description = "a simulated blank wall"

    def _scene(self) -> "Scene":
        from gvsp_server.sources.room.scenes import blank_wall

        return blank_wall()
