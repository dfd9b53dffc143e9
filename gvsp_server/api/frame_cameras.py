"""The cameras that send the user's frames as they are."""

import time
from abc import abstractmethod
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import Any, Generic, TypeVar, Unpack

from numpy.typing import ArrayLike

from gvsp_server import __version__
from gvsp_server.api.arrays import ImageKind
from gvsp_server.api.camera import Options, RunningCamera, within
from gvsp_server.api.disparity import DisparityComponents, DisparityFrame, DisparityKind
from gvsp_server.api.features import check_names
from gvsp_server.api.feeds import Feed, first_of
from gvsp_server.api.geometry import rectified_rig
from gvsp_server.api.shutter import HIGHEST_FPS, LOWEST_FPS, Layout, Shutter
from gvsp_server.api.window import Window
from gvsp_server.gige.device import Device
from gvsp_server.gige.identity import Identity, mac_for
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.server import Server
from gvsp_server.sensor.models import DEFAULT_SERIAL, MAX_FPS, VENDOR
from gvsp_server.vision.rectification import Rectifier

Given = TypeVar("Given")

_PATIENCE_S = 10.0
_LOOK_S = 0.002


class _FrameCamera(RunningCamera, Generic[Given]):
    _feed: Feed[Any]

    def __init__(self, model: str, fps: float, options: Options) -> None:
        info = f"Software camera, gvsp-server {__version__}"
        super().__init__(Identity(VENDOR, model, __version__, info, DEFAULT_SERIAL, mac_for(DEFAULT_SERIAL)), **options)
        self._fps = within("fps", fps, LOWEST_FPS, HIGHEST_FPS)

    def push(self, frame: Given, *, timeout_s: float | None = _PATIENCE_S) -> None:
        """Copies the frame. It waits only while a queue is full, and raises `TimeoutError` if that lasts."""
        self._feed.push(frame, timeout_s)

    def drain(self, *, timeout_s: float | None = _PATIENCE_S) -> None:
        """Waits until the queued frames have been sent. Raises `TimeoutError` if none is taken for that long."""
        stream = self._started_device().stream
        self._feed.drain(timeout_s)
        last = stream.next_block()
        while last and last is stream.next_block() and not self._has_closed.is_set():
            time.sleep(_LOOK_S)

    @abstractmethod
    def _layout(self, device: Device) -> Layout[Any]: ...

    def _serve(self, stack: ExitStack, identity: Identity, interface: Interface) -> None:
        self._served = device = Device(identity, interface, link_speed_mbit=self._link_speed_mbit)
        shutter = Shutter(device, self._feed, self._layout(device), self._fps)
        device.describe([*shutter.features(), *self._own_bindings])
        check_names(device.xml)
        stack.enter_context(self._link)
        stack.enter_context(closing(Server(device, None, self._link)))
        stack.enter_context(shutter)

    def _device(self) -> Device:
        return self._served

    def _release(self) -> None:
        self._feed.close()


class ImageCamera(_FrameCamera[ArrayLike]):
    """A GigE Vision camera that serves NumPy images: uint8 or uint16 grey, or uint8 colour.

    `frames` is the first image, after which others can be pushed, or a callable that gives each. The first fixes the
    size and the type. Colour is RGB unless `pixel_format` is "BGR8", as OpenCV's is.

    The camera is live: it sends the newest image at the frame rate. If `queued`, it sends each once, in order.
    """

    def __init__(
        self,
        frames: ArrayLike | Callable[[], ArrayLike | None],
        *,
        pixel_format: str | None = None,
        fps: float = MAX_FPS,
        queued: bool = False,
        **options: Unpack[Options],
    ) -> None:
        super().__init__("ImageCamera", fps, options)
        first = first_of(frames)
        self._kind = kind = ImageKind.of(first, "the frame", pixel_format)
        self._feed = Feed(frames, first, lambda f: kind.copy_of(f, "the frame"), self._user_code, is_queued=queued)

    def _layout(self, device: Device) -> Layout[Any]:
        return Window(self._kind, device.acquisition)


class DisparityCamera(_FrameCamera[ArrayLike | DisparityFrame]):
    """Like `ImageCamera`, for disparity images or `DisparityFrame`s, with what clients need to make points of them.

    `focal_px` and `principal_px` are in the disparity's pixels; the latter is OpenCV's (cx, cy), or else the centre.
    `pixel_format` is that of the intensity.
    """

    def __init__(
        self,
        frames: ArrayLike | DisparityFrame | Callable[[], ArrayLike | DisparityFrame | None],
        *,
        focal_px: float,
        baseline_m: float,
        principal_px: tuple[float, float] | None = None,
        pixel_format: str | None = None,
        fps: float = MAX_FPS,
        queued: bool = False,
        **options: Unpack[Options],
    ) -> None:
        super().__init__("DisparityCamera", fps, options)
        first = first_of(frames)
        self._kind = kind = DisparityKind(first, pixel_format)
        self._rectified = Rectifier(rectified_rig(kind.size, focal_px, baseline_m, principal_px)).camera
        self._feed = Feed(frames, first, kind.copy_of, self._user_code, is_queued=queued)

    def _layout(self, device: Device) -> Layout[Any]:
        return DisparityComponents(self._kind, self._rectified, device.stream)
