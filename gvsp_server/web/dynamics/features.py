"""Odometry's last image with its features. They come in one reply, so that they cannot be of different moments."""

import base64
from functools import lru_cache
from typing import Any

import cv2
import numpy as np

from gvsp_server.sensor.dynamics.trail import Sighting
from gvsp_server.vision.images import Size
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import NUMBER, STRING, array_of, closed_record

ROUTES = Routes("gui")

_JPEG_QUALITY = 80
_FEATURES = closed_record(
    jpeg=STRING | {"format": "byte"},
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
    shrinkage = -(-size.width // WIDEST_PX)
    image = cv2.resize(sighting.left, (size.width // shrinkage, size.height // shrinkage), interpolation=cv2.INTER_AREA)
    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
    _, jpeg = cv2.imencode(".jpg", grey, (cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY))
    return {
        "jpeg": base64.b64encode(jpeg.tobytes()).decode(),
        "tracks": np.hstack([tracks.pixels, tracks.keyframe_pixels]).astype(float).round(1).tolist(),
    }
