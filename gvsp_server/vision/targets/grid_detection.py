"""Finds the grid: dark quadrilaterals, a lattice among them, its orientation from the mark, then the exact centres."""

import itertools
from collections.abc import Iterator

import numpy as np

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets import grid_layout as layout
from gvsp_server.vision.targets.edges import CLIPPED, Measured, measure_squares
from gvsp_server.vision.targets.lattice import Lattice, lattices
from gvsp_server.vision.targets.plane_map import PlaneMap, brightness_at
from gvsp_server.vision.targets.quads import dark_quads
from gvsp_server.vision.targets.target import Detection, Square, as_grey, rectangle

_POINT_COUNT = layout.SQUARE_COUNT - 1
_FEWEST_TO_PLACE = 22
_MOST_LATTICES = 5
_MOST_PLACEMENTS = 6
_SMALLEST_IMAGE_PX = 24
_PROFILES_PER_ROUND = (4, 6, 14)
_IN_THE_MARK = np.array([(-0.18, 0.18), (-0.25, 0.08), (-0.08, 0.25), (-0.25, 0.25)])


def detect_grid(image: Image8) -> Detection:
    grey = as_grey(image)
    nearly: Detection | None = None
    largest: Lattice | None = None
    for quads in dark_quads(grey) if min(grey.shape) >= _SMALLEST_IMAGE_PX else ():
        for lattice in lattices(quads)[:_MOST_LATTICES]:
            for plane in _marked_planes(grey, lattice):
                detection = _measure(grey, plane, has_mark=True)
                if detection.found:
                    return detection
                nearly = nearly or detection
            if largest is None or len(lattice.quads) > len(largest.quads):
                largest = lattice
    return nearly or _without_mark(grey, largest)


def _marked_planes(grey: Image8, lattice: Lattice) -> Iterator[PlaneMap]:
    for points, pixels in _placements(lattice):
        plane = _fit_without_strays(points, pixels)
        if side := _mark_side(grey, plane):
            yield plane if side > 0 else _fit_without_strays(-points, pixels)


def _without_mark(grey: Image8, lattice: Lattice | None) -> Detection:
    """Says what there is instead of the grid."""
    if lattice is None:
        return Detection.failure(_POINT_COUNT, _why_nothing(grey))
    if placements := _placements(lattice):
        return _measure(grey, _fit_without_strays(*placements[0]), has_mark=False)
    squares = tuple(Square(0, 0, quad, found=True, overexposed=False) for quad in lattice.quads)
    problem = f"{len(squares)} squares are visible, but not the whole grid of {layout.COLUMNS} x {layout.ROWS}"
    return Detection.failure(_POINT_COUNT, problem, squares)


def _why_nothing(grey: Image8) -> str:
    sample = grey[::4, ::4]
    if sample.max(initial=0) < 20:
        return "the image is too dark"
    if np.mean(sample >= CLIPPED) > 0.5:
        return "the image is overexposed"
    return "no rows of black squares are visible: the grid is out of view, too far away or blurred"


def _placements(lattice: Lattice) -> list[tuple[Floats, Floats]]:
    """The ways to lay the grid over the lattice that cover most of it, as points of the layout and their pixels."""
    centres_px, covers = lattice.quads.mean(axis=1), []
    for cells in (lattice.cells, lattice.cells[:, ::-1] * (1, -1)):
        for middle in itertools.product(*(np.unique(axis) for axis in cells.T)):
            points = 2 * (cells - middle)
            inside = (np.abs(points) <= layout.CENTRES[-1]).all(axis=1) & points.any(axis=1)
            if inside.sum() >= _FEWEST_TO_PLACE:
                covers.append((points[inside], centres_px[inside]))
    most = max((len(points) for points, _ in covers), default=0)
    return sorted((c for c in covers if len(c[0]) >= most - 2), key=lambda c: -len(c[0]))[:_MOST_PLACEMENTS]


def _fit_without_strays(points: Floats, pixels: Floats) -> PlaneMap:
    """A square that is partly hidden has its centre in the wrong place."""
    plane = PlaneMap.fit(points, pixels)
    for _ in range(layout.MOST_MISSING):
        misses_px = np.linalg.norm(plane(points) - pixels, axis=1)
        if misses_px.max() < 0.5 + 4 * np.median(misses_px):
            break
        points, pixels = (np.delete(values, misses_px.argmax(), axis=0) for values in (points, pixels))
        plane = PlaneMap.fit(points, pixels)
    return plane


def _mark_side(grey: Image8, plane: PlaneMap) -> int:
    """1 if the map has the grid upright, -1 if upside down, 0 if the middle square does not look like the mark."""

    def brightness(points: Floats) -> float:
        return float(np.median(brightness_at(grey, plane(points))))

    contrast = brightness(2 * layout.CORNERS) - brightness(4 * layout.CORNERS)  # gaps against diagonal neighbours
    difference = brightness(_IN_THE_MARK) - brightness(-_IN_THE_MARK)
    # Across the other diagonal the mark is balanced, unlike its mirror image or the edge of something that covers it.
    imbalance = brightness(_IN_THE_MARK * (1, -1)) - brightness(_IN_THE_MARK * (-1, 1))
    is_clear = contrast > 0 and abs(difference) > max(0.25 * contrast, 2 * abs(imbalance))
    return int(np.sign(difference)) if is_clear else 0


def _measure(grey: Image8, plane: PlaneMap, has_mark: bool) -> Detection:
    centres = layout.CENTRES[layout.PLAIN]
    for profile_count in _PROFILES_PER_ROUND:
        measured = measure_squares(grey, plane, centres, profile_count)
        if measured.found.sum() < _FEWEST_TO_PLACE:
            break
        plane = PlaneMap.fit(centres[measured.found], measured.centres_px[measured.found])
    squares = _squares(plane, measured, has_mark)
    if problem := _problem(grey, squares):
        return Detection.failure(_POINT_COUNT, problem, squares)
    pixels = np.where(measured.found[:, None], measured.centres_px, np.nan)
    return Detection(pixels, plane(rectangle(*layout.SPAN)[:, :2]), squares)


def _squares(plane: PlaneMap, measured: Measured, has_mark: bool) -> tuple[Square, ...]:
    corners_px = plane(layout.CENTRES[:, None] + layout.CORNERS)
    found = np.insert(measured.found, layout.MARK, has_mark)
    beside_mark = measured.overexposed[layout.MARK - 1 : layout.MARK + 1]
    overexposed = np.insert(measured.overexposed, layout.MARK, beside_mark.all())
    return tuple(
        Square(i % layout.COLUMNS, i // layout.COLUMNS, corners_px[i], bool(found[i]), bool(overexposed[i]))
        for i in range(layout.SQUARE_COUNT)
    )


def _problem(grey: Image8, squares: tuple[Square, ...]) -> str:
    missing = [square for square in squares if not square.found]
    too_many = len(missing) > layout.MOST_MISSING
    cut_off = too_many and np.isnan(brightness_at(grey, np.array([square.corners_px for square in missing]))).any()
    if not squares[layout.MARK].found and not cut_off:
        return "the mark in the middle square, which shows which way is up, is hidden or mirrored"
    cause = "outside the image or hidden" if cut_off else "hidden, blurred or in glare"
    limit = f"at most {layout.MOST_MISSING} may be"
    return f"{len(missing)} of the {len(squares)} squares are {cause}, and {limit}" if too_many else ""
