import cv2
import numpy as np
import pytest

from gvsp_server.vision.stereo.descriptors import describe, new_descriptors
from gvsp_server.vision.stereo.lanes import LANES
from gvsp_server.vision.stereo.planes import copy_with_edges, image_of, new_plane
from tests.vision.stereo.scenes import neighbours


def describe_twin(image, gain):
    smooth = cv2.sepFilter2D(np.pad(image, 4, "edge"), cv2.CV_16S, np.array([1, 2, 1]), np.array([1, 2, 1])).astype(int)
    window = [(dy, dx) for dy in range(-2, 3) for dx in range(-2, 3) if dy or dx]
    census = np.packbits(neighbours(smooth, window) < smooth, axis=0, bitorder="little")
    after, before = neighbours(smooth, [(0, 1), (0, -1)])
    gradient = np.clip(128 + (after - before) // 4 * gain // 8, 0, 255)
    return smooth[4:-4, 4:-4], np.array([*census, gradient])[:, 4:-4, 4:-4]


@pytest.mark.parametrize(("shape", "contrast", "gain"), [((9, 70), 256, 32), ((20, 32), 12, 16), ((1, 1), 256, 5)])
def test_descriptors_are_the_census_and_gradient_of_the_smoothed_image(shape, contrast, gain):
    image = np.random.default_rng(0).integers(0, contrast, shape, np.uint8)
    grey, smooth, descriptors = new_plane(*shape, np.uint8), new_plane(*shape, np.int16), new_descriptors(*shape)

    copy_with_edges(image, grey)
    describe(grey, gain, smooth, descriptors)

    expected_smooth, expected = describe_twin(image, gain)
    np.testing.assert_array_equal(image_of(smooth), expected_smooth)
    np.testing.assert_array_equal(descriptors[:, :, LANES:-LANES][:, :, ::-1].swapaxes(0, 1), expected)
