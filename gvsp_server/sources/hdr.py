"""The imagers' response in HDR mode: linear in the shadows, logarithmic in the highlights."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

BRIGHTEST_LEVEL = 16 * 255
"""The linear level that comes out as white."""

KNEE_LEVEL = 96.0
"""Up to here nothing changes."""

_LEVELS_PER_E_FOLD = 33.14
"""Chosen so that the curve, which leaves the knee with a slope of 1, reaches 255 at `BRIGHTEST_LEVEL`."""


def compressed(linear_levels: ArrayLike) -> NDArray[np.float64]:
    """Takes the grey levels that a linear imager would give if it never clipped. Neither rounds nor clips."""
    excess = np.maximum(np.subtract(linear_levels, KNEE_LEVEL), 0)
    return np.asarray(
        np.minimum(linear_levels, KNEE_LEVEL) + _LEVELS_PER_E_FOLD * np.log1p(excess / _LEVELS_PER_E_FOLD)
    )
