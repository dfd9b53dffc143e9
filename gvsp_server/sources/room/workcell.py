"""Places plates in the room, and moves the robot, which carries either the rig or the plates."""

import math
from collections.abc import Sequence
from enum import StrEnum
from threading import RLock
from typing import Protocol

import numpy as np

from gvsp_server.sources.room.motion import STILL, Motion, centre_of
from gvsp_server.sources.room.plates import MAX_TAGS, GridPrint, Plate, TagPrint
from gvsp_server.sources.room.robot import Robot
from gvsp_server.sources.room.settings import Settings
from gvsp_server.vision.pose import Pose

OPEN_PLACE_M = (0.1, -0.15, 1.3)
"""No furniture is within a metre of it."""

REACH_M = 30.0
"""Of the robot, and of a plate from the origin of its frame."""


class Room(Protocol):
    """What the workcell needs of the source that owns it."""

    @property
    def settings(self) -> Settings: ...

    @property
    def motion(self) -> Motion: ...

    def change_motion(self, motion: Motion, *, at_s: float | None = None, glide_s: float | None = None) -> None: ...

    def change_plates(self, plates: tuple[Plate, ...]) -> None: ...

    def jump_to(self, world_from_camera: Pose) -> None: ...


class Anchor(StrEnum):
    """The frame in which a plate's pose is given."""

    WORLD = "world"
    CAMERA = "camera"
    ROBOT = "robot"
    """That of what holds the plates: the base if the camera is on the flange, and else the flange."""


class MissingError(ValueError):
    """The robot or the grid that is needed is not there."""


class Workcell:
    """Any thread may use it. Its methods raise `ValueError`, and then have changed nothing.

    The robot's base is wherever the rig's pose implies, so that moving the rig takes the robot along.
    """

    def __init__(self, source: Room) -> None:
        self._source = source
        self._robot: Robot | None = None
        self._reported: dict[int, Pose] = {}
        self._awaits_first_pose = False
        self._changing = RLock()

    def robot(self) -> Robot:
        if (robot := self._robot) is None:
            raise MissingError("there is no robot; mount the camera first")
        return robot

    def grid(self) -> Plate:
        for plate in self.plates():
            if isinstance(plate.print, GridPrint):
                return plate
        raise MissingError("there is no grid; place one first")

    def plates(self) -> tuple[Plate, ...]:
        return self._source.settings.plates

    def pose_of(self, plate: Plate, anchor: Anchor) -> Pose:
        with self._changing:
            return self._world_from(anchor).inverse() @ plate.world_from_plate

    def place(self, print_: GridPrint | TagPrint, pose: Pose, anchor: Anchor) -> Plate:
        """There is one grid, and one tag of each id. The plate stays when the rig moves on."""
        _check_reach(pose)
        with self._changing:
            others = [plate for plate in self.plates() if _name(plate.print) != _name(print_)]
            plates = (*others, Plate(print_, self._world_from(anchor) @ pose))
            if sum(isinstance(plate.print, TagPrint) for plate in plates) > MAX_TAGS:
                raise ValueError(f"there is room for {MAX_TAGS} tags; remove one first")
            self._source.change_plates(plates)
            if isinstance(print_, GridPrint):
                self._awaits_first_pose = False
                if anchor is Anchor.ROBOT:
                    self._shift_into_the_open()
            return self.plates()[-1]

    def remove(self, tag_id: str | None) -> None:
        """That tag, or else the grid."""
        with self._changing:
            self._source.change_plates(tuple(plate for plate in self.plates() if _name(plate.print) != tag_id))

    def mount(self, robot: Robot) -> None:
        """Sets the robot up, at rest and in the open, with the grid in view. Tags keep their place beside the grid."""
        _check_reach(robot.mounting)
        _check_reach(Pose(translation_m=(0, 0, robot.grid_offset_m)))
        with self._changing:
            self._source.change_motion(STILL, at_s=-math.inf, glide_s=0.0)
            self._robot, holder_from_grid = robot.showing_grid(self._grid_print())
            self._source.jump_to(self._robot.base_from_camera)
            self._put_grid_at(holder_from_grid)
            self._reported, self._awaits_first_pose = {}, True

    def clear(self) -> None:
        """Takes robot and plates away. The rig stays where it is."""
        with self._changing:
            self._robot = None
            self._source.change_plates(())

    def move(self, base_from_flange: Pose) -> None:
        _check_reach(base_from_flange)
        with self._changing:
            old, world_from_old_holder = self.robot(), self._world_from(Anchor.ROBOT)
            self._robot, self._awaits_first_pose = old.at(base_from_flange), False
            if old.is_camera_on_flange:
                self._source.jump_to((world_from_old_holder @ self._robot.holder_from_camera).normalised())
            else:
                self._move_plates(self._world_from(Anchor.ROBOT) @ world_from_old_holder.inverse())

    def follow(self, slot: int, reported: Pose) -> None:
        """Goes to a pose that a robot program has reported, if it is meant to.

        A position beyond its reach is taken for millimetres: the program's robot would be there, too.
        """
        with self._changing:
            if not (self._robot and self._robot.follows):
                return
            if np.abs(reported.translation_m).max() > REACH_M:
                reported = Pose(reported.rotation, reported.translation_m / 1000)
            is_first = self._awaits_first_pose
            self.move(reported)
            self._reported[slot] = reported
            if is_first:
                self.aim([reported])

    def aim(self, poses: Sequence[Pose] | None = None) -> list[int]:
        """Puts the grid where the camera looks from these poses of the flange, or from those it has followed.

        Returns the indices, or the slots, of the poses from which it is not wholly in view even so.
        """
        from gvsp_server.sources.room.aiming import is_in_view

        with self._changing:
            numbered = dict(sorted(self._reported.items()) if poses is None else enumerate(poses))
            robot, grid, poses = self.robot(), self._grid_print(), list(numbered.values())
            if not poses:
                raise MissingError("there is no pose to aim from; give some, or let the robot follow a program first")
            for pose in poses:
                _check_reach(pose)
            holder_from_grid = robot.grid_seen_from(poses, grid, self.tcp_offset_m())
            self.move(poses[0])
            self._put_grid_at(holder_from_grid)
        views = {n: robot.at(pose).holder_from_camera.inverse() @ holder_from_grid for n, pose in numbered.items()}
        return [number for number, camera_from_grid in views.items() if not is_in_view(camera_from_grid, grid)]

    def advice(self) -> str:
        """For a robot programmer whose image shows no grid. It may be empty."""
        if not self._has_grid():
            return "the simulated scene has none until PUT /api/sim/robot or /api/sim/grid"
        if (robot := self._robot) and robot.follows:
            return "give the simulated robot your cell's mounting, and move the grid with PUT /api/sim/robot/aim"
        return ""

    def suggested_poses(self) -> list[Pose]:
        with self._changing:
            return self.robot().suggested_poses(self._grid_print(), self.pose_of(self.grid(), Anchor.ROBOT))

    def tcp_offset_m(self) -> float:
        """The true value of that parameter of the calibration."""
        with self._changing:
            robot = self.robot()
            if robot.rotation_axis < 0:
                return 0.0
            if not (robot.is_camera_on_flange or self._has_grid()):
                return robot.grid_offset_m
            held = robot.mounting if robot.is_camera_on_flange else self.pose_of(self.grid(), Anchor.ROBOT)
            return float(held.translation_m[robot.rotation_axis])

    def _world_from(self, anchor: Anchor) -> Pose:
        if anchor is Anchor.WORLD:
            return Pose()
        world_from_camera = centre_of(self._source.motion)
        return world_from_camera @ (Pose() if anchor is Anchor.CAMERA else self.robot().holder_from_camera.inverse())

    def _has_grid(self) -> bool:
        return any(isinstance(plate.print, GridPrint) for plate in self.plates())

    def _grid_print(self) -> GridPrint:
        return next((plate.print for plate in self.plates() if isinstance(plate.print, GridPrint)), GridPrint())

    def _put_grid_at(self, holder_from_grid: Pose) -> None:
        world_from_grid = self._world_from(Anchor.ROBOT) @ holder_from_grid
        if self._has_grid():
            self._move_plates(world_from_grid @ self.grid().world_from_plate.inverse())
        else:
            self._source.change_plates((*self.plates(), Plate(GridPrint(), world_from_grid)))
        self._shift_into_the_open()

    def _shift_into_the_open(self) -> None:
        """Moves the robot with all it holds, so that no furniture comes between the camera and the grid."""
        camera, grid = self._world_from(Anchor.CAMERA), self.grid().world_from_plate
        before_m = self._grid_print().width_m
        stays_put_m = (
            grid.apply((0, 0, -before_m)) if self.robot().is_camera_on_flange else camera.apply((0, 0, before_m))
        )
        shift = Pose(translation_m=OPEN_PLACE_M - stays_put_m)
        self._source.jump_to(shift @ camera)
        self._move_plates(shift)

    def _move_plates(self, new_from_old: Pose) -> None:
        self._source.change_plates(tuple(plate.moved(new_from_old.normalised()) for plate in self.plates()))


def _name(print_: GridPrint | TagPrint) -> str | None:
    return print_.id if isinstance(print_, TagPrint) else None


def _check_reach(pose: Pose) -> None:
    if not np.abs(pose.translation_m).max() <= REACH_M:
        raise ValueError(f"the position {pose.translation_m.tolist()} is out of reach; give metres, up to {REACH_M:g}")
