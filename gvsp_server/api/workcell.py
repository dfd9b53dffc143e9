"""The simulated robot and its calibration targets, wherever the camera's engine is."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gvsp_server.api.arguments import of_type
from gvsp_server.errors import UserError
from gvsp_server.sources.room.plates import GridPrint, TagPrint
from gvsp_server.sources.room.robot import Robot
from gvsp_server.sources.room.workcell import Anchor
from gvsp_server.vision.pose import Floats, Pose


class WorkcellControls:
    """Poses are 4 x 4 matrices in metres. A plate's `frame` is "camera", "world" or "robot"."""

    def __init__(self, ask: Callable[..., Any]) -> None:
        self._ask = ask

    def place_grid(
        self, pose: ArrayLike, *, frame: str = "camera", width_m: float = 0.26, height_m: float | None = None
    ) -> None:
        """With the identity as its rotation, it is upright and square to the camera."""
        of_type("width_m", width_m, Real, "a number")
        of_type("height_m", height_m, Real | None, "a number")
        with as_user_errors():
            self._ask("place", GridPrint.of(width_m, height_m), rigid(pose), _anchor(frame))

    def place_tag(self, tag_id: str, pose: ArrayLike, *, frame: str = "camera", size_m: float = 0.06) -> None:
        of_type("tag_id", tag_id, str, 'a name such as "36h11_7"')
        of_type("size_m", size_m, Real, "a number")
        with as_user_errors():
            self._ask("place", TagPrint(tag_id, size_m), rigid(pose), _anchor(frame))

    def mount(
        self,
        mounting: ArrayLike | None = None,
        *,
        robot_mounted: bool = True,
        tcp_rotation_axis: int = -1,
        tcp_offset_m: float | None = None,
        follow: bool = False,
    ) -> None:
        """Sets up a robot with the grid in view. With `follow`, it moves to whatever pose `set_pose` reports."""
        if type(tcp_rotation_axis) is not int or not -1 <= tcp_rotation_axis <= 2:
            raise UserError(f"tcp_rotation_axis takes -1 to 2, not {tcp_rotation_axis!r}")
        of_type("tcp_offset_m", tcp_offset_m, Real | None, "a number")
        with as_user_errors():
            robot = Robot.at_home(
                is_camera_on_flange=bool(robot_mounted),
                mounting=None if mounting is None else rigid(mounting),
                rotation_axis=tcp_rotation_axis,
                follows=bool(follow),
            )
            self._ask("mount", robot.with_tcp_offset(None if tcp_offset_m is None else float(tcp_offset_m)))

    @property
    def mounting(self) -> Floats:
        """The camera's true pose on the flange, or in the base's frame if the robot carries the grid."""
        return self._robot().mounting.matrix

    @property
    def tcp_offset_m(self) -> float:
        """What the calibration of a robot with four axes must be told."""
        with as_user_errors():
            return float(self._ask("tcp_offset_m"))

    @property
    def base_from_flange(self) -> Floats:
        """Setting it moves the robot."""
        return self._robot().base_from_flange.matrix

    @base_from_flange.setter
    def base_from_flange(self, pose: ArrayLike) -> None:
        with as_user_errors():
            self._ask("move", rigid(pose))

    def suggested_poses(self) -> list[Floats]:
        """Of the flange: four close to the grid, and four far from it."""
        with as_user_errors():
            return [pose.matrix for pose in self._ask("suggested_poses")]

    def aim(self, poses: Iterable[ArrayLike] | None = None) -> list[int]:
        """Puts the grid where the camera looks from these poses of the flange, or from those that it has followed.

        Returns the indices, or the slots, of those that still miss a part of it.
        """
        of_type("poses", poses, Iterable | None, "a list of 4 x 4 matrices")
        with as_user_errors():
            return list(self._ask("aim", None if poses is None else [rigid(pose) for pose in poses]))

    def clear(self) -> None:
        """Takes the robot, the grid and the tags away."""
        self._ask("clear")

    def _robot(self) -> Robot:
        with as_user_errors():
            robot: Robot = self._ask("robot")
        return robot


@contextmanager
def as_user_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise UserError(str(error)) from error


def floats(numbers: ArrayLike) -> Floats:
    """Raises `ValueError` for anything else."""
    try:
        return np.asarray(numbers, np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{numbers!r} is no array of numbers") from None


def rigid(matrix: ArrayLike) -> Pose:
    """Raises `ValueError` unless it is a pose. The rounding of its rotation is taken out."""
    pose = Pose.from_matrix(floats(matrix))
    exact = Pose.from_quaternion(pose.quaternion, pose.translation_m)
    if not np.abs(exact.rotation - pose.rotation).max() < 1e-3:
        raise ValueError("the upper left 3 x 3 of a pose must be a rotation")
    return exact


def _anchor(frame: str) -> Anchor:
    if frame not in tuple(Anchor):
        raise ValueError(f"frame takes one of {', '.join(Anchor)}, not {frame!r}")
    return Anchor(frame)
