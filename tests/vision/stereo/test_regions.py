import cv2
import numpy as np
import pytest

from gvsp_server.vision.stereo.regions import LEAST_REGION_LEAD, Runs, fill_small_holes, sift_regions
from tests.vision.stereo.scenes import plane_of


def regions_twin(disparity):
    """A mask for each region and hole. OpenCV labels a grid that has a cell for each pixel and each link."""
    spread = np.where(disparity > 0, disparity.astype(int), -1000)
    grid = np.zeros(2 * np.array(disparity.shape) - 1, np.uint8)
    grid[::2, ::2] = 1
    grid[1::2, ::2] = np.abs(np.diff(spread, axis=0)) <= 16
    grid[::2, 1::2] = np.abs(np.diff(spread, axis=1)) <= 16
    labels = cv2.connectedComponents(grid, connectivity=4)[1][::2, ::2]
    return [labels == label for label in np.unique(labels)]


def fill_twin(disparity, area_limit, tolerance):
    """The new disparities and errors, not rounded; NaN where nothing is filled."""
    filled, error = np.full((2, *disparity.shape), np.nan)
    for hole in regions_twin(disparity):
        border = cv2.dilate(hole.astype(np.uint8), np.ones((3, 3))).astype(bool) & (disparity > 0)
        if disparity[hole].any() or hole.sum() >= area_limit or not border.any():
            continue
        centre, mean = np.argwhere(border).mean(axis=0), disparity[border].mean()
        slopes = np.linalg.lstsq(np.argwhere(border) - centre, disparity[border] - mean)[0]
        deviation = np.abs((np.argwhere(border) - centre) @ slopes + mean - disparity[border])
        if deviation.max().round(6) < tolerance:
            filled[hole], error[hole] = (np.argwhere(hole) - centre) @ slopes + mean, deviation.mean()
    return filled, error


def rough_slope(shape, roughness, holes):
    random = np.random.default_rng(0)
    y, x = np.indices(shape)
    disparity = np.maximum(3 * x + 5 * y + random.normal(0, roughness, shape), 1)
    return (disparity * (random.random(shape) >= holes)).astype(np.uint16)


def fill(disparity, area_limit, tolerance):
    images = disparity.copy(), *np.zeros((2, *disparity.shape), np.uint8)
    fill_small_holes(*images, area_limit, tolerance, Runs.allocate(disparity.size))
    return images


@pytest.mark.parametrize("least_area", [0, 2, 9, 200])
@pytest.mark.parametrize("scene", [((40, 90), 12, 0.2), ((30, 130), 4, 0.02), ((1, 70), 9, 0.1), ((70, 1), 9, 0.1)])
def test_regions_that_are_small_or_have_no_clear_lead_are_removed(scene, least_area):
    disparity = rough_slope(*scene)
    leads = np.random.default_rng(1).integers(0, 3 * LEAST_REGION_LEAD, disparity.shape, np.uint8)
    expected = disparity.copy()
    for region in regions_twin(disparity):
        if region.sum() < least_area or leads[region].mean() < LEAST_REGION_LEAD:
            expected[region] = 0

    sift_regions(disparity, least_area, plane_of(leads), Runs.allocate(disparity.size))

    np.testing.assert_array_equal(disparity, expected)


@pytest.mark.parametrize(("area_limit", "tolerance"), [(200, 48), (200, 17), (5, 64)])
@pytest.mark.parametrize("scene", [((40, 90), 13, 0.4), ((1, 70), 13, 0.4), ((5, 5), 0, 1)])
def test_holes_get_their_border_s_plane_its_mean_deviation_and_a_confidence_of_one_half(scene, area_limit, tolerance):
    before = rough_slope(*scene)

    disparity, confidence, error = fill(before, area_limit, tolerance)

    expected, expected_error = fill_twin(before, area_limit, tolerance)
    filled = ~np.isnan(expected)
    np.testing.assert_allclose(disparity, np.where(filled, np.maximum(expected, 1), before), atol=0.501)
    np.testing.assert_array_equal(confidence, filled * 128)
    np.testing.assert_allclose(error[filled] - 0.5, np.maximum(expected_error[filled], 0.5), atol=0.501)  # Rounded up.
    assert not error[~filled].any()


def test_a_hole_is_filled_only_if_it_is_smaller_than_the_limit():
    slope = rough_slope((20, 20), 0, 0)
    holed = slope.copy()
    holed[5:10, 5:11] = 0
    np.testing.assert_array_equal(fill(holed, 31, 16)[0], slope)
    np.testing.assert_array_equal(fill(holed, 30, 16)[0], holed)
