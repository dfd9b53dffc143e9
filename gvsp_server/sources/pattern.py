"""A moving stereo pattern that costs nothing per frame, and that a receiver can verify from any one frame.

All frames are windows on one tall strip of texture, read as a flat run of pixels. The left window of phase p starts
at the strip's row p. The right one starts `disparity_px` pixels later, which shifts its content that far to the left.
The strip's first column counts its rows, so a frame's first pixel is its phase.
"""

from functools import cached_property, lru_cache
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.exposure import expose
from gvsp_server.sources.source import Exposure, Head, RawPair, Source
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Image8, Size

PHASES = 256


def disparity_px(size: Size) -> int:
    """The same everywhere. A multiple of 12, so that it stays whole at a half, a quarter and a sixth of the size."""
    return 12 * -(-size.width // 160)


def expected_pair(received_left_grey: Image8) -> tuple[Image8, Image8]:
    """The grey images that were sent, at the default exposure, judging by the size and first pixel of the left one."""
    height, width = received_left_grey.shape
    size = Size(width, height)
    return _windows(_strip(size), size, phase=int(received_left_grey[0, 0]))


class PatternSource(Source):
    """A textured wall that moves up by one row with each frame."""

    def __init__(self, head: Head, size: Size) -> None:
        self.description = f"a moving pattern with a disparity of {disparity_px(size)} px"
        self.calibration = StereoCalibration.ideal(size, head.baseline_m)
        self._colour = head.colour
        self._phases = cycle(range(PHASES))

    @cached_property
    def _frames(self) -> list[RawPair]:
        size = self.calibration.size
        strip = np.stack([_strip(size)] * 3, axis=-1) if self._colour else _strip(size)
        return [RawPair(*_windows(strip, size, phase)) for phase in range(PHASES)]

    def prepare(self) -> None:
        _ = self._frames

    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        pair = self._frames[next(self._phases)]
        return expose(pair if with_right else RawPair(pair.left, None), exposure)


def _windows(strip: Image8, size: Size, phase: int) -> tuple[Image8, Image8]:
    def window(start: int) -> Image8:
        return strip[start : start + size.width * size.height].reshape(size.height, size.width, *strip.shape[1:])

    return window(phase * size.width), window(phase * size.width + disparity_px(size))


@lru_cache(maxsize=2)
def _strip(size: Size) -> Image8:
    """Blocks of 8 x 8 give the matcher texture at low resolutions; noise on top gives away any misplaced byte."""
    rows = np.arange(size.height + PHASES, dtype=np.uint32)[:, np.newaxis]
    columns = np.arange(size.width, dtype=np.uint32)
    strip = 3 * _noise(columns // 8, rows // 8) + _noise(columns, rows)
    strip[:, :1] = rows % PHASES
    return strip.ravel()


def _noise(x: NDArray[np.uint32], y: NDArray[np.uint32]) -> Image8:
    """0 to 63. A hash rather than a random generator, so that a client in any language can compute it."""
    mixed = (y * 65536 + x) * np.uint32(0x9E3779B1)
    mixed ^= mixed >> 15
    mixed *= np.uint32(0x85EBCA6B)
    return (mixed >> 26).astype(np.uint8)
