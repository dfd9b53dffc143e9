import logging
import time
from itertools import islice, pairwise

import cv2
import numpy as np
import pytest

from gvsp_server.errors import UserError
from gvsp_server.sources.source import Head
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size
from tests.gige.wire import primary
from tests.sensor.rig import Light, make_sensor

BRIGHT = 0.75 * 255
"""Where automatic exposure puts a scene without highlights."""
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
    sensor.camera.set(**{"exp_control": "Manual", "gain_value": 0.0} | settings)
    assert viewer.next().left.mean() == level


@pytest.mark.parametrize(("light", "needs_gain"), [(4000.0, False), (150.0, False), (20.0, True)])
def test_auto_exposure_uses_gain_only_beyond_the_longest_time_and_leaves_its_values(running, light, needs_gain):
    sensor, viewer = running(Light(flat(light)))
    assert viewer.next(SETTLED).left.mean() == pytest.approx(BRIGHT, rel=0.04)
    sensor.camera.set(exp_control="Manual")
    assert (sensor.camera.gain_value > 0) == (sensor.camera.exp_value == 0.007) == needs_gain
    assert viewer.next().left.mean() == pytest.approx(BRIGHT, rel=0.04)


def test_auto_exposure_stops_at_its_limits(running):
    sensor, viewer = running(Light(flat(10.0)))
    sensor.camera.set(exp_max=0.001)
    assert viewer.next(SETTLED).left.mean() == round(10 / 5 * 10 ** (18 / 20))


def test_the_region_decides_what_is_well_exposed(running):
    sensor, viewer = running(Light(dark_left_half()))
    sensor.camera.set(exp_width=32, exp_height=47)
    assert viewer.next(SETTLED).left[0, [0, -1]] == pytest.approx([BRIGHT, 255], rel=0.04)
    sensor.camera.set(exp_offset_x=40)  # now it reaches beyond the image
    assert viewer.next(SETTLED).left[0, [0, -1]] == pytest.approx([BRIGHT / 10, BRIGHT], rel=0.06)


def test_auto_white_balance_removes_a_tint_and_leaves_its_ratios(running):
    sensor, viewer = running(Light(flat([50.0, 100.0, 25.0])), "160c")
    assert viewer.next(SETTLED).left[0, 0] == pytest.approx([BRIGHT] * 3, rel=0.06)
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
        sensor.camera.set(exp_width=32, exp_height=47)
        assert viewer.next(SETTLED).left[:, :32].mean() > 5 * self.image[:, :32].mean()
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


def test_the_brightness_band_is_where_auto_exposure_aims(running):
    sensor, viewer = running(Light(flat(100.0)))
    sensor.camera.set(exp_auto_average_max=0.4)
    frame = viewer.next(SETTLED)
    assert (frame.left.mean(), frame.is_adapting) == (pytest.approx(102, rel=0.04), False)


def test_highlights_lower_the_exposure_but_only_to_the_minimum_brightness(running):
    scene = flat(20.0)
    scene[:, :6] = 200
    sensor, viewer = running(Light(scene))
    sensor.camera.set(exp_auto_average_min=0.05)
    assert 225 < viewer.next(SETTLED).left.max() < 250
    sensor.camera.set(exp_auto_average_min=0.4)
    assert viewer.next(SETTLED).left.mean() == pytest.approx(102, rel=0.04)


def test_gamma_bends_the_brightness_and_auto_exposure_does_not_undo_it(running):
    sensor, viewer = running(Light(flat(100.0)))
    sensor.camera.set(exp_auto_average_max=0.25, gamma=0.5)
    assert viewer.next(SETTLED).right.mean() == pytest.approx(127.5, rel=0.03)


def test_hdr_brings_back_the_rooms_highlights(running):
    sensor, viewer = running(open_source("room", Head(0.16, colour=False), size=Size(160, 120)))
    sensor.camera.set(exp_auto_average_min=0.6)
    assert np.mean(viewer.next(SETTLED).left == 255) > 0.05
    sensor.camera.set(exp_control="HDR")
    image = viewer.next(SETTLED).left
    assert np.mean(image == 255) < 0.005
    assert image.mean() > 0.57 * 255


class TestWithAProjectorThatDoublesTheLight:
    @pytest.fixture(autouse=True)
    def camera(self, running):
        self.sensor, self.viewer = running(Light(flat(60.0), projector=1.0))

    def settle(self, out1_mode, **settings):
        self.sensor.camera.set(**settings)
        self.sensor.io.set(out1_mode=out1_mode)
        return self.viewer.next(SETTLED)

    def test_alternate_frames_are_lit_and_exposure_suits_those(self):
        frames = [self.settle("ExposureAlternateActive"), *(self.viewer.take() for _ in range(3))]
        assert [frame.lines.bits for frame in frames] in ([0, 1, 0, 1], [1, 0, 1, 0])
        for frame in frames:
            assert frame.left.mean() == pytest.approx(BRIGHT if frame.lines.bits else BRIGHT / 2, rel=0.04)

    def test_the_ratio_dims_the_projector(self):
        self.sensor.io.set(out1_ratio=0.5)
        assert self.settle("ExposureActive", exp_control="Manual").exposure.projector_share == 0.5
        assert self.settle("High", exp_value=0.005, gain_value=0.0).left.mean() == 120

    @pytest.mark.parametrize(
        ("mode", "unlit", "after_dimming", "reduction"),
        [("Normal", 1, 1, 0), ("Out1High", 0.5, 0.25, 0.5), ("AdaptiveOut1", 0.5, 0.5, 0.5)],
    )
    def test_the_mode_decides_about_frames_without_it(self, mode, unlit, after_dimming, reduction):
        self.settle("High", exp_auto_mode=mode)
        frame = self.settle("Low")
        assert (frame.left.mean() / BRIGHT, frame.out1_reduction) == pytest.approx((unlit, reduction), abs=0.04)
        self.sensor.source.left /= 2
        assert self.settle("Low").left.mean() / BRIGHT == pytest.approx(after_dimming, abs=0.04)


def test_a_triggered_camera_takes_one_frame_for_each_trigger_at_its_time(running):
    sensor, viewer = running(Light(flat(100.0)))
    acquisition, client = sensor.device.acquisition, primary(sensor.device)
    client.choose("TriggerMode", "On")
    client.execute("AcquisitionStart")
    before_ns = time.monotonic_ns()
    for _ in range(3):
        client.execute("TriggerSoftware")
    triggered = (frame for frame in iter(viewer.take, None) if frame.taken.monotonic_ns >= before_ns)
    assert len(list(islice(triggered, 3))) == 3
    assert sensor.camera.stage.stop()
    assert (viewer.is_empty(), len(acquisition.triggers_ns)) == (True, 0)


def test_the_status_of_a_camera_that_has_rested_is_fresh(monkeypatch):
    monkeypatch.setattr("gvsp_server.sensor.camera_status._WATCH_NS", 10**9)
    monkeypatch.setattr("gvsp_server.sensor.camera_status._PATIENCE_S", 30)
    camera = make_sensor(source=Light(flat(100.0))).camera
    camera.stage.start()
    camera.stage.wait_until_prepared()
    try:
        for exposure_s in (0.001, 0.002):
            camera.set(exp_control="Manual", exp_value=exposure_s)
            assert camera.status()["exp"] == exposure_s
            while not camera.stage.is_resting:
                time.sleep(0.01)
    finally:
        camera.stage.stop()
