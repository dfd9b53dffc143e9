import time
from dataclasses import replace

import numpy as np
import pytest

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.sensor import previews
from gvsp_server.sensor.frames import View
from gvsp_server.sensor.previews import Subject
from gvsp_server.web.gui_api.pictures import PAINTERS, Gallery
from tests.sensor.rig import PATIENCE_S, Light, make_sensor, reference_node_map

CLIENT = Endpoint("127.0.0.1", 5000)


@pytest.fixture
def sensor(monkeypatch):
    """Its right view is far brighter than its left, and all its previews are watched."""
    monkeypatch.setattr(previews, "WATCH_NS", 10**12)
    sensor = make_sensor(source=Light(np.full((48, 64), 40.0), np.full((48, 64), 250.0)), max_fps=200.0)
    for subject in Subject:
        sensor.previews.watch(subject)
    return sensor


def wishes(sensor):
    return sensor.previews.wanted_view(), sensor.previews.wants_depth()


def stream(sensor):
    channel = sensor.device.stream
    channel.configure(replace(channel.settings, host=0x7F000001, port=CLIENT.port))
    sensor.device.acquisition.start()
    assert channel.is_streaming


def take_frames(sensor, count):
    for _ in range(count):
        sensor.camera._step_frame(time.monotonic_ns())


def test_nothing_is_wanted_once_nobody_looks(sensor, monkeypatch):
    assert wishes(sensor) == (View.BOTH, True)
    monkeypatch.setattr(previews, "WATCH_NS", 0)
    assert wishes(sensor) == (None, False)


@pytest.mark.parametrize(("feature", "value"), [("TriggerMode", "On"), ("AcquisitionMode", "MultiFrame")])
def test_nothing_is_added_to_frames_that_a_client_triggers_or_counts(sensor, feature, value):
    nodes = reference_node_map(sensor.device)
    getattr(nodes, feature).value = value
    stream(sensor)
    assert wishes(sensor) == (None, False)


def test_an_idle_client_gets_no_event_and_misses_no_frame_of_a_recording(sensor, monkeypatch):
    monkeypatch.setattr(sensor.device.control, "primary", CLIENT)
    assert wishes(sensor) == (View.BOTH, True)
    sensor.source.is_exposed = True
    assert wishes(sensor) == (None, False)
    sensor.source.is_exposed, nodes = False, reference_node_map(sensor.device)
    nodes.EventSelector.value, nodes.EventNotification.value = "ExposureEnd", "On"
    assert wishes(sensor) == (None, False)


def test_a_depth_trigger_serves_a_preview_only_while_there_is_no_client(sensor, monkeypatch):
    sensor.matching.set(acquisition_mode="SingleFrameOut1")
    with monkeypatch.context() as patch:
        patch.setattr(sensor.device.control, "primary", CLIENT)
        assert (sensor.matching.acquisition_trigger().return_code.value, sensor.io.out1_mode) == (102, "Low")
    assert sensor.matching.acquisition_trigger().return_code.value == 0


def test_beside_a_stream_right_images_are_rare_and_do_not_sway_its_exposure(sensor, monkeypatch):
    unwatched = make_sensor(source=sensor.source, max_fps=200.0)
    monkeypatch.setattr(previews, "SPARING_PERIOD_NS", 0)
    for each in (sensor, unwatched):
        stream(each)
        take_frames(each, 6)
    assert sensor.previews.frame.right is not None
    assert sensor.previews.frame.exposure == unwatched.previews.frame.exposure
    monkeypatch.setattr(previews, "SPARING_PERIOD_NS", PATIENCE_S * 10**9)
    assert wishes(sensor) == (View.LEFT, False)


def test_an_average_that_a_preview_has_begun_is_not_left_for_a_client(sensor, monkeypatch):
    sensor.matching.set(static_scene=True)
    take_frames(sensor, 1)
    assert sensor.matching.is_mid_shot
    stream(sensor)
    monkeypatch.setattr(previews, "WATCH_NS", 0)
    take_frames(sensor, 1)
    assert not sensor.matching.is_mid_shot


def test_a_picture_is_encoded_once_an_interval_for_all_who_ask(sensor):
    gallery = Gallery()
    assert gallery.picture(PAINTERS["left"], sensor.previews, 0) is None
    take_frames(sensor, 1)
    first = gallery.picture(PAINTERS["left"], sensor.previews, 0)
    assert gallery.picture(PAINTERS["left"], sensor.previews, 0) is first
    take_frames(sensor, 1)
    assert gallery.picture(PAINTERS["left"], sensor.previews, PATIENCE_S) is first
    assert gallery.picture(PAINTERS["left"], sensor.previews, 0)["version"] != first["version"]
