from dataclasses import replace

import cv2
import numpy as np
import pytest

from gvsp_server.vision.calibration import Lens, LensModel
from gvsp_server.vision.hand_eye.problem import Cause, FourAxis, HandEyeError, RightCamera
from gvsp_server.vision.hand_eye.solver import calibrate
from gvsp_server.vision.images import Size
from gvsp_server.vision.intrinsics import estimate_lens
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.targets.chessboard import Chessboard
from gvsp_server.vision.targets.grid import Grid
from gvsp_server.vision.targets.target import Detection, rectangle
from tools.bench_hand_eye import NOISES, score
from tools.hand_eye_trials import GRID, LENS, Noise, distance, make_trial, pixels_of

SLIGHT = Noise(0.05, 0.03, 0.003)
BENT_LENS = Lens(1000, 1004, 650, 470, (-0.2, 0.08, 0, 0, 0))
both_mountings = pytest.mark.parametrize("robot_mounted", [True, False])


def assert_near(pose, truth, mm=0.5, deg=0.05):
    assert np.all(np.array(distance(pose, truth)) < (mm, deg)), distance(pose, truth)


def reposed(views, change, slots=None):
    chosen = [view.slot for view in views] if slots is None else slots
    return [replace(v, base_from_flange=change(v.base_from_flange)) if v.slot in chosen else v for v in views]


def in_millimetres(pose):
    return Pose(pose.rotation, pose.translation_m * 1000)


def refusal(views, setup, cause):
    with pytest.raises(HandEyeError) as error:
        calibrate(views, setup)
    assert error.value.cause is cause, error.value
    return str(error.value)


@both_mountings
@pytest.mark.parametrize(("axis", "count"), [(None, 4), (None, 16), (0, 4), (1, 8), (2, 8)])
def test_exact_views_give_the_exact_mounting(robot_mounted, axis, count):
    trial = make_trial(count, Noise(), robot_mounted=robot_mounted, axis=axis, count=count, lens=BENT_LENS)
    result = calibrate(trial.views, trial.setup)
    assert_near(result.pose, trial.truth, 1e-4, 1e-5)
    assert_near(result.target_pose, trial.target_pose, 1e-4, 1e-5)
    assert result.reprojection_error_px < 1e-4 and not result.warnings


def test_a_fisheye_serves_too():
    trial, lens = make_trial(1, Noise()), Lens(500, 500, 640, 480, (0.05, -0.01, 0, 0), LensModel.FISHEYE)
    views = []
    for view, seen in zip(trial.views, trial.seen, strict=True):
        motion = seen.rotation_vector, seen.translation_m
        pixels, _ = cv2.fisheye.projectPoints(GRID.points_m[None], *motion, lens.matrix, lens.coefficients)
        views.append(
            replace(view, left=Detection(pixels[0] + np.random.default_rng(view.slot).normal(0, 0.05, (34, 2))))
        )
    assert_near(calibrate(views, replace(trial.setup, lens=lens)).pose, trial.truth, 0.1, 0.01)


def test_over_50_noisy_trials_the_errors_are_honest_and_below_opencvs():
    scores = score([make_trial(seed, NOISES["both"], robot_mounted=seed % 2 == 0) for seed in range(50)])
    assert np.all((scores.honesty > 0.5) & (scores.honesty < 2))
    assert len(scores.opencv) == 5 and not scores.warned
    for errors in scores.opencv.values():
        assert np.all(np.median(scores.real, axis=0) < np.median(errors, axis=0))


@both_mountings
@pytest.mark.parametrize(("board", "axis"), [(Chessboard(8, 6, 0.03), 2), (Chessboard(5, 5, 0.04), None)])
def test_the_robots_poses_settle_how_a_symmetric_board_was_numbered(robot_mounted, board, axis):
    trial = make_trial(3, SLIGHT, robot_mounted=robot_mounted, axis=axis, target=board)
    quarters = np.random.default_rng(0).choice((0, *board.ambiguous_turns_deg), 8) // 90
    corners = [view.left.pixels.reshape(board.rows, board.columns, 2) for view in trial.views]
    views = [
        replace(v, left=Detection(np.rot90(corners[v.slot], quarters[v.slot]).reshape(-1, 2))) for v in trial.views
    ]
    result = calibrate(views, trial.setup)
    assert_near(result.pose, trial.truth)
    assert len(set(quarters)) > 1 and len(result.view_errors_px) == 8


def test_the_right_image_makes_the_result_surer():
    trial, right = make_trial(5, Noise(0.3)), RightCamera(BENT_LENS, Pose(translation_m=(-0.16, 0, 0)))
    noise = np.random.default_rng(0).normal(0, 0.3, (8, 34, 2))
    pixels = [pixels_of(GRID.points_m, right.right_from_left @ seen, right.lens) for seen in trial.seen] + noise
    views = [replace(view, right=Detection(pixels[view.slot])) for view in trial.views]
    one, two = calibrate(views, trial.setup), calibrate(views, replace(trial.setup, right=right))
    assert two.rotation_error_deg < 0.85 * one.rotation_error_deg
    assert_near(two.pose, trial.truth, 0.2, 0.02)


def test_an_estimated_lens_is_refined_and_counts_towards_the_errors():
    trial = make_trial(6, Noise(0.1), lens=BENT_LENS)
    lens, unknowns = estimate_lens(GRID, [view.left for view in trial.views], Size(1280, 960))
    result = calibrate(trial.views, replace(trial.setup, lens=lens, lens_unknowns=unknowns))
    assert result.refined_lens.matrix == pytest.approx(BENT_LENS.matrix, abs=2)
    assert result.rotation_error_deg > 3 * calibrate(trial.views, trial.setup).rotation_error_deg
    assert_near(result.pose, trial.truth, 3000 * result.translation_error_m, 3 * result.rotation_error_deg)


def test_a_long_lens_is_estimated_too():
    board, lens = Chessboard(9, 6, 0.008), Lens(7000, 7000, 1200, 1000)
    views = make_trial(7, Noise(0.3), target=board, lens=lens).views
    assert estimate_lens(board, [view.left for view in views], Size(2448, 2048))[0].fx == pytest.approx(7000, rel=0.02)


def test_the_last_step_lowers_the_reprojection_error_and_stays_well_within_the_uncertainty(monkeypatch):
    trial = make_trial(2, NOISES["robot"])
    polished = calibrate(trial.views, trial.setup)
    monkeypatch.setattr("gvsp_server.vision.hand_eye.polish._LEEWAY_SIGMAS", 0)
    likeliest = calibrate(trial.views, trial.setup)
    assert polished.reprojection_error_px < 0.99 * likeliest.reprojection_error_px
    assert_near(polished.pose, likeliest.pose, 250 * likeliest.translation_error_m, likeliest.rotation_error_deg / 4)


def test_views_at_one_tilt_give_no_lens():
    seen = [Pose.from_rotation_vector((0, 0, turn), (0.03, 0, 0.5 + turn / 10)) for turn in range(5)]
    with pytest.raises(ValueError, match="same tilt"):
        estimate_lens(GRID, [Detection(pixels_of(GRID.points_m, pose, BENT_LENS)) for pose in seen], Size(1280, 960))


@both_mountings
def test_tags_beside_the_grid_are_located_and_measured(robot_mounted):
    trial, grid_from_tag = (
        make_trial(7, SLIGHT, robot_mounted=robot_mounted),
        Pose.from_quaternion((1, 0, 3, 9), (0.2, 0, 0)),
    )
    views = []
    for view, seen in zip(trial.views, trial.seen, strict=True):
        corners = pixels_of(rectangle(0.05, 0.05), seen @ grid_from_tag, LENS)
        tags = {"36h11_1": corners, "36h11_2": corners + 30 * (view.slot % 2)} | (
            {} if view.slot else {"16h5_0": corners}
        )
        views.append(replace(view, tags=tags))
    result = calibrate(views, trial.setup)
    (tag,) = result.tags
    assert (tag.id, tag.size_m) == ("36h11_1", pytest.approx(0.05, abs=1e-4))
    assert_near(tag.pose, trial.target_pose @ grid_from_tag, 0.5, 0.1)
    assert "16h5_0 must be seen from two" in result.warnings[0] and "36h11_2 was not located" in result.warnings[1]


@both_mountings
@pytest.mark.parametrize(
    ("slots", "slip"),
    [
        ([5], Pose(translation_m=(0.003, 0, 0))),
        ([0], Pose.from_rotation_vector((0, 0.01, 0))),
        ([2, 7], Pose.from_rotation_vector((2, 0, 1), (0.3, 0, 1))),
    ],
)
def test_poses_that_disagree_are_named_and_left_out(robot_mounted, slots, slip):
    trial = make_trial(8, SLIGHT, robot_mounted=robot_mounted)
    result = calibrate(reposed(trial.views, lambda pose: pose @ slip, slots), trial.setup)
    assert [warning.split(" disagrees")[0] for warning in result.warnings] == [f"The pose in slot {n}" for n in slots]
    assert set(result.view_errors_px) == set(range(8)) - set(slots)
    assert_near(result.pose, trial.truth)


def test_of_four_poses_none_can_be_spared():
    trial = make_trial(9, SLIGHT, count=4)
    views = reposed(trial.views, lambda pose: pose @ Pose(translation_m=(0, 0.1, 0)), [2])
    assert "slot 2 disagrees with the rest by 100." in refusal(views, trial.setup, Cause.INVALID_RESULT)


@pytest.mark.parametrize(
    ("slots", "words"),
    [(None, "All positions"), ([3], "in slot 3 looks"), ([1, 2, 4, 6], "slot 1, slot 2, slot 4, slot 6")],
)
def test_millimetres_are_noticed(slots, words):
    trial = make_trial(10, SLIGHT)
    message = refusal(reposed(trial.views, in_millimetres, slots), trial.setup, Cause.INVALID_RESULT)
    assert words in message and "like millimetres" in message


def test_a_cell_far_from_its_origin_is_not_taken_for_millimetres():
    trial = make_trial(10, SLIGHT)
    views = reposed(trial.views, lambda pose: Pose(translation_m=(300, 40, 0)) @ pose)
    assert_near(calibrate(views, trial.setup).pose, trial.truth)


@both_mountings
def test_the_wrong_mounting_or_inverted_poses_are_noticed(robot_mounted):
    trial = make_trial(11, SLIGHT, robot_mounted=robot_mounted)
    message = refusal(trial.views, replace(trial.setup, robot_mounted=not robot_mounted), Cause.INVALID_RESULT)
    assert ("fit a robot-mounted" if robot_mounted else "fit a static") in message
    assert "inverted" in refusal(reposed(trial.views, Pose.inverse), trial.setup, Cause.INVALID_RESULT)


def test_a_wrong_size_of_the_grid_is_measured():
    trial = make_trial(12, SLIGHT)
    (warning,) = calibrate(trial.views, replace(trial.setup, target=Grid(0.26 / 0.97, 0.18 / 0.97))).warnings
    assert float(warning.split("grid ")[1].split()[0]) == pytest.approx(0.97, abs=0.001)
    assert "times the given size" in refusal(
        trial.views, replace(trial.setup, target=Grid(2.6, 1.8)), Cause.INVALID_RESULT
    )


@pytest.mark.parametrize(("grid", "words"), [(Grid(0, 0), "cannot be"), (Grid(0.18, 0.26), "1.44 times as wide")])
def test_impossible_sizes_of_the_grid_are_refused(grid, words):
    trial = make_trial(13, SLIGHT)
    assert words in refusal(trial.views, replace(trial.setup, target=grid), Cause.INVALID_GRID)


def test_poses_in_another_order_than_the_images_are_refused():
    trial = make_trial(14, SLIGHT)
    views = [replace(view, left=trial.views[view.slot * 3 % 7].left) for view in trial.views]
    assert "disagree with the images" in refusal(views, trial.setup, Cause.INVALID_RESULT)


def test_each_kind_of_poor_motion_has_its_cause():
    six, four = make_trial(15, SLIGHT), make_trial(15, SLIGHT, axis=2)
    repeated = [replace(six.views[slot % 3], slot=slot) for slot in range(8)]
    unturned = reposed(six.views, lambda pose: Pose(translation_m=pose.translation_m))
    on_the_spot = reposed(four.views, lambda pose: Pose(pose.rotation))
    one_tilted = reposed(four.views, lambda pose: pose @ Pose.from_rotation_vector((0.2, 0, 0)), [6])
    for views, setup, cause, words in (
        (six.views[:3], six.setup, Cause.TOO_FEW_POSES, "3 of at least 4"),
        (repeated, six.setup, Cause.POSES_NOT_DISTINCT, "slot 3 repeats slot 0"),
        (unturned, six.setup, Cause.INSUFFICIENT_ROTATION, "hardly turns"),
        (four.views, six.setup, Cause.INSUFFICIENT_ROTATION, "tcp_rotation_axis to 2"),
        (four.views, replace(four.setup, four_axis=FourAxis(0, 0)), Cause.INSUFFICIENT_ROTATION, "axis is 0"),
        (six.views, four.setup, Cause.SUFFICIENT_ROTATION, "to -1"),
        (one_tilted, four.setup, Cause.SUFFICIENT_ROTATION, "slot 6"),
        (on_the_spot, four.setup, Cause.POSES_NOT_DISTINCT, "about one line"),
    ):
        assert words in refusal(views, setup, cause)
