import cv2
import numpy as np
import pytest

from gvsp_server.vision.odometry.corners import find_corners
from gvsp_server.vision.odometry.disparities import find_disparities
from gvsp_server.vision.odometry.patches import RADIUS_PX, SIDE_PX, find_patches, pyramid_of
from tests.vision.odometry.stage import texture

IMAGE = texture(320, 240)
PIXELS = np.mgrid[100:240:20, 70:180:20].reshape(2, -1).T.astype(float)


def moved(matrix, image=IMAGE):
    return cv2.warpAffine(image, np.array(matrix, float), (320, 240), flags=cv2.INTER_LINEAR)


def find(target, guesses=PIXELS, warp=((1, 0), (0, 1)), levels=1, source=IMAGE):
    warps = np.tile(np.array(warp, float), (len(PIXELS), 1, 1))
    return find_patches(pyramid_of(source), PIXELS, pyramid_of(target), guesses, warps, levels)


def test_corners_are_spread_over_faint_parts_too():
    image = np.hstack([IMAGE[:, :160], IMAGE[:, 160:] // 4])
    corners = find_corners(image, 100)
    assert len(corners) == 100
    assert 40 <= (corners[:, 0] > 160).sum() <= 60


def test_a_straight_edge_has_no_corner():
    assert len(find_corners(np.repeat(np.array([[0, 200]], np.uint8), 160, axis=1).repeat(240, axis=0), 100)) == 0


@pytest.mark.parametrize(("shift_px", "levels"), [((0.25, -0.75), 1), ((13.5, -9.25), 4)])
def test_patches_are_found_to_a_twentieth_of_a_pixel_under_another_exposure(shift_px, levels):
    target = cv2.convertScaleAbs(moved(np.column_stack([np.eye(2), shift_px])), alpha=0.5, beta=40)
    found, _ = find(target, levels=levels)
    assert np.percentile(np.abs(found - PIXELS - shift_px), 80) < 0.05


def test_turned_and_zoomed_patches_are_found_through_their_warp():
    matrix = cv2.getRotationMatrix2D((160, 120), 40, 1.2)
    expected = PIXELS @ matrix[:, :2].T + matrix[:, 2]
    found, _ = find(moved(matrix), expected + 1, np.linalg.inv(matrix[:, :2]))
    assert np.percentile(np.abs(found - expected), 90) < 0.1


def test_the_correlation_is_numpys():
    noisy = (IMAGE + np.random.default_rng(0).normal(0, 15, IMAGE.shape)).clip(0, 255).astype(np.uint8)
    found, correlations = find(noisy)

    def patches(image, centres):
        return (cv2.getRectSubPix(pyramid_of(image)[0], (SIDE_PX, SIDE_PX), centre).ravel() for centre in centres)

    expected = [np.corrcoef(*both)[0, 1] for both in zip(patches(IMAGE, PIXELS), patches(noisy, found), strict=True)]
    np.testing.assert_allclose(correlations, expected, atol=0.002)


@pytest.mark.parametrize("guess", [np.nan, np.inf, -50.0, 1e12])
def test_nothing_is_found_outside_the_image(guess):
    assert not find(IMAGE, np.full_like(PIXELS, guess), levels=3)[1].any()


def test_nothing_is_found_in_the_dark_or_from_it():
    assert not find(IMAGE * 0)[1].any()
    assert not find(IMAGE, source=IMAGE * 0)[1].any()


def test_disparities_are_subpixel_within_the_range_and_missing_beyond_it():
    right = moved([[1, 0, -40.25], [0, 1, 0]])
    np.testing.assert_allclose(find_disparities(IMAGE, right, PIXELS, 41), 40.25, atol=0.15)
    assert np.isnan(find_disparities(IMAGE, right, PIXELS, 32)).mean() > 0.9


def test_a_repeating_pattern_gets_no_disparity():
    left = np.tile(IMAGE[:, :20], 16)
    assert np.isnan(find_disparities(left, np.roll(left, -5, axis=1), PIXELS, 64)).all()


def test_a_patch_that_leaves_the_image_gets_no_disparity():
    pixels = [(RADIUS_PX - 1, 100), (100, 240 - RADIUS_PX), (-9, -9), (500, 100)]
    assert np.isnan(find_disparities(IMAGE, IMAGE, pixels, 64)).all()
