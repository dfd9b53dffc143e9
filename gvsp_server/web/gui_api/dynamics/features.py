"""Odometry's last image with its features. They come in one reply, so that they cannot be of different moments."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from gvsp_server.sensor.dynamics.trail import Sighting
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Floats
from gvsp_server.web.gui_api.pictures import jpeg_url
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import INTEGER, NUMBER, STRING, array_of, closed_record

ROUTES = Routes("gui")

_FEATURES = closed_record(
    url=STRING,
    width=INTEGER | {"description": "Of the image that odometry works on."},
    height=INTEGER,
    tracks=array_of(array_of(NUMBER)) | {"description": "x and y in this image, then in the keyframe's."},
    features=array_of(array_of(NUMBER)) | {"description": "x and y of all features, found again or not."},
)


@ROUTES.add("GET", "/dynamics/features", response=_FEATURES | {"nullable": True})
def get_features(call: Call) -> Any:
    """Gives odometry's last left image, its features, and those that it found again there; null unless it runs."""
    dynamics = call.system.sensor.dynamics
    sighting = dynamics.navigation.trail.sighting if dynamics.navigation and dynamics.odometry.is_running else None
    return sighting and _to_json(sighting)


@lru_cache(maxsize=1)
def _to_json(sighting: Sighting) -> dict[str, Any]:
    from gvsp_server.vision.odometry.odometry import WIDEST_PX  # loaded by now, with its kernels

    size, tracks = Size.of(sighting.left), sighting.step.tracks
    shrinkage = math.ceil(size.width / WIDEST_PX)
    return {
        "url": jpeg_url(sighting.left),
        "width": size.width // shrinkage,
        "height": size.height // shrinkage,
        "tracks": np.hstack([tracks.pixels, tracks.keyframe_pixels]).astype(float).round(1).tolist(),
        "features": _features(sighting).astype(float).round(1).tolist(),
    }


def _features(sighting: Sighting) -> Floats:
    """Only a keyframe has features of its own. Any other image has the best keyframe's, where they ought to be."""
    step = sighting.step
    if step.keyframe:
        return step.keyframe.pixels
    best = max(step.motions, key=lambda motion: motion.correspondences, default=None)
    if best is None or (keyframe := sighting.keyframes.get(best.keyframe_ns)) is None:
        return np.empty((0, 2))
    pixels = keyframe.seen_from(best.camera_from_keyframe)
    return np.asarray(pixels[((pixels >= 0) & (pixels < keyframe.camera.size)).all(axis=1)])
