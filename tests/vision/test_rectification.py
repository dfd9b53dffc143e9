from dataclasses import replace

import cv2
import numpy as np
import pytest

from gvsp_server.vision.calibration import Lens, LensModel, StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera, Rectifier

SIZE = Size(320, 240)
IDEAL = StereoCalibration.ideal(SIZE, 0.1, focal_px=300, principal=(150, 125))
ASKEW = Pose.from_rotation_vector((0.02, -0.04, 0.015), (-0.1, 0.004, -0.003))


def rig(distortion, model=LensModel.RADIAL_TANGENTIAL):
    left, right = Lens(250, 252, 163, 117, distortion, model), Lens(246, 247, 155, 124, distortion, model)
    return StereoCalibration(SIZE, left, right, ASKEW)


RIGS = {
    "pinhole": rig(()),
    "barrel": rig((-0.28, 0.07, 0.001, -0.002)),
    "folding": rig((-0.2, 0, 0, 0, 0)),
    "pincushion": rig((0.15, 0.02, 0, 0, 0.01)),
    "rational": rig((0.3, 0.1, 0.001, 0, 0.01, 0.5, 0.15, 0.02)),
    "prism": rig((-0.1, 0, 0, 0, 0, 0, 0, 0, 0.004, 0, -0.003, 0)),
    "tilted": rig((-0.1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.02, -0.01)),
    "fisheye": rig((0.02, -0.01, 0.003, 0), LensModel.FISHEYE),
}


def photograph(lens, point_m):
    """A blurred dot, where OpenCV projects the point."""
    project = cv2.fisheye.projectPoints if lens.model is LensModel.FISHEYE else cv2.projectPoints
    pixel, _ = project(np.reshape(point_m, (1, 1, 3)), np.zeros(3), np.zeros(3), lens.matrix, lens.coefficients)
    rows, columns = np.indices(SIZE[::-1])
    return np.rint(250 * np.exp(-((columns - pixel.flat[0]) ** 2 + (rows - pixel.flat[1]) ** 2) / 8)).astype(np.uint8)


def measure(calibration, point_m):
    """The point that the manual's formulas give, and the difference between its rows in the two images."""
    rectifier = Rectifier(calibration)
    left = cv2.moments(rectifier.left(photograph(calibration.left, point_m)))
    right = cv2.moments(rectifier.right(photograph(calibration.right, calibration.right_from_left.apply(point_m))))
    (u, v), (right_u, right_v) = ((m["m10"] / m["m00"] + 0.5, m["m01"] / m["m00"] + 0.5) for m in (left, right))
    camera = rectifier.camera
    ray = np.array([u - camera.principal_u, v - camera.principal_v, camera.focal_px])
    return ray * camera.baseline_m / (u - right_u), v - right_v


@pytest.mark.parametrize("name", RIGS)
@pytest.mark.parametrize("point_m", [(0.05, 0.0, 0.6), (-0.25, 0.2, 0.9), (0.45, -0.3, 1.1)])
def test_a_point_lands_on_one_row_and_at_its_true_place(name, point_m):
    measured_m, row_difference_px = measure(RIGS[name], point_m)
    assert abs(row_difference_px) < 0.05
    assert np.linalg.norm(measured_m) == pytest.approx(np.linalg.norm(point_m), rel=0.003)
    np.testing.assert_allclose(measured_m, Rectifier(RIGS[name]).rectified_from_left.apply(point_m), atol=0.003)


def shows_the_rim(calibration):
    image = np.pad(np.zeros((SIZE.height - 2, SIZE.width - 2), np.uint8), 1, constant_values=255)
    rectifier = Rectifier(calibration)
    return (rectifier.left(image) == 255).sum() + (rectifier.right(image) == 255).sum()


@pytest.mark.parametrize("name", RIGS)
def test_the_view_is_centred_and_the_widest_that_stays_within_both_images(name):
    camera = Rectifier(RIGS[name]).camera
    assert (camera.principal_u, camera.principal_v) == (160, 120)
    assert shows_the_rim(RIGS[name]) <= 2
    assert shows_the_rim(replace(RIGS[name], rectified_focal_px=camera.focal_px * 0.99)) > 2


def test_a_fisheye_that_sees_behind_itself_gets_a_finite_view():
    lens = Lens(60, 60, 159.5, 119.5, model=LensModel.FISHEYE)
    camera = Rectifier(replace(IDEAL, left=lens, right=lens)).camera
    assert np.degrees(2 * np.arctan(160 / camera.focal_px)) == pytest.approx(140, abs=0.1)


@pytest.mark.parametrize("calibration", [IDEAL, RIGS["barrel"]])
def test_a_requested_focal_length_is_used(calibration):
    zoomed = replace(calibration, rectified_focal_px=400)
    assert Rectifier(zoomed).camera.focal_px == 400
    assert np.linalg.norm(measure(zoomed, (0, 0, 1.0))[0]) == pytest.approx(1, rel=0.003)


def test_rectified_images_pass_through_and_keep_their_principal_point():
    rectifier, image = Rectifier(IDEAL), np.zeros((240, 320), np.uint8)
    assert rectifier.camera == RectifiedCamera(SIZE, 300, 150.5, 125.5, 0.1)
    assert rectifier.left(image) is image
    assert rectifier.right(image) is image


@pytest.mark.parametrize("doffs_px", [12.0, 20.4, -7.7])
def test_an_offset_between_the_principal_points_is_taken_out_of_the_right_image(doffs_px):
    middlebury = replace(IDEAL, right=replace(IDEAL.right, cx=150 + doffs_px))
    image = np.zeros((240, 320), np.uint8)
    assert Rectifier(middlebury).left(image) is image
    np.testing.assert_allclose(measure(middlebury, (0.1, -0.2, 1.0))[0], (0.1, -0.2, 1.0), atol=0.001)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"right_from_left": Pose()}, "baseline is zero"),
        ({"right_from_left": Pose(translation_m=(-1e308, 0, 0))}, "more than 1000 km"),
        ({"right_from_left": Pose(translation_m=(0.1, 0, 0))}, "swapped"),
        ({"right_from_left": Pose(translation_m=(-0.01, 0.1, 0))}, "vertical"),
        ({"right_from_left": Pose(translation_m=(-0.01, 0, 0.1))}, "behind"),
        ({"right_from_left": Pose(translation_m=(np.nan, 0, 0))}, "NaN"),
        ({"right_from_left": Pose(np.zeros((3, 3)), (-0.1, 0, 0))}, "not a rotation"),
        ({"right_from_left": Pose.from_rotation_vector((0, 0, 3), (-0.1, 0, 0))}, "60 degrees"),
        ({"left": Lens(300, 300, np.inf, 120)}, "left camera.*infinite"),
        ({"right": Lens(0, 300, 160, 120)}, "right camera's focal length"),
        ({"right": Lens(300, 300, 160, 120, (0.1, 0.2, 0.3))}, "3 distortion coefficients"),
        ({"right": Lens(300, 300, 160, 120, (0.1,) * 5, LensModel.FISHEYE)}, "fisheye model takes 4"),
        ({"right": Lens(300, 300, 160, 900)}, "principal points"),
        ({"rectified_focal_px": -1.0}, "rectified focal length"),
        ({"size": Size(0, 240)}, "0 x 240"),
    ],
)
def test_an_implausible_calibration_is_refused_with_its_cause(change, cause):
    with pytest.raises(ValueError, match=cause):
        Rectifier(replace(IDEAL, **change))


def test_an_image_of_another_size_is_refused():
    with pytest.raises(ValueError, match="is 32 x 24, but the calibration is for 320 x 240"):
        Rectifier(IDEAL).left(np.zeros((24, 32), np.uint8))
