import logging
from itertools import pairwise

import cv2
import numpy as np
import pytest

from gvsp_server.errors import UserError
from tests.sensor.rig import Light, make_sensor

SETTLED = 15
"""Frames within which the automatics have to settle."""


def flat(level):
    return np.full((48, 64, *np.shape(level)), level, float)


def dark_left_half():
    scene = flat(200.0)
    scene[:, :32] = 20
    return scene


@pytest.mark.parametrize(
    ("settings", "level"),
    [({"exp_value": 0.005}, 40), ({"exp_value": 0.01}, 80), ({"exp_value": 0.0025, "gain_value": 18.0}, 159)],
)
def test_manual_brightness_is_exposure_time_by_gain(running, settings, level):
    sensor, viewer = running(Light(flat(40.0)))
    sensor.camera.set(**{"exp_auto": False, "gain_value": 0.0} | settings)
    assert viewer.next().left.mean() == level


@pytest.mark.parametrize(("light", "needs_gain"), [(4000.0, False), (100.0, False), (12.0, True)])
def test_auto_exposure_uses_gain_only_beyond_the_longest_time_and_leaves_its_values(running, light, needs_gain):
    sensor, viewer = running(Light(flat(light)))
    assert viewer.next(SETTLED).left.mean() == pytest.approx(110, abs=5)
    sensor.camera.set(exp_auto=False)
    assert (sensor.camera.gain_value > 0) == (sensor.camera.exp_value == 0.007) == needs_gain
    assert viewer.next().left.mean() == pytest.approx(110, abs=5)


def test_auto_exposure_stops_at_its_limits(running):
    sensor, viewer = running(Light(flat(10.0)))
    sensor.camera.set(exp_max=0.001)
    assert viewer.next(SETTLED).left.mean() == round(10 / 5 * 10 ** (18 / 20))


def test_the_region_decides_what_is_well_exposed(running):
    sensor, viewer = running(Light(dark_left_half()))
    sensor.camera.set(exp_width=32, exp_height=48)
    assert viewer.next(SETTLED).left[0, [0, -1]] == pytest.approx([110, 255], abs=5)
    sensor.camera.set(exp_offset_x=40)  # now it reaches beyond the image
    assert viewer.next(SETTLED).left[0, [0, -1]] == pytest.approx([11, 110], abs=5)


def test_auto_white_balance_removes_a_tint_and_leaves_its_ratios(running):
    sensor, viewer = running(Light(flat([50.0, 100.0, 25.0])), "160c")
    assert viewer.next(SETTLED).left[0, 0] == pytest.approx([110] * 3, abs=6)
    sensor.camera.set(wb_auto=False)
    assert (sensor.camera.wb_ratio_red, sensor.camera.wb_ratio_blue) == pytest.approx((2, 4), rel=0.04)
    sensor.camera.set(wb_ratio_red=1.0)
    red, green, _ = viewer.next().left[0, 0]
    assert red == pytest.approx(green / 2, abs=1)


class TestRecordedImages:
    @pytest.fixture
    def recorded(self, running, tmp_path):
        self.image = np.dstack([dark_left_half() * share for share in (1, 0.5, 0.25)]).astype(np.uint8)
        cv2.imwrite(str(tmp_path / "one.png"), self.image[..., ::-1])
        return running(str(tmp_path / "one.png"), "160c")

    def test_the_automatics_leave_them_as_they_are(self, recorded):
        sensor, viewer = recorded
        assert np.array_equal(viewer.next(SETTLED).left, self.image)
        sensor.camera.set(exp_max=0.002)  # gain makes up for it
        assert np.array_equal(viewer.next().left, self.image)

    def test_a_region_exposes_them_anew_until_it_is_removed(self, recorded):
        sensor, viewer = recorded
        sensor.camera.set(exp_width=32, exp_height=48)
        assert viewer.next(SETTLED).left[:, :32].mean() == pytest.approx(110, abs=5)
        sensor.camera.set(exp_width=0)
        assert np.array_equal(viewer.next().left, self.image)


def test_timestamps_are_one_period_apart(running):
    sensor, viewer = running(Light(flat(100.0)))
    sensor.camera.set(fps=20.0)
    viewer.next()
    stamps = [viewer.take().taken.timestamp_ns for _ in range(12)]
    # A busy machine may make the camera skip, but never hurry.
    assert min(later - earlier for earlier, later in pairwise(stamps)) == 50_000_000


def test_nothing_is_captured_while_nobody_wants_it():
    source = Light(flat(100.0))
    sensor = make_sensor(source=source)
    sensor.camera.stage.start()
    sensor.camera.stage.wait_until_prepared()
    sensor.camera.stage.wake()
    assert sensor.camera.stage.stop()
    assert source.captures == 0


@pytest.mark.parametrize("fault", [UserError("left.png has gone"), ZeroDivisionError("left.png has gone")])
def test_a_failed_capture_is_logged_and_frames_go_on(running, caplog, fault):
    class FailsOnce(Light):
        def capture(self, *arguments, **options):
            pair = super().capture(*arguments, **options)
            if self.captures == 1:
                raise fault
            return pair

    with caplog.at_level(logging.ERROR):
        _, viewer = running(FailsOnce(flat(100.0)))
        assert viewer.take().left.shape == (48, 64)
    assert "left.png has gone" in caplog.text
