"""Places the images of a recording that the INS could not measure, with what it found before and after them."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple

import numpy as np

from gvsp_server.vision.imu import ImuSample
from gvsp_server.vision.ins.ins import LONGEST_LOSS_S
from gvsp_server.vision.ins.navigator import Fix
from gvsp_server.vision.ins.state import InertialState
from gvsp_server.vision.ins.world import levelled, world_from_imu_at_start
from gvsp_server.vision.pose import Pose

LONGEST_BRIDGE_S = 10.0
"""With the velocity known at both ends, the IMU carries further than from one end."""

LONGEST_SILENCE_NS = 250_000_000
"""An IMU with a longer gap is of no use here."""


class Placed(NamedTuple):
    timestamp_ns: int
    world_from_imu: Pose
    is_coasting: bool = True

    is_adrift: bool = False
    """Whether nothing tells the way from the pose before, so that the rig is taken to have stayed there."""


class _Image(NamedTuple):
    timestamp_ns: int
    odometry_from_imu: Pose
    is_followed: bool


class _Anchor(NamedTuple):
    image: _Image
    state: InertialState


class Hindsight:
    """Gives each pose once, in order, and all in the world of the first."""

    def __init__(self, imu_from_camera: Pose, samples_between: Callable[[int, int], list[ImuSample]]) -> None:
        self._imu_from_camera, self._samples_between = imu_from_camera, samples_between
        self._waiting: deque[_Image] = deque()
        self._last: _Anchor | None = None
        self._world_from_ins: Pose | None = None

    def add(self, fix: Fix) -> Iterator[Placed]:
        odometry_from_imu = fix.step.odometry_from_camera @ self._imu_from_camera.inverse()
        self._waiting.append(_Image(fix.step.timestamp_ns, odometry_from_imu, bool(fix.step.motions)))
        for estimate in fix.estimates:
            if estimate.is_measured:
                yield from self._arrive(estimate.state)

    def start_over(self) -> None:
        """The next estimates are in the world of a new INS."""
        self._world_from_ins = None

    def finish(self) -> list[Placed]:
        return self._reach(self._last, list(self._waiting)) if self._last else []

    def _arrive(self, state: InertialState) -> list[Placed]:
        gap = []
        while (image := self._waiting.popleft()).timestamp_ns < state.timestamp_ns:
            gap.append(image)
        last, new = self._last, _Anchor(image, state)
        if self._world_from_ins and not gap:
            placed = [Placed(image.timestamp_ns, self._world_from_ins @ state.world_from_imu)]
        elif last and self._has_imu(last.image, image, LONGEST_BRIDGE_S):
            self._world_from_ins, placed = self._bridge(last, gap, new)
        else:
            self._world_from_ins, placed = self._approach(last, gap, new)
        self._last = _Anchor(image, _moved(state, self._world_from_ins))
        return [*placed[:-1], placed[-1]._replace(world_from_imu=self._last.state.world_from_imu, is_coasting=False)]

    def _bridge(self, last: _Anchor, gap: list[_Image], new: _Anchor) -> tuple[Pose, list[Placed]]:
        """By the IMU, bent with the least acceleration that makes it arrive at the new position and velocity."""
        states = self._reckon(last.state, [*gap, new.image])
        end, span_s = states[-1], (new.image.timestamp_ns - last.image.timestamp_ns) / 1e9
        world_from_ins = self._world_from_ins or levelled(end.world_from_imu, new.state.world_from_imu)
        arrival = _moved(new.state, world_from_ins)
        drift_m = (arrival.velocity_m_s - end.velocity_m_s) * span_s
        miss_m = arrival.world_from_imu.translation_m - end.world_from_imu.translation_m
        if self._world_from_ins is None:  # Only the velocity is known, and its error has grown evenly.
            miss_m = drift_m / 2
            world_from_ins = Pose(translation_m=miss_m) @ world_from_ins
        turn_rad, placed = (arrival.world_from_imu @ end.world_from_imu.inverse()).rotation_vector, []
        for state in states:
            share, pose = (state.timestamp_ns - last.image.timestamp_ns) / 1e9 / span_s, state.world_from_imu
            position_m = pose.translation_m + share**2 * ((3 - 2 * share) * miss_m + (share - 1) * drift_m)
            rotation = Pose.from_rotation_vector(share * turn_rad).rotation @ pose.rotation
            placed.append(Placed(state.timestamp_ns, Pose(rotation, position_m)))
        return world_from_ins, placed

    def _approach(self, last: _Anchor | None, gap: list[_Image], new: _Anchor) -> tuple[Pose, list[Placed]]:
        """From both ends, as far as each reaches."""
        ahead = self._reach(last, [*gap, new.image]) if last else []
        if len(ahead) > len(gap):
            return self._world_from_ins or levelled(ahead[-1].world_from_imu, new.state.world_from_imu), ahead
        behind = [Placed(new.image.timestamp_ns, new.state.world_from_imu), *self._reach(new, gap[len(ahead) :][::-1])]
        first = behind[-1].world_from_imu
        if last:
            wanted = ahead[-1].world_from_imu if ahead else last.state.world_from_imu
            behind[-1] = behind[-1]._replace(is_adrift=self._world_from_ins is None)
        else:
            wanted = world_from_imu_at_start(first.rotation[2], self._imu_from_camera)
        move = self._world_from_ins or levelled(wanted, first)
        return move, [*ahead, *(one._replace(world_from_imu=move @ one.world_from_imu) for one in reversed(behind))]

    def _reach(self, anchor: _Anchor, images: list[_Image]) -> list[Placed]:
        """Forwards or backwards in time: by the IMU, or else by odometry, whichever gets further."""
        felt = list(takewhile(lambda image: self._has_imu(anchor.image, image, LONGEST_LOSS_S), images))
        steps = pairwise([anchor.image, *images])
        seen = [image for _, image in takewhile(lambda two: max(two).is_followed, steps)]
        if len(seen) <= len(felt) or self._has_imu(anchor.image, seen[-1], np.inf):
            return [Placed(state.timestamp_ns, state.world_from_imu) for state in self._reckon(anchor.state, felt)]
        world_from_odometry = anchor.state.world_from_imu @ anchor.image.odometry_from_imu.inverse()
        return [Placed(image.timestamp_ns, world_from_odometry @ image.odometry_from_imu, False) for image in seen]

    def _has_imu(self, one: _Image, other: _Image, longest_s: float) -> bool:
        start_ns, end_ns = sorted((one.timestamp_ns, other.timestamp_ns))
        if end_ns - start_ns > longest_s * 1e9:
            return False
        stamps_ns = [start_ns, *(sample.timestamp_ns for sample in self._samples_between(start_ns, end_ns)), end_ns]
        return len(stamps_ns) > 2 and bool(np.diff(stamps_ns).max() <= LONGEST_SILENCE_NS)

    def _reckon(self, start: InertialState, images: list[_Image]) -> list[InertialState]:
        return list(accumulate((image.timestamp_ns for image in images), self._carried, initial=start))[1:]

    def _carried(self, state: InertialState, timestamp_ns: int) -> InertialState:
        if timestamp_ns > state.timestamp_ns:
            return state.advanced_to(timestamp_ns, self._samples_between(state.timestamp_ns, timestamp_ns))
        samples = map(_mirrored_sample, reversed(self._samples_between(timestamp_ns, state.timestamp_ns)))
        return _mirrored(_mirrored(state).advanced_to(-timestamp_ns, samples))


def _moved(state: InertialState, move: Pose) -> InertialState:
    return replace(state, world_from_imu=move @ state.world_from_imu, velocity_m_s=move.rotation @ state.velocity_m_s)


def _mirrored(state: InertialState) -> InertialState:
    """In time, which turns the rates round and leaves the accelerations as they are."""
    reading = _mirrored_sample(state.reading)
    return replace(state, reading=reading, velocity_m_s=-state.velocity_m_s, gyro_bias_rad_s=-state.gyro_bias_rad_s)


def _mirrored_sample(sample: ImuSample) -> ImuSample:
    return ImuSample(-sample.timestamp_ns, -sample.angular_velocity_rad_s, sample.acceleration_m_s2)
