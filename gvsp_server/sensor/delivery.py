"""Turns frames and depth into the buffers that the GigE Vision client has asked for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from gvsp_server.gige.chunks import Chunks
from gvsp_server.gige.device import Device
from gvsp_server.gige.payloads import Image, Payload
from gvsp_server.protocol import ycbcr
from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.sensor.components import DEPTH_FORMATS, Component, Components
from gvsp_server.sensor.frames import Depth, Frame, View, grey
from gvsp_server.vision.images import Image8

SINGLE_COMPONENT, SYNCHRONIZED = MULTI_PART_MODES = ("SingleComponent", "SynchronizedComponents")
ALTERNATE_FILTERS = {"Off": (True, False), "OnlyHigh": (True,), "OnlyLow": (False,)}
"""Of which turns the camera images pass while an output alternates."""


@dataclass(frozen=True)
class Buffer:
    """What the chunks describe."""

    frame: Frame
    parts: Mapping[Component, Image]


class Delivery:
    def __init__(self, device: Device, components: Components, chunks: Chunks[Buffer]) -> None:
        self._stream, self._acquisition = device.stream, device.acquisition
        self._components, self._chunks = components, chunks
        self.multi_part_mode = SINGLE_COMPONENT
        self.alternate_filter = "Off"

    @property
    def payload_size(self) -> int:
        """The worst case, since clients size their buffers once and then change anything but the kind of block."""
        sizes = map(self._components.worst_case_bytes, self._components.formats)
        return (sum(sizes) if self._stream.settings.multi_part else max(sizes)) + self._chunks.max_size

    def wanted_view(self) -> View | None:
        if self._is_sending(Component.IntensityCombined):
            return View.BOTH
        return View.LEFT if self._is_sending(Component.Intensity) else None

    def wants_depth(self) -> bool:
        return any(map(self._is_sending, DEPTH_FORMATS))

    def take_frame(self, frame: Frame) -> None:
        passes = not frame.lines.alternate or frame.lines.is_high_turn in ALTERNATE_FILTERS[self.alternate_filter]
        if passes and not frame.is_extra and not self._waits_for_depth():
            self._offer(Frame, frame, dict(self._camera_images(frame)))

    def take_depth(self, depth: Depth) -> None:
        images = dict(self._camera_images(depth.frame)) if self._waits_for_depth() else {}
        height, width = depth.images.disparity.shape
        for component, pixel_format in DEPTH_FORMATS.items():
            if self._is_sending(component):
                pixels = getattr(depth.images, component.name.lower())
                images[component] = Image(pixels, pixel_format, width, height, component)
        self._offer(Depth, depth.frame, images)

    def _is_sending(self, component: Component) -> bool:
        return self._acquisition.is_running and self._components.is_enabled(component)

    def _is_synchronized(self) -> bool:
        """A client that counts frames expects a buffer for each, so in a multi-part stream it gets them whole."""
        is_wanted = self.multi_part_mode == SYNCHRONIZED or self._acquisition.is_counted
        return self._stream.settings.multi_part and is_wanted

    def _waits_for_depth(self) -> bool:
        """A counted acquisition does too, so that each of its frames has all its components."""
        return self.wants_depth() and (self._is_synchronized() or self._acquisition.is_counted)

    def _offer(self, kind: type, frame: Frame, images: Mapping[Component, Image]) -> None:
        if not images or frame.taken.monotonic_ns < self._acquisition.started_ns:  # left over from the last one
            return
        groups = [images] if self._is_synchronized() else [{component: image} for component, image in images.items()]
        timestamp_ns = frame.taken.timestamp_ns
        payloads = [Payload(timestamp_ns, tuple(g.values()), self._chunks.build(Buffer(frame, g))) for g in groups]
        self._stream.offer(kind, payloads)

    def _camera_images(self, frame: Frame) -> Iterator[tuple[Component, Image]]:
        if not self.wanted_view():
            return
        pixel_format = self._components.camera_format
        left = self._encode(frame.left, pixel_format)
        below: dict[Component, Image8 | None] = {Component.Intensity: None}
        if self._is_sending(Component.IntensityCombined) and frame.right is not None:
            below[Component.IntensityCombined] = self._encode(frame.right, pixel_format)
        for component in filter(self._is_sending, below):
            size = self._components.size(component, pixel_format)
            yield component, Image(left, pixel_format, *size, component, below=below[component])

    def _encode(self, image: Image8, pixel_format: PixelFormat) -> Image8:
        if pixel_format is PixelFormat.Mono8:
            return grey(image)
        return ycbcr.encode(image[:, : self._components.size(Component.Intensity, pixel_format).width])
