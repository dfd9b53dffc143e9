"""The device as the soak's browser, robot program and operator see it: over HTTP."""

import json
import time
from collections.abc import Callable
from http.client import HTTPConnection
from typing import Any

from gvsp_server.protocol.dynamics import STREAMS
from gvsp_server.testbench.lab.wiring import HOST

PATIENCE_S = 60.0
_MAP_FRAME_MB, _POSE_MB = 0.08, 72e-6  # docs/slam.md
_POSE = {"position": {"x": 0.1, "y": 0, "z": 0.2}, "orientation": {"x": 0, "y": 0, "z": 0, "w": 1}}
_POLLED = (
    "/v2/system",
    "/gui/state?preview=left&preview=right&preview=disparity&preview=confidence&preview=cloud",
    *(f"/v1/nodes/{node}/status" for node in ("rc_stereocamera", "rc_stereomatching", "rc_stereovisodo")),
    "/v2/pipelines/0/nodes/rc_camera/parameters",
    "/gui/dynamics",
    "/gui/dynamics/features",
    "/gui/dynamics/trajectory",
    "/sim/link/commands",
)
_UNPLUGGED = 503


class RefusalError(Exception):
    pass


class Device:
    def __init__(self, address: str) -> None:
        self._address = address

    def ask(self, method: str, path: str, body: object = None) -> Any:
        """On a connection of its own. None while the cable is pulled, and bytes for what is no JSON."""
        connection = HTTPConnection(self._address, timeout=PATIENCE_S)
        try:
            connection.request(method, f"/api{path}", None if body is None else json.dumps(body))
            response = connection.getresponse()
            data = response.read()
        finally:
            connection.close()
        if response.status not in (200, _UNPLUGGED):
            raise RefusalError(f"{method} {path} got {response.status}: {data[:200]!r}")
        if response.status == _UNPLUGGED:
            return None
        return json.loads(data) if response.headers.get_content_type() == "application/json" else data

    def call(self, node: str, service: str, **arguments: object) -> Any:
        return self.ask("PUT", f"/v1/nodes/{node}/services/{service}", {"args": arguments})

    def values(self, node: str) -> dict[str, str]:
        return dict((self.ask("GET", f"/v1/nodes/{node}/status") or {}).get("values", {}))

    def wait_for(self, path: str, condition: Callable[[Any], object]) -> None:
        deadline_s = time.monotonic() + PATIENCE_S
        while not ((answer := self.ask("GET", path)) and condition(answer)):
            if time.monotonic() > deadline_s:
                raise RefusalError(f"after {PATIENCE_S:g} s, {path} still gives {answer}")
            time.sleep(0.1)

    def switch_everything_on(self, pose_port: int) -> None:
        self.ask("PUT", "/gui/ptp", {"is_enabled": True})
        for stream in STREAMS:
            self.ask("PUT", f"/v1/datastreams/{stream}", {"destination": f"{HOST.ip}:{pose_port}"})
        self.call("rc_dynamics", "start_slam")
        self.wait_for("/v1/nodes/rc_dynamics/status", lambda it: it["values"]["state"] == "RUNNING_WITH_SLAM")

    def reboot(self) -> None:
        self.ask("PUT", "/v1/system/reboot")
        self.wait_for("/v1/system", lambda system: system["ready"])

    def poll(self) -> None:
        for path in _POLLED:
            self.ask("GET", path)

    def slam_mb(self) -> float:
        values = self.values("rc_slam")
        return int(values.get("map_frames", 0)) * _MAP_FRAME_MB + int(values.get("trajectory_poses", 0)) * _POSE_MB

    def save(self) -> None:
        for node in ("rc_stereocamera", "rc_stereomatching"):
            self.call(node, "save_parameters")
        self.call("rc_slam", "save_map")
        self.call("rc_slam", "get_trajectory", start_time={"sec": -20}, start_time_relative=True)
        for path in ("/v2/system/backup", "/v1/logs/all.tar.gz"):
            self.ask("GET", path)

    def calibrate(self) -> None:
        """No grid is in view, since the rig must go on moving; the images are searched for one all the same."""
        self.call("rc_stereocalib", "change_state", state="verify")
        self.call("rc_stereocalib", "look_for_grid")
        self.call("rc_stereocalib", "change_state", state="idle")
        self.call("rc_hand_eye_calibration", "set_pose", slot=0, pose=_POSE)
        self.call("rc_hand_eye_calibration", "set_calibration", pose=_POSE, robot_mounted=True)
        self.call("rc_hand_eye_calibration", "save_calibration")

    def capture(self) -> None:
        self.ask("POST", "/sim/capture", {"seconds": 0.2})
        self.wait_for("/sim/capture", lambda capture: capture["state"] != "recording")
        self.ask("GET", "/sim/capture/file")

    def spoil_the_stream(self) -> None:
        self.ask("PUT", "/sim/faults", {"loss": 0.02, "reorder": 0.01, "duplicates": 0.01, "lose_acks": 0.05})

    def pull_the_cable(self) -> None:
        self.ask("POST", "/sim/faults/incidents", {"name": "unplug", "seconds": 1})

    def take_control_away(self) -> None:
        self.ask("POST", "/sim/faults/incidents", {"name": "lose_control"})

    def lift_faults(self) -> None:
        self.ask("DELETE", "/sim/faults")
