import cv2
import numpy as np
import pytest
import requests

from gvsp_server import CallbackError, Feature, RcVisard, UserError
from gvsp_server.testbench.client import Camera as Client
from tests.api.frames import PATIENCE_S, grab, noise
from tests.waiting import wait_until


def shifted(by_px):
    texture = cv2.resize(noise(60, 100), None, fx=4, fy=4)
    return texture[:, :320], texture[:, by_px : 320 + by_px]


def distance_m(camera):
    with Client.open(camera.address) as client:
        for component in ("Intensity", "Disparity"):
            client["ComponentSelector"] = component
            client["ComponentEnable"] = component == "Disparity"
        disparity_px = np.median(client.stream(timeout_s=PATIENCE_S).next_image().pixels) / 16
        return client["Scan3dFocalLength"] * client["Scan3dBaseline"] / disparity_px


def test_pushed_pairs_give_real_depth_and_rest_answers_across_a_reboot(monkeypatch):
    monkeypatch.setattr("gvsp_server.sensor.system.system.REBOOT_S", 0.1)
    parameters, own = {"rc_stereomatching": {"fill": 1}}, [Feature("Belt", 1)]
    with RcVisard(shifted(16), focal_px=400, baseline_m=0.1, parameters=parameters, features=own) as camera:
        assert distance_m(camera) == pytest.approx(2.5, rel=0.02)
        camera.push(*shifted(40))
        camera.features["Belt"] = camera.features["DepthFill"] = 2
        fill = f"{camera.url}/api/v1/nodes/rc_stereomatching/parameters/fill"
        assert requests.get(fill).json()["value"] == 2
        camera.faults.inject("reboot")
        wait_until(lambda: camera.features["RcSystemReady"])
        assert (requests.get(fill).json()["value"], camera.features["Belt"]) == (1, 2)
        assert distance_m(camera) == pytest.approx(1.0, rel=0.02)


def test_a_callable_s_bgr_pairs_are_seen_in_rgb_and_the_last_good_one_stays():
    red = np.full((32, 32, 3), (0, 0, 200), np.uint8)
    pairs = [(red, red)]
    with (
        pytest.raises(CallbackError, match="IndexError"),
        RcVisard(pairs.pop, model="65c", pixel_format="BGR8") as camera,
    ):
        assert np.allclose(grab(camera).pixels, (200, 0, 0), atol=3)
        assert camera.features["Baseline"] == 0.065


def test_a_calibration_file_gives_the_geometry_of_pairs(tmp_path):
    lens = "[250 0 159.5; 0 250 119.5; 0 0 1]"
    (tmp_path / "calib.txt").write_text(f"cam0={lens}\ncam1={lens}\ndoffs=0\nbaseline=80\nwidth=320\nheight=240\n")
    with RcVisard(shifted(20), calibration=tmp_path / "calib.txt") as camera:
        assert distance_m(camera) == pytest.approx(1.0, rel=0.02)


def test_the_rig_is_moved_in_the_simulated_room():
    with RcVisard("wall", size=(160, 120)) as camera:
        pose = camera.world_from_camera
        pose[:3, 3] = (0.5, 1.0, 1.2)
        camera.world_from_camera = pose
        assert requests.get(f"{camera.url}/api/sim/pose").json()["position"] == {"x": 0.5, "y": 1.0, "z": 1.2}
        with pytest.raises(UserError, match="must be a rotation"):
            camera.world_from_camera = pose @ np.diag([2, 2, 2, 1])
        with pytest.raises(UserError, match="to push them, make it with the first"):
            camera.push(*shifted(0))


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        (noise(), {}, "for single images, use ImageCamera"),
        ((noise(), noise(32, 32)), {}, "the right image is 32 x 32"),
        ((noise(dtype=np.uint16),) * 2, {}, "8 bits"),
        (shifted(0), {"size": (64, 48)}, "size does not apply"),
        ("room", {"focal_px": 500}, "focal_px is for pairs from Python"),
        ("room", {"size": "640x480"}, r"size takes \(width, height\)"),
        ("room", {"model": "160"}, "choose from 160m"),
        ("pattern", {"motion": "sway"}, "pattern: motion does not apply"),
        ("pattern", {"parameters": {"camera": {}}}, "^parameters: there is no node 'camera'"),
    ],
)
def test_bad_arguments_are_refused_with_the_cause(source, options, words):
    with pytest.raises(UserError, match=words):
        RcVisard(source, **options).start()
