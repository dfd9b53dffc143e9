"""The simulated room and wall as sources. What is slow to import or to build waits until it is first needed."""

from dataclasses import replace
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.bounds import check_in_room
from gvsp_server.sources.room.motion import STILL, Motion, Still, Sway, centre_of, centred_on
from gvsp_server.sources.room.rig import factory_calibration
from gvsp_server.sources.room.settings import Lamplight, Place, Scenery, Settings
from gvsp_server.sources.room.takes import Take, Takes
from gvsp_server.sources.source import Exposure, Head, RawPair, Source
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose

if TYPE_CHECKING:
    from gvsp_server.sources.room.simulation import Simulation
    from gvsp_server.sources.room.truth import Truth

RC_VISARD_SIZE = Size(1280, 960)


class StillBuildingError(RuntimeError):
    """Scenes are built one at a time, and none waits for its turn."""


class RoomSource(Source):
    """A robot cell. One thread captures; any other may change the settings and ask for the truth meanwhile."""

    description = "the simulated room"
    is_exposed = False
    has_projector = True
    _first_place = Place.ROOM

    def __init__(self, head: Head, *, size: Size = RC_VISARD_SIZE, motion: Motion = STILL, seed: int = 0) -> None:
        self.calibration = factory_calibration(size, head.baseline_m)
        self._colour = head.colour
        self._settings = Settings(motion, Lamplight(), Scenery(self._first_place, seed))
        self._simulation: Simulation | None = None
        self._takes = Takes()
        self._has_projected = False
        self._changing = Lock()
        """Held for a moment only. It keeps changes whole, and the simulation in step with the scenery."""
        self._building = Lock()

    @property
    def settings(self) -> Settings:
        """What the next frame will show."""
        return self._settings

    @property
    def motion(self) -> Motion:
        """May be replaced by any motion, even one that leaves the room."""
        return self._settings.motion

    @motion.setter
    def motion(self, motion: Motion) -> None:
        with self._changing:
            self._settings = replace(self._settings, motion=motion)

    def change_pose(self, world_from_camera: Pose) -> None:
        """Carries the rig elsewhere, with its motion. Raises `ValueError` if that is outside the room."""
        check_in_room(world_from_camera)
        with self._changing:
            self._settings = replace(self._settings, motion=centred_on(world_from_camera, self.motion))

    def change_motion(self, motion: Still | Sway) -> None:
        """Lets the rig move like that, but about the pose where it is."""
        with self._changing:
            self._settings = replace(self._settings, motion=centred_on(centre_of(self.motion), motion))

    def change_lamplight(self, lamplight: Lamplight) -> None:
        with self._changing:
            self._settings = replace(self._settings, lamplight=lamplight)

    def change_scenery(self, scenery: Scenery) -> None:
        """Builds on the caller's thread, while the old scene is still captured. May raise `StillBuildingError`."""
        if not self._building.acquire(blocking=False):
            raise StillBuildingError("another scene is still being built; try again in a few seconds")
        try:
            if scenery != self._settings.scenery:
                self._build(scenery)
        finally:
            self._building.release()

    def prepare(self) -> None:
        self.capture(0.0, Exposure(), with_right=True)
        self._takes = Takes()  # A camera that starts counts its time from zero.

    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        settings, simulation = self._built()
        take = Take(time_s, settings)
        self._takes.add(take)
        self._has_projected |= exposure.projector_share > 0
        return simulation.capture(take.world_from_camera, settings.lamplight, exposure, with_right=with_right)

    def take_at(self, time_s: float) -> Take | None:
        """How the frame of that time was taken, if there was one lately."""
        return self._takes.at(time_s)

    def truth(self, take: Take) -> "Truth":
        from gvsp_server.sources.room.truth import Truth

        return Truth(take.settings.scenery.place, take.world_from_camera, self.calibration)

    def true_disparity(self, time_s: float, size: Size) -> NDArray[np.float32]:
        """Exact, at the pixel centres of the rectified left view scaled to `size`, in pixels of that size."""
        return self.truth(Take(time_s, self._settings)).disparity(size)

    def back_wall_mask(self, time_s: float, size: Size) -> NDArray[np.bool_]:
        """Where that view shows the bare back wall. In the room, that is the plane y = `bounds.BACK_WALL_Y_M`."""
        return self.truth(Take(time_s, self._settings)).back_wall_mask(size)

    def _built(self) -> tuple[Settings, "Simulation"]:
        while True:
            with self._changing:
                if self._simulation:
                    return self._settings, self._simulation
            with self._building:
                if not self._simulation:
                    self._build(self._settings.scenery)

    def _build(self, scenery: Scenery) -> None:
        from gvsp_server.sources.room.simulation import Simulation

        simulation = Simulation(scenery, self.calibration, colour=self._colour)
        simulation.rehearse(centre_of(self.motion), projector_share=float(self._has_projected))
        with self._changing:
            self._settings, self._simulation = replace(self._settings, scenery=scenery), simulation


class WallSource(RoomSource):
    """The same rig before a blank wall, where only the projector gives a matcher anything to go by."""

    description = "a simulated blank wall"
    _first_place = Place.WALL
