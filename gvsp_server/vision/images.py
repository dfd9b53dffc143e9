"""The image types that all stages share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Image8 = NDArray[np.uint8]
"""Grey (rows, columns) or RGB (rows, columns, 3)."""

Image16 = NDArray[np.uint16]


class Size(NamedTuple):
    """In pixels, in the order that OpenCV takes."""

    width: int
    height: int

    @classmethod
    def of(cls, image: NDArray[np.generic]) -> "Size":
        return cls(image.shape[1], image.shape[0])

    def __str__(self) -> str:
        return f"{self.width} x {self.height}"
