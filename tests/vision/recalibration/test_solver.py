"""The guided poses and the solver, on pixels that OpenCV projects."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.room.rig import factory_calibration
from gvsp_server.vision.calibration import Lens, LensModel, StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.recalibration.doubts import doubts_about
from gvsp_server.vision.recalibration.solver import Side, calibrate, verify
from gvsp_server.vision.recalibration.stations import MONO_STATIONS, STEREO_STATIONS, Far, Near, Setup, problem_at
from gvsp_server.vision.targets.grid import Grid
from gvsp_server.vision.targets.target import Detection

SIZE, GRID = Size(1280, 960), Grid()
FACTORY = factory_calibration(SIZE, 0.16)
KNOCKED = Knock((0.2, -0.3, 0.1), (0.001, 0.0005, 0), (1.01, 0.995)).applied_to(FACTORY)
FISH = Lens(700, 700, 640, 480, (0.02, -0.01, 0, 0), LensModel.FISHEYE)
STATIONS = MONO_STATIONS + STEREO_STATIONS


def seen(rig, left_from_grid, grid=GRID):
    def detection(lens, pose):
        project = (cv2.fisheye if lens.model is LensModel.FISHEYE else cv2).projectPoints
        points_m = pose.apply(np.vstack([grid.points_m, grid.outline_m]))[:, None]
        pixels = project(points_m, np.zeros(3), np.zeros(3), lens.matrix, lens.coefficients)[0][:, 0]
        is_inside = np.all((pixels >= 0) & (pixels < rig.size))
        return Detection(pixels[:-4], pixels[-4:]) if is_inside else Detection.failure(34, "it is cut off")

    right_from_grid = rig.right_from_left @ left_from_grid
    return {Side.LEFT: detection(rig.left, left_from_grid), Side.RIGHT: detection(rig.right, right_from_grid)}


def views_of(rig, stations=STATIONS, grid=GRID):
    """Held by a shaky hand, seen with 0.1 px of noise, and with one square hidden."""
    random, views = np.random.default_rng(0), []
    for station in stations:
        shake = Pose.from_rotation_vector(random.normal(0, 0.01, 3), random.normal(0, 0.001, 3))
        sight = seen(rig, station.left_from_grid(Setup(rig, grid, 64)) @ shake, grid)
        views.append({side: sight[side].pixels + random.normal(0, 0.1, (34, 2)) for side in station.sides})
        views[-1][station.sides[0]][random.integers(34)] = np.nan
    return views


@pytest.mark.parametrize("grid", [GRID, Grid(0.13, 0.09), Grid(0.78, 0.54)])
@pytest.mark.parametrize("baseline_m", [0.065, 0.16, 0.54])
def test_each_suggested_pose_will_do_for_its_own_station_and_for_no_other_of_that_camera(baseline_m, grid):
    setup = Setup(factory_calibration(SIZE, baseline_m), grid, 0.1 * SIZE.width)
    for station in STATIONS:
        sight = seen(setup.rig, station.left_from_grid(setup), grid)
        alike = [other for other in STATIONS if other.sides == station.sides]
        assert [other for other in alike if not problem_at(other, setup, sight)] == [station]


def test_the_160_mm_model_can_hold_the_manuals_distances():
    near_m, far_m = (station.left_from_grid(Setup(FACTORY, GRID, 64)).translation_m[2] for station in STEREO_STATIONS)
    assert near_m < 0.4 < 1 < far_m < 1.1


@pytest.mark.parametrize(
    ("station", "turn_rad", "position_m", "words"),
    [
        (MONO_STATIONS[0], (0, 0, np.pi), (0, 0, 0.26), "upside down"),
        (MONO_STATIONS[0], (0, 0, 0), (0, 0, 0.35), "outside their sensitive areas: top left, top right"),
        (Near(), (0, 0, 0), (0, 0, 0.39), "the right camera does not find the grid"),
        (Near(), (0, 0, 0), (0.08, 0, 0.41), "0.41 m away, and must be closer than 0.40 m"),
        (Far(), (0, 0, 0), (0.08, 0, 0.98), "must be at least 1.00 m"),
        (Far(), (0, 0, 0), (0, 0, 1.1), "middle of the right image is outside the grid"),
        (Far(), (0.35, 0, 0), (0.08, 0, 1.1), "perpendicularly onto the grid, but are 20 degrees off"),
    ],
)
def test_a_wrong_pose_is_told_what_is_wrong(station, turn_rad, position_m, words):
    sight = seen(FACTORY, Pose.from_rotation_vector(turn_rad, position_m))
    assert words in problem_at(station, Setup(FACTORY, GRID, 64), sight)


@pytest.mark.parametrize(
    ("start", "truth"),
    [
        (FACTORY, KNOCKED),
        (StereoCalibration.ideal(SIZE, 0.065, focal_px=1500), KNOCKED),
        (replace(FACTORY, left=FISH, right=FISH), replace(KNOCKED, left=FISH, right=replace(FISH, cx=645))),
    ],
)
def test_twelve_views_give_the_true_rig(start, truth):
    fit = calibrate(start, GRID.points_m, views_of(truth), Side)
    assert fit.error_px == pytest.approx(0.12, abs=0.015)  # the mean length of that noise
    assert fit.rig.baseline_m == pytest.approx(truth.baseline_m, abs=1e-4)
    for lens, true in ((fit.rig.left, truth.left), (fit.rig.right, truth.right)):
        assert lens.matrix == pytest.approx(true.matrix, abs=2)
    unseen = seen(truth, Pose.from_rotation_vector((0.3, -0.2, 1), (0.1, 0.05, 0.7)))
    assert verify(fit.rig, GRID.points_m, {side: unseen[side].pixels for side in Side}) < 0.1


@pytest.mark.parametrize(
    ("truth", "grid", "stations", "words"),
    [
        (KNOCKED, GRID, STATIONS, None),
        (KNOCKED, Grid(0.273, 0.189), STATIONS, "the baseline is 169."),
        (KNOCKED, Grid(0.26, 0.19), STATIONS, "check that the grid is flat"),
        (KNOCKED, GRID, STEREO_STATIONS, "do not skip the mono"),
        (Knock((0, 0, 4)).applied_to(FACTORY), GRID, STEREO_STATIONS, "turned by 4.0 degrees"),
    ],
)
def test_a_bad_result_is_doubted(truth, grid, stations, words):
    fit = calibrate(FACTORY, grid.points_m, views_of(truth, stations), Side if stations is STATIONS else ())
    doubts = doubts_about(fit, FACTORY)
    assert words in doubts[0] if words else not doubts
