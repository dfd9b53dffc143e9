"""The pixel formats that we can turn into arrays: grey (rows, columns) or RGB (rows, columns, 3), of 8 or 16 bits."""

from collections.abc import Callable
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.protocol import ycbcr
from gvsp_server.protocol.pixels import PixelFormat

Pixels = NDArray[Any]
_Decoder = Callable[[NDArray[np.uint8], int, int], Pixels]
"""Takes the bytes, the width and the height."""


class Encoding(NamedTuple):
    name: str
    decode: _Decoder
    significant_bits: int = 8


def _plain(dtype: str, channels: int = 1, conversion: int | None = None) -> _Decoder:
    def decode(data: NDArray[np.uint8], width: int, height: int) -> Pixels:
        pixels = data.view(dtype).reshape((height, width, channels) if channels > 1 else (height, width))
        return pixels if conversion is None else cv2.cvtColor(pixels, conversion)

    return decode


def _packed(bits: int) -> _Decoder:
    """GigE Vision's own packing: the high bytes of two pixels, and between them a nibble each for the low bits."""

    def decode(data: NDArray[np.uint8], width: int, height: int) -> Pixels:
        first, low, second = np.pad(data, (0, -len(data) % 3)).reshape(-1, 3).astype(np.uint16).T
        shift, mask = bits - 8, (1 << bits - 8) - 1
        pairs = np.stack([first << shift | low & mask, second << shift | low >> 4 & mask], axis=1)
        return pairs.ravel()[: width * height].reshape(height, width)

    return decode


_MOSAICS = {
    "GR": cv2.COLOR_BayerGRBG2RGB,
    "RG": cv2.COLOR_BayerRGGB2RGB,
    "GB": cv2.COLOR_BayerGBRG2RGB,
    "BG": cv2.COLOR_BayerBGGR2RGB,
}
_FIRST_BAYER_CODES = {8: 0x0108_0008, 10: 0x0110_000C, 12: 0x0110_0010, 16: 0x0110_002E}
"""By bit depth. The other mosaics follow in the order above."""

ENCODINGS: dict[int, Encoding] = {
    PixelFormat.Mono8: Encoding("Mono8", _plain("u1")),
    0x0110_0003: Encoding("Mono10", _plain("<u2"), 10),
    0x010C_0004: Encoding("Mono10Packed", _packed(10), 10),
    0x0110_0005: Encoding("Mono12", _plain("<u2"), 12),
    0x010C_0006: Encoding("Mono12Packed", _packed(12), 12),
    0x0110_0025: Encoding("Mono14", _plain("<u2"), 14),
    PixelFormat.Mono16: Encoding("Mono16", _plain("<u2"), 16),
    PixelFormat.RGB8: Encoding("RGB8", _plain("u1", 3)),
    0x0218_0015: Encoding("BGR8", _plain("u1", 3, cv2.COLOR_BGR2RGB)),
    0x0220_0016: Encoding("RGBa8", _plain("u1", 4, cv2.COLOR_RGBA2RGB)),
    0x0220_0017: Encoding("BGRa8", _plain("u1", 4, cv2.COLOR_BGRA2RGB)),
    PixelFormat.YCbCr411_8: Encoding("YCbCr411_8", ycbcr.decode),
    PixelFormat.Coord3D_C16: Encoding("Coord3D_C16", _plain("<u2"), 16),
    PixelFormat.Confidence8: Encoding("Confidence8", _plain("u1")),
    0x0110_00C7: Encoding("Confidence16", _plain("<u2"), 16),
    PixelFormat.Error8: Encoding("Error8", _plain("u1")),
    **{
        first_code + index: Encoding(f"Bayer{mosaic}{bits}", _plain("u1" if bits == 8 else "<u2", 1, conversion), bits)
        for bits, first_code in _FIRST_BAYER_CODES.items()
        for index, (mosaic, conversion) in enumerate(_MOSAICS.items())
    },
}
