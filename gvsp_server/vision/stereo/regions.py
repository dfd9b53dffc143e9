"""Removes small regions of the disparity image and fills small holes in it.

Both work on runs, the pieces into which a region falls in each row, since there are far fewer of those than pixels.
"""

import math
from typing import NamedTuple

import numpy as np

from gvsp_server.vision.images import Image16
from gvsp_server.vision.kernel import inlined, kernel
from gvsp_server.vision.stereo.lanes import LANES, distance, first_true, load
from gvsp_server.vision.stereo.planes import MARGIN, Bytes, Indices

LARGEST_STEP = 16
"""Pixels side by side or one above the other belong to one region if they differ by no more than this: 1 px."""
LEAST_REGION_LEAD = 12
"""Chance can make a region out of sensor noise, but hardly one with this mean lead."""
FILLED_CONFIDENCE = 128
"""0.5, as the manual has it."""

_FILLED = -1
_ROUNDING = 1e-4
_HIGHEST = np.iinfo(np.int16).max


class Runs(NamedTuple):
    """Room for the worst case. Pages that are never touched take no memory."""

    row: Indices
    start: Indices
    end: Indices
    region: Indices
    """The first run of the region. While regions are being joined: an earlier run of the region."""
    following: Indices
    """The region's next run, or -1."""
    area: Indices
    """In a region's first run, the pixels of the whole region."""

    @classmethod
    def allocate(cls, pixels: int) -> "Runs":
        return cls(*np.empty((len(cls._fields), pixels), np.int32))


@inlined
def _joined(a: int, b: int) -> bool:
    """Whether two neighbours belong to one region, or to one hole."""
    return bool(((a == 0) == (b == 0)) & (abs(np.int64(a) - np.int64(b)) <= LARGEST_STEP))


@inlined
def _end_of_run(disparity: Image16, y: int, start: int) -> int:
    x, width = start + 1, disparity.shape[1]
    while x + LANES <= width:
        a, b = load(disparity, (y, x)), load(disparity, (y, x - 1))
        joined: int = first_true(((a == 0) ^ (b == 0)) | (distance(a, b) > LARGEST_STEP))
        x += joined
        if joined < LANES:
            return x
    while x < width and _joined(disparity[y, x], disparity[y, x - 1]):
        x += 1
    return x


@inlined
def _first_run(region: Indices, run: int) -> int:
    while region[run] != run:
        region[run] = region[region[run]]
        run = region[run]
    return run


@inlined
def _join_to_row_above(disparity: Image16, runs: Runs, above: int, first: int, count: int) -> None:
    """The runs from `above` to `first` are one row, and those from `first` to `count` the next."""
    y, run = runs.row[first], first
    while run < count:
        for x in range(max(runs.start[run], runs.start[above]), min(runs.end[run], runs.end[above])):
            if _joined(disparity[y, x], disparity[y - 1, x]):
                a, b = _first_run(runs.region, run), _first_run(runs.region, above)
                runs.region[max(a, b)] = min(a, b)
                break
        run, above = run + (runs.end[run] <= runs.end[above]), above + (runs.end[above] <= runs.end[run])


@kernel
def find_regions(disparity: Image16, runs: Runs) -> int:
    """Divides the image into regions and holes, and returns the number of runs."""
    height, width = disparity.shape
    count = above = 0
    for y in range(height):
        first, start = count, 0
        while start < width:
            end = _end_of_run(disparity, y, start)
            runs.row[count], runs.start[count], runs.end[count] = y, start, end
            runs.region[count], runs.following[count], runs.area[count] = count, -1, end - start
            count, start = count + 1, end
        if y:
            _join_to_row_above(disparity, runs, above, first, count)
        above = first
    for run in range(count):
        region = runs.region[run] = runs.region[runs.region[run]]
        if region != run:
            runs.area[region] += runs.area[run]
            runs.following[run], runs.following[region] = runs.following[region], run
    return count


@inlined
def _total(piece: Bytes) -> int:
    total = 0
    for x in range(len(piece)):
        total += piece[x]
    return total


@kernel
def sift_regions(disparity: Image16, least_area: int, leads: Bytes, runs: Runs) -> None:
    """Removes the regions of fewer than `least_area` pixels, and those that the plane `leads` shows to be noise."""
    count = find_regions(disparity, runs)
    lead_sums = np.zeros(count, np.int64)
    for run in range(count):
        row = leads[MARGIN + runs.row[run]]
        lead_sums[runs.region[run]] += _total(row[MARGIN + runs.start[run] : MARGIN + runs.end[run]])
    for run in range(count):
        area = runs.area[runs.region[run]]
        if area < least_area or lead_sums[runs.region[run]] < LEAST_REGION_LEAD * area:
            for x in range(runs.start[run], runs.end[run]):
                disparity[runs.row[run], x] = 0


@inlined
def _collect_border(disparity: Image16, runs: Runs, hole: int, seen_by: Indices, border: Indices) -> int:
    """Lists x, y and disparity of each measured pixel that touches the hole, if only by a corner.

    Returns how many. `seen_by` has 1 + the hole that last listed a pixel, or _FILLED.
    """
    height, width = disparity.shape
    count, run = 0, hole
    while run >= 0:
        for y in range(max(runs.row[run] - 1, 0), min(runs.row[run] + 2, height)):
            for x in range(max(runs.start[run] - 1, 0), min(runs.end[run] + 1, width)):
                if disparity[y, x] and seen_by[y, x] not in (hole + 1, _FILLED):
                    seen_by[y, x] = hole + 1
                    border[count, 0], border[count, 1], border[count, 2] = x, y, disparity[y, x]
                    count += 1
        run = runs.following[run]
    return count


@inlined
def _fit_plane(points: Indices) -> tuple[float, float, float]:
    """Least squares for d = a x + b y + c. Points in a line give a plane that is level across it."""
    mean_x = mean_y = mean_d = 0.0
    for i in range(len(points)):
        mean_x, mean_y, mean_d = mean_x + points[i, 0], mean_y + points[i, 1], mean_d + points[i, 2]
    mean_x, mean_y, mean_d = mean_x / len(points), mean_y / len(points), mean_d / len(points)
    xx = yy = 1e-6
    xy = xd = yd = 0.0
    for i in range(len(points)):
        x, y, d = points[i, 0] - mean_x, points[i, 1] - mean_y, points[i, 2] - mean_d
        xx, yy, xy, xd, yd = xx + x * x, yy + y * y, xy + x * y, xd + x * d, yd + y * d
    determinant = xx * yy - xy * xy
    a, b = (xd * yy - yd * xy) / determinant, (yd * xx - xd * xy) / determinant
    return a, b, mean_d - a * mean_x - b * mean_y


@kernel
def fill_small_holes(
    disparity: Image16, confidence: Bytes, error: Bytes, area_limit: int, tolerance: int, runs: Runs
) -> None:
    """Fills each hole of fewer than `area_limit` pixels whose whole border lies within `tolerance` of its best plane.

    `tolerance` is in 1/16 px.
    """
    seen_by = np.zeros(disparity.shape, np.int32)
    border = np.empty((min(2 * area_limit + 6, disparity.size), 3), np.int32)
    for hole in range(find_regions(disparity, runs)):
        if runs.region[hole] != hole or runs.area[hole] >= area_limit or disparity[runs.row[hole], runs.start[hole]]:
            continue
        count = _collect_border(disparity, runs, hole, seen_by, border)
        if count == 0:
            continue
        a, b, c = _fit_plane(border[:count])
        worst = total = 0.0
        for i in range(count):
            deviation = abs(a * border[i, 0] + b * border[i, 1] + c - border[i, 2])
            worst, total = max(worst, deviation), total + deviation
        run = hole if worst + _ROUNDING < tolerance else -1
        while run >= 0:
            y = runs.row[run]
            for x in range(runs.start[run], runs.end[run]):
                disparity[y, x] = min(max(int(a * x + b * y + c + 0.5), 1), _HIGHEST)
                confidence[y, x], seen_by[y, x] = FILLED_CONFIDENCE, _FILLED
                error[y, x] = min(max(math.ceil(total / count - _ROUNDING), 1), 255)
            run = runs.following[run]
