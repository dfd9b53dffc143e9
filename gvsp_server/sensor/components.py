"""The five image streams (manual, section 7.1.2): which are on, and their formats and sizes."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from enum import IntEnum

from gvsp_server.protocol import ycbcr
from gvsp_server.protocol.pixels import PixelFormat, image_bytes
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.vision.images import Size
from gvsp_server.vision.rectification import RectifiedCamera


class Component(IntEnum):
    """With its ComponentIDValue."""

    Intensity = 0x0001
    IntensityCombined = 0xFF01
    Disparity = 0x0008
    Confidence = 0x0006
    Error = 0xFF02


DEPTH_FORMATS = {
    Component.Disparity: PixelFormat.Coord3D_C16,
    Component.Confidence: PixelFormat.Confidence8,
    Component.Error: PixelFormat.Error8,
}


class ComponentSet(ABC):
    """A stereo device's components, as its features tell of them. At the start, only the first is on."""

    size_changes_with: tuple[str, ...] = ()
    """The features that change the size of the depth images."""

    def __init__(self, formats: Mapping[Component, tuple[PixelFormat, ...]]) -> None:
        self.formats = formats
        """What each component of this device offers, the default first."""
        self._enabled = frozenset({next(iter(formats))})

    @property
    @abstractmethod
    def rectified(self) -> RectifiedCamera: ...

    @abstractmethod
    def view_size(self, component: Component) -> Size:
        """The size to which the component's focal length and principal point refer."""

    def is_enabled(self, component: Component) -> bool:
        return component in self._enabled

    def enable(self, component: Component, is_on: bool) -> None:
        self._enabled = self._enabled | {component} if is_on else self._enabled - {component}

    def in_words(self) -> str:
        """The enabled ones, for the log."""
        return ", ".join(c.name for c in self.formats if self.is_enabled(c)) or "nothing (no ComponentEnable is true)"

    def format(self, component: Component) -> PixelFormat:
        return self.formats[component][0]

    def set_format(self, component: Component, pixel_format: PixelFormat) -> None:  # noqa: B027 - most have only one
        """To one that the component offers."""

    def size(self, component: Component, pixel_format: PixelFormat | None = None) -> Size:
        width, height = self.view_size(component)
        if (pixel_format or self.format(component)) is PixelFormat.YCbCr411_8:
            width -= width % ycbcr.PIXELS_PER_GROUP  # the format has no room for the last columns of such an image
        return Size(width, 2 * height if component is Component.IntensityCombined else height)

    @property
    def max_size(self) -> Size:
        sizes = [self.size(component, PixelFormat.Mono8) for component in self.formats]
        return Size(max(size.width for size in sizes), max(size.height for size in sizes))

    def geometry(
        self, component: Component, size: Size | None = None, camera: RectifiedCamera | None = None
    ) -> RectifiedCamera:
        """The camera that takes the component's images, at their size; or the given one, at the given size."""
        camera, size = camera or self.rectified, size or self.view_size(component)
        across, down = size.width / camera.size.width, size.height / camera.size.height
        u, v = camera.principal_u * across, camera.principal_v * down
        return RectifiedCamera(size, camera.focal_px * across, u, v, camera.baseline_m)


class Components(ComponentSet):
    """The rc_visard's."""

    def __init__(self, camera: StereoCamera, matching: StereoMatching | None, *, colour: bool, is_stereo: bool) -> None:
        self._camera = camera
        self._matching = matching
        camera_formats = (PixelFormat.YCbCr411_8, PixelFormat.Mono8) if colour else (PixelFormat.Mono8,)
        formats = {
            component: (DEPTH_FORMATS[component],) if component in DEPTH_FORMATS else camera_formats
            for component in Component
            if (matching if component in DEPTH_FORMATS else is_stereo or component is Component.Intensity)
        }
        super().__init__(formats)
        self.size_changes_with = ("DepthQuality",) if matching else ()
        self.camera_format = camera_formats[0]
        """Intensity and IntensityCombined share it."""

    @property
    def rectified(self) -> RectifiedCamera:
        return self._camera.geometry

    def view_size(self, component: Component) -> Size:
        return self._matching.size() if self._matching and component in DEPTH_FORMATS else self._camera.geometry.size

    def enable(self, component: Component, is_on: bool) -> None:
        super().enable(component, is_on)
        (self._matching or self._camera).changed()

    def in_words(self) -> str:
        has_depth = any(map(self.is_enabled, DEPTH_FORMATS))
        if has_depth and self._matching and self._matching.acquisition_mode != "Continuous":
            return f"{super().in_words()} (depth on each DepthAcquisitionTrigger)"
        return super().in_words()

    def format(self, component: Component) -> PixelFormat:
        return DEPTH_FORMATS.get(component, self.camera_format)

    def set_format(self, component: Component, pixel_format: PixelFormat) -> None:
        if component not in DEPTH_FORMATS:
            self.camera_format = pixel_format

    def worst_case_bytes(self, component: Component) -> int:
        """At any quality and in any format."""
        size = self._camera.geometry.size
        return max(
            image_bytes(f, *(size if component in DEPTH_FORMATS else self.size(component, f)))
            for f in self.formats[component]
        )
