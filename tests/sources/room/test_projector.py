import cv2
import numpy as np
import pytest

from gvsp_server.sources.room.dots import dot_slide
from gvsp_server.sources.room.materials import METAL
from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.motion import HOME, Still, looking_at
from gvsp_server.sources.room.projector import Projector
from gvsp_server.sources.room.raster import View
from gvsp_server.sources.room.shapes import at, box
from gvsp_server.sources.room.source import RoomSource, WallSource
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.depth_filters import smooth
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera, Rectifier
from gvsp_server.vision.stereo.matcher import Matcher
from gvsp_server.vision.stereo.settings import MatchSettings

HIGH, MEDIUM, LOW = Size(640, 480), Size(320, 240), Size(214, 160)
TAN_HALF_VIEW = np.tan(np.radians(61 / 2))
GREY = Head(0.16, colour=False)


@pytest.fixture(scope="module")
def room():
    return RoomSource(GREY)


def matched(source, share, size, time_s=0.0):
    rectifier = Rectifier(source.calibration)
    pair = source.capture(time_s, Exposure(projector_share=share), with_right=True)
    images = rectifier.left(pair.left), rectifier.right(pair.right)
    left, right = (cv2.resize(image, size, interpolation=cv2.INTER_AREA) for image in images)
    with Matcher() as matcher:
        return matcher.match(left, right, MatchSettings(256 * size.width // 640))


def added_light(source, share=1.0, time_s=0.002):
    on, off = (source.capture(0, Exposure(time_s, projector_share=s), with_right=False).left for s in (share, 0))
    return on.astype(float) - off


def test_light_falls_where_rays_from_the_projector_land(cast_rays):
    """The kernel's plain twin: the inverse square and the cosine law, and a ray cast for each shadow."""
    mesh = Mesh.of([box(at(z_m=-0.1), (3, 4, 0.1), METAL), box(at(0.2, 0.6, 0, 30), (0.15, 0.15, 0.45), METAL)])
    camera = looking_at((0.1, 1, 0), from_m=(0, 0, 0.6))
    projector = Projector(mesh, RectifiedCamera(Size(400, 300), 340, 200, 150, 0.4))
    eye, lens = camera @ Pose.from_rotation_vector((0.01, -0.02, 0.03), (0, 0, 0)), Lens(220, 222, 160.3, 118)
    light = np.full((120, 161, 3), (1000, 2000, 500), np.uint16)
    projector.illuminate(camera, View(mesh, eye, lens, Size(321, 240)).halved(), light)

    rows, columns = 2 * np.indices((120, 161))
    facets, depths = cast_rays(mesh, eye, lens, columns, rows)
    rays = np.dstack([(columns - lens.cx) / lens.fx, (rows - lens.cy) / lens.fy, np.ones(rows.shape)])
    source = camera @ Pose(translation_m=(0.2, -0.03, 0))
    points = (source.inverse() @ eye).apply(rays * np.where(facets < 0, 1, depths)[..., None])
    u, v = np.moveaxis(340 * points[..., :2] / points[..., 2:] + (249.5, 187.5), 2, 0)
    in_beam = (facets >= 0) & (u >= 0) & (u < 499) & (v >= 0) & (v < 375)
    is_lit = cast_rays(mesh, source, projector.lens, u, v)[0] == facets
    normals = np.cross(mesh.frames_m[:, 0], mesh.frames_m[:, 1]) @ source.rotation
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    distances = np.linalg.norm(points, axis=2)
    slant, off_axis = (normals[facets] * points).sum(axis=2) / distances, points[..., 2] / distances
    dots = cv2.remap(projector.slide / np.float32(255), u.astype("f4"), v.astype("f4"), cv2.INTER_LINEAR)
    unshadowed = in_beam * 1.6 * dots * slant / distances**2 / off_axis**3

    is_right = np.isclose(light, (is_lit * unshadowed)[..., None] * (1000, 2000, 500), rtol=0.02, atol=25).all(axis=2)
    in_shadow = ~is_lit & (unshadowed > 0.1)
    assert in_shadow.sum() > 100
    assert np.sum(~in_beam & (facets >= 0)) > 100
    # The outline of a shadow is good to one cell.
    assert is_right.mean() > 0.998
    assert is_right[in_shadow].mean() > 0.9


def test_no_patch_of_the_slide_recurs():
    slide = dot_slide(Size(800, 600))
    likeness = cv2.matchTemplate(slide, slide[300:348, 400:448], cv2.TM_CCOEFF_NORMED)
    likeness[294:307, 394:407] = 0
    assert likeness.max() < 0.6


@pytest.mark.parametrize("size", [HIGH, MEDIUM, LOW])
@pytest.mark.parametrize(("baseline_m", "motion"), [(0.16, "still"), (0.065, "still"), (0.16, "sway")])
def test_a_blank_wall_has_depth_only_while_the_projector_is_on(baseline_m, motion, size):
    wall = open_source("wall", Head(baseline_m, colour=False), motion=motion)
    assert wall.has_projector
    assert np.mean(matched(wall, 0, size, 2.0).disparity > 0) < 0.01

    disparity, truth = matched(wall, 1, size, 2.0).disparity / 16, wall.true_disparity(2.0, size)
    if motion == "still":
        np.testing.assert_allclose(size.width / 2 / TAN_HALF_VIEW * baseline_m / truth, 1.5, rtol=1e-5)
    seen_by_both = np.arange(size.width) > truth
    assert np.mean(np.abs(disparity / truth - 1)[seen_by_both] < 0.01) > 0.9
    assert np.median((disparity / truth)[seen_by_both]) == pytest.approx(1, abs=0.005)


def median_error_px(depth, room, size):
    return np.median(np.abs(depth.disparity / 16 - room.true_disparity(0, size))[depth.disparity > 0])


@pytest.mark.parametrize("size", [HIGH, MEDIUM, LOW])
def test_dots_make_the_rooms_depth_more_exact(room, size):
    without, with_dots = (median_error_px(matched(room, share, size), room, size) for share in (0, 1))
    assert with_dots < 0.95 * without


def test_smoothing_makes_the_rooms_depth_more_exact(room):
    depth = matched(room, 0, HIGH)
    assert median_error_px(smooth(depth), room, HIGH) < 0.9 * median_error_px(depth, room, HIGH)


def test_light_adds_in_proportion_to_the_share_whatever_came_before(room):
    shares = [1, 0.25, 0, 0.5, 1]
    added = np.array([added_light(room, share, time_s=0.001).mean() for share in shares])
    assert added[0] > 1
    assert added / added[0] == pytest.approx(shares, abs=0.02)


def test_a_still_rig_renders_nothing_anew_while_the_projector_alternates(room):
    left = room._simulation._left
    off, on, off_again, on_again = (left.light(HOME, share) for share in (0, 1, 0, 1))
    assert off is off_again
    assert on is on_again


def test_dots_move_with_the_rig_and_fade_with_the_square_of_the_distance():
    wall = WallSource(GREY, size=MEDIUM)
    at_home = added_light(wall)
    wall.motion = Still(HOME @ Pose(translation_m=(0.4, 0.2, 0)))
    assert np.corrcoef(at_home.ravel(), added_light(wall).ravel())[0, 1] > 0.98
    wall.motion = Still(HOME @ Pose(translation_m=(0, 0, -1.5)))
    assert added_light(wall).mean() == pytest.approx(at_home.mean() / 4, rel=0.05)


def test_dots_take_the_colour_of_the_surface():
    added = added_light(RoomSource(Head(0.16, colour=True), size=MEDIUM))
    bin_front, carton_front = added[156:174, 150:176].mean(axis=(0, 1)), added[140:152, 54:84].mean(axis=(0, 1))
    assert bin_front[2] > 2 * bin_front[0]
    assert carton_front[0] > 1.3 * carton_front[2] > 0


@pytest.mark.parametrize("size", [Size(16, 16), Size(17, 301), Size(333, 19)])
def test_any_size_of_image_gets_dots(size):
    assert added_light(WallSource(GREY, size=size)).max() > 15
