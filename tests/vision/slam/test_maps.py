import struct
import zlib
from contextlib import suppress
from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.vision.images import Size
from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.slam import maps
from gvsp_server.vision.slam.maps import Map, MapError, MapFrame
from gvsp_server.vision.slam.slam import Slam
from gvsp_server.vision.slam.views import View

CAMERA = RectifiedCamera(Size(64, 48), 60.0, 32.0, 24.0, 0.16)
IMAGE = np.random.default_rng(0).integers(0, 256, (48, 64), np.uint8)
VIEW = View.of(Keyframe(0, CAMERA, IMAGE, IMAGE, (), np.array([[20.0, 30.0]]), np.array([4.5])))
POSE = Pose.from_rotation_vector((1, 2, 0.5), (3, 4, 5))
DATA = Map((MapFrame(POSE, VIEW, 0), MapFrame(Pose(), VIEW, 7))).to_bytes()


def signed(body):
    return body + struct.pack("<I", zlib.crc32(body))


def patched(offset, replacement):
    """With a checksum that is right again."""
    return signed(DATA[:offset] + replacement + DATA[offset + len(replacement) : -4])


def test_a_map_comes_back_from_its_file_and_from_a_run():
    assert DATA.startswith(b"GVSPSLAM\1\0\0\0\2\0\0\0")
    first, second = Slam(Map.from_bytes(DATA)).map().frames
    np.testing.assert_allclose(first.world_from_camera.matrix, POSE.matrix, atol=1e-12)
    assert first.island != second.island
    assert (first.view.camera, first.view.jpeg, first.view.features.tolist()) == (CAMERA, VIEW.jpeg, [[20, 30, 4.5]])
    assert len(VIEW.corners) > 0
    np.testing.assert_array_equal(first.view.corners, VIEW.corners)
    np.testing.assert_array_equal(first.view.descriptors, VIEW.descriptors)
    assert len(Map.from_bytes(Map().to_bytes())) == 0


FAULTS = {
    "not a SLAM map": b"",
    "ends too soon": DATA[:10],
    "checksum is wrong": DATA[:-100],
    "has format 2, but this version reads format 1": patched(8, b"\2"),
    "it ends too soon": patched(12, b"\3"),
    "something follows its last frame": patched(12, b"\1"),
    "has 4294967295 frames": patched(12, b"\xff" * 4),
    "impossible values": patched(20, struct.pack("<d", np.nan)),
    "holds impossible values": patched(DATA.index(b"\xff\xc0\x00\x0b") + 5, b"\x7f" * 4),  # a giant image
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_faulty_file_is_refused_with_the_cause(cause):
    with pytest.raises(MapError, match=cause):
        Map.from_bytes(FAULTS[cause])


def test_a_huge_file_is_refused(monkeypatch):
    monkeypatch.setattr(maps, "MAX_MAP_BYTES", len(DATA) - 1)
    with pytest.raises(MapError, match="larger than"):
        Map.from_bytes(DATA)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(0, 130) | st.integers(0, len(DATA) - 12), st.binary(min_size=1, max_size=8))
def test_any_other_bytes_are_refused_or_make_a_map_that_can_be_used(offset, replacement):
    with suppress(MapError):
        for frame in Slam(Map.from_bytes(patched(offset, replacement))).map().frames:
            keyframe = frame.view.as_keyframe(CAMERA)
            assert keyframe is None or np.isfinite(keyframe.points_m).all()


def with_view(**changes):
    return Map((MapFrame(POSE, replace(VIEW, **changes), 0),)).to_bytes()


def segment(marker, body):
    return bytes([0xFF, marker]) + (len(body) + 2).to_bytes(2) + body


LARGER = cv2.imencode(".jpg", np.zeros((480, 640), np.uint8))[1].tobytes()
SIZE_AS_CLAIMED = b"\xff\xc0\x00\x0b\x08\x00\x30\x00\x40"
TURNED = b"Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0"
DISGUISES = {
    "a size in a comment": LARGER[:2] + segment(0xFE, SIZE_AS_CLAIMED) + LARGER[2:],
    "a size in the first segment": LARGER[:2] + segment(0xE0, SIZE_AS_CLAIMED) + LARGER[2:],
    "another format": cv2.imencode(".png", np.zeros((480, 640), np.uint8))[1].tobytes() + SIZE_AS_CLAIMED,
}


@pytest.mark.parametrize("disguise", DISGUISES)
def test_an_image_that_would_decode_to_another_size_is_refused(disguise):
    with pytest.raises(MapError, match="impossible values"):
        Map.from_bytes(with_view(jpeg=DISGUISES[disguise]))


def test_an_image_is_not_turned_by_its_exif_data():
    scan = VIEW.jpeg.index(b"\xff\xda")
    (frame,) = Map.from_bytes(with_view(jpeg=VIEW.jpeg[:scan] + segment(0xE1, TURNED) + VIEW.jpeg[scan:])).frames
    assert frame.view.as_keyframe(CAMERA).left.shape == IMAGE.shape


def test_a_view_through_a_far_longer_lens_is_not_blurred_for_minutes():
    (frame,) = Map.from_bytes(with_view(camera=replace(CAMERA, focal_px=6e4))).frames
    assert frame.view.as_keyframe(CAMERA) is None
