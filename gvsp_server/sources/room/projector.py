"""The random-dot projector on the rig: a pinhole camera in reverse, whose light reaches what that camera would see."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32, uint64
from numpy.typing import NDArray

from gvsp_server.sources.room.dots import dot_slide
from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.raster import LANES, View
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.images import Image8, Image16, Size
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.rectification import RectifiedCamera

STRENGTH = 1.6
"""The illumination in a central dot one metre away, where 1 shows a surface in its own colour."""

ABOVE_CAMERAS_M = 0.03

COVERAGE = 1.25
"""The beam is this much wider and higher than a camera's view, so that it fills both views from 0.65 m on."""

SHADOW_CELL_PX = 2
"""What hides what from the projector is found for squares of the slide this wide."""

SHADOW_MARGIN = 0.01
"""Only what is nearer by this share casts a shadow. A cell on a ridge knows just one of the facets that meet there."""


class _Hits(NamedTuple):
    """For each pixel of a row, where the projector's ray to its point passes through the slide."""

    column: NDArray[float32]
    row: NDArray[float32]

    nearness: NDArray[float32]
    """The point's inverse depth from the projector."""

    strength: NDArray[float32]
    """The illumination for each level of the slide; 0 outside the beam."""


class Projector:
    """Sits above the middle between the cameras, and points the way they do."""

    def __init__(self, mesh: Mesh, camera: RectifiedCamera) -> None:
        self._mesh = mesh
        self.camera_from_projector = Pose(translation_m=(camera.baseline_m / 2, -ABOVE_CAMERAS_M, 0))
        self._cells = Size(*(round(COVERAGE * extent / SHADOW_CELL_PX) for extent in camera.size))
        self._size = Size(*(SHADOW_CELL_PX * count for count in self._cells))
        self.lens = _centred(camera.focal_px, self._size)
        self._latest: tuple[Pose, View] | None = None

    @cached_property
    def slide(self) -> Image8:
        return dot_slide(self._size)

    def shine_on(self, mesh: Mesh) -> None:
        self._mesh, self._latest = mesh, None

    def illuminate(self, world_from_camera: Pose, view: View, paint: Image16) -> None:
        """Multiplies `paint`, the view under an illumination of 1, by the projector's illumination."""
        beam = self._beam(world_from_camera @ self.camera_from_projector)
        slide_from_view = self.lens.matrix @ (beam.world_from_camera.inverse() @ view.world_from_camera).matrix[:3]
        slide_from_view[:, :3] = slide_from_view[:, :3] @ np.linalg.inv(view.pinhole.matrix)
        # Facets that turn their back on the projector have a plane of zeros in its view, and stay dark.
        normals_per_m = beam.planes[:, 2] @ beam.pinhole.matrix
        lengths = np.sqrt(np.einsum("fi,fi->f", normals_per_m, normals_per_m))
        strengths = np.divide(STRENGTH / 255, lengths, out=np.zeros_like(lengths), where=lengths > 0)
        height, width, channels = paint.shape
        _illuminate(
            view.spans, view.facets, view.planes, slide_from_view, strengths, self.slide, beam.facets, beam.planes,
            _Hits(*np.empty((4, width + LANES), float32)), np.empty(width, uint32), tuple(range(channels)),
            paint.reshape(height, -1),
        )  # fmt: skip

    def _beam(self, world_from_projector: Pose) -> View:
        """Both cameras ask for the same one."""
        if self._latest is None or self._latest[0] != world_from_projector:
            pinhole = _centred(self.lens.fx / SHADOW_CELL_PX, self._cells)
            self._latest = world_from_projector, View(self._mesh, world_from_projector, pinhole, self._cells)
        return self._latest[1]


def _centred(focal_px: float, size: Size) -> Lens:
    return Lens(focal_px, focal_px, (size.width - 1) / 2, (size.height - 1) / 2)


@kernel
def _illuminate(
    spans: NDArray[np.int64],
    facets: Image16,
    planes: Floats,
    slide_from_view: Floats,
    strengths: Floats,
    slide: Image8,
    lit_facets: Image16,
    lit_planes: Floats,
    hits: _Hits,
    quads: NDArray[uint32],
    channels: tuple[int, ...],
    paint: Image16,
) -> None:
    """`slide_from_view` takes (x, y, 1, 1 / depth) to the slide, in homogeneous coordinates.

    A pixel of the slide covers an area of depth³ / h on a plane that passes the projector at a distance h. So that one
    quotient holds both the distance and the slant, and `strengths` has each facet's h in it.
    """
    height, width = facets.shape
    columns, rows, nearnesses, weights = hits
    last_column, last_row = float32(slide.shape[1] - 1.01), float32(slide.shape[0] - 1.01)
    m, span, one = slide_from_view, uint64(0), uint64(1)
    for y in range(height):
        # Locate.
        x = 0
        while x < width:
            count, facet = spans[span + one] - spans[span], facets[y, uint64(x)]
            w_step = w_start = strength = 0.0
            if facet < len(strengths):
                w_step, strength = planes[facet, 2, 0], strengths[facet]
                w_start = w_step * x + planes[facet, 2, 1] * y + planes[facet, 2, 2]
            u = float32(m[0, 0] + m[0, 3] * w_step), float32(m[0, 0] * x + m[0, 1] * y + m[0, 2] + m[0, 3] * w_start)
            v = float32(m[1, 0] + m[1, 3] * w_step), float32(m[1, 0] * x + m[1, 1] * y + m[1, 2] + m[1, 3] * w_start)
            z = float32(m[2, 0] + m[2, 3] * w_step), float32(m[2, 0] * x + m[2, 1] * y + m[2, 2] + m[2, 3] * w_start)
            # What whole vectors spill over the end of the span is overwritten by the next span.
            for lane in range(uint64((count + LANES - 1) & -LANES)):
                step, to = float32(int32(lane)), uint64(x) + lane
                scale = float32(1) / (z[1] + z[0] * step)
                column, row = (u[1] + u[0] * step) * scale, (v[1] + v[0] * step) * scale
                near = (float32(w_start) + float32(w_step) * step) * scale
                in_beam = (near > 0) & (column >= 0) & (column <= last_column) & (row >= 0) & (row <= last_row)
                columns[to], rows[to] = column if in_beam else float32(0), row if in_beam else float32(0)
                nearnesses[to], weights[to] = near, float32(strength) * near * near * near if in_beam else float32(0)
            x, span = x + count, span + one

        # Shadow.
        for x in range(width):
            column, row = columns[x] + float32(0.5), rows[x] + float32(0.5)
            first = lit_facets[uint32(row) // uint32(SHADOW_CELL_PX), uint32(column) // uint32(SHADOW_CELL_PX)]
            if first != facets[y, x] and first < len(strengths):
                cell_x, cell_y = column / SHADOW_CELL_PX - 0.5, row / SHADOW_CELL_PX - 0.5
                near = lit_planes[first, 2, 0] * cell_x + lit_planes[first, 2, 1] * cell_y + lit_planes[first, 2, 2]
                if near > nearnesses[x] * (1 + SHADOW_MARGIN):
                    weights[x] = 0

        # Fetch. It is apart so that blending can be vectorised.
        for x in range(width):
            i, j = uint64(int32(rows[x])), uint64(int32(columns[x]))
            top = np.uint16(slide[i, j] | slide[i, j + one] << 8)
            bottom = np.uint16(slide[i + one, j] | slide[i + one, j + one] << 8)
            quads[x] = uint32(top) | uint32(bottom) << 16

        # Blend.
        for x in range(width):
            down, across = rows[x] - np.floor(rows[x]), columns[x] - np.floor(columns[x])
            a, b = float32(int32(quads[x] & 255)), float32(int32(quads[x] >> 8 & 255))
            c, d = float32(int32(quads[x] >> 16 & 255)), float32(int32(quads[x] >> 24))
            upper, lower = a + (b - a) * across, c + (d - c) * across
            weights[x] *= upper + (lower - upper) * down
        for x in range(width):
            for channel in range(len(channels)):
                at = uint64(x * len(channels) + channel)
                paint[y, at] = int32(min(float32(paint[y, at]) * weights[x], float32(0xFFFF)))
