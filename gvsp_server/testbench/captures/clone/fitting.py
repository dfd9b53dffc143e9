"""Makes a clone's features describe its frames, whether or not the capture read them."""

import logging
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from genicam_xml.nodemap import Description
from gvsp_server.gige.stream_settings import MAX_PACKET_SIZE, MIN_PACKET_SIZE, PACKET_SIZE_STEP
from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.testbench.captures.clone.features import Features
from gvsp_server.testbench.captures.clone.frames import Frame
from gvsp_server.testbench.captures.inspection.feature_index import CapturedPort
from gvsp_server.testbench.captures.memory import Memory
from gvsp_server.testbench.client.chunk_images import ChunkImages

log = logging.getLogger(__name__)

_NAMES = ("Width", "Height", "PixelFormat")
_AT_LEAST = {"SensorWidth": "Width", "WidthMax": "Width", "SensorHeight": "Height", "HeightMax": "Height"}
_NEEDED_TO_STREAM = ("AcquisitionMode", "AcquisitionStart", "AcquisitionStop", "GevSCDA", "GevSCPHostPort")


class Geometry(NamedTuple):
    width: int
    height: int
    pixel_format: int


def geometries(frames: Sequence[Frame]) -> list[Geometry]:
    """Of the images that the leaders describe, the commonest first."""
    images = [frame.image for frame in frames if frame.image]
    counts = Counter(Geometry(image.width, image.height, image.pixel_format) for image in images)
    return [geometry for geometry, _ in counts.most_common()]


def geometry_in_chunks(frames: Sequence[Frame], description: Description, memory: Memory) -> list[Geometry]:
    """For leaders that describe no image. Empty if the first frame's chunks do not either."""
    if not frames:
        return []
    data = b"".join(stretch.data for stretch in frames[0].block.stretches)
    image = ChunkImages(description, CapturedPort(memory)).find(data, frames[0].block.trailer)
    return [Geometry(image.width, image.height, image.pixel_format)] if image else []


def as_row_of_bytes(frames: Sequence[Frame]) -> list[Geometry]:
    return [Geometry(max((frame.size for frame in frames), default=0), 1, PixelFormat.Mono8)]


class Fitting:
    def __init__(self, features: Features, frames: Sequence[Frame], geometries: Sequence[Geometry]) -> None:
        self._features = features
        self.geometries = geometries
        self._suitable = dict(zip(_NAMES, zip(*self.geometries, strict=True), strict=False))
        self._payload_size = max((frame.size for frame in frames), default=0)

    def fit(self) -> None:
        features = self._features
        for name, values in self._suitable.items():
            # What the capture showed of a selected feature may belong to a component that is not in the frames.
            if not (features.is_recorded(name) and (features.number(name) in values or features.is_selected(name))):
                features.assign(name, values[0])
            features.make_usable(name, (min(values), max(values), 1) if name != "PixelFormat" else ())
        for name, bound in _AT_LEAST.items():
            if bound in self._suitable and not features.is_recorded(name):
                features.assign(name, max(self._suitable[bound]))
        if (features.number("PayloadSize") or 0) < self._payload_size:
            features.assign("PayloadSize", self._payload_size)
        if (continuous := features.entries("AcquisitionMode").get("Continuous")) is not None:
            features.assign("AcquisitionMode", continuous)
        if not features.is_recorded("RcSystemReady"):  # clients wait for it
            features.assign("RcSystemReady", 1)
        for name in ("PayloadSize", *_NEEDED_TO_STREAM):
            features.make_usable(name)
        features.make_usable("GevSCPSPacketSize", (MIN_PACKET_SIZE, MAX_PACKET_SIZE, PACKET_SIZE_STEP))

    def warn_of_misfits(self) -> None:
        """A client may have written other values since."""
        for name, values in self._suitable.items():
            if self._features.number(name) not in (None, *values) and not self._features.is_selected(name):
                log.warning("%s no longer suits the recorded frames, which go out unchanged", name)
        if (size := self._features.number("PayloadSize")) is not None and size < self._payload_size:
            log.warning("PayloadSize is %d, but the recorded frames take up to %d bytes", size, self._payload_size)
