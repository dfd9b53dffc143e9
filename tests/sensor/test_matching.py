from itertools import pairwise

import cv2
import numpy as np
import pytest

from gvsp_server.sources.source import RawPair
from tests.sensor.rig import Light, Viewer, make_sensor

WIDTH, HEIGHT, DISPARITY_PX = 480, 240, 96
DISTANCE_M = 0.16 * WIDTH / 2 / np.tan(np.radians(61 / 2)) / DISPARITY_PX


def wall():
    noise = np.random.default_rng(0).uniform(0, 220, (HEIGHT // 6, (WIDTH + DISPARITY_PX) // 6))
    texture = cv2.resize(noise, None, fx=6, fy=6, interpolation=cv2.INTER_CUBIC)
    return Light(texture[:, :WIDTH], texture[:, DISPARITY_PX:])


def share_on_the_wall(depth):
    disparity_px = depth.images.disparity / 16 * WIDTH / depth.images.disparity.shape[1]
    return np.mean(np.abs(disparity_px - DISPARITY_PX) < 3)


@pytest.mark.parametrize(
    ("quality", "size"), [("High", (640, 480)), ("StaticHigh", (640, 480)), ("Medium", (320, 240)), ("Low", (214, 160))]
)
def test_depth_images_have_the_manuals_sizes(quality, size):
    assert make_sensor().matching.size(quality) == size


@pytest.mark.parametrize(("quality", "divisor"), [("High", 2), ("Medium", 4), ("Low", 6)])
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
    monkeypatch.setattr(Matcher, "match", lambda self, *given: seen.append(given[-1]) or match(self, *given))
    sensor, viewer = running(wall(), depth=True)
    sensor.matching.set(fill=1, seg=77, median=5, minconf=0.8, maxdeptherr=0.02)
    viewer.next()
    settings = seen[-1]
    assert (settings.fill, settings.seg, settings.median, settings.min_confidence) == (1, 77, 5, 0.8)
    assert (settings.limits.max_depth_error_m, settings.limits.max_depth_m) == (0.02, np.inf)


def test_depth_carries_the_timestamp_of_a_frame(running):
    sensor, depth_viewer = running(wall(), depth=True)
    sensor.camera.consumers.insert(0, frame_viewer := Viewer())
    taken = depth_viewer.next().taken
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
    assert min(b.taken.timestamp_ns - a.taken.timestamp_ns for a, b in pairwise(averaged)) >= 333_333_333


def test_force_on_asks_for_frames_without_a_consumer():
    matching = make_sensor().matching
    assert matching.wanted_view() is None
    matching.set(force_on=True)
    assert matching.wanted_view() is not None
