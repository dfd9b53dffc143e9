"""The true pose, disparity and dynamics: now, or at the timestamp of something received."""

import io
from typing import Any, cast

import cv2
import numpy as np
from flask import Response
from numpy.typing import NDArray
from werkzeug.exceptions import NotFound

from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.sources.room.course import Kinematics
from gvsp_server.sources.room.takes import REMEMBERED_FRAMES, TOLERANCE_S, Take
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import INTEGER, closed_record, one_of
from gvsp_server.web.sim.poses import POSE, VECTOR, pose_to_json, vector_to_json
from gvsp_server.web.sim.simulator import simulator
from gvsp_server.web.sim.validation import validated_query, within

ROUTES = Routes("sim")

_PNG, _NPY = "image/png", "application/octet-stream"
_TIMESTAMP = within((0, 2**64 - 1), INTEGER)
_WHEN = {"timestamp_ns": _TIMESTAMP | {"description": "That of a received image. Without it, now."}}
_WHEN_AND_HOW = _WHEN | {
    "quality": one_of(*StereoMatching.quality.choices or ()) | {"description": "Without it, the matcher's."},
    "format": one_of("png", "npy") | {"default": "png"},
}
_ANY_TIME = {"timestamp_ns": _TIMESTAMP | {"description": "Any since the device started. Without it, now."}}
_VECTORS = ("linear_velocity", "angular_velocity", "linear_acceleration", "gyroscope_bias", "accelerometer_bias")
_DYNAMICS = closed_record(
    optional=None, timestamp_ns=_TIMESTAMP, camera_pose=POSE, pose=POSE, **dict.fromkeys(_VECTORS, VECTOR)
)


@ROUTES.add("GET", "/truth/pose", response=closed_record(timestamp_ns=_TIMESTAMP, pose=POSE), query=_WHEN)
def get_true_pose(call: Call) -> Any:
    """Gives the left camera's true pose in the world, motion included."""
    timestamp_ns, take = _moment(call, validated_query(_WHEN).get("timestamp_ns"))
    return {"timestamp_ns": timestamp_ns, "pose": pose_to_json(take.world_from_camera)}


@ROUTES.add("GET", "/truth/dynamics", response=_DYNAMICS, query=_ANY_TIME)
def get_true_dynamics(call: Call) -> Any:
    """Gives the IMU's true pose and velocity in the room, and its turn rate, acceleration and biases in its frame."""
    source, sensor = simulator(call), call.system.sensor
    timestamp_ns = validated_query(_ANY_TIME).get("timestamp_ns", sensor.device.clock.now_ns())
    time_s, imu_from_camera = sensor.camera.scene_time_s(timestamp_ns), source.imu.calibration.imu_from_camera
    if not 0 <= time_s <= sensor.camera.scene_time_s() + TOLERANCE_S:
        raise NotFound(f"the timestamp {timestamp_ns} is not between the start of the device and now")
    truth = Kinematics.of(source.course.motion_at(time_s), time_s, imu_from_camera.inverse())
    vectors = truth.velocity_m_s, truth.angular_velocity_rad_s, truth.acceleration_m_s2, *source.imu.true_bias(time_s)
    return {
        "timestamp_ns": timestamp_ns,
        "camera_pose": pose_to_json(truth.world_from_frame @ imu_from_camera),
        "pose": pose_to_json(truth.world_from_frame),
        **dict(zip(_VECTORS, map(vector_to_json, vectors), strict=True)),
    }


@ROUTES.add("GET", "/truth/disparity", other_types=(_PNG, _NPY), query=_WHEN_AND_HOW)
def get_true_disparity(call: Call) -> Response:
    """Gives the true disparity: as a 16-bit PNG in 1/16 px like the stream's, or as NumPy's float32 in pixels."""
    source, query = simulator(call), validated_query(_WHEN_AND_HOW)
    _, take = _moment(call, query.get("timestamp_ns"))
    matching = cast(StereoMatching, call.system.sensor.nodes[StereoMatching.name])  # it is there even if unlicensed
    disparity_px = source.truth(take).disparity(matching.size(query.get("quality")))
    if query["format"] == "npy":
        return Response(_npy(disparity_px), mimetype=_NPY)
    return Response(_png(disparity_px), mimetype=_PNG)


def _moment(call: Call, timestamp_ns: int | None) -> tuple[int, Take]:
    source, sensor = simulator(call), call.system.sensor
    if timestamp_ns is None:
        now_ns = sensor.device.clock.now_ns()
        return now_ns, source.take_now(sensor.camera.scene_time_s(now_ns))
    take = source.take_at(sensor.camera.scene_time_s(timestamp_ns))
    if take is None:
        raise NotFound(f"none of the last {REMEMBERED_FRAMES} images has the timestamp {timestamp_ns}")
    return timestamp_ns, take


def _npy(disparity_px: NDArray[np.float32]) -> bytes:
    file = io.BytesIO()
    np.save(file, disparity_px)
    return file.getvalue()


def _png(disparity_px: NDArray[np.float32]) -> bytes:
    """What is too near for 16 bits is invalid, which is 0."""
    steps = np.rint(disparity_px / DISPARITY_SCALE)
    _, png = cv2.imencode(".png", np.where((steps > 0) & (steps <= 0xFFFF), steps, 0).astype(np.uint16))
    return png.tobytes()
