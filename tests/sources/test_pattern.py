import cv2
import numpy as np
import pytest

from gvsp_server.sources.pattern import PatternSource, expected_pair
from gvsp_server.sources.source import Exposure
from gvsp_server.vision.images import Size
from tests.sources.samples import COLOUR, GREY, capture


def documented_pixel(index, width):
    """The rule in docs/sources.md, as a client's author would write it."""

    def noise(x, y):
        h = (y * 65536 + x) * 0x9E3779B1 % 2**32
        return ((h ^ h >> 15) * 0x85EBCA6B % 2**32) >> 26

    y, x = divmod(index, width)
    return y % 256 if x == 0 else 3 * noise(x // 8, y // 8) + noise(x, y)


def test_frames_follow_the_documented_rule():
    source = PatternSource(GREY, Size(170, 20))
    frames = [capture(source) for _ in range(258)]
    for number, phase in ((0, 0), (1, 1), (255, 255), (257, 1)):
        for image, start in ((frames[number].left, phase * 170), (frames[number].right, phase * 170 + 24)):
            assert image.ravel().tolist() == [documented_pixel(start + index, 170) for index in range(170 * 20)]


@pytest.mark.parametrize("size", [Size(16, 16), Size(333, 17)])
def test_a_receiver_can_verify_any_frame_from_that_frame_alone(size):
    source = PatternSource(GREY, size)
    for _ in range(300):
        pair = capture(source)
        assert np.array_equal(expected_pair(pair.left.copy()), (pair.left, pair.right))


def test_a_packet_of_the_frame_before_is_noticed():
    source = PatternSource(GREY, Size(320, 240))
    before, received = capture(source).left, capture(source).left.copy()
    received.flat[5000:6000] = before.flat[5000:6000]
    assert np.count_nonzero(received != expected_pair(received)[0]) > 900


@pytest.mark.parametrize("head", [GREY, COLOUR])
def test_frames_are_contiguous_views_of_one_array(head):
    source = PatternSource(head, Size(64, 48))
    first, second = capture(source), capture(source)
    assert first.left.flags.c_contiguous and first.right.flags.c_contiguous
    assert np.shares_memory(first.left, second.right)


def test_a_colour_head_has_the_grey_pattern_in_each_channel():
    grey, colour = (capture(PatternSource(head, Size(64, 48))).right for head in (GREY, COLOUR))
    assert np.array_equal(colour, np.dstack([grey] * 3))


@pytest.mark.parametrize("divisor", [2, 4, 6])
def test_another_matcher_finds_the_stated_disparity_at_each_depth_size(divisor):
    source = PatternSource(GREY, Size(1280, 240))
    pair = capture(source)
    left, right = (
        cv2.resize(image, None, fx=1 / divisor, fy=1 / divisor, interpolation=cv2.INTER_AREA)
        for image in (pair.left, pair.right)
    )
    disparity = cv2.StereoSGBM.create(0, 64, 5, 200, 800).compute(left, right)[:, 70:] / 16
    assert "96 px" in source.description
    assert np.mean(abs(disparity - 96 / divisor) < 0.5) > 0.99


def test_exposure_dims_the_pattern_and_the_right_image_is_optional():
    plain = capture(PatternSource(GREY, Size(64, 48)))
    dim = capture(PatternSource(GREY, Size(64, 48)), Exposure(time_s=0.0025), with_right=False)
    assert np.allclose(dim.left, plain.left / 2, atol=0.5)
    assert dim.right is None
