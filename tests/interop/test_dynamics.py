"""A receiver that protoc has built takes all seven streams of one run, which is then held against the truth."""

import runpy
import socket
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import requests
from google.protobuf.json_format import MessageToDict
from google.protobuf.unknown_fields import UnknownFieldSet
from scipy.spatial.transform import Rotation

from gvsp_server.testbench.lab.cameras import open_lab
from tests.gige.ptp.waiting import wait_until
from tests.web.conftest import Api
from tools.aravis import AravisCamera

HOST, NOBODY = "10.77.0.1", "10.77.0.200"  # in the lab
DYNAMICS = "/v1/nodes/rc_dynamics"
SECONDS = 3


def vector(fields):
    return np.array([fields[axis] for axis in "xyz"])


def matrix(pose):
    rotation = Rotation.from_quat([pose["orientation"][axis] for axis in "xyzw"]).as_matrix()
    return np.block([[rotation, vector(pose["position"])[:, None]], [np.array([0, 0, 0, 1])]])


def time_ns(message):
    timestamp = message.get("timestamp") or message["pose"]["timestamp"]
    return int(timestamp["sec"]) * 10**9 + timestamp["nsec"]


def decode(kind, datagram):
    message = kind.FromString(datagram)
    assert len(datagram) <= 512 and not UnknownFieldSet(message)
    return MessageToDict(message, preserving_proto_field_name=True)


def room_from_world(start):
    """Section 6.3.1: the origin at the IMU, z up, and x level in the direction of view."""
    x = matrix(start["camera_pose"])[:3, 2] * (1, 1, 0)
    x /= np.linalg.norm(x)
    axes = np.column_stack([x, np.cross((0, 0, 1), x), (0, 0, 1), vector(start["pose"]["position"])])
    return np.vstack([axes, (0, 0, 0, 1)])


def record(camera, receivers):
    """The timestamps of the images, and each stream's datagrams."""
    images_ns, datagrams = [], {stream: [] for stream in receivers}
    camera.start()
    while not images_ns or images_ns[-1] - images_ns[0] < SECONDS * 10**9 or len(datagrams["pose"]) < 40:
        if image := camera.receive(with_data=False):
            images_ns.append(image.timestamp_ns)
        for stream, receiver in receivers.items():
            with suppress(BlockingIOError):
                while True:
                    datagrams[stream].append(receiver.recv(4096, socket.MSG_DONTWAIT))
    return images_ns, datagrams


@pytest.fixture(scope="module")
def run(private_network, tool, tmp_path_factory):
    folder, proto = tmp_path_factory.mktemp("protoc"), Path(__file__).with_name("manual.proto")
    subprocess.run([tool("protoc"), f"--python_out={folder}", f"-I{proto.parent}", proto], check=True)
    classes = runpy.run_path(folder / "manual_pb2.py")
    tool("arv-tool-0.8")
    with ExitStack() as stack:
        device = stack.enter_context(open_lab(private_network, ["--size", "320x240"])).cameras[0]
        api = Api(device, stack.enter_context(requests.Session()))
        api.session.trust_env = False
        start, mounting = api.get("/sim/truth/dynamics"), api.put(f"{DYNAMICS}/services/get_cam2imu_transform")
        api.put(f"{DYNAMICS}/services/start_slam")
        wait_until(lambda: api.get(f"{DYNAMICS}/status")["values"]["state"] == "RUNNING_WITH_SLAM", 240)
        api.put("/sim/motion", {"name": "handheld"})
        kinds, receivers = {stream["name"]: classes[stream["protobuf"]] for stream in api.get("/v1/datastreams")}, {}
        for stream in kinds:
            receivers[stream] = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            receivers[stream].bind((HOST, 0))
            dead = [f"{NOBODY}:30000", f"{HOST}:1"]  # no such host, and no such port
            destinations = [*dead, f"{HOST}:{receivers[stream].getsockname()[1]}"]
            api.put(f"/v1/datastreams/{stream}", data={"destination": destinations})
        with AravisCamera(device.address) as camera:
            images_ns, datagrams = record(camera, receivers)
        api.put(f"{DYNAMICS}/services/stop")
        messages = {stream: [decode(kinds[stream], it) for it in datagrams[stream]] for stream in kinds}

        def with_truth(messages):
            """Ten of them, from all over the run."""
            chosen = [messages[round(index)] for index in np.linspace(0, len(messages) - 1, 10)]
            return [(it, api.get("/sim/truth/dynamics", params={"timestamp_ns": time_ns(it)})) for it in chosen]

        yield SimpleNamespace(
            messages=messages,
            with_truth=with_truth,
            images_ns=images_ns,
            world_from_room=np.linalg.inv(room_from_world(start)),
            mounting=mounting["response"],
            trajectory=api.put("/v1/nodes/rc_slam/services/get_trajectory")["response"]["trajectory"],
        )


def assert_near(pose, expected):
    error = np.linalg.inv(expected) @ matrix(pose)
    assert np.linalg.norm(error[:3, 3]) < 0.02
    assert np.degrees(Rotation.from_matrix(error[:3, :3]).magnitude()) < 1


@pytest.mark.parametrize(
    ("stream", "producer"), [("pose", "slam"), ("pose_ins", "ins"), ("pose_rt", "rt_slam"), ("pose_rt_ins", "rt_ins")]
)
def test_pose_streams_give_the_camera_in_the_manuals_world(run, stream, producer):
    positions_m = []
    for frame, truth in run.with_truth(run.messages[stream]):
        assert (frame["parent"], frame["name"], frame["producer"]) == ("world", "camera", producer)
        pose = frame["pose"]["pose"]
        assert_near(pose, run.world_from_room @ matrix(truth["camera_pose"]))
        assert 0 < np.sqrt(np.linalg.eigvalsh(np.reshape(pose["covariance"], (6, 6)))).max() < 0.1
        positions_m.append(vector(pose["position"]))
    assert np.ptp(positions_m, axis=0).max() > 0.05


@pytest.mark.parametrize("stream", ["pose", "pose_ins"])
def test_each_image_has_a_pose_with_its_timestamp(run, stream):
    stamps_ns = [time_ns(frame) for frame in run.messages[stream]]
    images_ns = {stamp_ns for stamp_ns in run.images_ns if stamp_ns <= stamps_ns[-1]}
    assert len(images_ns) > 10 and images_ns <= set(stamps_ns)


@pytest.mark.parametrize(("stream", "producer"), [("dynamics", "rt_slam"), ("dynamics_ins", "rt_ins")])
def test_dynamics_streams_give_the_imu_without_gravity(run, stream, producer):
    pairs = run.with_truth(run.messages[stream])
    for message, truth in pairs:
        frames = [value for name, value in message.items() if name.endswith("_frame")]
        assert (frames, message["producer"]) == (["world", "world", "imu", "imu"], producer)
        assert_near(message["pose"], run.world_from_room @ matrix(truth["pose"]))
        for transform in (message["cam2imu_transform"], run.mounting):
            assert (transform["parent"], transform["name"]) == ("imu", "camera")
            mounting = matrix(transform["pose"]["pose"])
            assert matrix(truth["pose"]) @ mounting == pytest.approx(matrix(truth["camera_pose"]), abs=1e-9)
    for name, turn, tolerance in (
        ("linear_velocity", run.world_from_room[:3, :3], 0.04),
        ("angular_velocity", np.eye(3), 0.02),
        ("linear_acceleration", np.eye(3), 0.2),
    ):
        expected = np.array([turn @ vector(truth[name]) for _, truth in pairs])
        assert np.array([vector(message[name]) for message, _ in pairs]) == pytest.approx(expected, abs=tolerance)
        assert np.abs(expected).max() > 1.25 * tolerance  # so that zeros would not pass


def test_the_imu_stream_has_gravity_upwards_and_its_biases_left_in(run):
    for sample, truth in run.with_truth(run.messages["imu"]):
        up = matrix(truth["pose"])[2, :3]
        force = vector(truth["linear_acceleration"]) + 9.81 * up + vector(truth["accelerometer_bias"])
        assert vector(sample["linear_acceleration"]) == pytest.approx(force, abs=0.17)
        turn = vector(truth["angular_velocity"]) + vector(truth["gyroscope_bias"])
        assert vector(sample["angular_velocity"]) == pytest.approx(turn, abs=0.015)


@pytest.mark.parametrize("stream", ["pose_rt", "pose_rt_ins", "dynamics", "dynamics_ins", "imu"])
def test_real_time_streams_go_on_at_200_hz_beside_dead_destinations(run, stream):
    stamps_ns = [time_ns(message) for message in run.messages[stream]]
    assert np.median(np.diff(stamps_ns)) == np.diff(stamps_ns).min() == 5_000_000
    assert stamps_ns[-1] > run.images_ns[-1] - 10**9


def test_the_trajectory_is_the_cameras_since_the_start(run):
    trajectory = run.trajectory
    assert (trajectory["parent"], trajectory["name"], trajectory["producer"]) == ("world", "camera", "slam")
    assert time_ns(trajectory["poses"][0]) < run.images_ns[0] < time_ns(trajectory["poses"][-1])
    for stamped, truth in run.with_truth(trajectory["poses"]):
        assert_near(stamped["pose"], run.world_from_room @ matrix(truth["camera_pose"]))
