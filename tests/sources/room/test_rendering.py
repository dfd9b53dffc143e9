import numpy as np
import pytest

from gvsp_server.sources.room.antialiasing import smooth_edges
from gvsp_server.sources.room.atlas import Atlas
from gvsp_server.sources.room.materials import METAL
from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.motion import looking_at
from gvsp_server.sources.room.raster import NOTHING, View
from gvsp_server.sources.room.shading import shade
from gvsp_server.sources.room.shapes import at, box, panel, rod
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.images import Size

SIZE, LENS = Size(101, 75), Lens(90, 92, 50.3, 36.8)
ROWS, COLUMNS = np.indices((75, 101))
CAMERA = looking_at((0.1, 1, 0.1), from_m=(0, 0, 0.5))
FLOOR_UNDER_CAMERA = box(at(z_m=-0.1), (6, 5, 0.1), METAL)
PIERCING_BOXES = box(at(0, 1, 0, 30), (0.3, 0.3, 0.3), METAL), box(at(0.15, 0.9, 0.05, -10), (0.4, 0.2, 0.15), METAL)
LEVEL = looking_at((0, 1, 0), from_m=(0, 0, 0))


@pytest.mark.parametrize("camera", [CAMERA, looking_at((0, 1, 0.2), from_m=(0, 0, 0.2))])
def test_each_pixel_sees_what_its_ray_meets_first(camera, cast_rays):
    mesh = Mesh.of([FLOOR_UNDER_CAMERA, *PIERCING_BOXES, rod((-0.4, 0.8, 0), (-0.2, 1, 0.4), 0.06, METAL, 0.02)])
    view = View(mesh, camera, LENS, SIZE)
    facets, depths = cast_rays(mesh, camera, LENS, COLUMNS, ROWS)
    assert len(np.unique(facets)) > 15
    np.testing.assert_array_equal(view.facets, np.where(facets < 0, NOTHING, facets))
    np.testing.assert_allclose(view.inverse_depth(), 1 / depths, atol=1e-9)


def test_smoothed_edges_come_close_to_an_average_over_each_pixel(cast_rays):
    mesh = Mesh.of([FLOOR_UNDER_CAMERA, *PIERCING_BOXES])
    tones = np.random.default_rng(0).integers(10_000, size=(len(mesh.surfaces), 3), dtype=np.uint16)
    fine_rows, fine_columns = (np.indices((75 * 6, 101 * 6)) + 0.5) / 6 - 0.5
    fine, _ = cast_rays(mesh, CAMERA, LENS, fine_columns, fine_rows)
    expected = tones[fine].reshape(75, 6, 101, 6, 3).mean(axis=(1, 3))
    on_solids = (fine >= 0).reshape(75, 6, 101, 6).all(axis=(1, 3))

    view = View(mesh, CAMERA, LENS, SIZE)
    light = tones.take(view.facets, axis=0, mode="clip")
    jagged = np.abs(light - expected)[on_solids].sum()
    smooth_edges(view, light)
    assert np.abs(light - expected)[on_solids].sum() < 0.3 * jagged


@pytest.mark.parametrize("edge_px", [49.8, 50.25])
def test_a_pixel_on_an_edge_is_mixed_by_area(edge_px):
    near = panel(at((edge_px - LENS.cx) / LENS.fx - 1, 1), 2, 2, METAL)
    view = View(Mesh.of([near, panel(at(0, 2), 9, 9, METAL)]), LEVEL, LENS, SIZE)
    light = (1000 * view.facets)[..., None]
    smooth_edges(view, light)
    covered = edge_px - 49.5
    np.testing.assert_allclose(light[30, 49:52, 0], [0, 1000 * (1 - covered), 1000], atol=1)


def atlas_of(levels, light_per_texel):
    """For one surface; `levels` are (rows, columns, channels)."""
    texels = np.concatenate([level.reshape(-1, level.shape[2]) for level in levels])
    firsts = np.cumsum([0] + [level[..., 0].size for level in levels])
    table = [(first, level.shape[1], level.shape[0]) for first, level in zip(firsts, levels, strict=False)]
    return Atlas(tuple(texels.T.copy()), np.array([table]), np.float32([light_per_texel]))


@pytest.mark.parametrize("channels", [1, 3])
def test_a_texture_is_blended_from_the_four_texels_where_the_ray_lands(channels, cast_rays):
    place, texture = (
        at(0.1, 1, 0.1, 40),
        np.random.default_rng(0).integers(256, size=(12, 20, channels), dtype=np.uint8),
    )
    mesh = Mesh.of([panel(place, 0.8, 0.5, METAL)])
    light = shade(View(mesh, CAMERA, LENS, SIZE), atlas_of([texture], 10))

    facets, depths = cast_rays(mesh, CAMERA, LENS, COLUMNS, ROWS)
    rays = np.dstack([(COLUMNS - LENS.cx) / LENS.fx, (ROWS - LENS.cy) / LENS.fy, np.ones(ROWS.shape)])
    x, _, z = (place.inverse() @ CAMERA).apply((rays * depths[..., None])[facets == 0]).T
    across = np.maximum(1 - np.abs(((x / 0.8 + 0.5) * 20 - 0.5).clip(0, 19)[:, None] - np.arange(20)), 0)
    down = np.maximum(1 - np.abs(((0.5 - z / 0.5) * 12 - 0.5).clip(0, 11)[:, None] - np.arange(12)), 0)
    expected = 10 * np.einsum("pv,pu,vuc->pc", down, across, texture)
    assert len(expected) > 1000
    # Positions are good to 1/256 of a texel, which is one level of the texture on each axis.
    np.testing.assert_allclose(light[facets == 0], expected, atol=21)
    assert not light[facets < 0].any()


@pytest.mark.parametrize(("texels_per_px", "level"), [(0.3, 0), (1.2, 0), (2.2, 1), (4.4, 2), (40, 3)])
def test_a_distant_texture_is_read_from_a_coarser_level(texels_per_px, level):
    levels = [np.full((256 >> number, 256 >> number, 1), number, np.uint8) for number in range(4)]
    mesh = Mesh.of([panel(at(0, texels_per_px * 90 / 256), 1, 1, METAL)])
    assert shade(View(mesh, LEVEL, LENS, SIZE), atlas_of(levels, 100))[37, 50, 0] == pytest.approx(100 * level, abs=1)


def test_a_span_wider_than_one_choice_of_level_has_no_seam():
    ramp = np.uint8([[0, 255], [0, 255]])[..., None]
    view = View(Mesh.of([panel(at(0, 1), 2, 2, METAL)]), LEVEL, Lens(700, 700, 349.5, 1), Size(700, 3))
    expected = (np.arange(700) + 0.5) / 700 * 25_500
    np.testing.assert_allclose(shade(view, atlas_of([ramp], 100))[1, :, 0], expected, atol=101)
