import numpy as np
import pytest

from gvsp_server.vision.images import Size
from gvsp_server.vision.warp import Warp


def plain_warp(image, columns, rows):
    planes = np.pad(np.atleast_3d(image).astype(float), ((0, 1), (0, 1), (0, 0)))
    across, x = np.modf(np.floor(columns.clip(0, image.shape[1] - 1) * 256 + 0.5) / 256)
    down, y = np.modf(np.floor(rows.clip(0, image.shape[0] - 1) * 256 + 0.5) / 256)
    x, y, across, down = x.astype(int), y.astype(int), across[..., None], down[..., None]
    upper, lower = (planes[row, x] * (1 - across) + planes[row, x + 1] * across for row in (y, y + 1))
    return np.floor(upper * (1 - down) + lower * down + 0.5).reshape(columns.shape + image.shape[2:])


@pytest.mark.parametrize("channels", [(), (3,)])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("scatter_px", [0, 30])
def test_a_warp_blends_exactly_like_its_plain_twin(channels, dtype, scatter_px):
    random = np.random.default_rng(1)
    image = random.integers(np.iinfo(dtype).max, size=(50, 140, *channels), dtype=dtype, endpoint=True)[:, ::2]
    y, x = np.indices((57, 75)) + random.normal(0, scatter_px, (2, 57, 75))
    columns, rows = 1.02 * x + 0.03 * y - 3, 0.97 * y - 0.02 * x - 1
    warped = Warp(columns, rows, Size(70, 50))(image)
    assert warped.dtype == dtype
    np.testing.assert_array_equal(warped, plain_warp(image, columns, rows))


def test_a_warp_stays_within_the_image_whatever_its_maps_hold():
    wild = np.array([[np.nan, np.inf, -np.inf, 1e30]])
    assert Warp(wild, wild, Size(2, 2))(np.array([[1, 2], [3, 4]], np.uint8)).tolist() == [[1, 4, 1, 4]]
