"""How one picture holds the camera's views, and how large a view may be."""

from enum import Enum

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.vision.images import Image8, Size

DEFAULT_SIZE = Size(1280, 960)
"""The rc_visard's."""

MIN_SIDE_PX = 16
MAX_SIDE_PX = 4096
SIZE_ADVICE = f"use {MIN_SIDE_PX} to {MAX_SIDE_PX} pixels a side"


def check_size(size: Size, origin: object) -> Size:
    """Returns `size` if the camera can have it. `origin` is the file or option to blame if not."""
    if min(size) < MIN_SIDE_PX or max(size) > MAX_SIDE_PX:
        raise UserError(f"{origin}: a view of {size} is out of range; {SIZE_ADVICE}")
    return size


class Packing(Enum):
    """The value is the number of views in a picture."""

    SINGLE = 1
    SIDE_BY_SIDE = 2

    def view_size(self, picture: Size, origin: object) -> Size:
        """The size of each view, within the camera's limits."""
        if picture.width % self.value:
            raise UserError(
                f"{origin}: a width of {picture.width} does not halve into a left and a right view; "
                "crop it, or write mono: before the source if it is a single view"
            )
        return check_size(Size(picture.width // self.value, picture.height), origin)

    def picture_size(self, view: Size) -> Size:
        return Size(view.width * self.value, view.height)

    def split(self, picture: Image8) -> list[Image8]:
        """The views from left to right, each contiguous in memory."""
        return [np.ascontiguousarray(view) for view in np.hsplit(picture, self.value)]
