"""Motions that carry the rig through the room: the built-in loop, and a user's trajectory."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.room.bounds import RIG_BOUNDS_M
from gvsp_server.sources.room.viewpoints import HOME, looking_at
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.trajectory import Trajectory

LOOP_PERIOD_S = 40.0
RUN_UP_S = 2.0
"""How long the rig takes to get from rest to its speed."""

KNOT_SPACING_S = 0.1
"""Poses that are closer in time are skipped: a spline through all of them would turn their noise into shaking."""

_LOOP = (  # where the rig is, and what it looks at
    ((0.0, 0.0, 1.4), (0.3, 1.7, 0.86)),  # home; once round the table, looking across it
    ((1.1, -0.2, 1.45), (0.3, 1.4, 0.8)),
    ((1.75, 0.7, 1.55), (0.1, 1.4, 0.8)),
    ((1.65, 2.0, 1.6), (0.1, 1.2, 0.7)),
    ((0.6, 2.4, 1.65), (0.1, 1.0, 0.7)),
    ((-0.7, 2.0, 1.6), (0.4, 1.0, 0.7)),
    ((-1.5, 1.2, 1.5), (0.5, 1.1, 0.8)),
    ((-1.4, -0.1, 1.4), (0.6, 0.7, 0.7)),
    ((-0.5, -0.6, 1.5), (1.8, 0.4, 0.8)),  # and once more, looking ahead and at the walls
    ((0.9, -0.7, 1.6), (2.2, 1.5, 1.0)),
    ((1.8, 0.3, 1.75), (1.0, 3.0, 1.1)),
    ((1.7, 1.6, 1.9), (-0.8, 2.8, 1.1)),
    ((0.6, 2.2, 2.0), (-2.0, 1.4, 1.2)),
    ((-0.6, 1.9, 1.85), (-1.6, -1.0, 1.0)),
    ((-1.4, 1.0, 1.65), (0.1, -1.4, 0.9)),
    ((-1.5, -0.2, 1.5), (1.5, -0.2, 0.8)),
    ((-0.8, -0.5, 1.4), (0.6, 1.2, 0.85)),
)

log = logging.getLogger(__name__)

Spline = Callable[[float], Floats]


@dataclass(frozen=True, kw_only=True)
class Journey(ABC):
    """A way of its own, rather than a movement about a pose. The rig rests at its beginning until `start_s`."""

    start_s: float = 0.0

    def world_from_camera(self, time_s: float) -> Pose:
        return self._pose_after(max(time_s - self.start_s, 0.0))

    @abstractmethod
    def _pose_after(self, elapsed_s: float) -> Pose: ...


@dataclass(frozen=True, kw_only=True)
class Loop(Journey):
    """From home twice round the table and back, again and again."""

    def _pose_after(self, elapsed_s: float) -> Pose:
        position_m, target_m = _loop_spline()(_run_up(elapsed_s, RUN_UP_S))
        return looking_at(target_m, from_m=position_m)


@dataclass(frozen=True, kw_only=True)
class Replay(Journey):
    """Along a trajectory of the left camera, then back along it, and so on."""

    spline: Spline
    duration_s: float

    @classmethod
    def of(cls, trajectory: Trajectory, origin: object) -> Self:
        """`origin` is what messages name. Raises `UserError` for a trajectory that is over at once."""
        from scipy.interpolate import CubicSpline

        times_s = (trajectory.timestamps_ns - trajectory.timestamps_ns[0]) / 1e9
        if times_s[-1] < KNOT_SPACING_S:
            raise UserError(f"{origin}: lasts only {times_s[-1]:.3g} s; give the timestamps in seconds")
        rows = _knots(times_s)
        first = trajectory.pose(0)
        world_from_file = HOME if np.allclose(first.matrix, np.eye(4), atol=1e-6) else Pose()
        quaternions = np.array([(world_from_file @ trajectory.pose(row)).quaternion for row in rows])
        # q and -q are one rotation, and the spline must take the short way between neighbours.
        quaternions[1:] *= np.cumprod(np.copysign(1, np.sum(quaternions[1:] * quaternions[:-1], axis=1)))[:, None]
        positions_m = _into_room(world_from_file.apply(trajectory.positions_m[rows]), origin)
        spline = CubicSpline(times_s[rows], np.hstack([positions_m, quaternions]), bc_type="natural")
        return cls(spline=spline, duration_s=float(times_s[-1]))

    def _pose_after(self, elapsed_s: float) -> Pose:
        run_up_s = min(RUN_UP_S, self.duration_s)
        one_way_s = self.duration_s + run_up_s
        out_s = one_way_s - abs(elapsed_s % (2 * one_way_s) - one_way_s)
        values = self.spline(_run_up(out_s, run_up_s) - _run_up(out_s - self.duration_s, run_up_s))
        return Pose.from_quaternion(values[3:], values[:3])


def _run_up(elapsed_s: float, duration_s: float) -> float:
    """A clock that stands still before zero, gathers speed without a jolt, and then lags by half the duration."""
    share = min(max(elapsed_s / duration_s, 0.0), 1.0)
    return duration_s * share**3 * (1 - share / 2) + max(elapsed_s - duration_s, 0.0)


@cache
def _loop_spline() -> Spline:
    from scipy.interpolate import CubicSpline

    knots = np.array([*_LOOP, _LOOP[0]])
    way_m = np.append(0, np.linalg.norm(np.diff(knots[:, 0], axis=0), axis=1).cumsum())
    spline: Spline = CubicSpline(way_m / way_m[-1] * LOOP_PERIOD_S, knots, bc_type="periodic")
    return spline


def _knots(times_s: Floats) -> list[int]:
    """The first row, the last, and between them rows that are far enough apart."""
    rows, spacing_s = [0], 0.99 * KNOT_SPACING_S
    while (row := int(np.searchsorted(times_s, times_s[rows[-1]] + spacing_s))) < len(times_s):
        if times_s[-1] - times_s[row] < spacing_s:
            break
        rows.append(row)
    return [*rows, len(times_s) - 1]


def _into_room(positions_m: Floats, origin: object) -> Floats:
    """As they are if they are in the room. Else moved to its middle, above the furniture, and shrunk if need be."""
    low, high = np.array(list(RIG_BOUNDS_M.values())).T
    if ((low <= positions_m) & (positions_m <= high)).all():
        return positions_m
    low[2] = 1.0
    extent_m = np.ptp(positions_m, axis=0)
    scale = 1 / max(1.0, *(extent_m / (high - low)))
    if scale < 1:
        log.warning("%s: spans %.1f x %.1f x %.1f m, so it is shrunk to %.3g %%", origin, *extent_m, 100 * scale)
    log.info("%s: moved to the middle of the room", origin)
    return np.asarray((low + high) / 2 + scale * (positions_m - positions_m.min(axis=0) - extent_m / 2))
