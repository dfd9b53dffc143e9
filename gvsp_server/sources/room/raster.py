"""Finds the facet that each pixel of a pinhole camera sees.

All that is known of a facet in an image is linear in the pixel's (x, y, 1): the distances to its four edges, and its
texture coordinates and 1, each divided by depth. That holds too for facets that reach behind the camera, so nothing
is ever clipped.

The casts in the kernels keep loops vectorised: Numba otherwise widens to 64 bits, and tests indices for a minus sign.
"""

from copy import copy
from functools import cached_property
from typing import Self

import numpy as np
from numpy import float32, int32, uint64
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

LANES = 8
"""Loops along a row are rounded up to whole vectors: finishing pixel by pixel would cost more than the rest."""

OVERLAP_PX = 1e-6
"""Facets are drawn this much too wide, so that rounding opens no crack between them."""


class View:
    """The mesh as one camera sees it."""

    facets: Image16
    """The number of the nearest facet at each pixel's centre."""

    edges: Floats
    """(facets, 4, 3): lines that are positive inside the facet."""

    planes: Floats
    """(facets, 3, 3): takes (x, y, 1) to (u, v, 1) / depth."""

    surfaces: NDArray[np.int64]
    """The surface that each facet belongs to."""

    def __init__(self, mesh: Mesh, world_from_camera: Pose, pinhole: Lens, size: Size) -> None:
        count = len(mesh.surfaces)
        self.world_from_camera, self.pinhole, self.surfaces = world_from_camera, pinhole, mesh.surfaces
        self.edges, self.planes = np.zeros((count, 4, 3)), np.zeros((count, 3, 3))
        bounds = np.zeros((count, 4))
        projection = pinhole.matrix @ world_from_camera.inverse().matrix[:3]
        _project(mesh.corners_m, mesh.frames_m, projection, self.edges, self.planes, bounds)
        left, top, right, bottom = bounds.T
        in_view = np.flatnonzero((right > 0) & (bottom > 0) & (left < size.width) & (top < size.height))
        rows = bounds[in_view, 1::2].clip(0, size.height).astype(np.int64, order="C")
        facets = np.full(size.width * size.height + LANES, NOTHING, np.uint16)
        nearness = np.empty(size.width * BAND_ROWS + LANES, float32)
        _keep_nearest(in_view, rows, self.edges, self.planes, nearness, facets)
        self.facets = facets[:-LANES].reshape(size.height, size.width)

    @cached_property
    def spans(self) -> NDArray[np.int64]:
        """The numbers of the pixels at which a row or another facet begins, and last the count of pixels."""
        pixels = self.facets.ravel()
        begins = np.empty(pixels.size + 1, np.bool_)
        np.not_equal(pixels[1:], pixels[:-1], out=begins[1:-1])
        begins[:: self.facets.shape[1]] = True
        return np.flatnonzero(begins)

    def halved(self) -> Self:
        """The view of the even rows and columns alone, without drawing it again."""
        half, lens = copy(self), self.pinhole
        vars(half).pop("spans", None)
        half.pinhole = Lens(lens.fx / 2, lens.fy / 2, lens.cx / 2, lens.cy / 2)
        half.facets = self.facets[::2, ::2].copy()
        half.edges, half.planes = self.edges * (2, 2, 1), self.planes * (2, 2, 1)
        return half

    def inverse_depth(self) -> Floats:
        """In 1 / m at each pixel's centre, and 0 where there is nothing."""
        y, x = np.ogrid[: self.facets.shape[0], : self.facets.shape[1]]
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
    corners_m: Floats, frames_m: Floats, projection: Floats, edges: Floats, planes: Floats, bounds: Floats
) -> None:
    """`bounds` gets left, top, right and bottom; they stay zero for a facet that faces away or is behind the camera."""
    for facet in range(len(corners_m)):
        across = _transform(projection, frames_m[facet, 0], 0.0)
        down = _transform(projection, frames_m[facet, 1], 0.0)
        origin = _transform(projection, frames_m[facet, 2], 1.0)
        normal = _cross(across, down, 1.0)
        determinant = normal[0] * origin[0] + normal[1] * origin[1] + normal[2] * origin[2]
        if determinant <= 0:
            continue
        planes[facet, 0, 0], planes[facet, 0, 1], planes[facet, 0, 2] = _cross(down, origin, 1 / determinant)
        planes[facet, 1, 0], planes[facet, 1, 1], planes[facet, 1, 2] = _cross(origin, across, 1 / determinant)
        planes[facet, 2, 0], planes[facet, 2, 1], planes[facet, 2, 2] = _cross(across, down, 1 / determinant)

        left, top, right, bottom, in_front = np.inf, np.inf, -np.inf, -np.inf, 0
        for corner in range(4):
            a = _transform(projection, corners_m[facet, corner], 1.0)
            b = _transform(projection, corners_m[facet, (corner + 1) % 4], 1.0)
            edges[facet, corner, 0], edges[facet, corner, 1], edges[facet, corner, 2] = _cross(a, b, 1.0)
            x, y, in_front = a[0] / a[2], a[1] / a[2], in_front + (a[2] > 0)
            left, top, right, bottom = min(left, x), min(top, y), max(right, x + 1), max(bottom, y + 1)
        if in_front == 4:
            bounds[facet, 0], bounds[facet, 1], bounds[facet, 2], bounds[facet, 3] = left, top, right, bottom
        elif in_front:
            bounds[facet, 2] = bounds[facet, 3] = np.inf


@kernel
def _keep_nearest(
    in_view: NDArray[np.int64],
    rows: NDArray[np.int64],
    edges: Floats,
    planes: Floats,
    nearness: NDArray[float32],
    facets: Image16,
) -> None:
    """`nearness` and `facets` are flat, and `facets` comes filled with NOTHING. Both have room for a vector more."""
    width = (len(nearness) - LANES) // BAND_ROWS
    height = (len(facets) - LANES) // width
    for band in range(0, height, BAND_ROWS):
        for i in range(len(nearness)):
            nearness[i] = 0
        for number in range(len(in_view)):
            facet = uint64(in_view[number])
            top, bottom = max(rows[number, 0], band), min(rows[number, 1], band + BAND_ROWS)
            if top >= bottom:
                continue
            a = _limits(edges[facet, 0, 0], edges[facet, 0, 1], edges[facet, 0, 2])
            b = _limits(edges[facet, 1, 0], edges[facet, 1, 1], edges[facet, 1, 2])
            c = _limits(edges[facet, 2, 0], edges[facet, 2, 1], edges[facet, 2, 2])
            d = _limits(edges[facet, 3, 0], edges[facet, 3, 1], edges[facet, 3, 2])
            for y in range(top, bottom):
                first, last = 0.0, width - 1.0
                for per_y, from_left, from_right in (a, b, c, d):
                    first, last = max(first, per_y * y + from_left), min(last, per_y * y + from_right)
                first = np.ceil(first)
                if first > last:
                    continue
                x, count = int(first), int(last - first) + 1
                slope = float32(planes[facet, 2, 0])
                start = float32(planes[facet, 2, 0] * x + planes[facet, 2, 1] * y + planes[facet, 2, 2])
                in_band, in_image = uint64((y - band) * width + x), uint64(y * width + x)
                for i in range(uint64((count + LANES - 1) & -LANES)):
                    near = start + slope * float32(int32(i)) if int32(i) < int32(count) else float32(0)
                    so_far, seen = nearness[in_band + i], facets[in_image + i]
                    facets[in_image + i] = np.uint16(facet) if near > so_far else seen
                    nearness[in_band + i] = max(so_far, near)


@kernel
def _limits(a: float, b: float, c: float) -> Vector:
    """Solves ax + by + c >= 0 for x: its change per row, and its least and greatest value in row 0."""
    # A level edge is taken for one that slopes ever so slightly.
    per_a = -1 / a if a else -1e200
    return b * per_a, c * per_a - OVERLAP_PX if a >= 0 else -np.inf, c * per_a + OVERLAP_PX if a < 0 else np.inf
