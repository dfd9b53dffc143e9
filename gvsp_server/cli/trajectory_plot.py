"""Draws an estimated trajectory against the truth."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import ArrayLike

from gvsp_server.vision.accuracy import Comparison
from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats

_INK, _GRID, _TRUTH, _ESTIMATE = (50, 50, 50), (232, 232, 232), (185, 185, 185), (200, 100, 15)  # blue, green, red
_SUBPIXEL_BITS = 4


class _Box(NamedTuple):
    left: int
    top: int
    width: int
    height: int


def plot_png(comparison: Comparison) -> bytes:
    """The path from above, and over time the height and the two errors."""
    image = np.full((760, 1400, 3), 255, np.uint8)
    times_s = (comparison.timestamps_ns - comparison.timestamps_ns[0]) / 1e9
    true_m, aligned_m = comparison.true_m, comparison.aligned_m

    def over_time(values: Floats) -> Floats:
        return np.column_stack([times_s, values])

    _chart(image, _Box(70, 50, 650, 650), "From above: y over x (m)", aligned_m[:, :2], true_m[:, :2], to_scale=True)
    _chart(image, _Box(810, 50, 560, 160), "Height (m)", over_time(aligned_m[:, 2]), over_time(true_m[:, 2]))
    _chart(image, _Box(810, 295, 560, 160), "Position error (mm)", over_time(comparison.errors_m * 1000))
    _chart(image, _Box(810, 540, 560, 160), "Error of gravity (degrees)", over_time(comparison.gravity_errors_deg))
    _write(image, "Time (s)", (1090, 742), anchor=0.5)
    for left, name, colour, thickness in ((500, "truth", _TRUTH, 4), (610, "estimate", _ESTIMATE, 1)):
        cv2.line(image, (left, 32), (left + 30, 32), colour, thickness, cv2.LINE_AA)
        _write(image, name, (left + 38, 32))
    return cv2.imencode(".png", image)[1].tobytes()


@dataclass(frozen=True)
class _Axes:
    box: _Box
    low: Floats
    high: Floats

    def pixels(self, points: ArrayLike) -> Floats:
        left, top, width, height = self.box
        shares = (np.asarray(points) - self.low) / (self.high - self.low)
        return np.asarray(shares * (width, -height) + (left, top + height))


def _chart(
    image: Image8, box: _Box, title: str, estimate: Floats, truth: Floats | None = None, *, to_scale: bool = False
) -> None:
    """A curve without a truth is an error, whose axis starts at zero."""
    points = np.vstack([estimate, (estimate[0, 0], 0) if truth is None else truth])
    middle, span = (points.min(axis=0) + points.max(axis=0)) / 2, np.maximum(np.ptp(points, axis=0), 1e-3)
    reach = 0.55 * span.max() if to_scale else (0.5, 0.55) * span
    axes = _Axes(box, middle - reach, middle + reach)
    _write(image, title, (box.left, box.top - 18))
    _draw_grid(image, axes)
    for curve, colour, thickness in ((truth, _TRUTH, 4), (estimate, _ESTIMATE, 1)):
        if curve is not None:
            fixed = np.rint(axes.pixels(curve) * (1 << _SUBPIXEL_BITS)).astype(np.int32)
            cv2.polylines(image, [fixed], False, colour, thickness, cv2.LINE_AA, _SUBPIXEL_BITS)


def _draw_grid(image: Image8, axes: _Axes) -> None:
    left, top, width, height = axes.box
    for value in _ticks(axes.low[0], axes.high[0], most=8):
        x = round(axes.pixels((value, 0))[0])
        cv2.line(image, (x, top), (x, top + height), _GRID)
        _write(image, f"{value:.10g}", (x, top + height + 16), anchor=0.5)
    for value in _ticks(axes.low[1], axes.high[1], most=min(8, height // 28)):
        y = round(axes.pixels((0, value))[1])
        cv2.line(image, (left, y), (left + width, y), _GRID)
        _write(image, f"{value:.10g}", (left - 8, y), anchor=1)
    cv2.rectangle(image, (left, top), (left + width, top + height), _TRUTH)


def _ticks(low: float, high: float, most: int) -> list[float]:
    """Round numbers."""
    least_step = (high - low) / most
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least_step)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _write(image: Image8, text: str, at: tuple[int, int], anchor: float = 0) -> None:
    """`anchor` is the share of the text that lies left of `at`."""
    (width, height), _ = cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, 0.5, 1)
    origin = round(at[0] - anchor * width), at[1] + height // 3
    cv2.putText(image, text, origin, cv2.FONT_HERSHEY_SIMPLEX, 0.5, _INK, 1, cv2.LINE_AA)
