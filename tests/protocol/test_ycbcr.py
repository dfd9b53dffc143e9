import numpy as np
import pytest

from gvsp_server.protocol import ycbcr


def decode_as_rc_genicam_api(packed):
    luma = packed[..., [0, 1, 3, 4]].astype(int)
    b, r = (packed[..., [channel]].astype(int) - 128 for channel in (2, 5))
    rgb = np.stack([luma + (90 * r + 32) // 64, luma + (32 - 22 * b - 46 * r) // 64, luma + (113 * b + 32) // 64], -1)
    return rgb.clip(0, 255).reshape(len(packed), -1, 3)


@pytest.fixture
def groups_of_one_colour():
    return np.random.default_rng(1).integers(0, 256, (30, 20, 3), np.uint8).repeat(4, axis=1)


def test_the_vendors_formula_gives_the_colours_back(groups_of_one_colour):
    decoded = decode_as_rc_genicam_api(ycbcr.encode(groups_of_one_colour))
    assert np.abs(decoded - groups_of_one_colour).max() <= 2


def test_our_decoder_agrees_with_the_vendors_formula():
    packed = np.random.default_rng(2).integers(0, 256, (30, 20, 6), np.uint8)
    assert np.abs(ycbcr.decode(packed.ravel(), 80, 30) - decode_as_rc_genicam_api(packed)).max() <= 2


def test_each_pixel_keeps_its_own_brightness():
    greys = np.array([[10, 20, 30, 40]], np.uint8)[..., None].repeat(3, axis=2)
    assert ycbcr.encode(greys).ravel().tolist() == [10, 20, 128, 30, 40, 128]


def test_a_width_that_does_not_fill_its_groups_is_refused():
    with pytest.raises(ValueError, match="multiple of 4, not 6"):
        ycbcr.encode(np.zeros((2, 6, 3), np.uint8))
