"""Image files as the 8-bit grey or RGB arrays that the camera works on."""

from collections.abc import Iterable
from pathlib import Path
from typing import cast

import cv2
import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.decoding import Samples, decode, read_size, silence_decoders
from gvsp_server.sources.views import check_size
from gvsp_server.vision.images import Image8, Size

_IMAGER_BITS = (8, 10, 12, 14, 16)

_CONVERSIONS = {  # by (colour in the file, colour wanted)
    (True, True): cv2.COLOR_BGR2RGB,
    (True, False): cv2.COLOR_BGR2GRAY,
    (False, True): cv2.COLOR_GRAY2RGB,
}


def read_image(path: Path, *, colour: bool) -> Image8:
    """RGB if `colour`, else grey."""
    return _read_alike([path], colour)[0]


def read_pair(left: Path, right: Path, *, colour: bool) -> tuple[Image8, Image8]:
    """Two images of one size. If they have 16 bits, both are brought to 8 by the same scale."""
    left_image, right_image = _read_alike([left, right], colour)
    return left_image, right_image


def _read_alike(paths: list[Path], colour: bool) -> list[Image8]:
    silence_decoders()
    size = check_size(read_size(paths[0]), paths[0])
    for path in paths[1:]:
        require_size(path, size, like=paths[0])
    images = [decode(path) for path in paths]
    bits = bits_in_use(images)
    return [to_image8(samples, colour=colour, bits=bits) for samples in images]


def require_size(path: Path, size: Size, *, like: Path) -> None:
    """Refuses a file whose header gives another size than that of the file `like`."""
    if (found := read_size(path)) != size:
        raise UserError(f"{path}: is {found}, but {like} is {size}; give all images one size")


def bits_in_use(images: Iterable[Samples]) -> int:
    """The depth of the smallest imager that could have made these: files pad 10 or 12 bits to 16 without saying so."""
    brightest = max(int(samples.max()) for samples in images)
    return next(bits for bits in _IMAGER_BITS if brightest < 1 << bits)


def to_image8(samples: Samples, *, colour: bool, bits: int = 16) -> Image8:
    """Converts to RGB or grey. Of 16-bit samples it keeps the upper 8 of the `bits` in use."""
    if samples.dtype == np.uint16:
        samples = np.minimum(samples >> (bits - 8), 255).astype(np.uint8)
    conversion = _CONVERSIONS.get((samples.ndim == 3, colour))
    return cast(Image8, samples if conversion is None else cv2.cvtColor(samples, conversion))
