"""Finds the facet that each pixel of a pinhole camera sees.

All that is known of a facet in an image is linear in the pixel's (x, y, 1): the distances to its four edges, and its
texture coordinates and 1, each divided by depth. That holds too for facets that reach behind the camera, so nothing
is ever clipped.
"""

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.images import Image16, Size
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats, Pose

NOTHING = 0xFFFF
"""In place of a facet's number, where a camera outside the room sees none."""

BAND_ROWS = 16
"""The depth buffer holds only so many rows, to stay in the processor's cache."""

OVERLAP_PX = 1e-6
"""Facets are drawn this much too wide, so that rounding opens no crack between them."""


class View:
    facets: Image16
    """The number of the nearest facet at each pixel's centre."""

    edges: Floats
    """(facets, 4, 3): lines that are positive inside the facet."""

    planes: Floats
    """(facets, 3, 3): takes (x, y, 1) to (u, v, 1) / depth."""

    def __init__(self, mesh: Mesh, world_from_camera: Pose, pinhole: Lens, size: Size) -> None:
        count = len(mesh.surfaces)
        self.surfaces = mesh.surfaces
        self.edges, self.planes = np.zeros((count, 4, 3)), np.zeros((count, 3, 3))
        self.facets = np.full((size.height, size.width), NOTHING, np.uint16)
        row_ranges = np.zeros((count, 2))
        projection = pinhole.matrix @ world_from_camera.inverse().matrix[:3]
        _project(mesh.corners_m, mesh.frames_m, projection, self.edges, self.planes, row_ranges)
        _keep_nearest(self.edges, self.planes, row_ranges, np.empty((BAND_ROWS, size.width), np.float32), self.facets)

    def inverse_depth(self) -> Floats:
        """In 1 / m at each pixel's centre, and 0 where there is nothing."""
        y, x = np.indices(self.facets.shape, sparse=True)
        per_x, per_y, offset = self.planes[:, 2].T.take(self.facets, axis=1, mode="clip")
        return np.where(self.facets == NOTHING, 0, per_x * x + per_y * y + offset)


Vector = tuple[float, float, float]


@kernel
def _transform(projection: Floats, xyz: Floats, w: float) -> Vector:
    p, x, y, z = projection, xyz[0], xyz[1], xyz[2]
    return (
        p[0, 0] * x + p[0, 1] * y + p[0, 2] * z + p[0, 3] * w,
        p[1, 0] * x + p[1, 1] * y + p[1, 2] * z + p[1, 3] * w,
        p[2, 0] * x + p[2, 1] * y + p[2, 2] * z + p[2, 3] * w,
    )


@kernel
def _cross(a: Vector, b: Vector, scale: float) -> Vector:
    return (a[1] * b[2] - a[2] * b[1]) * scale, (a[2] * b[0] - a[0] * b[2]) * scale, (a[0] * b[1] - a[1] * b[0]) * scale


@kernel
def _project(
    corners_m: Floats, frames_m: Floats, projection: Floats, edges: Floats, planes: Floats, row_ranges: Floats
) -> None:
    """Leaves the range of rows empty for a facet that faces away or is behind the camera."""
    for facet in range(len(corners_m)):
        right = _transform(projection, frames_m[facet, 0], 0.0)
        down = _transform(projection, frames_m[facet, 1], 0.0)
        origin = _transform(projection, frames_m[facet, 2], 1.0)
        normal = _cross(right, down, 1.0)
        determinant = normal[0] * origin[0] + normal[1] * origin[1] + normal[2] * origin[2]
        if determinant <= 0:
            continue
        for row, (a, b) in enumerate(((down, origin), (origin, right), (right, down))):
            planes[facet, row, 0], planes[facet, row, 1], planes[facet, row, 2] = _cross(a, b, 1 / determinant)

        top, bottom, in_front = np.inf, -np.inf, 0
        for corner in range(4):
            a = _transform(projection, corners_m[facet, corner], 1.0)
            b = _transform(projection, corners_m[facet, (corner + 1) % 4], 1.0)
            edges[facet, corner, 0], edges[facet, corner, 1], edges[facet, corner, 2] = _cross(a, b, 1.0)
            if a[2] > 0:
                top, bottom, in_front = min(top, a[1] / a[2]), max(bottom, a[1] / a[2]), in_front + 1
        if in_front == 4:
            row_ranges[facet, 0], row_ranges[facet, 1] = top, bottom + 1
        elif in_front:
            row_ranges[facet, 1] = np.inf


@kernel
def _keep_nearest(
    edges: Floats, planes: Floats, row_ranges: Floats, nearness: NDArray[np.float32], facets: Image16
) -> None:
    height, width = facets.shape
    for band in range(0, height, BAND_ROWS):
        nearness.fill(0)
        for facet in range(len(edges)):
            top, bottom = max(row_ranges[facet, 0], band), min(row_ranges[facet, 1], band + BAND_ROWS, height)
            if top >= bottom:
                continue
            for y in range(int(top), int(bottom)):
                first, last = 0.0, width - 1.0
                for edge in range(4):
                    slope, inside = edges[facet, edge, 0], edges[facet, edge, 1] * y + edges[facet, edge, 2]
                    if slope > 0:
                        first = max(first, -inside / slope - OVERLAP_PX)
                    elif slope < 0:
                        last = min(last, -inside / slope + OVERLAP_PX)
                    elif inside < 0:
                        last = -1.0
                if first > last:
                    continue
                per_x, offset = (
                    np.float32(planes[facet, 2, 0]),
                    np.float32(planes[facet, 2, 1] * y + planes[facet, 2, 2]),
                )
                for x in range(np.uint64(np.ceil(first)), np.uint64(last + 1)):
                    near, so_far, seen = per_x * np.float32(np.int32(x)) + offset, nearness[y - band, x], facets[y, x]
                    facets[y, x] = np.uint16(facet) if near > so_far else seen
                    nearness[y - band, x] = max(near, so_far)
