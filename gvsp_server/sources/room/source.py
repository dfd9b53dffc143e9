"""The simulated room and wall as sources. What is slow to import or to build waits until it is first needed."""

import math
from dataclasses import replace
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.bounds import check_in_room
from gvsp_server.sources.room.course import Course
from gvsp_server.sources.room.inertial import SimulatedImu
from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.room.motion import STILL, Motion, Still, centre_of, centred_on
from gvsp_server.sources.room.paths import Journey
from gvsp_server.sources.room.plates import Plate
from gvsp_server.sources.room.rig import factory_calibration
from gvsp_server.sources.room.settings import Lamplight, Place, Scenery, Settings
from gvsp_server.sources.room.takes import Take, Takes
from gvsp_server.sources.room.workcell import Workcell
from gvsp_server.sources.source import Exposure, Head, RawPair, Source
from gvsp_server.sources.views import DEFAULT_SIZE
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.crew import Crew, core_count
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose

if TYPE_CHECKING:
    from gvsp_server.sources.room.simulation import Simulation
    from gvsp_server.sources.room.truth import Truth


class StillBuildingError(RuntimeError):
    """Scenes are built one at a time, and none waits for its turn."""


class RoomSource(Source):
    """A robot cell. One thread captures; any other may change the settings and ask for the truth meanwhile."""

    description = "the simulated room"
    is_exposed = False
    has_projector = True
    imu: SimulatedImu
    _first_place = Place.ROOM

    def __init__(self, head: Head, *, size: Size = DEFAULT_SIZE, motion: Motion = STILL, seed: int = 0) -> None:
        self.calibration = factory_calibration(size, head.baseline_m)
        self._colour = head.colour
        self._settings = Settings(motion, Lamplight(), Scenery(self._first_place, seed))
        self.imu = SimulatedImu(head.baseline_m, seed, self._course_until)
        self._course, self._settled_s = Course.of(motion), -math.inf
        """The course, and the time up to which images or samples have shown it."""
        self._simulation: Simulation | None = None
        self._crew = Crew(min(core_count(), 2), "rendering")
        self._takes = Takes()
        self._has_projected = False
        self._changing = Lock()
        """Held for a moment only. It keeps changes whole, and the simulation in step with the scenery."""
        self._building = Lock()
        self.workcell = Workcell(self)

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
            self._go_over_to(motion, at_s=None, glide_s=None)

    @property
    def course(self) -> Course:
        """Where the rig has been and will be, with the changes of pose and motion that were given a time."""
        return self._course

    def change_pose(self, world_from_camera: Pose, *, at_s: float | None = None, glide_s: float | None = None) -> None:
        """Carries the rig elsewhere, with its motion. Raises `ValueError` if that is outside the room.

        Without `at_s` it has always been there. Without `glide_s` it glides while the IMU is on, and else jumps.
        """
        check_in_room(world_from_camera)
        with self._changing:
            self._go_over_to(centred_on(world_from_camera, self.motion), at_s, glide_s)

    def change_motion(self, motion: Motion, *, at_s: float | None = None, glide_s: float | None = None) -> None:
        """Lets the rig set out on a journey, or else move like that about the pose where it is."""
        centre_of(motion)  # Its first pose may be slow to make, and nobody should wait for that.
        with self._changing:
            if not isinstance(motion, Journey):
                is_under_way = isinstance(self.motion, Journey) and at_s is not None
                here = self._course.world_from_camera(at_s or 0.0) if is_under_way else centre_of(self.motion)
                motion = centred_on(here, motion)
            self._go_over_to(motion, at_s, glide_s)

    def change_lamplight(self, lamplight: Lamplight) -> None:
        with self._changing:
            self._settings = replace(self._settings, lamplight=lamplight)

    def change_plates(self, plates: tuple[Plate, ...]) -> None:
        with self._changing:
            self._settings = replace(self._settings, plates=plates)

    def change_knock(self, knock: Knock) -> None:
        """The images change, and `calibration` does not."""
        with self._changing:
            self._settings = replace(self._settings, knock=knock)

    @property
    def true_calibration(self) -> StereoCalibration:
        return self._settings.knock.applied_to(self.calibration)

    def jump_to(self, world_from_camera: Pose) -> None:
        """As a robot moves the rig: before the next image, and even out of the room."""
        with self._changing:
            self._go_over_to(centred_on(world_from_camera, self.motion), -math.inf, glide_s=0.0)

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
        with self._changing:  # A camera that starts counts its time from zero.
            self._takes, self._settled_s = Takes(), -math.inf
            motion = replace(self.motion, start_s=0.0) if isinstance(self.motion, Journey) else self.motion
            self._go_over_to(motion, at_s=None, glide_s=None)

    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        settings, simulation = self._built()
        take = Take(time_s, replace(settings, motion=self._course_until(time_s).motion_at(time_s)))
        self._takes.add(take)
        self._has_projected |= exposure.projector_share > 0
        simulation.arrange(settings.plates, settings.knock.applied_to(self.calibration))
        return simulation.capture(take.world_from_camera, settings.lamplight, exposure, with_right=with_right)

    def close(self) -> None:
        self._crew.close()

    def take_now(self, time_s: float) -> Take:
        """How a frame of that time would be taken, in the present light and scene."""
        return Take(time_s, replace(self._settings, motion=self._course.motion_at(time_s)))

    def take_at(self, time_s: float) -> Take | None:
        """How the frame of that time was taken, if there was one lately."""
        return self._takes.at(time_s)

    def truth(self, take: Take) -> "Truth":
        from gvsp_server.sources.room.truth import Truth

        rig = take.settings.knock.applied_to(self.calibration)
        return Truth(take.settings.scenery.place, take.world_from_camera, rig, take.settings.plates)

    def true_disparity(self, time_s: float, size: Size) -> NDArray[np.float32]:
        """Exact, at the pixel centres of the rectified left view scaled to `size`, in pixels of that size."""
        return self.truth(self.take_now(time_s)).disparity(size)

    def back_wall_mask(self, time_s: float, size: Size) -> NDArray[np.bool_]:
        """Where that view shows the bare back wall. In the room, that is the plane y = `bounds.BACK_WALL_Y_M`."""
        return self.truth(self.take_now(time_s)).back_wall_mask(size)

    def _go_over_to(self, motion: Motion, at_s: float | None, glide_s: float | None) -> None:
        if at_s is None:
            self._course = Course.of(motion)
        else:
            at_s = max(at_s, math.nextafter(self._settled_s, math.inf))
            if glide_s is None:
                target = Still(centre_of(motion)) if isinstance(motion, Journey) else motion
                glide_s = self._course.comfortable_glide_s(target, at_s) if self.imu.is_on else 0.0
            if isinstance(motion, Journey):
                motion = replace(motion, start_s=at_s + glide_s)
            self._course = self._course.then(motion, at_s, glide_s)
        self._settings = replace(self._settings, motion=motion)

    def _course_until(self, time_s: float) -> Course:
        with self._changing:
            self._settled_s = max(self._settled_s, time_s)
            return self._course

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

        simulation = Simulation(scenery, self.calibration, self._crew, colour=self._colour)
        simulation.rehearse(centre_of(self.motion), projector_share=float(self._has_projected))
        with self._changing:
            self._settings, self._simulation = replace(self._settings, scenery=scenery), simulation


class WallSource(RoomSource):
    """The same rig before a blank wall, where only the projector gives a matcher anything to go by."""

    description = "a simulated blank wall"
    _first_place = Place.WALL
