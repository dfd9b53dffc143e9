import numpy as np
import pytest

from gvsp_server.sources.room.lighting import Lamp, Lighting
from gvsp_server.sources.room.materials import PLASTER
from gvsp_server.sources.room.shadows import TILE, Shadows
from gvsp_server.sources.room.shapes import Block, at, box, panel
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose


def plain_clear_share(blocks, points, anchors, aims):
    rows, columns = np.indices(points.shape[:2]) % TILE
    ends = anchors[:, :, None] + aims[rows, columns].swapaxes(2, 3)
    clear = np.ones(ends.shape[:3], bool)
    for block in blocks:
        start, end = (block.world_from_block.inverse().apply(p) for p in (points[:, :, None], ends))
        faces = np.array([(side * np.array(block.size_m) / 2 - start) / (end - start) for side in (-1, 1)])
        clear &= faces.min(axis=0).max(axis=3).clip(0) >= faces.max(axis=0).min(axis=3).clip(None, 1)
    return clear.mean(axis=2)


@pytest.mark.parametrize("follow", [0, 1])
def test_rays_are_stopped_as_if_every_one_were_tried_on_every_block(follow):
    random = np.random.default_rng(2)
    blocks = [
        Block(Pose.from_rotation_vector(random.normal(size=3), random.uniform(-1, 1, 3)), random.uniform(0.1, 0.5, 3))
        for _ in range(30)
    ]
    points = np.dstack([*np.meshgrid(np.linspace(-1, 1, 20), np.linspace(-1, 1, 17)), np.zeros((17, 20))]).astype("f4")
    aims = (random.normal(0, 0.2, (TILE, TILE, 3, 12)) + np.array([[0], [0], [0.8]])).astype("f4")
    expected = plain_clear_share(blocks[1:], points, follow * points, aims)
    assert 0.2 < expected.mean() < 0.9
    np.testing.assert_allclose(Shadows(blocks).clear_share(points, follow * points, aims, 0), expected, atol=1e-6)


def test_a_shadow_is_as_wide_and_as_soft_as_geometry_says():
    """Half-way to a lamp 0.4 m wide, a shade 0.6 m wide has an umbra out to 0.4 m and a penumbra out to 0.8 m."""
    wall, shade = panel(at(0, 2), 2, 0.1, PLASTER), box(at(0, 1, -1), (0.6, 0.001, 2), PLASTER)
    lamp = Lamp(at(turn_deg=180), (0.4, 0.4), strength=1)

    def light(solids, lamps):
        return Lighting(solids, lamps, np.zeros(3)).on(wall.surfaces[0], Size(100, 3)).diffuse[1, :, 1]

    dark = light([wall, shade], [Lamp(lamp.world_from_lamp, lamp.size_m, strength=0)])
    share = (light([wall, shade], [lamp]) - dark) / (light([wall], [lamp]) - dark)
    np.testing.assert_allclose(share, np.interp(np.abs(np.linspace(-0.99, 0.99, 100)), (0.4, 0.8), (0, 1)), atol=0.04)
