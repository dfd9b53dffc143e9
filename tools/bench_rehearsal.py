"""Runs hand-eye calibration over REST against the simulated robot, and compares the result with the truth.

python -m tools.bench_rehearsal
"""

import json
import time
from dataclasses import dataclass
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

import numpy as np

from gvsp_server import RcVisard
from gvsp_server.vision.pose import Pose

NODE = "/api/v2/pipelines/0/nodes/rc_hand_eye_calibration"
ROBOTS: dict[str, dict[str, Any]] = {
    "on the robot": {"robot_mounted": True},
    "static": {"robot_mounted": False},
    "on the robot, 4 axes": {"robot_mounted": True, "tcp_rotation_axis": 2},
    "static, 4 axes": {"robot_mounted": False, "tcp_rotation_axis": 2},
}


@dataclass(frozen=True)
class Rehearsal:
    response: dict[str, Any]
    error_mm: float
    error_deg: float
    slowest_set_pose_s: float
    calibrate_s: float


def pose_from(document: dict[str, Any]) -> Pose:
    position, orientation = document["position"], document["orientation"]
    return Pose.from_quaternion([orientation[axis] for axis in "xyzw"], [position[axis] for axis in "xyz"])


def distance(found: Pose, true: Pose) -> tuple[float, float]:
    """In millimetres and degrees."""
    error = true.inverse() @ found
    return float(np.linalg.norm(error.translation_m)) * 1000, float(np.degrees(np.linalg.norm(error.rotation_vector)))


def ask(method: str, url: str, body: object = None) -> Any:
    request = Request(url, json.dumps(body).encode(), {"Content-Type": "application/json"}, method=method)
    with build_opener(ProxyHandler({})).open(request, timeout=60) as answer:
        return json.load(answer)


def rehearse(url: str, robot: dict[str, Any]) -> Rehearsal:
    def put(path: str, body: object) -> Any:
        return ask("PUT", url + path, body)

    def timed(service: str, **args: object) -> tuple[Any, float]:
        started_s = time.monotonic()
        response = put(f"{NODE}/services/{service}", {"args": args})["response"]
        assert response["success"], response["message"]
        return response, time.monotonic() - started_s

    truth = put("/api/sim/robot", robot)
    settings = {name: truth[name] for name in ("robot_mounted", "tcp_rotation_axis", "tcp_offset")}
    settings |= {"grid_width": 0.26, "grid_height": 0.18}
    put(f"{NODE}/parameters", [{"name": name, "value": value} for name, value in settings.items()])
    timed("reset_calibration")
    times_s = []
    for slot, pose in enumerate(ask("GET", f"{url}/api/sim/robot/views")["poses"]):
        put("/api/sim/robot/flange", pose)
        times_s.append(timed("set_pose", slot=slot, pose=pose)[1])
    result, calibrate_s = timed("calibrate")
    errors = distance(pose_from(result["pose"]), pose_from(truth["mounting"]))
    return Rehearsal(result, *errors, max(times_s), calibrate_s)


def main() -> None:
    print(f"{'Camera':22}{'True error':>22}{'Reported error':>22}{'set_pose':>10}{'calibrate':>11}")
    with RcVisard(address="127.0.0.1", http_port=0, own_process=True) as camera:
        for name, robot in ROBOTS.items():
            run = rehearse(camera.url, robot)
            reported = run.response["translation_error_meter"] * 1000, run.response["rotation_error_degree"]
            errors = "".join(f"{mm:11.3f} mm{deg:7.4f}°" for mm, deg in ((run.error_mm, run.error_deg), reported))
            print(f"{name:22}{errors}{run.slowest_set_pose_s:8.2f} s{run.calibrate_s:9.2f} s")


if __name__ == "__main__":
    main()
