import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.room.plates import GridPrint
from gvsp_server.sources.room.robot import Robot
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.room.workcell import Anchor
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier

SIZE = Size(640, 480)
DIM = Exposure(time_s=0.003)


@pytest.fixture(scope="module")
def built():
    return RoomSource(Head(0.065, colour=True), size=SIZE)


@pytest.fixture
def room(built):
    built.workcell.clear()
    built.change_knock(Knock())
    return built


def ahead(distance_m, turn_rad=(0, 0, 0)):
    return Pose.from_rotation_vector(turn_rad, (0.03, 0, distance_m))


def square_errors_px(image, lens, lens_from_grid, side_m):
    """From where OpenCV projects each of some squares to the centroid of its ink."""
    errors, steps = [], np.linspace(-0.5, 0.5, 21) * side_m

    def project(points_m):
        points_m = lens_from_grid.apply(np.column_stack([points_m, np.zeros(len(points_m))]))
        return cv2.projectPoints(points_m, np.zeros(3), np.zeros(3), lens.matrix, lens.coefficients)[0][:, 0]

    for centre_m in 2 * side_m * np.array([(-1, -1), (1, -1), (2, 1), (-1, 1), (-2, 0)]):
        sides = [[(s, steps[0]) for s in steps], [(steps[-1], s) for s in steps]]
        outline_m = np.concatenate([*sides, *np.negative(sides)])
        moments = cv2.moments(project(centre_m + outline_m).astype(np.float32))
        outer, inner = (
            cv2.fillPoly(np.zeros(image.shape[:2], np.uint8), [np.int32(project(centre_m + k * outline_m).round())], 1)
            for k in (2.6, 1.9)
        )
        (y, x), green = np.nonzero(outer), image[..., 1][outer > 0].astype(float)
        plane, is_paper = np.column_stack([x, y, np.ones(len(x))]), inner[y, x] == 0
        ink = (1 - green / (plane @ np.linalg.lstsq(plane[is_paper], green[is_paper])[0])) * ~is_paper
        errors.append(ink @ plane[:, :2] / ink.sum() - np.array([moments["m10"], moments["m01"]]) / moments["m00"])
    return np.array(errors)


@pytest.mark.parametrize(("distance_m", "width_m"), [(0.3, 0.2), (0.8, 0.26)])
@pytest.mark.parametrize("knock", [Knock(), Knock((0.5, -0.3, 0.4), (0.001, 0.002, 0), (1.01, 0.99))])
def test_squares_lie_where_the_true_lenses_project_them(room, distance_m, width_m, knock):
    factory, camera_from_grid = room.calibration, ahead(distance_m, (0.4, -0.3, 0.5))
    room.workcell.place(GridPrint.of(width_m, None), camera_from_grid, Anchor.CAMERA)
    room.change_knock(knock)
    pair, rig = room.capture(0.0, DIM, with_right=True), room.true_calibration
    left_from_grid = Rectifier(factory).rectified_from_left.inverse() @ camera_from_grid
    left = square_errors_px(pair.left, rig.left, left_from_grid, width_m / 13)
    right = square_errors_px(pair.right, rig.right, rig.right_from_left @ left_from_grid, width_m / 13)
    assert np.sqrt(np.mean(np.square([left, right]))) < 0.05
    assert room.calibration is factory


def test_a_knock_about_x_puts_the_rows_out_of_line_by_its_angle(room):
    before = room.capture(0.0, DIM, with_right=True)
    room.change_knock(Knock(turn_deg=(0.2, 0, 0)))
    after = room.capture(0.0, DIM, with_right=True)
    left, right = (
        cv2.phaseCorrelate(*(image[180:300, 240:400, 1].astype(np.float32) for image in images))[0]
        for images in ((before.left, after.left), (before.right, after.right))
    )
    assert left == pytest.approx((0, 0), abs=0.1)
    assert right == pytest.approx((0, room.calibration.right.fy * np.radians(0.2)), abs=0.25)


def test_the_plate_hides_and_is_hidden_and_is_in_the_truth(room):
    def middle():
        image = room.capture(0.0, DIM, with_right=False).left[220:260, 320:380]
        return image.astype(float), room.true_disparity(0.0, SIZE)[240, 340]

    bare_image, bare_px = middle()
    room.workcell.place(GridPrint(), ahead(0.5), Anchor.CAMERA)
    image, disparity_px = middle()
    assert disparity_px == pytest.approx(543.25 * 0.065 / 0.5, rel=1e-3)
    assert np.abs(image - bare_image).mean() > 20
    room.workcell.place(GridPrint(), ahead(0.5, (0, np.pi, 0)), Anchor.CAMERA)
    assert middle()[0][..., 1].std() < 4  # its back is blank
    room.workcell.place(GridPrint(3, 3), ahead(6), Anchor.CAMERA)
    image, disparity_px = middle()
    assert (disparity_px, np.abs(image - bare_image).mean() < 3) == (bare_px, True)


def test_the_paper_around_the_marked_square_is_clean(room):
    room.workcell.place(GridPrint(), ahead(0.3), Anchor.CAMERA)
    rectifier = Rectifier(room.calibration)
    image = rectifier.left(room.capture(0.0, DIM, with_right=False).left)[..., 1]
    # Its sides are 36 px long, and its middle is at (374, 240).
    around, is_paper = image[208:272, 342:406], np.pad(np.zeros((42, 42), bool), 11, constant_values=True)
    assert around[is_paper].min() > 0.8 * np.median(around[is_paper]) > 2 * around[22, 42]


def test_the_projector_lights_the_plate(room):
    room.workcell.place(GridPrint(), ahead(0.6, (0, np.pi, 0)), Anchor.CAMERA)
    lit = room.capture(0.0, Exposure(time_s=0.001, projector_share=1.0), with_right=False)
    assert lit.left[220:260, 320:380, 1].std() > 15


def test_a_plate_that_reaches_behind_the_camera_is_drawn(room):
    room.workcell.place(GridPrint.of(2.6, None), Pose.from_rotation_vector((-1.5, 0, 0), (0, 0.1, 0)), Anchor.CAMERA)
    row = room.capture(0.0, DIM, with_right=False).left[345, :, 1]  # 0.37 m ahead, across a black square
    assert row[320] < 20 < 60 < row[100]


@settings(max_examples=25)
@given(st.booleans(), st.integers(-1, 2), st.tuples(*[st.floats(-0.25, 0.25)] * 6), st.floats(0.1, 1.0))
def test_the_suggested_poses_show_the_whole_grid_and_keep_to_the_robots_axes(on_flange, axis, offsets, width_m):
    kind, grid = (
        {"is_camera_on_flange": on_flange, "rotation_axis": axis, "follows": False},
        GridPrint.of(width_m, None),
    )
    mounting = Robot.at_home(mounting=None, **kind).mounting @ Pose.from_rotation_vector(offsets[:3], offsets[3:])
    robot, holder_from_grid = Robot.at_home(mounting=mounting, **kind).showing_grid(grid)
    poses = robot.suggested_poses(grid, holder_from_grid)
    corners_m = np.array([(x * grid.width_m / 2, y * grid.height_m / 2, 0) for x in (-1, 1) for y in (-1, 1)])
    for pose in poses:
        seen = (robot.at(pose).holder_from_camera.inverse() @ holder_from_grid).apply(corners_m)
        assert (np.abs(seen[:, :2] / seen[:, 2:]) < np.tan(np.radians(30.5)) * np.array([1, 0.75])).all()
    if axis >= 0:
        assert np.allclose([pose.rotation[:, axis] for pose in poses], (0, 0, -1))
