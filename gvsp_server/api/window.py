"""A plain camera's image format: the region of the frame that is sent, and its pixel format."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import cv2
import numpy as np

from genicam_xml.categories import Category
from genicam_xml.features import Entry, Enumeration, Integer, Visibility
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
    def __init__(self, kind: ImageKind, device: Device) -> None:
        self._kind, self._acquisition = kind, device.acquisition
        self._wanted: dict[str, Any] = {"PixelFormat": kind.pixel_format, "OffsetX": 0, "OffsetY": 0}
        self._wanted["Width"], self._wanted["Height"] = kind.size

    @property
    def payload_size(self) -> int:
        return image_bytes(_CODES[self._wanted["PixelFormat"]], self._wanted["Width"], self._wanted["Height"])

    def images(self, frame: Pixels) -> list[Image]:
        wanted = self._wanted
        region = frame[wanted["OffsetY"] :, wanted["OffsetX"] :][: wanted["Height"], : wanted["Width"]]
        pixels = self._converted(region, wanted["PixelFormat"])
        offset = wanted["OffsetX"], wanted["OffsetY"]
        return [Image(pixels, _CODES[wanted["PixelFormat"]], pixels.shape[1], pixels.shape[0], offset=offset)]

    def features(self) -> Iterator[Binding]:
        for side, (length, offset, line) in zip(self._kind.size, _AXES, strict=True):
            yield from self._sharing(side, length, f"How many {line}s are sent.", (1, side), other=offset)
            yield from self._sharing(side, offset, f"The first {line} that is sent.", (0, side - 1), other=length)
            yield fixed(_pixels(f"{length}Max", f"The largest {length}."), side)
            yield fixed(_pixels(f"Sensor{length}", f"The {length.lower()} of the whole frame."), side)
        own = self._kind.pixel_format
        names = dict.fromkeys([own, *(to for start, to in _FROM_COLOUR if start == own), "Mono8"])
        formats = Enumeration(
            name="PixelFormat",
            doc=f"The format of the images. As {own} they are sent unchanged.",
            category=Category.IMAGE_FORMAT,
            entries=tuple(Entry(name, _CODES[name]) for name in names),
            is_locked_while_streaming=True,
        )
        yield Binding(formats, lambda: self._wanted["PixelFormat"], partial(self._set, "PixelFormat"))

    def _sharing(self, side: int, name: str, doc: str, limits: tuple[int, int], other: str) -> Iterator[Binding]:
        """A length and an offset share a side of the frame: each can have what the other leaves."""

        def room() -> int:
            return int(side - self._wanted[other])

        def write(value: int) -> None:
            if value > room():
                raise ValueError(f"{other} leaves room for {name} up to {room()}, not {value}")
            self._set(name, value)

        details = {"visibility": Visibility.GURU, "is_standard": False, "changes_with": (other,)}
        limit = _pixels(f"{name}Limit", f"The largest {name} that {other} leaves room for.", **details)
        feature = _pixels(name, doc, range=limits, limited_by=limit.name, is_locked_while_streaming=True)
        yield Binding(feature, lambda: self._wanted[name], write)
        yield Binding(limit, room)

    def _set(self, name: str, value: object) -> None:
        if self._acquisition.is_running and value != self._wanted[name]:  # the client's buffers have their size
            raise RefusedError(Status.WRITE_PROTECT, f"{name} cannot change during acquisition")
        self._wanted = self._wanted | {name: value}

    def _converted(self, pixels: Pixels, pixel_format: str) -> Pixels:
        if pixel_format == self._kind.pixel_format:
            return pixels
        if self._kind.is_colour:
            return cv2.cvtColor(pixels, _FROM_COLOUR[self._kind.pixel_format, pixel_format])
        return (pixels >> self._kind.bits - 8).astype(np.uint8)


def _pixels(name: str, doc: str, **details: Any) -> Integer:
    return Integer(name=name, doc=doc, category=Category.IMAGE_FORMAT, unit="px", **details)
