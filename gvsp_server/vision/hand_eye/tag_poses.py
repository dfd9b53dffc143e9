"""Locates AprilTags that stand fixed beside the target, and measures them."""

from collections.abc import Sequence

import numpy as np

from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.hand_eye.problem import LocatedTag, View
from gvsp_server.vision.pose import Floats, Pose, nearest_rotation
from gvsp_server.vision.projection import project, rays_of
from gvsp_server.vision.targets.target import rectangle

_LEAST_PARALLAX = 1e-3
_WORST_MISS = 0.05
"""As a share of the tag's side in the image."""


def locate_tags(
    views: Sequence[View], seen: Sequence[Pose], lens: Lens, target: Pose
) -> tuple[list[LocatedTag], list[str]]:
    """The tags, and warnings of those that cannot be located. `seen` is `camera_from_target` in each view."""
    tags, warnings = [], []
    for tag_id in sorted({tag_id for view in views for tag_id in view.tags}):
        sights = [(pose, view.tags[tag_id]) for view, pose in zip(views, seen, strict=True) if tag_id in view.tags]
        corners_m = _triangulate(sights, lens)
        if corners_m is None:
            warnings.append(f"Tag {tag_id} must be seen from two different places to be located.")
            continue
        pose, size_m = _square_through(corners_m)
        if _worst_miss(sights, lens, pose.apply(rectangle(size_m, size_m))) > _WORST_MISS:
            warnings.append(f"Tag {tag_id} was not located: it does not stay fixed relative to the grid.")
        else:
            tags.append(LocatedTag(tag_id, target @ pose, size_m))
    return tags, warnings


def _triangulate(sights: list[tuple[Pose, Floats]], lens: Lens) -> Floats | None:
    """For each corner, the point that is nearest to all its rays."""
    normal, gradient = np.zeros((4, 3, 3)), np.zeros((4, 3))
    for camera_from_target, pixels in sights:
        rays = np.column_stack([rays_of(lens, pixels), np.ones(4)]) @ camera_from_target.rotation
        rays /= np.linalg.norm(rays, axis=1, keepdims=True)
        across = np.eye(3) - rays[:, :, None] * rays[:, None]
        normal += across
        gradient += across @ camera_from_target.inverse().translation_m
    if np.linalg.eigvalsh(normal).min() < _LEAST_PARALLAX:
        return None
    return np.asarray(np.linalg.solve(normal, gradient[..., None])[..., 0], np.float64)


def _square_through(corners_m: Floats) -> tuple[Pose, float]:
    unit, centre_m = rectangle(1, 1), corners_m.mean(axis=0)
    rotation = nearest_rotation((corners_m - centre_m).T @ unit)
    return Pose(rotation, centre_m), float(np.sum((corners_m - centre_m) @ rotation * unit) / np.sum(unit**2))


def _worst_miss(sights: list[tuple[Pose, Floats]], lens: Lens, corners_m: Floats) -> float:
    return max(
        float(np.abs(project(lens, pose.apply(corners_m)) - pixels).max() / np.ptp(pixels, axis=0).max())
        for pose, pixels in sights
    )
