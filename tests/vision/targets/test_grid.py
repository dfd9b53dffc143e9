import cv2
import numpy as np
import pytest

from gvsp_server.vision.targets.grid import Grid
from tests.vision.targets.pictures import LENS, WIDE_LENS, clutter, facing, grid_print, picture
from tools.hand_eye_trials import pixels_of

GRID = Grid()
POSE = facing(0.55, 200, 35, 60)


def error_px(detection, pose, lens=LENS):
    assert detection.found, detection.problem
    return np.sqrt(np.nanmean(np.sum((detection.pixels - pixels_of(GRID.points_m, pose, lens)) ** 2, axis=1)))


def missing(detection):
    return {(square.column, square.row) for square in detection.squares if not square.found}


@pytest.fixture(scope="module")
def image():
    return picture(grid_print(), POSE)


@pytest.mark.parametrize("roll_deg", range(0, 360, 45))
def test_the_grid_is_found_upright_at_any_roll_and_50_degrees_of_tilt(roll_deg):
    pose = facing(0.6, roll_deg, 50, 2.4 * roll_deg + 20)
    detection = GRID.detect(picture(grid_print(), pose))
    assert error_px(detection, pose) < 0.04
    assert not missing(detection) and not detection.overexposed
    assert detection.outline_px == pytest.approx(pixels_of(GRID.outline_m, pose, LENS), abs=0.15)


@pytest.mark.parametrize(
    ("distance_m", "conditions", "limit_px"),
    [
        (0.4, {"lens": WIDE_LENS}, 0.05),
        (1.7, {}, 0.06),
        (0.6, {"blur_px": 2.5}, 0.05),
        (0.6, {"white": 500, "blur_px": 1.3}, 0.05),
        (0.6, {"white": 40, "noise": 3, "background": 20}, 0.15),
        (0.8, {"background": clutter()}, 0.05),
    ],
    ids=["distorted", "far", "blurred", "blooming", "dark", "in clutter"],
)
def test_hard_conditions_do_not_move_the_centres(distance_m, conditions, limit_px):
    pose = facing(distance_m, 110, 40, 30)
    detection = GRID.detect(picture(grid_print(), pose, **conditions))
    assert error_px(detection, pose, conditions.get("lens", LENS)) < limit_px


@pytest.mark.parametrize("gone", [{(0, 0), (6, 4), (6, 0)}, {(1, 0), (0, 1), (1, 1)}, {(2, 2), (4, 2), (3, 1)}])
def test_three_squares_may_be_missing(gone):
    detection = GRID.detect(picture(grid_print(gone), POSE))
    assert error_px(detection, POSE) < 0.04
    assert missing(detection) == gone and detection.seen.sum() == 31


def test_four_may_not():
    detection = GRID.detect(picture(grid_print([(0, 0), (2, 1), (5, 3), (6, 4)]), POSE))
    assert "4 of the 35 squares are hidden" in detection.problem
    assert len(missing(detection)) == 4 and not detection.seen.any()


@pytest.mark.parametrize("shade", [30, 130, 200])
def test_a_finger_on_a_square_costs_that_square_and_no_accuracy(image, shade):
    tip = pixels_of(np.array([(-0.07, -0.04, 0.0)]), POSE, LENS)[0]
    detection = GRID.detect(cv2.circle(image.copy(), tip.round().astype(int), 5, shade, -1))
    assert missing(detection) == {(1, 1)}
    assert error_px(detection, POSE) < 0.04


def test_overexposed_squares_are_named(image):
    middle = round(pixels_of(np.array([(0.02, 0, 0.0)]), POSE, LENS)[0, 0])
    glaring = np.where(np.arange(image.shape[1]) < middle, np.minimum(image * 1.5, 255), image).astype(np.uint8)
    squares = GRID.detect(glaring).squares
    assert all(square.overexposed for square in squares if square.corners_px[:, 0].max() < middle - 10)
    assert not any(square.overexposed for square in squares if square.corners_px[:, 0].min() > middle + 10)
    assert 10 < sum(square.overexposed for square in squares) < 25


def test_colour_is_taken_as_grey(image):
    assert error_px(GRID.detect(np.dstack([image] * 3)), POSE) < 0.04


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda image: image[:, ::-1], "mirrored"),
        (lambda image: image[:, :420], "outside the image"),
        (lambda image: image[:, :310], "not the whole grid"),
        (lambda image: image // 20 * 0, "too dark"),
        (lambda image: image | 255, "overexposed"),
        (lambda image: image[:1, :1], "no rows of black squares"),
        (lambda image: clutter(), "mark"),
    ],
)
def test_a_failure_says_why(image, spoil, reason):
    detection = GRID.detect(spoil(image))
    assert not detection.found and reason in detection.problem
