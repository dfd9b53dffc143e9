"""Pixel formats, under their names in the GenICam pixel format naming convention."""

from enum import IntEnum


class PixelFormat(IntEnum):
    Mono8 = 0x0108_0001
    Mono16 = 0x0110_0007
    RGB8 = 0x0218_0014
    YCbCr411_8 = 0x020C_005A
    Coord3D_C16 = 0x0110_00B8
    Confidence8 = 0x0108_00C6
    Error8 = 0x8108_0001  # the top bit marks a vendor's own format


def bits_per_pixel(pixel_format: int) -> int:
    """Every format's code holds this, so it is known for unknown formats too."""
    return pixel_format >> 16 & 0xFF


def image_bytes(pixel_format: int, width: int, height: int) -> int:
    return -(-width * height * bits_per_pixel(pixel_format) // 8)
