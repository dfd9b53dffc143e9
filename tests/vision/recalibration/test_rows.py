"""Self-calibration's measurement. Pairs are turned with a homography, which owes nothing to the code under test."""

import math

import cv2
import numpy as np
import pytest

from gvsp_server.sources.source import Exposure, Head
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.recalibration.rows import least_offset_px, measure_rows
from gvsp_server.vision.rectification import Rectifier

SIZE = Size(640, 480)
CAMERA = Rectifier(StereoCalibration.ideal(SIZE, 0.16)).camera


def texture(random, size):
    coarse = random.integers(0, 255, (max(size[1] // 5, 2), max(size[0] // 5, 2)), dtype=np.uint8)
    return cv2.resize(coarse, tuple(map(int, size)), interpolation=cv2.INTER_CUBIC)


def wall(random, tile, disparity_px, slope_rad=0.0):
    """Papered with the tile, which is hung askew."""
    turn = cv2.getRotationMatrix2D((0, 0), math.degrees(slope_rad), 1)[:, :2]
    maps = (np.column_stack([turn, turn[:, 0] * shift_px]) for shift_px in (0, disparity_px))
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    views = (cv2.warpAffine(tile, to_tile, SIZE, flags=flags, borderMode=cv2.BORDER_WRAP) for to_tile in maps)
    return [cv2.add(view, random.integers(0, 6, view.shape, dtype=np.uint8)) for view in views]


def turned(image, turn_deg, camera=CAMERA):
    """As the camera would see it after that turn."""
    old_from_new, matrix = cv2.Rodrigues(np.radians(turn_deg))[0], camera.lens.matrix
    return cv2.warpPerspective(image, matrix @ old_from_new.T @ np.linalg.inv(matrix), camera.size)


def alarms(left, right, camera=CAMERA):
    twist = measure_rows(left, right, camera)
    return bool(twist) and twist.offset_px(camera) >= least_offset_px(camera)


@pytest.mark.parametrize("turn_deg", [(0.2, 0, 0), (0, 0, -0.2), (0, 0.5, 0), (-1.0, 0.2, 0.5)])
def test_pitch_and_roll_are_measured_whatever_the_yaw_and_the_brightness(turn_deg):
    random = np.random.default_rng(0)
    left, right = wall(random, texture(random, (800, 480)), 40.3)
    twist = measure_rows(left, turned(right // 2 + 30, turn_deg), CAMERA)
    assert np.degrees([twist.pitch_rad, twist.roll_rad]) == pytest.approx(turn_deg[::2], abs=0.015)


def test_tiles_raise_no_alarm_even_if_their_true_match_is_out_of_view():
    random = np.random.default_rng(1)
    for _ in range(30):
        tile = texture(random, random.integers(10, 200, 2))
        assert not alarms(*wall(random, tile, random.uniform(0, 500), random.uniform(-0.05, 0.05)))


def test_images_without_common_texture_tell_nothing():
    random = np.random.default_rng(2)
    blank, dark = np.full((2, 480, 640), 120, np.uint8), random.integers(0, 30, (2, 480, 640), dtype=np.uint8)
    stripes = np.tile(texture(random, (640, 1))[0], (2, 480, 1))
    for pair in (blank, dark, stripes, (texture(random, SIZE), texture(random, SIZE)), dark[:, :3, :5]):
        assert measure_rows(*pair, CAMERA) is None


def test_middlebury_pairs_are_healthy_and_show_a_knock(shared_data):
    errors_deg = []
    for folder in (shared_data / "stereo").glob("*/"):
        left, right = (cv2.imread(str(folder / name), cv2.IMREAD_GRAYSCALE) for name in ("left.png", "right.png"))
        camera = Rectifier(StereoCalibration.ideal(Size.of(left), 0.16)).camera
        assert not alarms(left, right, camera), folder
        if twist := measure_rows(left, turned(right, (0.2, 0, 0), camera), camera):
            errors_deg.append(abs(math.degrees(twist.pitch_rad) - 0.2))
    assert len(errors_deg) >= 9
    assert max(errors_deg) < 0.04


def test_a_real_moving_rig_is_healthy(shared_data):
    source = open_source(str(shared_data / "euroc_mh01"), Head(0.16, colour=False))
    rectifier = Rectifier(source.calibration)
    source.prepare()
    for index in range(12):
        raw = source.capture(index / 10, Exposure(), with_right=True)
        assert not alarms(rectifier.left(raw.left), rectifier.right(raw.right), rectifier.camera)
    source.close()
