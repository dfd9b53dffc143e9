"""A plain camera's image format: the region of the frame that is sent, and its pixel format."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import cv2
import numpy as np

from genicam_xml.categories import Category
from genicam_xml.features import Entry, Enumeration, Feature, Integer
from gvsp_server.api.arrays import ImageKind, Pixels
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.gige.device import Device
from gvsp_server.gige.payloads import Image
from gvsp_server.gige.registers import RefusedError
from gvsp_server.protocol.pixels import image_bytes
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.client.encodings import ENCODINGS

_CODES = {encoding.name: int(code) for code, encoding in ENCODINGS.items()}
_FROM_COLOUR = {
    ("RGB8", "BGR8"): cv2.COLOR_RGB2BGR,
    ("RGB8", "Mono8"): cv2.COLOR_RGB2GRAY,
    ("BGR8", "RGB8"): cv2.COLOR_BGR2RGB,
    ("BGR8", "Mono8"): cv2.COLOR_BGR2GRAY,
}
_AXES = (("Width", "OffsetX", "column"), ("Height", "OffsetY", "row"))


class Window:
    """The region ends at the frame's edge at the latest, so size and offset can be written in any order."""

    def __init__(self, kind: ImageKind, device: Device) -> None:
        self._kind, self._acquisition = kind, device.acquisition
        self._wanted: dict[str, Any] = {"PixelFormat": kind.pixel_format, "OffsetX": 0, "OffsetY": 0}
        self._wanted["Width"], self._wanted["Height"] = kind.size

    @property
    def payload_size(self) -> int:
        return image_bytes(_CODES[self._wanted["PixelFormat"]], self._length(0), self._length(1))

    def images(self, frame: Pixels) -> list[Image]:
        wanted = self._wanted
        region = frame[wanted["OffsetY"] :, wanted["OffsetX"] :][: wanted["Height"], : wanted["Width"]]
        pixels = self._converted(region, wanted["PixelFormat"])
        return [Image(pixels, _CODES[wanted["PixelFormat"]], pixels.shape[1], pixels.shape[0])]

    def features(self) -> Iterator[Binding]:
        for axis, (length, offset, line) in enumerate(_AXES):
            side = self._kind.size[axis]
            doc = f"How many {line}s are sent; fewer than written if {offset} leaves no room for them."
            feature = _pixels(length, doc, range=(1, side), changes_with=(offset,), is_locked_while_streaming=True)
            yield Binding(feature, partial(self._length, axis), partial(self._set, length))
            doc = f"The first {line} that is sent."
            yield self._setting(_pixels(offset, doc, range=(0, side - 1), is_locked_while_streaming=True))
            yield fixed(_pixels(f"{length}Max", f"The largest {length}."), side)
            yield fixed(_pixels(f"Sensor{length}", f"The {length.lower()} of the whole frame."), side)
        own = self._kind.pixel_format
        names = dict.fromkeys([own, *(to for start, to in _FROM_COLOUR if start == own), "Mono8"])
        yield self._setting(
            Enumeration(
                name="PixelFormat",
                doc=f"The format of the images. As {own} they are sent unchanged.",
                category=Category.IMAGE_FORMAT,
                entries=tuple(Entry(name, _CODES[name]) for name in names),
                is_locked_while_streaming=True,
            )
        )

    def _setting(self, feature: Feature) -> Binding:
        return Binding(feature, lambda: self._wanted[feature.name], partial(self._set, feature.name))

    def _set(self, name: str, value: object) -> None:
        if self._acquisition.is_running and value != self._wanted[name]:  # the client's buffers have their size
            raise RefusedError(Status.WRITE_PROTECT, f"{name} cannot change during acquisition")
        self._wanted = self._wanted | {name: value}

    def _length(self, axis: int) -> int:
        length, offset, _ = _AXES[axis]
        return int(min(self._wanted[length], self._kind.size[axis] - self._wanted[offset]))

    def _converted(self, pixels: Pixels, pixel_format: str) -> Pixels:
        if pixel_format == self._kind.pixel_format:
            return pixels
        if self._kind.is_colour:
            return cv2.cvtColor(pixels, _FROM_COLOUR[self._kind.pixel_format, pixel_format])
        return (pixels >> self._kind.bits - 8).astype(np.uint8)


def _pixels(name: str, doc: str, **details: Any) -> Integer:
    return Integer(name=name, doc=doc, category=Category.IMAGE_FORMAT, unit="px", **details)
