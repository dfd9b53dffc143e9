import subprocess
import sys
from contextlib import closing

import cv2
import numpy as np
import pytest

from gvsp_server.sources.room.bounds import BACK_WALL_Y_M
from gvsp_server.sources.room.motion import HOME, MOTIONS, STILL, Still, looking_at
from gvsp_server.sources.room.source import RoomSource, WallSource
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.images import Size
from gvsp_server.vision.rectification import Rectifier

HIGH, MEDIUM, LOW = Size(640, 480), Size(320, 240), Size(214, 160)
TAN_HALF_VIEW = np.tan(np.radians(61 / 2))
AXES = np.vstack([np.eye(3), -np.eye(3)])


@pytest.fixture(scope="module")
def prepared():
    source = RoomSource(Head(0.065, colour=False))
    source.prepare()
    return source


@pytest.fixture
def room(prepared):
    prepared.motion = STILL
    return prepared


def left_image(source, **exposure):
    return source.capture(0, Exposure(**exposure), with_right=False).left


def opencv_disparity(source, time_s, size):
    """NaN where it finds none. The images are widened so that it also matches their left edge."""
    rectifier, pair = Rectifier(source.calibration), source.capture(time_s, Exposure(), with_right=True)
    images = rectifier.left(pair.left), rectifier.right(pair.right)
    widened = (np.pad(cv2.resize(image, size, interpolation=cv2.INTER_AREA), ((0, 0), (64, 0))) for image in images)
    matcher = cv2.StereoSGBM_create(0, 64, 5, 100, 800, uniquenessRatio=10, mode=cv2.STEREO_SGBM_MODE_HH4)
    disparity = matcher.compute(*widened)[:, 64:] / 16
    return np.where(disparity > 0, disparity, np.nan)


def world_points(disparity, world_from_camera):
    """By the manual's formulas."""
    height, width = disparity.shape
    rows, columns = np.indices(disparity.shape) + 0.5
    rays = np.dstack([columns - width / 2, rows - height / 2, np.full(rows.shape, width / 2 / TAN_HALF_VIEW)])
    return world_from_camera.apply(rays * 0.065 / disparity[..., None])


def test_making_the_source_loads_nothing_heavy():
    code = (
        "import sys; from gvsp_server.sources.room.source import *; RoomSource(Head(0.16, True));"
        "print({'cv2', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("size", [Size(1280, 960), Size(640, 360), Size(400, 400)])
def test_the_rectified_view_spans_61_degrees_and_has_no_empty_border(size):
    rectifier = Rectifier(RoomSource(Head(0.16, colour=False), size=size).calibration)
    assert rectifier.camera.focal_px == pytest.approx(size.width / 2 / TAN_HALF_VIEW)
    assert rectifier.camera.baseline_m == pytest.approx(0.16)
    rim = np.pad(np.zeros((size.height - 2, size.width - 2), np.uint8), 1, constant_values=255)
    assert max(rectifier.left(rim).max(), rectifier.right(rim).max()) < 255


def test_rectification_brings_rows_into_line(room):
    def row_offsets_px(left, right):
        """In each quarter of the image. The median takes out the tracker's own scatter of about 0.05 px."""
        corners = cv2.goodFeaturesToTrack(left, 1500, 0.002, 10)
        x, y = corners.reshape(-1, 2).T.astype(int)
        guesses = corners - np.float32(room.true_disparity(0, Size(1280, 960))[y, x, None, None] * (1, 0))
        found, _, _ = cv2.calcOpticalFlowPyrLK(left, right, corners, guesses, flags=cv2.OPTFLOW_USE_INITIAL_FLOW)
        quarters = x // 640 + 2 * (y // 480)
        return np.abs([np.median((found - corners)[quarters == quarter, 0, 1]) for quarter in range(4)])

    rectifier, pair = Rectifier(room.calibration), room.capture(0, Exposure(), with_right=True)
    assert row_offsets_px(pair.left, pair.right).min() > 2
    assert row_offsets_px(rectifier.left(pair.left), rectifier.right(pair.right)).max() < 0.03


@pytest.mark.parametrize("size", [HIGH, MEDIUM, LOW])
@pytest.mark.parametrize("motion", MOTIONS)
def test_opencv_finds_the_true_disparity(room, motion, size):
    room.motion = MOTIONS[motion]
    error = opencv_disparity(room, 2.0, size) - room.true_disparity(2.0, size)
    assert np.mean(np.abs(error) < 1) > 0.85
    assert np.nanmedian(np.abs(error)) < 0.2


def test_the_manuals_formulas_put_the_back_wall_within_one_percent(room):
    wall = room.back_wall_mask(0, HIGH)
    assert wall.mean() > 0.2
    assert np.nanmedian(world_points(opencv_disparity(room, 0, HIGH), HOME)[wall, 1]) == pytest.approx(3.0, rel=0.01)
    np.testing.assert_allclose(world_points(room.true_disparity(0, HIGH), HOME)[wall, 1], BACK_WALL_Y_M, atol=1e-5)


def test_the_true_disparity_of_the_floor_from_above_is_constant(room):
    room.motion = Still(looking_at((-1.4, 0, 0), from_m=(-1.4, 0, 0.5)))
    np.testing.assert_allclose(room.true_disparity(0, LOW), 107 / TAN_HALF_VIEW * 0.065 / 0.5, rtol=1e-6)


@pytest.mark.parametrize("direction", AXES.tolist(), ids=str)
def test_the_room_is_closed_and_can_be_matched_in_every_direction(room, direction):
    room.motion = Still(looking_at(np.add((0, 0.2, 1.4), direction), from_m=(0, 0.2, 1.4)))
    truth = room.true_disparity(0, MEDIUM)
    assert truth.min() > 0
    assert np.mean(np.abs(opencv_disparity(room, 0, MEDIUM) - truth) < 1) > 0.8


def test_a_camera_outside_the_room_sees_black_where_there_is_nothing(room):
    room.motion = Still(looking_at((0, 20, 1), from_m=(0, 10, 1)))
    assert not room.true_disparity(0, LOW).any()
    assert left_image(room).mean() < 1


def test_the_default_exposure_is_a_good_one(room):
    image = left_image(room)
    assert image.shape == (960, 1280)
    assert 105 < image.mean() < 115
    assert np.mean(image == 255) < 0.02


def test_highlights_that_clip_come_back_in_a_shorter_exposure(room):
    clipped = left_image(room) == 255
    recovered = left_image(room, time_s=0.002)[clipped]
    assert clipped.sum() > 1000
    assert recovered.max() < 255
    assert recovered.std() > 10


def test_a_still_rig_changes_by_noise_alone_and_a_swaying_one_by_more(room):
    first = room.capture(0, Exposure(), with_right=False)
    kept = first.left.copy()
    assert first.right is None
    assert 1 < np.std(room.capture(1, Exposure(), with_right=False).left - kept.astype(int)) < 3
    room.motion = MOTIONS["sway"]
    assert np.std(room.capture(1, Exposure(), with_right=False).left - kept.astype(int)) > 20
    np.testing.assert_array_equal(first.left, kept)


def test_a_colour_head_sees_colours_that_average_to_grey():
    image = left_image(RoomSource(Head(0.16, colour=True), size=MEDIUM)).astype(float)
    red, green, blue = image.mean(axis=(0, 1))
    assert image.shape == (240, 320, 3)
    assert (red / green, blue / green) == pytest.approx((1, 1), abs=0.04)
    bin_front, table = image[168, 157], image[205, 200]
    assert bin_front[2] > 2 * bin_front[0]
    assert table[0] > 1.2 * table[2]


def test_the_seed_decides_the_image():
    first, same, other = (left_image(RoomSource(Head(0.16, False), size=LOW, seed=seed)) for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, same)
    assert np.std(first - other.astype(int)) > 4


def test_views_that_are_rendered_side_by_side_are_those_of_one_thread(monkeypatch):
    def pair_after_a_move(cores):
        monkeypatch.setattr("gvsp_server.sources.room.source.core_count", lambda: cores)
        with closing(WallSource(Head(0.16, colour=False), size=MEDIUM, motion=MOTIONS["sway"])) as source:
            return source.capture(1.0, Exposure(projector_share=1), with_right=True)

    alone, together = pair_after_a_move(1), pair_after_a_move(2)
    np.testing.assert_array_equal([alone.left, alone.right], [together.left, together.right])
    assert not np.array_equal(alone.left, alone.right)
