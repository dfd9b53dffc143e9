"""The grid's pattern, in sides of a square from its middle. Gaps are as wide as squares."""

import numpy as np

from gvsp_server.vision.targets.target import rectangle

COLUMNS, ROWS = 7, 5
SQUARE_COUNT = COLUMNS * ROWS
SPAN = (2 * COLUMNS - 1, 2 * ROWS - 1)

CENTRES = np.array([(2.0 * c - COLUMNS + 1, 2.0 * r - ROWS + 1) for r in range(ROWS) for c in range(COLUMNS)])
"""Row by row from the top left."""

CORNERS = rectangle(1, 1)[:, :2]
"""Of one square, from its centre."""

MARK = SQUARE_COUNT // 2
"""The middle square, whose lower left half is white but for a thin outline."""

PLAIN = np.arange(SQUARE_COUNT) != MARK

_INSIDE = 0.45
MARK_TRIANGLE = np.array([(-_INSIDE, -_INSIDE), (_INSIDE, _INSIDE), (-_INSIDE, _INSIDE)])

MOST_MISSING = 3
