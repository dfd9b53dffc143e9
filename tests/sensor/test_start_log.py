"""The signs that docs/no-images.md tells its reader to look for."""

import logging

import pytest

from gvsp_server.sensor.components import Component
from gvsp_server.sources.pattern import PatternSource
from gvsp_server.sources.source import Head
from gvsp_server.vision.images import Size
from tests.sensor.rig import make_sensor


@pytest.fixture
def sensor():
    return make_sensor("160m", PatternSource(Head(0.16, colour=False), Size(64, 48)))


def said_at_start(sensor, caplog):
    with caplog.at_level(logging.INFO):
        sensor.device.acquisition.start()
    return caplog.messages[-1]


def test_it_says_that_no_component_is_enabled(sensor, caplog):
    sensor.components.enable(Component.Intensity, False)
    assert said_at_start(sensor, caplog).startswith("acquisition started: nothing (no ComponentEnable is true) in ")


def test_it_says_that_depth_waits_for_a_trigger(sensor, caplog):
    sensor.components.enable(Component.Error, True)
    sensor.matching.set(acquisition_mode="SingleFrame")
    assert "Intensity, Error (depth on each DepthAcquisitionTrigger) in " in said_at_start(sensor, caplog)


def test_it_says_that_the_acquisition_ends_by_itself(sensor, caplog):
    sensor.device.acquisition.mode = "SingleFrame"
    assert said_at_start(sensor, caplog).endswith("AcquisitionMode SingleFrame ends it after 1")
