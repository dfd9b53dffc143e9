"""/api/sim, judged by the images that a GigE Vision client receives."""

import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice

import cv2
import numpy as np
import pytest

from gvsp_server.testbench.client.camera import Camera
from gvsp_server.testbench.client.components import enabled

FOCAL_LENGTH_FACTOR = 0.5 / np.tan(np.radians(61 / 2))
BASELINE_M = 0.16


def vector(*values):
    return dict(zip("xyzw", values, strict=False))


def above_the_floor(height_m):
    return {"position": vector(-1.4, 0, height_m), "orientation": vector(1, 0, 0, 0)}


@pytest.fixture
def watch():
    """Opens a device and streams one component of it."""
    with ExitStack() as stack:

        def start(sim, component="Intensity", **features):
            camera = stack.enter_context(Camera.open(sim.device.address))
            for name, value in features.items():
                camera[name] = value
            stack.enter_context(enabled(camera, [component]))
            return stack.enter_context(camera.stream(timeout_s=120))

        yield start


def next_taken(sim, stream):
    """The first image that is taken from now on."""
    now_ns = sim.get("/sim/truth/pose")["timestamp_ns"]
    return next(image for image in stream if image.timestamp > now_ns)


def soon(stream, condition):
    return any(condition(image.pixels) for image in islice(stream, 200))


def true_disparity_px(sim, **query):
    response = sim.request("GET", "/sim/truth/disparity", params=query)
    if query.get("format") == "npy":
        return np.load(io.BytesIO(response.content))
    assert response.headers["Content-Type"] == "image/png"
    return cv2.imdecode(np.frombuffer(response.content, np.uint8), cv2.IMREAD_UNCHANGED) / 16


def share_that_agrees(sim, disparity, truth_of):
    truth_px = true_disparity_px(sim, timestamp_ns=truth_of.timestamp)
    return np.mean(np.abs(disparity.pixels / 16 - truth_px)[disparity.pixels > 0] < 1)


def test_received_disparity_follows_the_pose_and_agrees_with_the_truth_of_its_own_moment(api, watch):
    sim = api("--size", "640x480")
    stream = watch(sim, "Disparity")
    at_home = next_taken(sim, stream)
    sim.put("/sim/pose", above_the_floor(1.0))
    floor = next_taken(sim, stream)
    assert np.median(floor.pixels) / 16 == pytest.approx(320 * FOCAL_LENGTH_FACTOR * BASELINE_M, rel=0.01)

    sim.put("/sim/pose", {"position": vector(0.3, 0.5, 1.8), "look_at": vector(0.33, 1.2, 0.78)})
    sim.put("/sim/motion", {"name": "sway", "reach_m": 0.2})
    swaying = next_taken(sim, stream)
    sim.put("/sim/scene", {"name": "wall"})
    for image in (at_home, floor, swaying):
        assert np.mean(image.pixels > 0) > 0.6
        assert share_that_agrees(sim, image, truth_of=image) > 0.8
    assert share_that_agrees(sim, at_home, truth_of=swaying) < 0.5

    def true_position(image):
        return sim.get(f"/sim/truth/pose?timestamp_ns={image.timestamp}")["pose"]["position"]

    assert true_position(at_home) == vector(0, 0, 1.4)
    assert 0 < np.linalg.norm(np.subtract([*true_position(swaying).values()], (0.3, 0.5, 1.8))) <= 0.2 * np.sqrt(3)


def test_lighting_shows_in_the_images_until_the_automatics_make_up_for_it(api, watch):
    sim = api("--model", "160c", "--size", "160x120")
    manual = {"ExposureAuto": "Off", "ExposureTime": 2500.0, "Gain": 0.0, "BalanceWhiteAuto": "Off"}
    stream = watch(sim, PixelFormat="YCbCr411_8", RcParamLockDisable=True, **manual)
    before = next_taken(sim, stream).pixels.mean(axis=(0, 1))
    sim.put("/sim/lighting", {"brightness": 0.3, "color_temperature_k": 2700})
    after = next_taken(sim, stream).pixels.mean(axis=(0, 1))
    assert after / before == pytest.approx(0.3 * np.array([1.38, 1, 0.57]), rel=0.03)

    sim.put("/v1/nodes/rc_stereocamera/parameters?exp_control=Auto&wb_auto=true")
    assert soon(stream, lambda rgb: rgb.mean() > 60 and np.ptp(rgb.mean(axis=(0, 1))) < 8)


def test_a_new_scene_shows_from_the_answer_on_and_requests_do_not_queue(api, watch):
    sim = api("--source", "wall", "--size", "160x120")
    stream = watch(sim, ExposureAuto="Off", ExposureTime=5000.0, Gain=0.0)
    assert next_taken(sim, stream).pixels.std() < 8

    def build(seed):
        return sim.request("PUT", "/sim/scene", {"name": "room", "seed": seed})

    with ThreadPoolExecutor(2) as pool:
        races = (sorted(pool.map(build, (n, n + 1)), key=lambda answer: answer.status_code) for n in range(0, 20, 2))
        won, lost = next(race for race in races if race[1].status_code == 409)
    assert "still being built" in lost.json()["message"]
    assert sim.get("/sim/scene") == won.json()
    assert next_taken(sim, stream).pixels.std() > 30


def test_the_true_disparity_comes_in_any_quality_and_either_format(api):
    sim = api("--source", "wall", "--size", "320x240")
    for query, shape in (({}, (120, 160)), ({"quality": "Full"}, (240, 320)), ({"quality": "Medium"}, (60, 80))):
        expected_px = np.full(shape, shape[1] * FOCAL_LENGTH_FACTOR * BASELINE_M / 1.5)
        np.testing.assert_allclose(true_disparity_px(sim, format="npy", **query), expected_px, rtol=1e-6)
        np.testing.assert_array_equal(true_disparity_px(sim, **query), np.rint(16 * expected_px) / 16)

    a_millimetre_before_the_wall = np.add((0, 0, 1.4), 1.499 * np.array((0.3, 1.7, -0.54)) / np.hypot(1.72627, 0.54))
    sim.put("/sim/pose", {"position": vector(*a_millimetre_before_the_wall), "look_at": vector(0.3, 1.7, 0.86)})
    assert true_disparity_px(sim, format="npy").min() > 4096
    assert not true_disparity_px(sim).any()


def test_the_state_reads_back_in_floats_with_defaults_filled_in_and_outlasts_a_reboot(api):
    sim = api("--source", "wall", "--size", "160x120", "--motion", "sway")
    assert sim.get("/sim/motion") == {"name": "sway", "reach_m": 0.04, "turn_rad": 0.025}
    sim.put("/sim/lighting", {"color_temperature_k": 3000})
    answers = {
        "pose": sim.put("/sim/pose", {"position": vector(1, 0, 2), "orientation": vector(0, 0, -3, -4)}),
        "motion": sim.put("/sim/motion", {"name": "sway", "reach_m": 0}),
        "lighting": sim.put("/sim/lighting", {"brightness": 2}),
        "scene": sim.put("/sim/scene", {"name": "wall", "seed": 5}),
    }
    assert sim.get("/sim") == answers == {name: sim.get(f"/sim/{name}") for name in answers}
    assert repr(answers["pose"]["position"]) == "{'x': 1.0, 'y': 0.0, 'z': 2.0}"
    assert answers["pose"]["orientation"] == pytest.approx(vector(0, 0, 0.6, 0.8))
    assert repr(answers["motion"]) == "{'name': 'sway', 'reach_m': 0.0, 'turn_rad': 0.025}"
    assert repr(answers["lighting"]) == "{'brightness': 2.0, 'color_temperature_k': 4000.0}"
    assert sim.put("/sim/motion", {"name": "still"}) == {"name": "still"}
    assert sim.get("/sim/truth/pose")["pose"] == answers["pose"]
    sim.reboot()
    assert sim.get("/sim") == answers | {"motion": {"name": "still"}}


def test_the_rig_glides_along_an_uploaded_trajectory_and_the_truth_has_its_dynamics(api):
    sim = api("--source", "wall", "--size", "160x120", "--motion", "handheld")
    assert sim.get("/sim/motion") == {"name": "handheld", "reach_m": 0.2, "turn_rad": 0.15}
    assert sim.put("/sim/motion", {"name": "loop"}) == sim.get("/sim/motion") == {"name": "loop"}
    sim.put("/sim/pose", above_the_floor(1.0))
    at_rest = sim.get("/sim/truth/dynamics")
    assert at_rest["camera_pose"]["position"] == pytest.approx(vector(-1.4, 0, 1.0))
    assert at_rest["pose"]["position"] == pytest.approx(vector(-1.4 + BASELINE_M / 2, -0.01, 1.03))
    assert (
        at_rest["linear_velocity"] == at_rest["linear_acceleration"] == at_rest["angular_velocity"] == vector(0, 0, 0)
    )

    tum = "0 -1.4 0 2 1 0 0 0\n9 -1 0 2 1 0 0 0\n".encode("utf-16")
    answer = sim.put("/sim/motion/trajectory?glide_s=60", files={"file": tum})
    assert answer == sim.get("/sim/motion") == {"name": "trajectory", "duration_s": 9.0}
    rising = sim.get("/sim/truth/dynamics")
    assert rising["linear_velocity"]["z"] > 0 > rising["linear_acceleration"]["y"]  # The IMU's y looks down.
    assert rising["camera_pose"]["position"]["z"] < 1.9
    assert sim.get(f"/sim/truth/dynamics?timestamp_ns={at_rest['timestamp_ns']}")["pose"] == at_rest["pose"]
    assert "line 1: has 3 values" in sim.put("/sim/motion/trajectory", status=400, files={"file": "1 2 3"})["message"]


POSE = above_the_floor(1)
FAULTY_BODIES = [
    ("pose", [], "must be a JSON object"),
    ("pose", {"position": vector(0, 0, 1)}, "either an orientation or look_at"),
    ("pose", POSE | {"look_at": vector(0, 0, 0)}, "either an orientation or look_at"),
    ("pose", POSE | {"position": vector(0, 0)}, "pose.position.z is missing"),
    ("pose", POSE | {"position": [0, 0, 1]}, "pose.position must be an object"),
    ("pose", above_the_floor(2.6), "pose.position.z = 2.6 is out of range; it goes from 0.2 to 2.5"),
    ("pose", POSE | {"orientation": vector(0, 0, 0, 0)}, "quaternion that is zero"),
    ("pose", POSE | {"orientation": vector(0, 0, 0, 10**400)}, "out of range"),
    ("pose", {"position": vector(0, 0, 1), "look_at": vector(0, 0, 1)}, "the point where it is"),
    ("motion", {"name": "orbit"}, "one of still, sway, handheld, loop, not 'orbit'"),
    ("motion", {"name": ["sway"]}, "motion.name must be a string"),
    ("motion", {"name": "still", "reach_m": 0.1}, "no field 'reach_m'"),
    ("motion", {"name": "sway", "turn_rad": -1}, "motion.turn_rad = -1 is out of range"),
    ("lighting", {"brightness": True}, "lighting.brightness must be a number"),
    ("lighting", {"brightness": 2, "color_temperature_k": 1}, "from 2000.0 to 10000.0"),
    ("lighting", {"brightness": 2, "tint": 1}, "no field 'tint'; it has brightness, color_temperature_k"),
    ("scene", {"name": "scenes/mine.py"}, "one of room, wall"),
    ("scene", {"name": "room", "seed": 1.5}, "scene.seed must be a whole number"),
]
FAULTY_QUERIES = [
    ("pose?timestamp_ns=now", 400, "must be a whole number"),
    ("pose?timestamp_ns=-1", 400, "out of range"),
    ("pose?timestamp=1", 400, "no field 'timestamp'"),
    ("pose?timestamp_ns=0", 404, "has the timestamp 0"),
    (f"disparity?timestamp_ns={2**64 - 1}", 404, "has the timestamp"),
    ("dynamics?timestamp_ns=0", 404, "not between the start of the device and now"),
    ("disparity?quality=Best", 400, "one of Low, Medium"),
    ("disparity?format=tiff", 400, "one of png, npy"),
]


def test_a_faulty_request_is_told_the_cause_and_changes_nothing(make_offline):
    sim = make_offline(source="wall")
    before = sim.get("/sim")
    for name, body, cause in FAULTY_BODIES:
        assert cause in sim.put(f"/sim/{name}", body, status=400)["message"]
    assert "NaN" in sim.put("/sim/lighting", data='{"brightness": NaN}', status=400)["message"]
    for query, status, cause in FAULTY_QUERIES:
        assert cause in sim.get(f"/sim/truth/{query}", status)["message"]
    assert sim.get("/sim") == before


def test_a_source_that_is_not_simulated_says_so(offline):
    answers = [offline.get(f"/sim{path}", 404) for path in ("", "/scene", "/truth/pose", "/truth/disparity")]
    answers += [offline.put(f"/sim/{name}", {}, 404) for name in ("pose", "motion", "lighting", "scene")]
    assert all("is not simulated" in answer["message"] for answer in answers)
