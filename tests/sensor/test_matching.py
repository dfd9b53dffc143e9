import time
from itertools import pairwise

import cv2
import numpy as np
import pytest

from gvsp_server.sources.source import Head, RawPair
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size
from tests.sensor.rig import Light, Viewer, make_sensor
from tests.waiting import wait_until

WIDTH, HEIGHT, DISPARITY_PX = 480, 240, 96
DISTANCE_M = 0.16 * WIDTH / 2 / np.tan(np.radians(61 / 2)) / DISPARITY_PX


def wall():
    noise = np.random.default_rng(0).uniform(0, 220, (HEIGHT // 6, (WIDTH + DISPARITY_PX) // 6))
    texture = cv2.resize(noise, None, fx=6, fy=6, interpolation=cv2.INTER_CUBIC)
    return Light(texture[:, :WIDTH], texture[:, DISPARITY_PX:])


def noisy_wall(deviation):
    """With little contrast."""
    clean, random = wall(), np.random.default_rng(2)
    return Light(
        *(110 + (view - 110) / 8 + random.normal(0, deviation, view.shape) for view in (clean.left, clean.right))
    )


def share_on_the_wall(depth):
    disparity_px = depth.images.disparity / 16 * WIDTH / depth.images.disparity.shape[1]
    return np.mean(np.abs(disparity_px - DISPARITY_PX) < 3)


@pytest.mark.parametrize(
    ("quality", "size"),
    [
        ("High", (640, 480)),
        ("StaticHigh", (640, 480)),
        ("Full", (1280, 960)),
        ("Medium", (320, 240)),
        ("Low", (214, 160)),
    ],
)
def test_depth_images_have_the_manuals_sizes(quality, size):
    assert make_sensor().matching.size(quality) == size


@pytest.mark.parametrize(("quality", "divisor"), [("Full", 1), ("High", 2), ("Medium", 4), ("Low", 6)])
def test_a_disparity_range_gives_the_same_minimum_distance_at_every_quality(running, quality, divisor):
    sensor, viewer = running(wall(), depth=True)
    sensor.matching.set(quality=quality, disprange=60)
    depth = viewer.next()
    assert depth.images.disparity.shape == (HEIGHT // divisor, WIDTH // divisor)
    assert share_on_the_wall(depth) > 0.7
    sensor.matching.set(disprange=36)
    assert share_on_the_wall(viewer.next()) == 0


@pytest.mark.parametrize(
    ("name", "keeps", "removes"),
    [
        ("mindepth", 0.9 * DISTANCE_M, 1.1 * DISTANCE_M),
        ("maxdepth", 1.1 * DISTANCE_M, 0.9 * DISTANCE_M),
    ],
)
def test_distance_limits_are_in_metres(running, name, keeps, removes):
    sensor, viewer = running(wall(), depth=True)
    sensor.matching.set(quality="Medium", **{name: float(keeps)})
    assert share_on_the_wall(viewer.next()) > 0.7
    sensor.matching.set(**{name: float(removes)})
    assert share_on_the_wall(viewer.next()) == 0


def test_the_filters_reach_the_matcher(running, monkeypatch):
    from gvsp_server.vision.stereo.matcher import Matcher

    seen, match = [], Matcher.match
    monkeypatch.setattr(Matcher, "match", lambda self, *given, **_: seen.append(given[-1]) or match(self, *given))
    sensor, viewer = running(wall(), depth=True)
    sensor.matching.set(fill=1, seg=77, median=5, minconf=0.8, maxdeptherr=0.02)
    viewer.next()
    settings = seen[-1]
    assert (settings.fill, settings.seg, settings.median, settings.min_confidence) == (1, 77, 5, 0.8)
    assert (settings.limits.max_depth_error_m, settings.limits.max_depth_m) == (0.02, np.inf)


def test_depth_carries_the_timestamp_of_a_frame(running):
    sensor, depth_viewer = running(wall(), depth=True)
    sensor.camera.consumers.insert(0, frame_viewer := Viewer())
    taken = depth_viewer.next().frame.taken
    while (frame := frame_viewer.take()).taken.timestamp_ns < taken.timestamp_ns:
        pass
    assert frame.taken == taken


def test_static_quality_averages_noise_away_at_three_hertz_at_most(running):
    class Noisy(Light):
        random = np.random.default_rng(1)

        def capture(self, time_s, exposure, *, with_right):
            views = (
                110 + (view - 110) / 16 + self.random.normal(0, 25, view.shape) for view in (self.left, self.right)
            )
            return RawPair(*(view.clip(0, 255).astype(np.uint8) for view in views))

    clean = wall()
    sensor, viewer = running(Noisy(clean.left, clean.right), depth=True, max_fps=50.0)
    single = share_on_the_wall(viewer.next())
    sensor.matching.set(quality="StaticHigh")
    averaged = [viewer.next(), viewer.take(), viewer.take()]
    assert max(map(share_on_the_wall, averaged)) > single + 0.2
    assert min(b.frame.taken.timestamp_ns - a.frame.taken.timestamp_ns for a, b in pairwise(averaged)) >= 333_333_333


def test_force_on_asks_for_frames_without_a_consumer():
    matching = make_sensor().matching
    assert matching.wanted_view() is None
    matching.set(force_on=True)
    assert matching.wanted_view() is not None


def test_static_high_is_high_with_a_static_scene():
    matching, states = make_sensor().matching, []
    for change in ("StaticHigh", "Low", "StaticHigh", False, True, "Full"):
        matching.set(**{"quality" if isinstance(change, str) else "static_scene": change})
        states.append((matching.quality, matching.static_scene))
    assert states == [
        ("StaticHigh", True),
        ("Low", False),
        ("StaticHigh", True),
        ("High", False),
        ("High", True),
        ("Full", True),
    ]


def scene(name, size=(480, 360)):
    return open_source(name, Head(0.16, colour=False), size=Size(*size))


def share_right(depth, source):
    height, width = depth.images.disparity.shape
    return np.mean(np.abs(depth.images.disparity / 16 - source.true_disparity(0.0, Size(width, height))) < 1)


def test_a_blank_wall_gains_depth_from_the_projector(running):
    sensor, viewer = running(scene("wall"), depth=True)
    assert share_right(viewer.next(10), sensor.source) < 0.2
    for mode in ("High", "ExposureAlternateActive"):
        sensor.io.set(out1_mode=mode)
        assert min(share_right(depth, sensor.source) for depth in (viewer.next(10), viewer.take(), viewer.take())) > 0.8


def test_smoothing_lowers_the_error(running):
    sensor, viewer = running(noisy_wall(12), depth=True)

    def error_px():
        errors_px = np.abs(viewer.next(10).images.disparity / 16 - DISPARITY_PX / 2)
        return errors_px[errors_px < 1].mean()

    smoothed = error_px()
    sensor.matching.set(smooth=False)
    assert smoothed < 0.95 * error_px()


def test_a_double_shot_fills_what_the_projector_blinds_from_the_unlit_frames(running):
    class Glossy(Light):
        def capture(self, time_s, exposure, *, with_right):
            pair = super().capture(time_s, exposure, with_right=with_right)
            if exposure.projector_share:
                pair.left[:120] = pair.right[:120] = 255
            return pair

    matte = wall()
    sensor, viewer = running(Glossy(matte.left, matte.right), depth=True)
    sensor.camera.set(exp_control="Manual", exp_value=0.005, gain_value=0.0)
    sensor.io.set(out1_mode="ExposureAlternateActive")
    single = share_on_the_wall(viewer.next())
    sensor.matching.set(double_shot=True)
    assert share_on_the_wall(viewer.next()) > max(0.7, single + 0.2)


def test_a_double_shot_fills_noisy_regions_from_half_the_size(running):
    sensor, viewer = running(noisy_wall(12), depth=True)
    sensor.camera.set(exp_control="Manual", exp_value=0.005, gain_value=0.0)
    sensor.matching.set(quality="Full")
    single = share_on_the_wall(viewer.next())
    sensor.matching.set(double_shot=True)
    assert share_on_the_wall(viewer.next()) > single + 0.1


def triggered_depth(sensor, viewer):
    triggered_ns = time.monotonic_ns()
    sensor.matching.acquisition_trigger()
    return next(depth for depth in iter(viewer.take, None) if depth.frame.taken.monotonic_ns >= triggered_ns)


def test_a_single_frame_mode_gives_one_depth_image_for_each_trigger_and_then_rests(running):
    sensor, viewer = running(wall(), depth=True)
    sensor.matching.set(acquisition_mode="SingleFrame")
    for _ in range(2):
        assert sensor.matching.wanted_view() is None
        assert share_on_the_wall(triggered_depth(sensor, viewer)) > 0.7
        assert viewer.is_empty()


def test_a_trigger_with_out1_lights_the_projector_for_its_frames_only(running):
    sensor, viewer = running(scene("wall"), depth=True)
    sensor.matching.set(acquisition_mode="SingleFrameOut1", exposure_adapt_timeout=2.0)
    sensor.camera.consumers.insert(0, frames := Viewer())
    depth = triggered_depth(sensor, viewer)
    partner = next(
        frame for frame in iter(frames.take, None) if frame.taken.monotonic_ns > depth.frame.taken.monotonic_ns
    )
    assert (partner.lines.output("Out1").mode, partner.lines.bits) == ("ExposureAlternateActive", 0)
    assert (depth.frame.lines.output("Out1").mode, depth.frame.lines.bits) == ("ExposureAlternateActive", 1)
    assert share_right(depth, sensor.source) > 0.8
    assert sensor.io.out1_mode == "Low"


@pytest.mark.parametrize(("timeout_s", "is_adapting"), [(0.0, True), (2.0, False)])
def test_a_trigger_waits_for_the_exposure_only_if_it_may(running, timeout_s, is_adapting):
    sensor, viewer = running(wall(), depth=True)
    sensor.matching.set(acquisition_mode="SingleFrame", exposure_adapt_timeout=2.0)
    triggered_depth(sensor, viewer)
    sensor.matching.set(exposure_adapt_timeout=timeout_s)
    sensor.source.left, sensor.source.right = sensor.source.left / 3, sensor.source.right / 3
    assert triggered_depth(sensor, viewer).frame.is_adapting == is_adapting


@pytest.mark.parametrize(("has_resent", "expected"), [(False, [1, 0, 1]), (True, [1, 1, 1])])
def test_the_matcher_takes_the_last_core_only_while_frames_wait_and_the_client_loses_nothing(
    running, monkeypatch, has_resent, expected
):
    from gvsp_server.vision.stereo.matcher import Matcher

    sensor, viewer = running(wall(), depth=True)
    frame = viewer.next().frame
    sensor.camera.stage.stop()
    sensor.device.stream.has_resent = has_resent
    spared, match = [], Matcher.match

    def match_and_fall_behind_once(self, *given, spare_threads):
        if given[-1].fill == 1:
            if not spared:
                sensor.matching.take_frame(frame)
            spared.append(spare_threads)
        return match(self, *given)

    monkeypatch.setattr(Matcher, "match", match_and_fall_behind_once)
    for fill in (3, 1, 1):  # the first round ends whatever the camera has left to do
        sensor.matching.set(fill=fill)
        sensor.matching.take_frame(frame)
        wait_until(lambda: not sensor.matching.is_full and sensor.matching.stage.is_resting)
    assert spared == expected
