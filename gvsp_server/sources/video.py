"""Plays a video file in a loop, or passes on what a webcam sees."""

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, cast

import cv2

from gvsp_server.errors import UserError
from gvsp_server.sources.decoding import read_version
from gvsp_server.sources.exposure import expose
from gvsp_server.sources.image_files import to_image8
from gvsp_server.sources.source import Exposure, Head, RawPair, Source
from gvsp_server.sources.views import Packing
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Image8, Size

log = logging.getLogger(__name__)


class Feed(Protocol):
    """Something that OpenCV can open and read pictures from. Its `str` names it in messages."""

    @property
    def trouble(self) -> str:
        """The likely cause and the remedy if no picture comes."""

    def open(self) -> cv2.VideoCapture: ...


@dataclass(frozen=True)
class VideoFile:
    path: Path
    trouble = "is damaged, or in a codec that OpenCV lacks; convert it to H.264 in MP4"

    def open(self) -> cv2.VideoCapture:
        read_version(self.path)  # OpenCV would not say that the file is gone.
        # Absolute, or FFmpeg would take a name with a colon for a URL.
        name = str(self.path.absolute())
        if os.fsencode(name) != name.encode(errors="replace"):
            raise UserError(f"{self.path}: OpenCV cannot open a path that is not UTF-8; rename it")
        return cv2.VideoCapture(name, cv2.CAP_FFMPEG)

    def __str__(self) -> str:
        return str(self.path)


@dataclass(frozen=True)
class Webcam:
    index: int
    picture_size: Size | None = None
    trouble = "gives no picture; check that it is plugged in, that no other program uses it, and that you may open it"

    def open(self) -> cv2.VideoCapture:
        capture = cv2.VideoCapture(self.index)
        capture.set(cv2.CAP_PROP_BUFFERSIZE, 1)  # A queue would deliver old pictures when we read at a lower rate.
        if self.picture_size:
            capture.set(cv2.CAP_PROP_FRAME_WIDTH, self.picture_size.width)
            capture.set(cv2.CAP_PROP_FRAME_HEIGHT, self.picture_size.height)
        return capture

    def __str__(self) -> str:
        return f"webcam {self.index}"


class VideoSource(Source):
    """Each capture gives the next picture. The size, which `calibrate` is asked for, is that of the first."""

    def __init__(
        self, feed: Feed, packing: Packing, head: Head, calibrate: Callable[[Size], StereoCalibration]
    ) -> None:
        self.is_stereo = packing is Packing.SIDE_BY_SIDE
        self.description = f"{'side-by-side' if self.is_stereo else 'single'} views from {feed}"
        self._feed, self._packing, self._colour = feed, packing, head.colour
        self._capture: cv2.VideoCapture | None = None
        try:
            first = self._read()
            self._unread = [first]
            view = packing.view_size(Size.of(first), feed)
            self.calibration = calibrate(view)
        except UserError:
            self.close()
            raise
        if self.is_stereo and view.width < view.height:
            log.warning("%s: its halves are only %s; if it is a single view, write mono: before the source", feed, view)

    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        picture = self._unread.pop() if self._unread else self._read()
        expected = self._packing.picture_size(self.calibration.size)
        if (size := Size.of(picture)) != expected:
            raise UserError(f"{self._feed}: changed from {expected} to {size}; restart to serve the new size")
        views = self._packing.split(to_image8(picture, colour=self._colour))
        return expose(RawPair(views[0], views[1] if with_right and self.is_stereo else None), exposure)

    def close(self) -> None:
        if self._capture is not None:
            self._capture.release()
        self._capture = None

    def _read(self) -> Image8:
        """Opening afresh rewinds a file, also one that cannot seek, and finds a webcam that was plugged in again."""
        if (picture := self._next_picture()) is None:
            self.close()
            self._capture = self._feed.open()
            if (picture := self._next_picture()) is None:
                raise UserError(f"{self._feed}: {self._feed.trouble}")
        return picture

    def _next_picture(self) -> Image8 | None:
        try:
            found, picture = (False, None) if self._capture is None else self._capture.read()
        except cv2.error:
            return None
        return cast(Image8, picture) if found else None
