"""The poses in which the grid has to be held (manual, section 6.7.2), and what is wrong with another one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import cv2
import numpy as np

from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.projection import locate, project, rays_of
from gvsp_server.vision.recalibration.solver import Side
from gvsp_server.vision.targets.target import Detection, Target

NEAR_M, FAR_M = 0.4, 1.0
MAX_SLANT_DEG = 15.0
"""Up to here, the cameras count as looking perpendicularly onto the grid."""

_TILT_DEG = 35.0
_MARGIN = 0.07
"""The share of a mono pose's image that stays free on each side."""

Sight = Mapping[Side, Detection]


@dataclass(frozen=True)
class Setup:
    rig: StereoCalibration
    """As far as it is known."""
    grid: Target
    area_radius_px: float

    @property
    def cross_px(self) -> Floats:
        return np.asarray(np.subtract(self.rig.size, 1) / 2)

    def camera_from_grid(self, side: Side, sight: Sight) -> Pose:
        return locate(side.lens(self.rig), self.grid.points_m, sight[side].pixels)


class Station(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def sides(self) -> tuple[Side, ...]:
        """The cameras that must see the grid."""

    def left_from_grid(self, setup: Setup) -> Pose:
        """A pose that will do."""

    def flaw(self, setup: Setup, sight: Sight) -> str:
        """Empty if the grid is in place. Those cameras have found it."""


def problem_at(station: Station, setup: Setup, sight: Sight) -> str:
    for side in station.sides:
        if not sight[side].found:
            return f"the {side.value} camera does not find the grid: {sight[side].problem}"
    return station.flaw(setup, sight)


@dataclass(frozen=True)
class Mono:
    """Fills one camera's image, with one edge of the grid nearer than the opposite one."""

    side: Side
    kind: str
    nearer: tuple[int, int]
    """The direction of that edge in the image."""

    @property
    def name(self) -> str:
        return f"{self.side.value}_{self.kind}"

    @property
    def sides(self) -> tuple[Side, ...]:
        return (self.side,)

    def left_from_grid(self, setup: Setup) -> Pose:
        return self.side.left_from_camera(setup.rig) @ self._camera_from_grid(setup)

    def areas_px(self, setup: Setup) -> Floats:
        """The middles of the sensitive areas, one for each corner of the grid's outline."""
        return project(self.side.lens(setup.rig), self._camera_from_grid(setup).apply(setup.grid.outline_m))

    def hits(self, setup: Setup, sight: Sight) -> list[bool]:
        if (outline_px := sight[self.side].outline_px) is None:
            return [False] * 4
        return [math.dist(*ends) <= setup.area_radius_px for ends in zip(outline_px, self.areas_px(setup), strict=True)]

    def flaw(self, setup: Setup, sight: Sight) -> str:
        if setup.camera_from_grid(self.side, sight).rotation[0, 0] < -0.3:
            return "the grid is upside down"
        corners = "top left", "top right", "bottom right", "bottom left"
        missed = [corner for corner, is_hit in zip(corners, self.hits(setup, sight), strict=True) if not is_hit]
        return f"these corners are outside their sensitive areas: {', '.join(missed)}" if missed else ""

    def _camera_from_grid(self, setup: Setup) -> Pose:
        """As near as the margins allow, and with the nearer edge at its side of the image."""
        lens, room_px = self.side.lens(setup.rig), np.multiply(setup.rig.size, 1 - 2 * _MARGIN)
        turn = Pose.from_rotation_vector(np.radians(_TILT_DEG) * np.array([-self.nearer[1], self.nearer[0], 0]))
        corners_m = turn.apply(setup.grid.outline_m)
        position_m = np.array([0, 0, 4 * np.ptp(corners_m)])
        for _ in range(30):
            corners_px = project(lens, corners_m + position_m)
            low_px, extent_px = corners_px.min(axis=0), np.ptp(corners_px, axis=0)
            wanted_px = setup.cross_px + np.multiply(self.nearer, room_px - extent_px) / 2
            position_m[:2] += 0.5 * (wanted_px - low_px - extent_px / 2) * position_m[2] / lens.fx
            position_m[2] *= math.sqrt(max(extent_px / room_px))
        return Pose(turn.rotation, position_m)


@dataclass(frozen=True)
class Verification:
    """Anywhere in both images, though the nearer the grid, the more the error tells."""

    name: str = "verify"
    sides: tuple[Side, ...] = tuple(Side)

    def left_from_grid(self, setup: Setup) -> Pose:
        return _between_the_cameras(setup, _nearest_m(setup))

    def flaw(self, setup: Setup, sight: Sight) -> str:
        return ""


@dataclass(frozen=True)
class Near:
    name: str = "near"
    sides: tuple[Side, ...] = tuple(Side)

    def left_from_grid(self, setup: Setup) -> Pose:
        return _between_the_cameras(setup, _nearest_m(setup))

    def flaw(self, setup: Setup, sight: Sight) -> str:
        pose, limit_m = setup.camera_from_grid(Side.LEFT, sight), _near_limit_m(setup)
        if (distance_m := pose.translation_m[2]) >= limit_m:
            return f"the grid is {distance_m:.2f} m away, and must be closer than {limit_m:.2f} m"
        return _slant_flaw(pose)


@dataclass(frozen=True)
class Far:
    name: str = "far"
    sides: tuple[Side, ...] = tuple(Side)

    def left_from_grid(self, setup: Setup) -> Pose:
        distance_m = 1.05 * _far_limit_m(setup)
        if len(self._crossed(setup)) > 1:
            return _between_the_cameras(setup, distance_m)
        return Pose(translation_m=(0.3 * _grid_size_m(setup)[0], 0, distance_m))

    def flaw(self, setup: Setup, sight: Sight) -> str:
        pose, limit_m = setup.camera_from_grid(Side.LEFT, sight), _far_limit_m(setup)
        if (distance_m := pose.translation_m[2]) < limit_m:
            return f"the grid is {distance_m:.2f} m away, and must be at least {limit_m:.2f} m away"
        for side in self._crossed(setup):
            if cv2.pointPolygonTest(np.array(sight[side].outline_px, np.float32), setup.cross_px.tolist(), False) < 0:
                return f"the cross in the middle of the {side.value} image is outside the grid"
        return _slant_flaw(pose)

    def _crossed(self, setup: Setup) -> tuple[Side, ...]:
        """A grid that is hardly wider than the baseline cannot cover both crosses."""
        return self.sides if setup.rig.baseline_m < 0.75 * _grid_size_m(setup)[0] else (Side.LEFT,)


_NEARER = {"front": (0, 0), "left": (-1, 0), "right": (1, 0), "top": (0, -1), "bottom": (0, 1)}
MONO_STATIONS = tuple(Mono(side, kind, nearer) for side in Side for kind, nearer in _NEARER.items())
STEREO_STATIONS = Near(), Far()


def _grid_size_m(setup: Setup) -> Floats:
    return np.asarray(np.ptp(setup.grid.outline_m, axis=0)[:2])


def _between_the_cameras(setup: Setup, distance_m: float) -> Pose:
    return Pose(translation_m=Side.RIGHT.left_from_camera(setup.rig).translation_m / 2 + (0, 0, distance_m))


def _nearest_m(setup: Setup) -> float:
    """At which both cameras see the whole grid, with most of a square to spare around it."""
    (width, height), (middle_x, middle_y) = setup.rig.size, setup.cross_px
    edges_px = np.array([(0, middle_y), (width - 1, middle_y), (middle_x, 0), (middle_x, height - 1)])
    across, down = np.abs(rays_of(setup.rig.left, edges_px)).max(axis=1).reshape(2, 2).sum(axis=1)
    width_m, height_m = _grid_size_m(setup) + 0.15 * _grid_size_m(setup)[0]
    return float(max((width_m + setup.rig.baseline_m) / across, height_m / down))


def _near_limit_m(setup: Setup) -> float:
    """The manual's, unless the grid or the baseline is too large for it."""
    nearest_m = _nearest_m(setup)
    return NEAR_M if nearest_m < 0.99 * NEAR_M else 1.1 * nearest_m


def _far_limit_m(setup: Setup) -> float:
    return max(FAR_M, 2 * _near_limit_m(setup))


def _slant_flaw(camera_from_grid: Pose) -> str:
    slant_deg = math.degrees(math.acos(min(camera_from_grid.rotation[2, 2], 1)))
    is_slanted = slant_deg > MAX_SLANT_DEG
    return f"the cameras must look perpendicularly onto the grid, but are {slant_deg:.0f} degrees off" * is_slanted
