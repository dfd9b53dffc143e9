"""Users' arrays: what a camera takes, and the copy that it keeps."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gvsp_server.errors import UserError
from gvsp_server.vision.images import Size

Pixels = NDArray[Any]

MAX_SIDE_PX = 8192
_FORMATS = {  # by type and channels; the first is meant if none is named
    ("uint8", 1): ("Mono8",),
    ("uint16", 1): ("Mono16", "Mono14", "Mono12", "Mono10"),
    ("uint8", 3): ("RGB8", "BGR8"),
}


def as_image(value: object, what: str) -> Pixels:
    """With the shape (rows, columns) or (rows, columns, channels). It may share memory with the value."""
    if not hasattr(value, "__array__") and not hasattr(value, "__array_interface__"):
        raise UserError(f"{what} must be a NumPy array, not {type(value).__name__}")
    pixels = np.asarray(value)
    if pixels.ndim not in (2, 3):
        raise UserError(f"{what} has the shape {pixels.shape}; give (rows, columns), or (rows, columns, 3) for colour")
    if not all(0 < side <= MAX_SIDE_PX for side in pixels.shape[:2]):
        raise UserError(f"{what} is {Size.of(pixels)}; use 1 to {MAX_SIDE_PX} pixels a side")
    return pixels[..., 0] if pixels.shape[2:] == (1,) else pixels


@dataclass(frozen=True)
class ImageKind:
    """What all images of one stream have in common."""

    size: Size
    pixel_format: str

    @classmethod
    def of(cls, image: object, what: str, pixel_format: str | None = None) -> Self:
        pixels = as_image(image, what)
        formats = _formats_for(pixels, what)
        if not isinstance(pixel_format, str | None) or pixel_format not in (None, *formats):
            raise UserError(f"{what} cannot be {pixel_format!r}; as {_described(pixels)} it is {' or '.join(formats)}")
        return cls(Size.of(pixels), pixel_format or formats[0])

    @property
    def is_colour(self) -> bool:
        return not self.pixel_format.startswith("Mono")

    @property
    def bits(self) -> int:
        return 8 if self.is_colour else int(self.pixel_format.removeprefix("Mono"))

    def copy_of(self, image: object, what: str) -> Pixels:
        """Contiguous, and in this machine's byte order."""
        pixels = as_image(image, what)
        if Size.of(pixels) != self.size or self.pixel_format not in _formats_for(pixels, what):
            raise UserError(
                f"{what} is {Size.of(pixels)} of {_described(pixels)}, but the camera serves {self.size} "
                f"{self.pixel_format}; convert it, or start another camera"
            )
        copy = np.array(pixels, pixels.dtype.newbyteorder("="), order="C")
        if self.bits % 8 and copy.max() >> self.bits:
            raise UserError(f"{what} holds {copy.max()}, but {self.pixel_format} ends at {2**self.bits - 1}")
        return copy

    def rgb_copy_of(self, image: object, what: str) -> Pixels:
        """For the streams that have no BGR. Grey stays grey."""
        copy = self.copy_of(image, what)
        return np.ascontiguousarray(copy[..., ::-1]) if self.pixel_format == "BGR8" else copy


def _formats_for(pixels: Pixels, what: str) -> tuple[str, ...]:
    formats = _FORMATS.get((pixels.dtype.name, pixels.shape[2] if pixels.ndim == 3 else 1))
    if formats is None:
        raise UserError(f"{what} is {_described(pixels)}; convert it to uint8 or uint16, or to uint8 with 3 channels")
    return formats


def _described(pixels: Pixels) -> str:
    return f"{pixels.dtype.name} with {pixels.shape[2]} channels" if pixels.ndim == 3 else pixels.dtype.name
