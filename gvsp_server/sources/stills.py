"""Plays image files in a loop."""

import logging
import math
from functools import cached_property, lru_cache
from itertools import count
from pathlib import Path

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.decoding import decode, read_size, read_version
from gvsp_server.sources.exposure import expose
from gvsp_server.sources.image_files import bits_in_use, require_size, to_image8
from gvsp_server.sources.layouts import Recording
from gvsp_server.sources.source import Exposure, Head, RawPair, Source
from gvsp_server.sources.views import Packing
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Image8, Size

CACHE_BYTES = 128 << 20
FRAMES_SAMPLED_FOR_BITS = 8

log = logging.getLogger(__name__)


def common_view_size(recording: Recording, packing: Packing) -> Size:
    """Reads every header and the first frame, so that an odd file is refused now and not an hour into the run."""
    first = recording.frame(0)[0]
    picture = read_size(first)
    view = packing.view_size(picture, first)
    for frame in recording:
        for path in frame:
            require_size(path, picture, like=first)
    for path in recording.frame(0):
        decode(path)
    return view


class StillsSource(Source):
    """Each capture gives the next frame, however much time has passed."""

    def __init__(self, recording: Recording, packing: Packing, head: Head, calibration: StereoCalibration) -> None:
        self.calibration = calibration
        self.is_stereo = len(recording.cameras) * packing.value == 2
        noun = "pair" if self.is_stereo else "single image"
        origin = recording.cameras[0][0] if len(recording) == len(recording.cameras) == 1 else recording.folder
        self.description = f"{len(recording)} {noun}{'s' if len(recording) > 1 else ''} from {origin}"
        self._recording, self._packing, self._colour = recording, packing, head.colour
        self._picture_size = packing.picture_size(calibration.size)
        self._captures = count()
        self._has_clipped = False

        # A loop never hits a cache that holds only part of it, so it is all or nothing.
        files = len(recording) * len(recording.cameras)
        fits = files * math.prod(self._picture_size) * (3 if head.colour else 1) <= CACHE_BYTES
        self._cached_views = lru_cache(maxsize=files if fits else 0)(self._views)

    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        return self._frame(next(self._captures), exposure, with_right)

    def _frame(self, index: int, exposure: Exposure, with_right: bool) -> RawPair:
        paths = self._recording.frame(index % len(self._recording))[: 1 + with_right]
        views = [view for path in paths for view in self._cached_views(path, read_version(path))]
        return expose(RawPair(views[0], views[1] if with_right and self.is_stereo else None), exposure)

    def close(self) -> None:
        self._cached_views.cache_clear()

    def _views(self, path: Path, version: object) -> list[Image8]:
        """`version` is for the cache alone: a file that was replaced is read again."""
        self._require_size(path, read_size(path))
        samples = decode(path)
        self._require_size(path, Size.of(samples))
        bits = self._bits if samples.dtype == np.uint16 else 8
        if samples.dtype == np.uint16 and not self._has_clipped and bits_in_use([samples]) > bits:
            self._has_clipped = True
            log.warning("%s: uses more than the %d bits of the other frames, so its highlights are clipped", path, bits)
        return self._packing.split(to_image8(samples, colour=self._colour, bits=bits))

    def _require_size(self, path: Path, size: Size) -> None:
        if size != self._picture_size:
            raise UserError(f"{path}: is {size}, but the camera started with {self._picture_size}; restore the file")

    @cached_property
    def _bits(self) -> int:
        """Settled once for both sides, from frames spread over the recording, so that brightness cannot flicker."""
        indices = np.linspace(0, len(self._recording) - 1, FRAMES_SAMPLED_FOR_BITS).round().astype(int).tolist()
        found = []
        for path in {path for index in indices for path in self._recording.frame(index)}:
            try:
                self._require_size(path, read_size(path))
                found.append(bits_in_use([decode(path)]))
            except UserError:
                continue  # Its own capture will report it.
        bits = max(found, default=16)
        log.info("%s: the 16-bit images hold %d bits", self._recording.folder, bits)
        return bits
