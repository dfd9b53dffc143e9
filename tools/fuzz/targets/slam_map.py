"""SLAM maps: refused with a `MapError`, or fit for SLAM to start from. Each input is given its right checksum."""

import zlib
from collections.abc import Iterator

import numpy as np

from gvsp_server.vision.images import Size
from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.slam.maps import Map, MapError, MapFrame
from gvsp_server.vision.slam.slam import Slam
from gvsp_server.vision.slam.views import View

COVERS = ("gvsp_server.vision.slam.maps", "gvsp_server.vision.slam.views")
_CAMERA = RectifiedCamera(Size(48, 40), 60.0, 24.0, 20.0, 0.16)
_IMAGE = np.random.default_rng(0).integers(0, 256, (10, 12), np.uint8).repeat(4, 0).repeat(4, 1)
_VIEW = View.of(Keyframe(0, _CAMERA, _IMAGE, _IMAGE, (), np.array([[20.0, 30.0]]), np.array([4.5])))


def seeds() -> Iterator[bytes]:
    frames = MapFrame(Pose.from_rotation_vector((1, 2, 0.5), (3, 4, 5)), _VIEW, 0), MapFrame(Pose(), _VIEW, 7)
    return (Map(frames[:count]).to_bytes()[:-4] for count in range(3))


def run(data: bytes) -> None:
    try:
        loaded = Map.from_bytes(data + zlib.crc32(data).to_bytes(4, "little"))
    except MapError:
        return
    assert len(Map.from_bytes(Slam(loaded).map().to_bytes())) == len(loaded)
    for view in (frame.view for frame in loaded.frames):
        _VIEW.likeness(view)
        _VIEW.matching_corners(view)
        keyframe = view.as_keyframe(_CAMERA)
        assert keyframe is None or keyframe.left.shape == _IMAGE.shape
