"""Odometry's last image with its features. They come in one reply, so that they cannot be of different moments."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from gvsp_server.sensor.dynamics.trail import Sighting
from gvsp_server.vision.images import Size
from gvsp_server.web.gui_api.pictures import jpeg_url
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import INTEGER, NUMBER, STRING, array_of, closed_record

ROUTES = Routes("gui")

_FEATURES = closed_record(
    url=STRING,
    width=INTEGER | {"description": "Of the image that odometry works on."},
    height=INTEGER,
    tracks=array_of(array_of(NUMBER)) | {"description": "x and y in this image, then in the keyframe's."},
)


@ROUTES.add("GET", "/dynamics/features", response=_FEATURES | {"nullable": True})
def get_features(call: Call) -> Any:
    """Gives odometry's last left image, and the features that it found again there; null unless it runs."""
    dynamics = call.system.sensor.dynamics
    sighting = dynamics.navigation.trail.sighting if dynamics.navigation and dynamics.odometry.is_running else None
    return sighting and _to_json(sighting)


@lru_cache(maxsize=1)
def _to_json(sighting: Sighting) -> dict[str, Any]:
    from gvsp_server.vision.odometry.odometry import WIDEST_PX  # loaded by now, with its kernels

    size, tracks = Size.of(sighting.left), sighting.tracks
    shrinkage = math.ceil(size.width / WIDEST_PX)
    return {
        "url": jpeg_url(sighting.left),
        "width": size.width // shrinkage,
        "height": size.height // shrinkage,
        "tracks": np.hstack([tracks.pixels, tracks.keyframe_pixels]).astype(float).round(1).tolist(),
    }
