"""What a user may choose about the odometry."""

from dataclasses import dataclass

DISPRANGE_WIDTH_PX = 640
"""`disprange` counts pixels of an image this wide."""


@dataclass(frozen=True)
class OdometrySettings:
    disprange: int = 256
    """The largest disparity of a feature, which sets the least distance."""

    nkey: int = 4
    """How many keyframes each image is compared with."""

    ncorner: int = 500
    """How many corners to detect, at most."""

    nfeature: int = 300
    """How many of them become features, at most."""
