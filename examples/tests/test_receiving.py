"""Tests of a client, with a camera from the plugin. Put your own client in the place of gvsp-server's."""

import numpy as np
import pytest

from gvsp_server import Feature, ImageCamera
from gvsp_server.testbench.client import Camera as Client

NOISE = np.random.default_rng(0).integers(0, 4096, (120, 160), np.uint16)


def grab(address):
    with Client.open(address) as client:
        return client.stream().next_image().pixels


@pytest.mark.gvsp_camera(frames=NOISE, pixel_format="Mono12")
def test_twelve_bits_arrive(gvsp_camera):
    assert np.array_equal(grab(gvsp_camera.address), NOISE)


@pytest.mark.gvsp_camera(frames=NOISE, faults={"lose_packets": [3, 4]})
def test_lost_packets_are_asked_for_again(gvsp_camera):
    assert np.array_equal(grab(gvsp_camera.address), NOISE)
    assert gvsp_camera.faults.counters.lost_packets >= 2


@pytest.mark.gvsp_camera(features=[Feature("ExposureTime", 5000.0, range=(10, 1e6), unit="us")])
def test_the_exposure_is_set(gvsp_camera):
    with Client.open(gvsp_camera.address) as client:
        client["ExposureTime"] = 200
    assert gvsp_camera.features["ExposureTime"] == 200


def test_two_cameras_are_not_mixed_up(gvsp_start):
    left, right = gvsp_start(ImageCamera(NOISE)), gvsp_start(ImageCamera(NOISE[::-1]))
    assert np.array_equal(grab(left.address)[::-1], grab(right.address))
