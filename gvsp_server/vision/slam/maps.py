"""A map apart from the run that made it, and its file format, which docs/slam.md describes."""

import struct
import zlib
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.slam.descriptors import DESCRIPTOR_BYTES
from gvsp_server.vision.slam.views import View

FORMAT = 1
MAX_MAP_BYTES = 256 << 20
MAX_MAP_FRAMES = 50_000

_MAGIC = b"GVSPSLAM"
_HEADER = struct.Struct("<8sII")  # magic, format, frames
_FRAME = struct.Struct("<I7d2H4d2HI")  # island, pose, image size, intrinsics, corners, features, bytes of JPEG
_CHECKSUM = struct.Struct("<I")
_LARGEST_VALUE = 1e7
_JPEG_START, _JPEG_FRAME = b"\xff\xd8", b"\xff\xc0\x00\x0b\x08"  # baseline, 8 bits, one channel
_JPEG_PREAMBLE = (b"\xff\xe0", b"\xff\xdb", b"\xff\xc4", b"\xff\xdd")  # JFIF, the tables, the restart interval
_MAX_JPEG_SEGMENTS = 16


class MapError(ValueError):
    """The message says what is wrong with the file."""


@dataclass(frozen=True)
class MapFrame:
    world_from_camera: Pose
    view: View

    island: int
    """Frames with different numbers come from runs that have not been seen to meet."""


@dataclass(frozen=True)
class Map:
    frames: tuple[MapFrame, ...] = ()

    def __len__(self) -> int:
        return len(self.frames)

    def to_bytes(self) -> bytes:
        parts = [_HEADER.pack(_MAGIC, FORMAT, len(self)), *map(_packed, self.frames)]
        checksum = 0
        for part in parts:
            checksum = zlib.crc32(part, checksum)
        return b"".join([*parts, _CHECKSUM.pack(checksum)])

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Raises `MapError`. Of a file, `MAX_MAP_BYTES` + 1 are enough to tell."""
        if len(data) > MAX_MAP_BYTES:
            raise MapError(f"the map is larger than {MAX_MAP_BYTES >> 20} MiB")
        if not data.startswith(_MAGIC):
            raise MapError("the file is not a SLAM map")
        body = memoryview(data)[: -_CHECKSUM.size]
        reader = _Reader(body)
        _, version, count = _HEADER.unpack(reader.take(_HEADER.size))
        if version != FORMAT:
            raise MapError(f"the map has format {version}, but this version reads format {FORMAT}")
        if _CHECKSUM.pack(zlib.crc32(body)) != data[-_CHECKSUM.size :]:
            raise MapError("the map is damaged: its checksum is wrong")
        if count > MAX_MAP_FRAMES:
            raise MapError(f"the map has {count} frames, more than {MAX_MAP_FRAMES}")
        frames = tuple(_unpacked(reader) for _ in range(count))
        if reader.rest:
            raise MapError("the map is damaged: something follows its last frame")
        return cls(frames)


@dataclass
class _Reader:
    rest: memoryview

    def take(self, count: int) -> bytes:
        if count > len(self.rest):
            raise MapError("the map is damaged: it ends too soon")
        part, self.rest = self.rest[:count], self.rest[count:]
        return bytes(part)

    def floats(self, rows: int, columns: int) -> NDArray[np.float32]:
        return np.frombuffer(self.take(4 * rows * columns), "<f4").reshape(rows, columns)


def _packed(frame: MapFrame) -> bytes:
    pose, view, camera = frame.world_from_camera, frame.view, frame.view.camera
    intrinsics = camera.focal_px, camera.principal_u, camera.principal_v, camera.baseline_m
    counts = len(view.corners), len(view.features), len(view.jpeg)
    head = _FRAME.pack(frame.island, *pose.translation_m, *pose.quaternion, *camera.size, *intrinsics, *counts)
    arrays = view.corners.astype("<f4"), view.descriptors, view.features.astype("<f4")
    return b"".join([head, *(array.tobytes() for array in arrays), view.jpeg])


def _unpacked(reader: _Reader) -> MapFrame:
    island, *numbers, corner_count, feature_count, jpeg_bytes = _FRAME.unpack(reader.take(_FRAME.size))
    position_m, quaternion, camera = numbers[:3], numbers[3:7], RectifiedCamera(Size(*numbers[7:9]), *numbers[9:])
    corners = reader.floats(corner_count, 2)
    descriptors = np.frombuffer(reader.take(corner_count * DESCRIPTOR_BYTES), np.uint8).reshape(-1, DESCRIPTOR_BYTES)
    view = View(camera, corners, descriptors, reader.floats(feature_count, 3), reader.take(jpeg_bytes))
    is_moderate = all((np.abs(values) < _LARGEST_VALUE).all() for values in (numbers, corners, view.features))
    if not (is_moderate and _is_plausible(view) and abs(np.linalg.norm(quaternion) - 1) < 1e-6):
        raise MapError("the map is damaged: a frame holds impossible values")
    return MapFrame(Pose.from_quaternion(quaternion, position_m), view, island)


def _is_plausible(view: View) -> bool:
    """The image's own header must have the camera's size, which bounds what decoding it takes."""
    (width, height), camera = view.camera.size, view.camera
    return (
        max(width, height) <= 4096
        and _jpeg_size(view.jpeg) == (width, height)
        and camera.focal_px >= 10
        and camera.baseline_m > 1e-6
        and bool((view.features[:, 2] > 1e-3).all())
    )


def _jpeg_size(jpeg: bytes) -> Size | None:
    """Goes from segment to segment as the decoder will, since what looks like a size may be part of any of them."""
    at = len(_JPEG_START)
    for _ in range(_MAX_JPEG_SEGMENTS):
        if jpeg.startswith(_JPEG_PREAMBLE, at):
            at += 2 + int.from_bytes(jpeg[at + 2 : at + 4])
    if not (jpeg.startswith(_JPEG_START) and jpeg.startswith(_JPEG_FRAME, at)):
        return None
    at += len(_JPEG_FRAME)
    return Size(width=int.from_bytes(jpeg[at + 2 : at + 4]), height=int.from_bytes(jpeg[at : at + 2]))
