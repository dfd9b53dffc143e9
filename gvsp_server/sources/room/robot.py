"""A robot as hand-eye calibration knows it: a flange that moves about a base. It has no body to be seen.

One of the two holds the camera, and the other holds the grid.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gvsp_server.sources.room.plates import GridPrint
from gvsp_server.vision.pose import Pose

CLOSE, FAR = 1.6, 2.4
"""Distances from the camera to the grid, in grid widths."""

_DOWN = Pose(np.diag([1, -1, -1]), (0.45, 0.0, 0.6))
_FLANGE_FROM_CAMERA = Pose.from_rotation_vector(np.radians([4.0, -3.0, 12.0]), (-0.07, 0.055, 0.04))
_BASE_FROM_CAMERA = _DOWN @ Pose.from_rotation_vector(np.radians([6.0, 4.0, -9.0]), (-0.05, 0.1, -0.35))
_GRID_ON_TOOL_M = (0.02, 0.16, -0.03)
_FACE_DOWN = np.diag([1, -1, -1])

# For each view: the distance; the grid's tilt about x and y and its roll, in degrees; its roll on a robot with four
# axes; and where it lies in the image, as a share of the distance.
_VIEWS = (
    (CLOSE, (-30, 0), 0, 0, (0.0, 0.04)),
    (CLOSE, (0, 30), 25, 50, (0.08, 0.0)),
    (CLOSE, (30, 0), -10, -30, (0.0, -0.02)),
    (CLOSE, (0, -30), -25, -80, (-0.08, 0.0)),
    (FAR, (-28, 22), -45, -55, (0.2, 0.09)),
    (FAR, (28, 22), 60, 90, (0.2, -0.09)),
    (FAR, (28, -22), 35, 25, (-0.2, -0.09)),
    (FAR, (-28, -22), -70, -110, (-0.2, 0.09)),
)


@dataclass(frozen=True)
class Robot:
    is_camera_on_flange: bool

    mounting: Pose
    """What hand-eye calibration is to find: the camera's pose on the flange, or else in the base's frame."""

    base_from_flange: Pose

    rotation_axis: int = -1
    """The only axis of the flange that it turns about in the suggested views, 0 to 2; or -1."""

    follows: bool = False
    """Whether it moves to the poses that `set_pose` reports."""

    grid_offset_m: float = _GRID_ON_TOOL_M[2]
    """How far along the tool's axis it takes up a grid."""

    @classmethod
    def at_home(cls, *, is_camera_on_flange: bool, mounting: Pose | None, rotation_axis: int, follows: bool) -> Self:
        """Its flange points down, and so does a camera with the usual mounting."""
        tool = _flange_from_tool(rotation_axis)
        usual = tool @ _FLANGE_FROM_CAMERA if is_camera_on_flange else _BASE_FROM_CAMERA
        return cls(is_camera_on_flange, mounting or usual, _DOWN @ tool.inverse(), rotation_axis, follows)

    def with_tcp_offset(self, offset_m: float | None) -> Self:
        """With four axes, it carries the camera or the grid so far along the axis of rotation."""
        if offset_m is None or self.rotation_axis < 0:
            return self
        if not self.is_camera_on_flange:
            return replace(self, grid_offset_m=offset_m)
        position_m = np.where(np.arange(3) == self.rotation_axis, offset_m, self.mounting.translation_m)
        return replace(self, mounting=Pose(self.mounting.rotation, position_m))

    def at(self, base_from_flange: Pose) -> Self:
        return replace(self, base_from_flange=base_from_flange)

    @property
    def base_from_camera(self) -> Pose:
        return self.base_from_flange @ self.mounting if self.is_camera_on_flange else self.mounting

    @property
    def holder_from_camera(self) -> Pose:
        """In the frame of what holds the grid."""
        base_from_holder = Pose() if self.is_camera_on_flange else self.base_from_flange
        return base_from_holder.inverse() @ self.base_from_camera

    def showing_grid(self, grid: GridPrint) -> tuple[Self, Pose]:
        """The robot with the grid in the middle of the view, and the grid's pose on its holder."""
        ahead = Pose(translation_m=(0, 0, FAR * grid.width_m))
        if self.is_camera_on_flange:
            return self, self.holder_from_camera @ ahead
        is_seen_from_below = self.rotation_axis >= 0 and self.mounting.rotation[2, 2] > 0  # and it cannot be tipped
        on_tool = Pose(_FACE_DOWN if is_seen_from_below else np.eye(3), (*_GRID_ON_TOOL_M[:2], self.grid_offset_m))
        flange_from_grid = _flange_from_tool(self.rotation_axis) @ on_tool
        return self.at(self._flange_for(flange_from_grid, ahead, turn_deg=0)), flange_from_grid

    def suggested_poses(self, grid: GridPrint, holder_from_grid: Pose) -> list[Pose]:
        """Of the flange: four views from close by, and four from further away."""
        poses = []
        for distance, tilt_deg, roll_deg, turn_deg, offset in _VIEWS:
            tilt = Pose.from_rotation_vector(
                np.radians([*tilt_deg, 0]), np.multiply((*offset, 1), distance * grid.width_m)
            )
            camera_from_grid = tilt @ Pose.from_rotation_vector(np.radians([0, 0, roll_deg]))
            poses.append(self._flange_for(holder_from_grid, camera_from_grid, turn_deg))
        return poses

    def grid_seen_from(self, poses: Sequence[Pose], grid: GridPrint, tcp_offset_m: float) -> Pose:
        """The pose on its holder at which the grid is where the camera looks, from all these poses of the flange.

        On four axes a carried grid stays square to the axis and at its offset, which the calibration takes on trust.
        """
        from gvsp_server.sources.room.aiming import grid_in_plane, grid_in_view

        cameras = [self.at(pose).holder_from_camera for pose in poses]
        away = np.mean([camera.rotation[:, 2] for camera in cameras], axis=0)
        if self.rotation_axis < 0 or self.is_camera_on_flange:
            return grid_in_view(cameras, grid, away, FAR * grid.width_m)
        sign = np.copysign(1, away[self.rotation_axis])
        return grid_in_plane(cameras, grid, sign * np.eye(3)[self.rotation_axis], sign * tcp_offset_m)

    def _flange_for(self, holder_from_grid: Pose, camera_from_grid: Pose, turn_deg: float) -> Pose:
        """With four axes the flange turns by that angle from home, and only the grid's position is as wanted."""
        if self.rotation_axis >= 0:
            home = _DOWN @ Pose.from_rotation_vector(np.radians([0, 0, turn_deg]))
            turned = self.at(home @ _flange_from_tool(self.rotation_axis).inverse())
            rotation = (turned.holder_from_camera.inverse() @ holder_from_grid).rotation
            camera_from_grid = Pose(rotation, camera_from_grid.translation_m)
        holder_from_mount = holder_from_grid @ camera_from_grid.inverse() @ self.mounting.inverse()
        return holder_from_mount if self.is_camera_on_flange else holder_from_mount.inverse()


def _flange_from_tool(rotation_axis: int) -> Pose:
    """The tool's z is the axis of rotation."""
    return Pose(np.roll(np.eye(3), rotation_axis + 1, axis=0))
