"""Plates in a scene. They hide and are hidden like any surface, but have no texture, which would blur from near.

Their print is drawn into each view from its geometry, so that its edges are true at any distance.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.room.atlas import LIGHT_PER_COLOUR_LEVEL
from gvsp_server.sources.room.lighting import Lighting
from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.plates import Patch, Plate
from gvsp_server.sources.room.raster import View
from gvsp_server.sources.room.shapes import Solid, Surface, rectangle
from gvsp_server.sources.room.sheet import Material
from gvsp_server.vision.images import Image16, Size
from gvsp_server.vision.pose import Floats, Pose

WHITE_LEVEL, BLACK_LEVEL = 190.0, 14.0

EDGE_PX = 0.6
"""An edge rises as tanh(distance / this), which is like a Gaussian blur of half a pixel."""

_REACH_PX = 4
"""Beyond this, an edge adds nothing."""

_LIGHTMAP = Size(16, 12)
_MATT = Material(lambda sheet: None)

Floats32 = NDArray[np.float32]
Box = tuple[slice, slice]


@dataclass(frozen=True)
class _Face:
    facet: int
    world_from_plate: Pose
    patches: Sequence[Patch]

    lamplight: Floats32
    """The illumination in each cell of the face, for each channel."""


def with_plates(mesh: Mesh, plates: Sequence[Plate]) -> Mesh:
    """The front and the back of each come last."""
    if not plates:
        return mesh
    more = Mesh.of([Solid(_sides(plate)) for plate in plates])
    return Mesh(
        np.concatenate([mesh.corners_m, more.corners_m]),
        np.concatenate([mesh.frames_m, more.frames_m]),
        np.concatenate([mesh.surfaces, more.surfaces + mesh.surfaces[-1] + 1]),
    )


class Staging:
    def __init__(self, mesh: Mesh, plates: Sequence[Plate], lighting: Lighting, *, colour: bool) -> None:
        self.plates, self.mesh = plates, with_plates(mesh, plates)
        self._faces: list[_Face] = []
        for plate in plates:
            for side, patches in zip(_sides(plate), (plate.print.patches(), []), strict=True):
                lamplight = lighting.on(side, _LIGHTMAP).diffuse[..., slice(None) if colour else slice(1, 2)]
                facet = len(mesh.surfaces) + len(self._faces)
                self._faces.append(_Face(facet, plate.world_from_plate, patches, lamplight.astype(np.float32)))

    def draw(self, view: View, light: Image16, *, is_lit: bool) -> None:
        """Fills in the plates' pixels: under the lamps, or else under an illumination of 1."""
        for face in self._faces:
            if not view.planes[face.facet].any():
                continue
            is_seen = view.facets == face.facet
            left, top, width, height = cv2.boundingRect(is_seen.view(np.uint8))
            if not width:
                continue
            box, image_from_box = np.s_[top : top + height, left : left + width], _shift(left, top)
            camera_from_plate = view.world_from_camera.inverse() @ face.world_from_plate
            box_from_print = _shift(-left, -top) @ view.pinhole.matrix @ camera_from_plate.matrix[:3, [0, 1, 3]]
            ink = _ink(face.patches, box_from_print, Size(width, height))[..., None]
            drawn = (WHITE_LEVEL + (BLACK_LEVEL - WHITE_LEVEL) * ink) * LIGHT_PER_COLOUR_LEVEL
            if is_lit:
                drawn = drawn * _spread(face.lamplight, view.planes[face.facet] @ image_from_box, Size(width, height))
            np.copyto(light[box], np.clip(drawn + 0.5, 0, 0xFFFF), "unsafe", is_seen[box][..., None])


def _sides(plate: Plate) -> tuple[Surface, Surface]:
    (width, height), pose = plate.print.plate_m, plate.world_from_plate
    return (
        rectangle(pose, (-width / 2, -height / 2, 0), (width, 0, 0), (0, height, 0), _MATT),
        rectangle(pose, (width / 2, -height / 2, 0), (-width, 0, 0), (0, height, 0), _MATT),
    )


def _shift(x: float, y: float) -> Floats:
    return np.array([[1.0, 0, x], [0, 1, y], [0, 0, 1]])


def _spread(cells: Floats32, face_from_image: Floats, size: Size) -> Floats32:
    cells_from_image = _shift(-0.5, -0.5) @ np.diag([*_LIGHTMAP, 1]) @ face_from_image
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    spread = cv2.warpPerspective(cells, cells_from_image, size, flags=flags, borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(spread, np.float32).reshape(size.height, size.width, -1)


def _ink(patches: Sequence[Patch], image_from_print: Floats, size: Size) -> Floats32:
    """How black each pixel is, from 0 to 1."""
    ink = np.zeros((size.height, size.width), np.float32)
    for patch in patches:
        corners = np.column_stack([patch.corners_m, np.ones(4)]) @ image_from_print.T
        if (corners[:, 2] > 0).any():
            box = _around(corners, size)
            a, b, c, d = (_inside(edge, box) for edge in np.cross(corners, np.roll(corners, -1, axis=0)))
            # Opposite edges make a stripe, which keeps its share of ink even when it is thinner than the blur.
            # Beyond the point where they meet, as at a triangle's tip, their sum is negative.
            ink[box] += patch.ink / 4 * np.maximum(a + c, 0) * np.maximum(b + d, 0)
    return ink


def _around(corners: Floats, size: Size) -> Box:
    low, high = np.zeros(2), np.array(size)
    if (corners[:, 2] > 0).all():
        pixels = corners[:, :2] / corners[:, 2:]
        low, high = (pixels.min(axis=0) - _REACH_PX).clip(0, size), (pixels.max(axis=0) + _REACH_PX + 1).clip(0, size)
    return slice(int(low[1]), int(high[1])), slice(int(low[0]), int(high[0]))


def _inside(edge: Floats, box: Box) -> Floats32 | float:
    """From -1 outside the edge to 1 inside."""
    if not edge[:2].any():
        return 1.0
    per_x, per_y, offset = edge / (np.hypot(*edge[:2]) * EDGE_PX)
    y, x = np.ogrid[box]
    return np.asarray(np.tanh((per_x * x).astype(np.float32) + (per_y * y + offset).astype(np.float32)))
