"""Changing the simulation while it runs."""

import weakref
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from threading import Event

import numpy as np
import pytest

from gvsp_server.sources.room import scenes, takes
from gvsp_server.sources.room.motion import HOME, STILL, Still, Sway, looking_at
from gvsp_server.sources.room.settings import Lamplight, Place, Scenery
from gvsp_server.sources.room.source import RoomSource, StillBuildingError, WallSource
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose

GREY, SMALL = Head(0.16, colour=False), Size(160, 120)
OVER_THE_BIN = looking_at((0.33, 1.2, 0.78), from_m=(0.3, 0.8, 1.7))


@pytest.fixture(scope="module")
def built():
    return RoomSource(Head(0.16, colour=True), size=SMALL)


@pytest.fixture
def room(built):
    built.motion = STILL
    built.change_lamplight(Lamplight())
    built.prepare()
    return built


def image(source, at_s=0.0, **exposure):
    return source.capture(at_s, Exposure(**exposure), with_right=False).left.astype(float)


def levels(source, **exposure):
    """Of red, green and blue, exposed so briefly that little clips."""
    return image(source, **{"time_s": 0.001} | exposure).mean(axis=(0, 1))


def test_pose_and_motion_change_without_disturbing_each_other(room):
    room.change_motion(Sway(reach_m=0.1))
    room.change_pose(OVER_THE_BIN)
    assert room.motion == Sway(OVER_THE_BIN, reach_m=0.1)
    room.change_motion(Still())
    assert room.motion == Still(OVER_THE_BIN)


@pytest.mark.parametrize(
    ("position_m", "message"),
    [((2.3, 0, 1), "x = 2.3 .* -1.8 to 2.2 m"), ((0, -9, 1), "y = -9.0 .* -1.3 to 2.8"), ((0, 0, np.nan), "z = nan")],
)
def test_a_pose_outside_the_room_is_refused_with_the_bounds(room, position_m, message):
    with pytest.raises(ValueError, match=message):
        room.change_pose(Pose(translation_m=position_m))
    assert room.motion == STILL


def test_a_rig_in_the_plane_of_a_surface_still_has_finite_images_and_truth(room):
    quaternions = (0, 0, 0, 1), (1, 0, 0, 1), (1, 1e-320, 0, 1), (1e-160, 1, 1e-300, 0)
    for quaternion, z_m in product(quaternions, (0.78, np.nextafter(0.78, 1))):
        room.change_pose(Pose.from_quaternion(quaternion, (0, 0.85, z_m)))
        assert image(room, projector_share=1).shape == (120, 160, 3)
        assert np.isfinite(room.true_disparity(0, SMALL)).all()


@pytest.mark.parametrize("brightness", [0.25, 2, 100])
def test_brighter_lamps_are_like_a_longer_exposure(room, brightness):
    before = levels(room)
    room.change_lamplight(Lamplight(brightness))
    assert levels(room, time_s=0.001 / brightness) == pytest.approx(before, rel=0.01)


def test_warm_light_is_red_and_cold_light_is_blue(room):
    """By Wien's law at 600 and 460 nm, against 540 nm and 4000 K."""
    before = levels(room)
    room.change_lamplight(Lamplight(colour_temperature_k=2700))
    assert levels(room) / before == pytest.approx((1.38, 1, 0.57), rel=0.02)
    room.change_lamplight(Lamplight(colour_temperature_k=6500))
    assert levels(room) / before == pytest.approx((0.77, 1, 1.56), rel=0.02)


@pytest.mark.parametrize("lamplight", [Lamplight(0), Lamplight(0.5, 9000), Lamplight(2, 2500)], ids=str)
def test_the_projector_adds_the_same_light_under_any_lamps(room, lamplight):
    def added():
        return levels(room, projector_share=1) - levels(room)

    before = added()
    room.change_lamplight(lamplight)
    assert before.min() > 1
    assert added() == pytest.approx(before, abs=0.25)


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [(Lamplight, "brightness", np.nan), (Lamplight, "colour_temperature_k", 0), (Scenery, "seed", -1)],
)
def test_a_setting_out_of_range_is_refused_by_name(kind, name, value):
    with pytest.raises(ValueError, match=f"{name} = {value} is out of range"):
        kind(**{name: value})


def test_a_changed_scene_looks_as_if_it_had_been_there_from_the_start_and_the_old_one_is_freed():
    source = WallSource(GREY, size=SMALL)
    source.prepare()
    old = weakref.ref(source._simulation)
    source.change_scenery(Scenery(Place.ROOM, seed=7))
    np.testing.assert_array_equal(image(source), image(RoomSource(GREY, size=SMALL, seed=7)))
    assert old() is None


def test_while_a_scene_is_built_the_old_one_is_captured_and_a_second_build_is_refused(monkeypatch):
    has_begun, may_finish = Event(), Event()

    def slow_room():
        has_begun.set()
        assert may_finish.wait(30)
        return scenes.robot_cell()

    source = WallSource(GREY, size=SMALL)
    source.prepare()
    monkeypatch.setitem(scenes.SCENES, Place.ROOM, slow_room)
    with ThreadPoolExecutor() as pool:
        building = pool.submit(source.change_scenery, Scenery(Place.ROOM))
        assert has_begun.wait(30)
        source.change_lamplight(Lamplight(0.9))
        assert image(source).std() < 8
        assert np.ptp(source.true_disparity(0, SMALL)) < 1e-4
        with pytest.raises(StillBuildingError):
            source.change_scenery(Scenery(Place.WALL, seed=1))
        may_finish.set()
        building.result(60)
    assert image(source).std() > 30
    assert source.settings.lamplight == Lamplight(0.9)


def test_a_build_that_fails_changes_nothing_and_blocks_nothing(monkeypatch):
    def too_large():
        raise MemoryError

    source = WallSource(GREY, size=SMALL)
    monkeypatch.setitem(scenes.SCENES, Place.ROOM, too_large)
    with pytest.raises(MemoryError):
        source.change_scenery(Scenery(Place.ROOM))
    assert source.settings.scenery == Scenery(Place.WALL)
    source.change_scenery(Scenery(Place.WALL, seed=1))
    assert source.settings.scenery.seed == 1


def test_the_truth_about_a_frame_outlives_a_change(room):
    at_home = room.true_disparity(0, SMALL)
    image(room, at_s=1.0)
    room.change_pose(OVER_THE_BIN)
    image(room, at_s=1.04)
    first, second = (room.truth(room.take_at(time_s)) for time_s in (1.001, 1.039))
    assert (first.world_from_camera, second.world_from_camera) == (HOME, OVER_THE_BIN)
    np.testing.assert_array_equal(first.disparity(SMALL), at_home)
    assert room.take_at(0.0) is None
    assert room.take_at(1.08) is None


def test_old_frames_are_forgotten(room, monkeypatch):
    monkeypatch.setattr(takes, "REMEMBERED_FRAMES", 2)
    room.prepare()
    for time_s in (1, 2, 3):
        image(room, at_s=time_s)
    assert [room.take_at(time_s) is not None for time_s in (1, 2, 3)] == [False, True, True]
