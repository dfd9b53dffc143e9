"""Solves `camera @ seen = links @ target` without iteration, for stacks of 4 x 4 matrices.

`seen` is `camera_from_target` in each view. `links` is the robot's pose, inverted if the camera is on the robot, so one
equation serves both mountings.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.hand_eye.problem import FourAxis
from gvsp_server.vision.pose import Floats, Pose, cross_matrix, nearest_rotation

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Chain:
    base_from_flange: Floats
    seen: Floats
    outline_m: Floats
    robot_mounted: bool
    four_axis: FourAxis | None

    @property
    def links(self) -> Floats:
        poses = self.base_from_flange
        return np.asarray(np.linalg.inv(poses), np.float64) if self.robot_mounted else poses

    @property
    def free(self) -> NDArray[np.bool_]:
        """Of the camera's turn and shift and then the target's: all twelve but the one that a 4-axis robot hides."""
        free = np.ones(12, bool)
        if self.four_axis is not None:
            free[self.four_axis.axis + (3 if self.robot_mounted else 9)] = False
        return free

    def only(self, views: Indices) -> Self:
        return replace(self, base_from_flange=self.base_from_flange[views], seen=self.seen[views])

    def predicted(self, camera: Pose, target: Pose) -> Floats:
        return camera.inverse().matrix @ self.links @ target.matrix

    def misfits(self, camera: Pose, target: Pose) -> Floats:
        """For each view, how far the target's corners are from where they were seen, as a share of their distance."""
        corners = np.vstack([self.outline_m.T, np.ones(4)])
        misses_m = np.linalg.norm((self.predicted(camera, target) - self.seen) @ corners, axis=(1, 2)) / 2
        return np.asarray(misses_m / np.linalg.norm(self.seen[:, :3, 3], axis=1))


def solve(chain: Chain) -> tuple[Pose, Pose]:
    """The poses of the camera and of the target."""
    return min(
        (_with_positions(chain, rotation)[:2] for rotation in _camera_rotations(chain)),
        key=lambda poses: float(np.sum(chain.misfits(*poses) ** 2)),
    )


def solve_scale(chain: Chain) -> tuple[float, Floats]:
    """The factor by which the target's size fits the robot's motions best, and the misfits that then remain."""
    answers = []
    for rotation in _camera_rotations(chain):
        camera, target, scale = _with_positions(chain, rotation, free_scale=True)
        seen = chain.seen.copy()
        seen[:, :3, 3] *= max(scale, 1e-9)
        answers.append((scale, replace(chain, seen=seen, outline_m=chain.outline_m * scale).misfits(camera, target)))
    return min(answers, key=lambda answer: float(np.sum(answer[1] ** 2)))


def _camera_rotations(chain: Chain) -> list[Floats]:
    if chain.four_axis is not None:
        return [_four_axis_rotation(chain, chain.four_axis.axis, sign) for sign in (1, -1)]
    # Shah's method: the camera's rotation, as nine numbers, is the first singular vector of the Kronecker products.
    products = np.einsum("nij,nkl->ikjl", chain.links[:, :3, :3], chain.seen[:, :3, :3]).reshape(9, 9)
    rotation = np.linalg.svd(products)[0][:, 0].reshape(3, 3)
    return [nearest_rotation(rotation * np.sign(np.linalg.det(rotation)))]


def _four_axis_rotation(chain: Chain, axis: int, sign: int) -> Floats:
    """The rotations show the robot's axis in the camera, but for its sign. The positions show the turn about it."""
    links = chain.links
    up = np.eye(3)[axis] if chain.robot_mounted else links[:, :3, axis].mean(axis=0)
    up_in_camera = sign * np.linalg.svd(chain.seen[:, :3, :3].sum(axis=0))[0][:, 0]
    upright = nearest_rotation(np.outer(up, up_in_camera))
    cross = cross_matrix(up / max(float(np.linalg.norm(up)), 1e-9))
    level = -cross @ cross
    positions = chain.seen[:, :3, 3] @ upright.T
    design = np.dstack([positions, positions @ cross.T, _position_design(links)])
    cosine, sine = _least_squares(level @ design, links[:, :3, 3] @ level)[:2]
    angle = np.arctan2(sine, cosine)
    return np.asarray((np.eye(3) + np.sin(angle) * cross - (1 - np.cos(angle)) * level) @ upright)


def _with_positions(chain: Chain, rotation: Floats, free_scale: bool = False) -> tuple[Pose, Pose, float]:
    links = chain.links
    target_rotation = nearest_rotation((links[:, :3, :3].mT @ rotation @ chain.seen[:, :3, :3]).sum(axis=0))
    design = np.dstack([_position_design(links), chain.seen[:, :3, 3] @ rotation.T])
    free = np.array([*chain.free[3:6], *chain.free[9:], free_scale])
    values = np.append(np.where(free[:6], 0, chain.four_axis.offset_m if chain.four_axis else 0), 1.0)
    values[free] += _least_squares(design[..., free], links[:, :3, 3] - design @ values)
    return Pose(rotation, values[:3]), Pose(target_rotation, values[3:6]), float(values[6])


def _position_design(links: Floats) -> Floats:
    return np.dstack([np.broadcast_to(np.eye(3), (len(links), 3, 3)), -links[:, :3, :3]])


def _least_squares(design: Floats, values: Floats) -> Floats:
    return np.asarray(np.linalg.lstsq(design.reshape(values.size, -1), values.ravel(), rcond=1e-7)[0])
