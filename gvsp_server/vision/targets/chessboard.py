"""A plain chessboard, which must be wholly in view."""

from dataclasses import dataclass

import cv2
import numpy as np

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets.edges import CLIPPED
from gvsp_server.vision.targets.plane_map import PlaneMap, brightness_at
from gvsp_server.vision.targets.target import Detection, Square, as_grey, rectangle

_SMALLEST_IMAGE_PX = 24
_SEARCH_WIDTH_PX = 1400
_QUICK = cv2.CALIB_CB_ADAPTIVE_THRESH | cv2.CALIB_CB_NORMALIZE_IMAGE | cv2.CALIB_CB_FAST_CHECK
_UNTIL_SETTLED = (cv2.TERM_CRITERIA_EPS | cv2.TERM_CRITERIA_COUNT, 40, 1e-3)


@dataclass(frozen=True)
class Chessboard:
    """Columns and rows count the inner corners, where four squares meet. There are at least 3 of each."""

    columns: int
    rows: int
    square_m: float

    @property
    def points_m(self) -> Floats:
        corners = np.array([(column, row, 0) for row in range(self.rows) for column in range(self.columns)], np.float64)
        return corners * self.square_m + self.outline_m[:1]

    @property
    def outline_m(self) -> Floats:
        """The outermost inner corners."""
        return rectangle((self.columns - 1) * self.square_m, (self.rows - 1) * self.square_m)

    @property
    def ambiguous_turns_deg(self) -> tuple[int, ...]:
        return (90, 180, 270) if self.columns == self.rows else (180,)

    def detect(self, image: Image8) -> Detection:
        grey = as_grey(image)
        corners = self._search(grey) if min(grey.shape) >= _SMALLEST_IMAGE_PX else None
        if corners is None:
            problem = f"no whole chessboard with {self.columns} x {self.rows} inner corners is visible"
            return Detection.failure(self.columns * self.rows, problem)
        (right_x, right_y), (down_x, down_y) = corners[0, -1] - corners[0, 0], corners[-1, 0] - corners[0, 0]
        corners = _refined(grey, corners if right_x * down_y > right_y * down_x else corners[:, ::-1])
        corners = self._with_strays_mended(grey, corners)
        outline_px = corners[[0, 0, -1, -1], [0, -1, -1, 0]]
        return Detection(corners.reshape(-1, 2), outline_px, _black_squares(grey, corners))

    def _search(self, grey: Image8) -> Floats | None:
        """(rows, columns, 2). The first finder is quick, and the second copes with blur and a missing margin."""
        first = min(1.0, _SEARCH_WIDTH_PX / max(grey.shape))
        searches = [
            (cv2.findChessboardCorners, _QUICK, first),
            (cv2.findChessboardCornersSB, cv2.CALIB_CB_EXHAUSTIVE, first),
        ]
        if first < 0.8:  # shrinking may have lost a small board
            searches.append((cv2.findChessboardCornersSB, 0, min(1.0, 2 * first)))
        for find, flags, scale in searches:
            small = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
            found, corners = find(small, (self.columns, self.rows), flags=flags)
            if found:
                corners = (np.asarray(corners, np.float64).reshape(self.rows, self.columns, 2) + 0.5) / scale - 0.5
                if not self._goes_on(grey, corners):
                    return corners
        return None

    @property
    def _cells(self) -> Floats:
        return Chessboard(self.columns, self.rows, 1.0).points_m[:, :2]

    def _with_strays_mended(self, grey: Image8, corners: Floats) -> Floats:
        """The finder may put a corner too far off for refinement. That begins again where the others suggest."""
        cells, pixels = self._cells, corners.reshape(-1, 2)
        misses_px = np.linalg.norm(PlaneMap.fit(cells, pixels)(cells) - pixels, axis=1)
        strays = misses_px > 0.5 + 4 * np.median(misses_px)
        if not strays.any():
            return corners
        expected = PlaneMap.fit(cells[~strays], pixels[~strays])(cells)
        starts = np.where(strays[:, None], np.clip(expected, 0, np.subtract(grey.shape[::-1], 1)), pixels)
        return _refined(grey, starts.reshape(corners.shape))

    def _goes_on(self, grey: Image8, corners: Floats) -> bool:
        """Whether this is part of a larger board, and so perhaps another part in each view."""
        plane, cells = PlaneMap.fit(self._cells, corners.reshape(-1, 2)), self._cells.reshape(corners.shape)

        def crossing(points: Floats) -> Floats:
            """The contrast of the diagonals around each point, with the sign that alternates along a board undone."""
            around = brightness_at(grey, plane(points[:, None] + rectangle(0.6, 0.6)[:, :2]))
            return np.nan_to_num(around @ (1, -1, 1, -1)) * (-1) ** np.arange(len(points))

        edges = ((cells[0], (0, -1)), (cells[-1], (0, 1)), (cells[:, 0], (-1, 0)), (cells[:, -1], (1, 0)))
        return any(-crossing(edge + out).mean() / (crossing(edge).mean() or 1) > 0.75 for edge, out in edges)


def _refined(grey: Image8, corners: Floats) -> Floats:
    spacing_px = min(np.linalg.norm(np.diff(corners, axis=axis), axis=2).min() for axis in (0, 1))
    reach_px = int(np.clip(0.35 * spacing_px, 2, max(8, max(grey.shape) / 150)))
    start = np.ascontiguousarray(corners.reshape(-1, 1, 2), np.float32)
    refined = cv2.cornerSubPix(grey, start, (reach_px, reach_px), (-1, -1), _UNTIL_SETTLED)
    return np.asarray(refined, np.float64).reshape(corners.shape)


def _black_squares(grey: Image8, corners: Floats) -> tuple[Square, ...]:
    """The inner ones. Each is overexposed if the white square beside it is."""
    quads = np.stack([corners[:-1, :-1], corners[:-1, 1:], corners[1:, 1:], corners[1:, :-1]], axis=2)
    brightness = brightness_at(grey, quads.mean(axis=2))
    even = np.indices(brightness.shape).sum(axis=0) % 2 == 0
    black = even if brightness[even].mean() < brightness[~even].mean() else ~even
    return tuple(
        Square(column, row, quads[row, column], True, bool(brightness[row, column - 1 if column else 1] >= CLIPPED))
        for row, column in np.argwhere(black).tolist()
    )
