"""The layout of the matcher's work images: a margin all round lets windows and vectors run over the edge."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.stereo.lanes import LANES

MARGIN = 8
"""Pixel (y, x) lies at [y + MARGIN, x + MARGIN]. No window reaches further than this."""

SPARE_COLUMNS = 2 * MARGIN + LANES
"""A plane has this many columns more than its image, so that a vector may start at the last pixel."""

NONE = -100
"""In a plane of whole disparities: no value. It is not within any tolerance of a real one."""

Bytes = NDArray[np.uint8]
Shorts = NDArray[np.int16]
Indices = NDArray[np.int32]
Floats = NDArray[np.float32]
Element = TypeVar("Element", bound=np.generic)


def new_plane(height: int, width: int, dtype: type[Element], value: int = 0) -> NDArray[Element]:
    return np.full((height + 2 * MARGIN, width + SPARE_COLUMNS), value, dtype)


def image_of(plane: NDArray[Element]) -> NDArray[Element]:
    """A view without the margin, of one plane or a stack of them."""
    return plane[..., MARGIN:-MARGIN, MARGIN : MARGIN - SPARE_COLUMNS]


def copy_with_edges(image: Bytes, plane: Bytes) -> None:
    """Copies the image into the plane, and repeats its outermost pixels across the margin."""
    rows = plane[MARGIN:-MARGIN]
    rows[:, :MARGIN] = image[:, :1]
    image_of(plane)[:] = image
    rows[:, MARGIN - SPARE_COLUMNS :] = image[:, -1:]
    plane[:MARGIN] = rows[0]
    plane[-MARGIN:] = rows[-1]
