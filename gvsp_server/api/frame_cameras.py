"""The cameras that send the user's frames as they are."""

import logging
import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar, Unpack

from numpy.typing import ArrayLike

from gvsp_server import __version__
from gvsp_server.api.arguments import first_of, rectified_rig, timeout_of, within
from gvsp_server.api.arrays import ImageKind
from gvsp_server.api.camera import BaseCamera, Options
from gvsp_server.api.disparity import DisparityComponents, DisparityFrame, DisparityKind
from gvsp_server.api.frame_engine import FrameEngine
from gvsp_server.api.shutter import HIGHEST_FPS, LOWEST_FPS, Layout
from gvsp_server.api.window import Window
from gvsp_server.gige.device import Device
from gvsp_server.gige.identity import Identity, mac_for
from gvsp_server.sensor.models import DEFAULT_SERIAL, MAX_FPS, VENDOR
from gvsp_server.vision.rectification import Rectifier

log = logging.getLogger(__name__)

Given = TypeVar("Given")

MAX_QUEUED_FRAMES = 64
_PATIENCE_S = 10.0
_LOOK_S = 0.002


class _FrameCamera(BaseCamera[FrameEngine], Generic[Given]):
    def __init__(self, model: str, layout_for: Callable[[Device], Layout[Any]], fps: float, options: Options) -> None:
        info = f"Software camera, gvsp-server {__version__}"
        super().__init__(Identity(VENDOR, model, __version__, info, DEFAULT_SERIAL, mac_for(DEFAULT_SERIAL)), **options)
        self._engine = FrameEngine(layout_for, within("fps", fps, LOWEST_FPS, HIGHEST_FPS))

    def push(self, frame: Given, *, timeout_s: float | None = _PATIENCE_S) -> None:
        """Copies the frame. It waits only while a queue is full, and raises `TimeoutError` if that lasts."""
        copy = self._copy_to_push(frame)
        _wait_for_fewer(lambda: self._running().queued_frames(), MAX_QUEUED_FRAMES, timeout_of(timeout_s))
        self._running().push(copy)

    def drain(self, *, timeout_s: float | None = _PATIENCE_S) -> None:
        """Waits until the queued frames have been sent. Raises `TimeoutError` if none is taken for that long."""
        _wait_for_fewer(lambda: self._running().unsent_frames(), 1, timeout_of(timeout_s))

    def _take_leave(self) -> None:
        super()._take_leave()
        if self._setup.supply and not self._setup.supply.is_drawn and (count := self._engine.queued_frames()):
            log.warning("closed with queued frames that no client has taken: %d; drain() waits for them", count)


def _wait_for_fewer(count_frames: Callable[[], int], limit: int, timeout_s: float) -> None:
    before, deadline_s = math.inf, math.inf
    while (count := count_frames()) >= limit:
        if count != before:
            before, deadline_s = count, time.monotonic() + timeout_s
        if time.monotonic() >= deadline_s:
            raise TimeoutError(f"no client has taken a frame for {timeout_s:g} s; {count} are queued")
        time.sleep(_LOOK_S)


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
        first = first_of(frames)
        kind = ImageKind.of(first, "the frame", pixel_format)
        super().__init__("ImageCamera", partial(Window, kind), fps, options)
        self._supply(frames, first, partial(kind.copy_of, what="the frame"), is_queued=queued)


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
        first = first_of(frames)
        kind = DisparityKind(first, pixel_format)
        rectified = Rectifier(rectified_rig(kind.size, focal_px, baseline_m, principal_px)).camera
        super().__init__("DisparityCamera", partial(DisparityComponents, kind, rectified), fps, options)
        self._supply(frames, first, kind.copy_of, is_queued=queued)
