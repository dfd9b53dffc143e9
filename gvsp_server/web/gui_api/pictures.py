"""Previews as a page takes them. Each is encoded when it is asked for, and once for all tabs."""

import base64
import math
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import cv2
import numpy as np

from gvsp_server.sensor.frames import Depth, Frame
from gvsp_server.sensor.previews import Previews, Subject
from gvsp_server.sensor.sensor import Sensor
from gvsp_server.vision.images import Image8, Size
from gvsp_server.web.gui_api import depth_views

MAX_WIDTH_PX = 640
_JPEG_QUALITY = 80
_EARLY = 0.8
"""A tab that asks a little before its interval is over still gets a new picture."""

Picture = dict[str, Any]


@dataclass(frozen=True)
class Painter:
    subject: Subject
    paint: Callable[[Any], Picture]
    least_interval_s: float = 0.0


def jpeg_url(image: Image8) -> str:
    """Of a grey or RGB image, made small."""
    while (size := Size.of(image)).width > MAX_WIDTH_PX:
        width = max(size.width // 2, MAX_WIDTH_PX)  # halving is many times faster than any other ratio
        smaller = width, max(round(size.height * width / size.width), 1)
        image = np.asarray(cv2.resize(image, smaller, interpolation=cv2.INTER_AREA), np.uint8)
    pixels = cv2.cvtColor(image, cv2.COLOR_RGB2BGR) if image.ndim == 3 else image
    _, data = cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])
    return "data:image/jpeg;base64," + base64.b64encode(data.tobytes()).decode()


def _picture(image: Image8) -> Picture:
    return {"url": jpeg_url(image), **Size.of(image)._asdict()}


def _disparity(depth: Depth) -> Picture:
    image, legend = depth_views.coloured(depth)
    return _picture(image) | {"legend": legend}


PAINTERS = {
    "left": Painter(Subject.LEFT, lambda frame: _picture(frame.left)),
    "right": Painter(Subject.RIGHT, lambda frame: _picture(frame.right)),
    "disparity": Painter(Subject.DEPTH, _disparity),
    "confidence": Painter(Subject.DEPTH, lambda depth: _picture(depth.images.confidence)),
    "cloud": Painter(Subject.DEPTH, depth_views.cloud, least_interval_s=1.0),
}


class Gallery:
    """The newest pictures of one boot."""

    def __init__(self) -> None:
        self.token = secrets.token_hex(4)
        self._painted: dict[Painter, tuple[float, Picture | None]] = {}
        self._painting = threading.Lock()

    def picture(self, painter: Painter, previews: Previews, interval_s: float) -> Picture | None:
        """Never waits for the camera. None until that has given an image."""
        previews.watch(painter.subject)
        subjects = {Subject.LEFT: previews.frame, Subject.RIGHT: previews.pair, Subject.DEPTH: previews.depth}
        if (newest := subjects[painter.subject]) is None:
            return None
        version = str((newest if isinstance(newest, Frame) else newest.frame).taken.monotonic_ns)
        with self._painting:
            painted_s, picture = self._painted.get(painter, (-math.inf, None))
            is_due = time.monotonic() - painted_s > _EARLY * max(interval_s, painter.least_interval_s)
            if picture is None or (is_due and picture["version"] != version):
                try:
                    picture = painter.paint(newest) | {"version": version}
                except Exception as error:  # the rest of the page goes on
                    previews.health.fail(error)
                    return None
                previews.health.recover()
                self._painted[painter] = time.monotonic(), picture
            return picture


_galleries: WeakKeyDictionary[Sensor, Gallery] = WeakKeyDictionary()


def gallery_of(sensor: Sensor) -> Gallery:
    return _galleries.setdefault(sensor, Gallery())
