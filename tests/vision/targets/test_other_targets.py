import numpy as np
import pytest

from gvsp_server.vision.targets.chessboard import Chessboard
from gvsp_server.vision.targets.tags import Tag, detect_tags, parse_tag_ids
from tests.vision.targets.pictures import LENS, chessboard_print, facing, picture, tag_print
from tools.hand_eye_trials import pixels_of


@pytest.mark.parametrize(("columns", "rows", "roll_deg"), [(9, 6, 10), (6, 9, 100), (7, 5, 200), (5, 5, 290)])
def test_a_chessboard_is_found_but_for_a_turn_that_it_declares(columns, rows, roll_deg):
    board = Chessboard(columns, rows, 0.025)
    detection = board.detect(picture(chessboard_print(board), facing(0.6, roll_deg, 35)))
    turned = (facing(0.6, roll_deg + turn, 35) for turn in (0, *board.ambiguous_turns_deg))
    assert min(np.abs(detection.pixels - pixels_of(board.points_m, pose, LENS)).mean() for pose in turned) < 0.08
    assert not detection.overexposed


def test_a_corner_that_the_finder_misplaces_is_put_right():
    board, pose = Chessboard(8, 6, 0.025), facing(0.6, 193.7392, 60, 123.5775)
    pixels = board.detect(picture(chessboard_print(board), pose, noise=2)).pixels
    truth = pixels_of(board.points_m, pose, LENS)
    assert min(np.abs(pixels - truth).max(), np.abs(pixels[::-1] - truth).max()) < 0.4


def test_a_small_chessboard_is_found_in_a_large_image():
    board = Chessboard(8, 6, 0.025)
    image = picture(chessboard_print(board), facing(1.0, 20, 30))[140:340]
    assert board.detect(np.pad(image, ((0, 0), (0, 3400)), mode="edge")).found


def test_an_overexposed_chessboard_is_reported():
    board = Chessboard(7, 5, 0.03)
    assert board.detect(picture(chessboard_print(board), facing(0.6, 10), white=280)).overexposed


def test_part_of_a_larger_chessboard_is_not_taken_for_the_board():
    image = picture(chessboard_print(Chessboard(7, 5, 0.03)), facing(0.6, 10))
    assert "6 x 5 inner corners" in Chessboard(6, 5, 0.03).detect(image).problem


@pytest.mark.parametrize(("tag_id", "roll_deg"), [("36h11_5", 20), ("16h5_2", 130), ("25h9_0", 250)])
def test_a_tag_is_found_upright(tag_id, roll_deg):
    tag, pose = Tag(tag_id, 0.1), facing(0.6, roll_deg, 40, 70)
    image = picture(tag_print(tag_id, 0.1), pose)
    assert tag.detect(image).pixels == pytest.approx(pixels_of(tag.points_m, pose, LENS), abs=0.1)
    assert list(detect_tags(image, [tag_id, "36h11_9"])) == [tag_id]


def test_a_missing_tag_is_answered_with_those_that_are_there():
    assert "but 36h11_5" in Tag("36h11_0", 0.1).detect(picture(tag_print("36h11_5", 0.1), facing())).problem


def test_tag_ids_are_tidied():
    assert parse_tag_ids(" 36h11_05, 16h5_2,,36h11_5") == ("36h11_5", "16h5_2")


@pytest.mark.parametrize("text", ["5", "36h11", "41h12_1", "16h5_30", "36h11_-1"])
def test_other_tag_ids_are_refused(text):
    with pytest.raises(ValueError, match="famil"):
        parse_tag_ids(text)
