"""A user's own disparity, in the rc_visard's components and encoding."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from genicam_xml.features import Node
from gvsp_server.api.arrays import ImageKind, Pixels, as_image
from gvsp_server.errors import UserError
from gvsp_server.gige.bindings import Binding
from gvsp_server.gige.device import Device
from gvsp_server.gige.payloads import Image
from gvsp_server.protocol.pixels import PixelFormat, image_bytes
from gvsp_server.sensor.components import DEPTH_FORMATS, Component, ComponentSet
from gvsp_server.sensor.features.image_format import image_format_features
from gvsp_server.sensor.features.scan3d import scan3d_features
from gvsp_server.vision.images import Size
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE

Parts = Mapping[Component, Pixels]


@dataclass(frozen=True)
class DisparityFrame:
    """A disparity image with what goes with it. Floats are converted; integers are sent as they are."""

    disparity: ArrayLike
    """Floats in pixels, or 16-bit integers in sixteenths. Invalid where it is not positive and finite."""
    _: KW_ONLY
    intensity: ArrayLike | None = None
    """The left camera's image: the same view, at any size."""
    confidence: ArrayLike | None = None
    """Floats from 0 to 1, or uint8."""
    error: ArrayLike | None = None
    """Floats in pixels, or uint8 in sixteenths."""


@dataclass(frozen=True)
class _Encoding:
    integers: tuple[str, ...]
    """The types that are encoded already; the first is the wire's."""
    step: float
    saturates: bool = False


_ENCODINGS = {
    Component.Disparity: _Encoding(("uint16", "int16"), DISPARITY_SCALE),
    Component.Confidence: _Encoding(("uint8",), 1 / 255),
    Component.Error: _Encoding(("uint8",), DISPARITY_SCALE, saturates=True),
}


class DisparityKind:
    """What all frames of one camera have in common."""

    def __init__(self, first: object, intensity_format: str | None) -> None:
        given = _given(first)
        self.size = Size.of(as_image(given[Component.Disparity], "the disparity"))
        self.formats = {component: DEPTH_FORMATS[component] for component in given if component in DEPTH_FORMATS}
        self.intensity: ImageKind | None = None
        if Component.Intensity in given:
            self.intensity = kind = ImageKind.of(given[Component.Intensity], "the intensity", intensity_format)
            wire_format = "RGB8" if kind.is_colour else "Mono8" if kind.bits == 8 else "Mono16"
            self.formats[Component.Intensity] = PixelFormat[wire_format]
        elif intensity_format is not None:
            raise UserError("pixel_format is that of the intensity, and the first frame has none; leave it out")

    def copy_of(self, frame: object) -> Parts:
        given = _given(frame)
        if given.keys() != self.formats.keys():
            names = ", ".join(component.name.lower() for component in self.formats)
            raise UserError(f"each frame needs the images that the first one had, and no others: {names}")
        parts = {part: _encoded(image, part, self.size) for part, image in given.items() if part in _ENCODINGS}
        if self.intensity:
            parts[Component.Intensity] = self.intensity.rgb_copy_of(given[Component.Intensity], "the intensity")
        return parts


class DisparityComponents(ComponentSet):
    def __init__(self, kind: DisparityKind, camera: RectifiedCamera, device: Device) -> None:
        super().__init__({component: (pixel_format,) for component, pixel_format in kind.formats.items()})
        self._kind, self._camera, self._stream = kind, camera, device.stream
        device.acquisition.content = self.in_words

    @property
    def rectified(self) -> RectifiedCamera:
        return self._camera

    def view_size(self, component: Component) -> Size:
        intensity = self._kind.intensity
        return intensity.size if intensity and component is Component.Intensity else self._kind.size

    @property
    def payload_size(self) -> int:
        """With every component, since they can be enabled while streaming."""
        sizes = [image_bytes(self.format(component), *self.size(component)) for component in self.formats]
        return sum(sizes) if self._stream.settings.multi_part else max(sizes)

    def images(self, frame: Parts) -> list[Image]:
        return [Image(frame[c], self.format(c), *self.size(c), c) for c in self.formats if self.is_enabled(c)]

    def features(self) -> Iterator[Node | Binding]:
        yield from image_format_features(self)
        yield from scan3d_features(self)


def _given(frame: object) -> dict[Component, object]:
    if isinstance(frame, tuple):
        raise UserError("name the images of a frame, as in DisparityFrame(disparity, intensity=left)")
    if not isinstance(frame, DisparityFrame):
        return {Component.Disparity: frame}
    others = {Component[name.title()]: image for name, image in vars(frame).items() if image is not None}
    return {Component.Disparity: frame.disparity} | others


def _encoded(image: object, component: Component, size: Size) -> Pixels:
    what, encoding = f"the {component.name.lower()}", _ENCODINGS[component]
    pixels, wire_type = as_image(image, what), encoding.integers[0]
    if pixels.shape != size[::-1]:
        raise UserError(f"{what} has the shape {pixels.shape}, but the camera serves {size[::-1]}")
    if pixels.dtype.name in encoding.integers:
        return np.maximum(pixels, 0).astype(wire_type, order="C")
    if pixels.dtype.kind != "f":
        raise UserError(
            f"{what} is {pixels.dtype.name}; give floats, or {wire_type} in steps of 1/{1 / encoding.step:g}"
        )
    most = np.iinfo(wire_type).max * encoding.step
    values = np.nan_to_num(pixels.astype(np.float64), copy=False, nan=0, posinf=most if encoding.saturates else 0)
    if not encoding.saturates and values.max() > most + encoding.step / 2:
        raise UserError(f"{what} holds {values.max():g}, but ends at {most:g}")
    return np.ascontiguousarray(np.rint(values.clip(0, most) / encoding.step), wire_type)
