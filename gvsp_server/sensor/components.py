"""The five image streams (manual, section 7.1.2): which are on, their formats and sizes, and their way to the wire."""

import time
from enum import IntEnum

import numpy as np

from gvsp_server.gige.blocks import Image
from gvsp_server.gige.device import Device
from gvsp_server.protocol import ycbcr
from gvsp_server.protocol.pixels import PixelFormat, image_bytes
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.frames import Depth, Frame, View, grey
from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.vision.images import Image8, Size


class Component(IntEnum):
    """With its ComponentIDValue."""

    Intensity = 0x0001
    IntensityCombined = 0xFF01
    Disparity = 0x0008
    Confidence = 0x0006
    Error = 0xFF02


_DEPTH_FORMATS = {
    Component.Disparity: PixelFormat.Coord3D_C16,
    Component.Confidence: PixelFormat.Confidence8,
    Component.Error: PixelFormat.Error8,
}


class Components:
    """Consumes frames and depth on behalf of the GigE Vision client."""

    def __init__(self, device: Device, camera: StereoCamera, matching: StereoMatching | None, colour: bool) -> None:
        """Without a matching node there is no right image either, and so only Intensity."""
        self._stream = device.stream
        self._camera = camera
        self._matching = matching
        camera_formats = (PixelFormat.YCbCr411_8, PixelFormat.Mono8) if colour else (PixelFormat.Mono8,)
        self.formats = {
            component: (_DEPTH_FORMATS[component],) if component in _DEPTH_FORMATS else camera_formats
            for component in (Component if matching else [Component.Intensity])
        }
        """What each component of this device offers, the default first."""
        self.camera_format = camera_formats[0]
        """Intensity and IntensityCombined share it."""
        self._enabled = frozenset({Component.Intensity})
        self._started_ns = 0
        device.on_acquisition.append(self._acquisition_changed)

    def is_enabled(self, component: Component) -> bool:
        return component in self._enabled

    def enable(self, component: Component, is_on: bool) -> None:
        self._enabled = self._enabled | {component} if is_on else self._enabled - {component}
        self._camera.stage.wake()

    def format(self, component: Component) -> PixelFormat:
        return _DEPTH_FORMATS.get(component, self.camera_format)

    def set_format(self, component: Component, pixel_format: PixelFormat) -> None:
        if component not in _DEPTH_FORMATS:
            self.camera_format = pixel_format

    def view_size(self, component: Component) -> Size:
        """The size to which the component's focal length and principal point refer."""
        return self._matching.size() if self._matching and component in _DEPTH_FORMATS else self._camera.geometry.size

    def size(self, component: Component, pixel_format: PixelFormat | None = None) -> Size:
        width, height = self.view_size(component)
        if (pixel_format or self.format(component)) is PixelFormat.YCbCr411_8:
            width -= width % ycbcr.PIXELS_PER_GROUP  # the format has no room for the last columns of such an image
        return Size(width, 2 * height if component is Component.IntensityCombined else height)

    @property
    def max_size(self) -> Size:
        return self.size(self._largest, PixelFormat.Mono8)

    @property
    def payload_size(self) -> int:
        """The worst case, since clients size their buffers once and then change anything."""
        return max(image_bytes(f, *self.size(self._largest, f)) for f in self.formats[self._largest])

    @property
    def _largest(self) -> Component:
        return Component.IntensityCombined if self._matching else Component.Intensity

    def wanted_view(self) -> View | None:
        if self._is_sending(Component.IntensityCombined):
            return View.BOTH
        return View.LEFT if self._is_sending(Component.Intensity) else None

    def wants_depth(self) -> bool:
        return any(map(self._is_sending, _DEPTH_FORMATS))

    def take_frame(self, frame: Frame) -> None:
        if frame.taken.monotonic_ns < self._started_ns or not self.wanted_view():
            return
        pixel_format, timestamp_ns = self.camera_format, frame.taken.timestamp_ns
        pixels = {Component.Intensity: self._encode(frame.left, pixel_format)}
        if self._is_sending(Component.IntensityCombined) and frame.right is not None:
            right = self._encode(frame.right, pixel_format)
            pixels[Component.IntensityCombined] = np.concatenate([pixels[Component.Intensity], right])
        images = [
            Image(pixels[component], pixel_format, *self.size(component, pixel_format), timestamp_ns)
            for component in pixels
            if self._is_sending(component)
        ]
        self._stream.offer(Frame, images)

    def take_depth(self, depth: Depth) -> None:
        if depth.taken.monotonic_ns < self._started_ns:  # left over from the acquisition before
            return
        height, width = depth.images.disparity.shape
        images = [
            Image(getattr(depth.images, component.name.lower()), pixel_format, width, height, depth.taken.timestamp_ns)
            for component, pixel_format in _DEPTH_FORMATS.items()
            if self._is_sending(component)
        ]
        self._stream.offer(Depth, images)

    def _encode(self, image: Image8, pixel_format: PixelFormat) -> Image8:
        if pixel_format is PixelFormat.Mono8:
            return grey(image)
        return ycbcr.encode(image[:, : self.size(Component.Intensity, pixel_format).width])

    def _is_sending(self, component: Component) -> bool:
        return self._stream.is_acquiring and component in self._enabled

    def _acquisition_changed(self) -> None:
        self._started_ns = time.monotonic_ns()
        self._camera.stage.wake()
