"""Depth for the eye: disparities in colour, and a thinned point cloud."""

import base64
import math
from typing import Any

import cv2
import numpy as np

from gvsp_server.sensor.frames import Depth
from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE

_CLOUD_POINTS = 40_000
_SAMPLES = 5000
_STEPS_PER_OCTAVE = 3
_LEGEND_COLOURS, _LEGEND_MARKS = 12, 5
_RAMP = np.linspace(20, 245, 256).astype(np.uint8)[:, None]  # Turbo's ends are too like the black of no measurement
_COLOURS = np.ascontiguousarray(cv2.applyColorMap(_RAMP, cv2.COLORMAP_TURBO)[..., ::-1])


def camera_of(depth: Depth) -> RectifiedCamera:
    """At the size of the depth images."""
    camera, size = depth.frame.geometry, Size.of(depth.images.confidence)
    assert camera
    scale = size.width / camera.size.width
    principal = camera.principal_u * scale, camera.principal_v * scale
    return RectifiedCamera(size, camera.focal_px * scale, *principal, camera.baseline_m)


def coloured(depth: Depth) -> tuple[Image8, dict[str, Any] | None]:
    """Red is near, blue far and black unmeasured. The legend runs from near to far, and is None without any depth."""
    disparity, camera = depth.images.disparity, camera_of(depth)
    samples = disparity[:: (step := _step(camera.size, _SAMPLES)), ::step]
    if not samples.any():
        return np.zeros(disparity.shape, np.uint8), None
    # The ends move in steps, so that colours keep their meaning from image to image.
    far, near = np.log2(np.percentile(samples[samples > 0], (2, 98))) * _STEPS_PER_OCTAVE
    far, near = 2 ** (math.floor(far) / _STEPS_PER_OCTAVE), 2 ** ((math.floor(near) + 1) / _STEPS_PER_OCTAVE)
    levels = cv2.convertScaleAbs(np.maximum(disparity, int(far)) - int(far), alpha=255 / (near - far))
    image = cv2.applyColorMap(levels, _COLOURS)
    marks_px = np.linspace(near, far, _LEGEND_MARKS) * DISPARITY_SCALE
    legend = {
        "colours": _COLOURS[np.linspace(255, 0, _LEGEND_COLOURS).astype(int), 0].tolist(),
        "distances_m": (camera.focal_px * camera.baseline_m / marks_px).tolist(),
    }
    return np.asarray(cv2.copyTo(image, (disparity > 0).view(np.uint8)), np.uint8), legend


def cloud(depth: Depth) -> dict[str, Any]:
    """A grid of little-endian 16-bit disparities with grey or RGB shades, and the camera that turns it into points."""
    camera = camera_of(depth)
    step = _step(camera.size, _CLOUD_POINTS)
    disparity = depth.images.disparity[::step, ::step]
    height, width = disparity.shape
    shades = cv2.resize(depth.frame.left, (width, height), interpolation=cv2.INTER_LINEAR)
    return {
        "width": width,
        "height": height,
        "focal_px": camera.focal_px / step,
        "principal_px": [(centre - 0.5) / step for centre in (camera.principal_u, camera.principal_v)],
        "depth_times_disparity_m": camera.focal_px * camera.baseline_m / DISPARITY_SCALE,
        "disparities": base64.b64encode(disparity.astype("<u2").tobytes()).decode(),
        "shades": base64.b64encode(shades.tobytes()).decode(),
    }


def _step(size: Size, most_pixels: int) -> int:
    return math.ceil(math.sqrt(size.width * size.height / most_pixels))
