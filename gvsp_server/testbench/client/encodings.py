"""The pixel formats that we can turn into arrays: grey (rows, columns) or RGB (rows, columns, 3), of 8 or 16 bits."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gvsp_server.protocol.pixels import PixelFormat

Pixels = NDArray[Any]
_Decoder = Callable[[NDArray[np.uint8], int, int], Pixels]
"""Takes the bytes, the width and the height."""


class Encoding(NamedTuple):
    name: str
    decode: _Decoder
    significant_bits: int = 8
    is_exact: bool = True
    """Whether the pixels hold the wire's values, rather than colours computed from them."""


def format_name(pixel_format: int) -> str:
    return ENCODINGS[pixel_format].name if pixel_format in ENCODINGS else f"0x{pixel_format:08X}"


def _plain(dtype: str, channels: int = 1) -> _Decoder:
    def decode(data: NDArray[np.uint8], width: int, height: int) -> Pixels:
        return data.view(dtype).reshape((height, width, channels) if channels > 1 else (height, width))

    return decode


def _converted(inner: _Decoder, conversion: str) -> _Decoder:
    """By name, so that OpenCV is not loaded for the formats' names alone."""

    def decode(data: NDArray[np.uint8], width: int, height: int) -> Pixels:
        import cv2

        return cv2.cvtColor(inner(data, width, height), getattr(cv2, f"COLOR_{conversion}2RGB"))

    return decode


def _packed(bits: int) -> _Decoder:
    """GigE Vision's own packing: the high bytes of two pixels, and between them a nibble each for the low bits."""

    def decode(data: NDArray[np.uint8], width: int, height: int) -> Pixels:
        first, low, second = np.pad(data, (0, -len(data) % 3)).reshape(-1, 3).astype(np.uint16).T
        shift, mask = bits - 8, (1 << bits - 8) - 1
        pairs = np.stack([first << shift | low & mask, second << shift | low >> 4 & mask], axis=1)
        return pairs.ravel()[: width * height].reshape(height, width)

    return decode


def _bit_stream(bits: int) -> _Decoder:
    """The packing of names that end in "p": no gaps, and the lowest bit first. Four pixels end on a byte."""

    def decode(data: NDArray[np.uint8], width: int, height: int) -> Pixels:
        groups = np.pad(data, (0, -len(data) % (bits // 2))).reshape(-1, bits // 2).astype(np.uint16)
        starts = (divmod(index * bits, 8) for index in range(4))
        fours = np.stack([(groups[:, at] | groups[:, at + 1] << 8) >> shift for at, shift in starts], axis=1)
        return (fours.ravel()[: width * height] & (1 << bits) - 1).reshape(height, width)

    return decode


def _luma_and_chroma(name: str, order: str) -> Encoding:
    def decode(data: NDArray[np.uint8], width: int, height: int) -> Pixels:
        from gvsp_server.protocol import ycbcr

        return ycbcr.decode(data, width, height, order)

    return Encoding(name, decode, is_exact=False)


def _mosaics() -> Iterator[tuple[int, Encoding]]:
    in_order = (0, 1, 2, 3)
    for suffix, bits, grey, first_code, steps in (
        ("8", 8, _plain("u1"), 0x0108_0008, in_order),
        ("10", 10, _plain("<u2"), 0x0110_000C, in_order),
        ("12", 12, _plain("<u2"), 0x0110_0010, in_order),
        ("16", 16, _plain("<u2"), 0x0110_002E, in_order),
        ("10Packed", 10, _packed(10), 0x010C_0026, in_order),
        ("12Packed", 12, _packed(12), 0x010C_002A, in_order),
        ("10p", 10, _bit_stream(10), 0x010A_0052, (4, 6, 2, 0)),
        ("12p", 12, _bit_stream(12), 0x010C_0053, (4, 6, 2, 0)),
    ):
        for step, cell in zip(steps, ("GRBG", "RGGB", "GBRG", "BGGR"), strict=True):
            decode = _converted(grey, f"Bayer{cell}")
            yield first_code + step, Encoding(f"Bayer{cell[:2]}{suffix}", decode, bits, is_exact=False)


ENCODINGS: dict[int, Encoding] = {
    PixelFormat.Mono8: Encoding("Mono8", _plain("u1")),
    0x0110_0003: Encoding("Mono10", _plain("<u2"), 10),
    0x010C_0004: Encoding("Mono10Packed", _packed(10), 10),
    0x010A_0046: Encoding("Mono10p", _bit_stream(10), 10),
    0x0110_0005: Encoding("Mono12", _plain("<u2"), 12),
    0x010C_0006: Encoding("Mono12Packed", _packed(12), 12),
    0x010C_0047: Encoding("Mono12p", _bit_stream(12), 12),
    0x0110_0025: Encoding("Mono14", _plain("<u2"), 14),
    PixelFormat.Mono16: Encoding("Mono16", _plain("<u2"), 16),
    PixelFormat.RGB8: Encoding("RGB8", _plain("u1", 3)),
    0x0230_0018: Encoding("RGB10", _plain("<u2", 3), 10),
    0x0230_001A: Encoding("RGB12", _plain("<u2", 3), 12),
    0x0230_0033: Encoding("RGB16", _plain("<u2", 3), 16),
    0x0218_0015: Encoding("BGR8", _converted(_plain("u1", 3), "BGR")),
    0x0220_0016: Encoding("RGBa8", _converted(_plain("u1", 4), "RGBA")),
    0x0220_0017: Encoding("BGRa8", _converted(_plain("u1", 4), "BGRA")),
    0x020C_001E: _luma_and_chroma("YUV411_8_UYYVYY", "UYYVYY"),
    0x0210_001F: _luma_and_chroma("YUV422_8_UYVY", "UYVY"),
    0x0210_0032: _luma_and_chroma("YUV422_8", "YUYV"),
    0x0218_0020: _luma_and_chroma("YUV8_UYV", "UYV"),
    PixelFormat.YCbCr411_8: _luma_and_chroma("YCbCr411_8", "YYUYYV"),
    0x020C_003C: _luma_and_chroma("YCbCr411_8_CbYYCrYY", "UYYVYY"),
    0x0210_003B: _luma_and_chroma("YCbCr422_8", "YUYV"),
    0x0210_0043: _luma_and_chroma("YCbCr422_8_CbYCrY", "UYVY"),
    0x0218_005B: _luma_and_chroma("YCbCr8", "YUV"),
    0x0218_003A: _luma_and_chroma("YCbCr8_CbYCr", "UYV"),
    PixelFormat.Coord3D_C16: Encoding("Coord3D_C16", _plain("<u2"), 16),
    PixelFormat.Confidence8: Encoding("Confidence8", _plain("u1")),
    0x0110_00C7: Encoding("Confidence16", _plain("<u2"), 16),
    PixelFormat.Error8: Encoding("Error8", _plain("u1")),
    **dict(_mosaics()),
}
