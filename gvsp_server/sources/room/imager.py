"""An 8-bit imager with shot noise and read noise, behind a lens that darkens the corners."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sources.hdr import BRIGHTEST_LEVEL, compressed
from gvsp_server.sources.source import Exposure
from gvsp_server.vision.images import Image8, Image16
from gvsp_server.vision.kernel import kernel

LEVELS_PER_LIGHT_SECOND = 12.5
"""At 5 ms and 0 dB a grey level is 16 units of light, so 16 bits of light reach 16 times as far as white."""

ELECTRONS_PER_LEVEL = 40.0
READ_NOISE_ELECTRONS = 14.0

RGB_SENSITIVITY = (1 / 1.23, 1.0, 1 / 2.33)
"""To the light of the room's lamps. White balance ratios of 1.23 and 2.33 undo it."""

VIGNETTING = 0.06
"""The share of light that is lost at the middle of each edge of the image; twice that is lost in the corners."""

NOISE_POOL = 1 << 17

HDR_STEPS_PER_LEVEL = 4
"""The HDR curve is a table, finer than the image so that its steps do not show."""


class Imager:
    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng(seed)
        # Drawing a million normal numbers would take longer than all the rest, so each row reads a stretch of these.
        self._noise = self._random.standard_normal(NOISE_POOL, np.float32)

    def expose(self, light: Image16, exposure: Exposure) -> Image8:
        """Takes light with one channel or three, and gives a grey or an RGB image."""
        height, width = light.shape[:2]
        colour = light.shape[2] == 3
        sensitivity = np.array(RGB_SENSITIVITY if colour else [1])
        ratios = np.array([exposure.red_ratio, 1, exposure.blue_ratio] if colour else [1])
        electrons_per_light = sensitivity * exposure.time_s * LEVELS_PER_LIGHT_SECOND * ELECTRONS_PER_LEVEL
        levels_per_electron = ratios * 10 ** (exposure.gain_db / 20) / ELECTRONS_PER_LEVEL
        rows = light.reshape(height, -1)
        image = np.empty(rows.shape, np.uint8)
        _expose(
            rows,
            _falloff(height).astype(np.float32),
            np.outer(_falloff(width), electrons_per_light).astype(np.float32).ravel(),
            np.tile((levels_per_electron * (HDR_STEPS_PER_LEVEL if exposure.hdr else 1)).astype(np.float32), width),
            self._noise,
            self._random.integers(0, NOISE_POOL - rows.shape[1], (height,), np.int64),
            _hdr_table() if exposure.hdr else np.empty(0, np.uint8),
            np.empty(rows.shape[1], np.uint16),
            image,
        )
        return image.reshape(light.shape) if colour else image


def _falloff(count: int) -> NDArray[np.float64]:
    return np.asarray(1 - VIGNETTING * np.linspace(-1, 1, count) ** 2)


@cache
def _hdr_table() -> Image8:
    linear_levels = np.arange(BRIGHTEST_LEVEL * HDR_STEPS_PER_LEVEL + 1) / HDR_STEPS_PER_LEVEL
    return np.rint(compressed(linear_levels)).astype(np.uint8)


@kernel
def _expose(
    light: Image16,
    row_falloff: NDArray[np.float32],
    electrons_per_light: NDArray[np.float32],
    levels_per_electron: NDArray[np.float32],
    noise: NDArray[np.float32],
    noise_starts: NDArray[np.int64],
    response: Image8,
    linear: Image16,
    image: Image8,
) -> None:
    """Levels go through the table `response`, unless that is empty. `linear` has room for a row of them."""
    highest = np.float32(len(response) - 1 if len(response) else 255)
    for y in range(len(light)):
        row_noise, falloff = noise[noise_starts[y] :], row_falloff[y]
        for x in range(light.shape[1]):
            electrons = np.float32(light[y, x]) * falloff * electrons_per_light[x]
            electrons += np.sqrt(electrons + np.float32(READ_NOISE_ELECTRONS**2)) * row_noise[x]
            level = electrons * levels_per_electron[x] + np.float32(0.5)
            linear[x] = np.int32(min(max(level, np.float32(0)), highest))
        # Looking up cannot be vectorised, so it stays out of the loop above.
        for x in range(light.shape[1]):
            image[y, x] = response[linear[x]] if len(response) else linear[x]
