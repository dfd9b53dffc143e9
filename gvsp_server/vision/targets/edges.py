"""Measures the centres of squares from their edges.

Blur and bloom move opposite edges by the same amount in opposite directions, which leaves the centre alone. Each edge
is measured against where a `PlaneMap` expects it, so perspective and distortion do not shift the centre either.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets.plane_map import PlaneMap, brightness_at

CLIPPED = 253.5

_OUTWARD = np.array([(0.0, -1.0), (1.0, 0.0), (0.0, 1.0), (-1.0, 0.0)])
_ALONG = np.roll(_OUTWARD, -1, axis=0)
_STRAIGHT_PART = 0.33
"""Of a side, to either hand of its middle. Blur rounds the rest."""

_USUAL_REACH_PX = 8.0
_STEP_PX = 0.8


@dataclass(frozen=True, eq=False)
class Measured:
    centres_px: Floats
    found: NDArray[np.bool_]
    overexposed: NDArray[np.bool_]


def measure_squares(grey: Image8, plane: PlaneMap, centres: Floats, profile_count: int) -> Measured:
    """`centres` are in sides of a square. Arrays run over squares, their edges, profiles across those, and steps."""
    spread = np.linspace(-_STRAIGHT_PART, _STRAIGHT_PART, profile_count)[:, None]
    points = centres[:, None, None] + _OUTWARD[:, None] / 2 + _ALONG[:, None] * spread
    on_edge = plane(points)
    tangents = on_edge[:, :, -1] - on_edge[:, :, 0]
    normals = tangents[..., ::-1] * (1, -1) / np.linalg.norm(tangents, axis=-1, keepdims=True)
    middles = on_edge.mean(axis=2)
    # Profiles follow the grid's other axis, so that they stay inside a square that perspective has sheared.
    outward = middles - np.roll(middles, 2, axis=1)
    widths_px = np.abs(np.sum(outward * normals, axis=-1))
    reach_px = np.minimum(0.45 * widths_px, np.maximum(_USUAL_REACH_PX, 0.15 * widths_px))
    across = (outward * (reach_px / widths_px)[..., None])[:, :, None, None] * _steps(reach_px.max())[:, None]
    profiles = brightness_at(grey, on_edge[:, :, :, None] + across)

    offsets_px = _edge_positions(profiles) * reach_px[..., None]
    edge_px = offsets_px.mean(axis=2)
    # Two unknowns of the shift and one of the growth, from four edges.
    design = np.dstack([normals, np.ones_like(edge_px)])
    shifts_px = (np.linalg.pinv(np.nan_to_num(design)) @ edge_px[..., None])[:, :2, 0]
    found = _has_contrast(profiles) & _is_square(offsets_px, widths_px)
    overexposed = np.mean(profiles[..., -1] >= CLIPPED, axis=(1, 2)) > 0.25
    return Measured(plane(centres) + shifts_px, found & np.isfinite(shifts_px[:, 0]), overexposed & found)


def refine_corners(grey: Image8, corners_px: Floats, cells: int) -> Floats:
    """For a dark square that is `cells` times as wide as its plain border: where the lines of its edges cross."""
    along = np.linspace(0.12, 0.88, 24)
    for _ in range(3):
        sides = np.roll(corners_px, -1, axis=0) - corners_px
        normals = sides[:, ::-1] * (1, -1) / np.linalg.norm(sides, axis=1, keepdims=True)
        widths_px = np.abs(np.sum((corners_px - np.roll(corners_px, 2, axis=0)) * normals, axis=1))
        across = normals * np.clip(0.6 * widths_px / cells, 1.5, _USUAL_REACH_PX)[:, None]
        on_edge = corners_px[:, None] + sides[:, None] * along[:, None]
        profiles = brightness_at(grey, on_edge[:, :, None] + across[:, None, None] * _steps(_USUAL_REACH_PX)[:, None])
        if np.isnan(profiles).any():
            break
        slopes, starts = np.polyfit(along, _edge_positions(profiles[None])[0].T, 1)
        first, last = corners_px + across * starts[:, None], corners_px + sides + across * (starts + slopes)[:, None]
        lines = np.cross(np.column_stack([first, np.ones(4)]), np.column_stack([last, np.ones(4)]))
        crossings = np.cross(np.roll(lines, 1, axis=0), lines)
        corners_px = crossings[:, :2] / crossings[:, 2:]
    return corners_px


def _steps(reach_px: float) -> Floats:
    """From -1 to 1, close enough not to jump over a sharp edge."""
    return np.linspace(-1, 1, 2 * round(np.clip(np.nan_to_num(reach_px) / _STEP_PX, 8, 50)) + 1)


def _edge_positions(profiles: Floats) -> Floats:
    """The centre of each profile's rise, from -1 to 1, under a window that follows the edge and shuts out noise."""
    rises, places = np.diff(np.nan_to_num(profiles)), np.linspace(-1, 1, 2 * profiles.shape[-1] - 1)[1::2]
    whole_edge = rises.mean(axis=2, keepdims=True)
    middle = np.zeros((*whole_edge.shape[:-1], 1))
    for _ in range(4):
        window = np.maximum(1 - ((places - middle) / (1 - np.abs(middle))) ** 4, 0) ** 2
        weights = whole_edge * window
        middle = np.clip(_centroid(weights, places), -0.6, 0.6)[..., None]
    return _centroid(rises * window, places)


def _centroid(weights: Floats, places: Floats) -> Floats:
    centroid: Floats = weights @ places / np.maximum(weights.sum(axis=-1), 1e-3)
    return centroid


def _has_contrast(profiles: Floats) -> NDArray[np.bool_]:
    """Whether all four edges go from dark to bright, inside the image."""
    dark, bright = profiles[..., :3].mean(axis=(2, 3)), profiles[..., -3:].mean(axis=(2, 3))
    contrast = bright - dark
    weakest = contrast.min(axis=1)
    return np.asarray((weakest > 0.4 * contrast.max(axis=1)) & (weakest > 2 + 0.1 * bright.max(axis=1)))


def _is_square(offsets_px: Floats, widths_px: Floats) -> NDArray[np.bool_]:
    """Whether the edges are as straight, and as far apart, as those of the other squares. A finger makes them not."""
    edge_px = offsets_px.mean(axis=2)
    growth_px = edge_px[:, :2] + edge_px[:, 2:]
    odd_size_px = np.abs(growth_px - np.median(growth_px, axis=0))
    ragged_px = offsets_px.std(axis=2)
    size_limit_px = np.minimum(0.4 + 0.02 * widths_px[:, :2] + 6 * np.median(odd_size_px), 0.3 * widths_px[:, :2])
    ragged_limit_px = np.minimum(0.15 + 0.005 * widths_px + 4 * np.median(ragged_px), 0.2 * widths_px)
    return np.asarray((odd_size_px < size_limit_px).all(axis=1) & (ragged_px < ragged_limit_px).all(axis=1))
