"""All that a user can change about the simulation, as one value."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

from gvsp_server.sources.room.bounds import check_range
from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.room.motion import Motion
from gvsp_server.sources.room.plates import Plate

BRIGHTNESS = (0.0, 100.0)
COLOUR_TEMPERATURE_K = (2000.0, 10000.0)
SEED = (0, 2**32 - 1)

_BAKED_K = 4000.0
"""The colour temperature that the textures stand for."""

_RGB_WAVELENGTHS_M = (600e-9, 540e-9, 460e-9)
_SECOND_RADIATION_CONSTANT_M_K = 0.014388


class Place(StrEnum):
    ROOM = "room"
    WALL = "wall"


@dataclass(frozen=True)
class Scenery:
    place: Place = Place.ROOM

    seed: int = 0
    """Decides the grain of the surfaces and the imagers' noise, not where things are."""

    def __post_init__(self) -> None:
        check_range("seed", self.seed, SEED)


@dataclass(frozen=True)
class Lamplight:
    """All light but the projector's."""

    brightness: float = 1.0
    colour_temperature_k: float = _BAKED_K

    def __post_init__(self) -> None:
        check_range("brightness", self.brightness, BRIGHTNESS)
        check_range("colour_temperature_k", self.colour_temperature_k, COLOUR_TEMPERATURE_K)

    def gains(self, *, colour: bool) -> tuple[float, ...]:
        """On the textures' light, for each channel. Green, which is also grey, follows the brightness alone."""
        red, green, blue = (
            _glow(wavelength_m, self.colour_temperature_k) / _glow(wavelength_m, _BAKED_K)
            for wavelength_m in _RGB_WAVELENGTHS_M
        )
        return tuple(self.brightness * tint for tint in ((red / green, 1, blue / green) if colour else (1,)))


@dataclass(frozen=True)
class Settings:
    motion: Motion
    lamplight: Lamplight
    scenery: Scenery
    plates: tuple[Plate, ...] = ()
    knock: Knock = field(default_factory=Knock)


def _glow(wavelength_m: float, temperature_k: float) -> float:
    """The part of Planck's law that depends on the temperature."""
    return 1 / math.expm1(_SECOND_RADIATION_CONSTANT_M_K / (wavelength_m * temperature_k))
