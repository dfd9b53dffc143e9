"""Knocks the simulated rig, lets it calibrate itself, recalibrates it over REST, and scores depth against the truth."""

import argparse
import http.client
import io
import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from gvsp_server.testbench.client import Camera, Stream
from gvsp_server.testbench.client.components import enabled
from gvsp_server.testbench.lab.cameras import open_lab
from gvsp_server.testbench.lab.namespaces import PrivateNetwork

NODE = "/v2/pipelines/0/nodes/rc_stereocalib"
CLEAR_VIEW = {"position": {"x": 0, "y": 0, "z": 1.6}, "look_at": {"x": 0, "y": 3, "z": 1.6}}
"""From here, no furniture hides a grid that is a metre away."""
ALL_OVER = {
    "turn_deg": {"x": 0.2, "y": 0.2, "z": 0.2},
    "shift_m": {"x": 0.0005, "y": 0.0002},
    "zoom": {"left": 1.003, "right": 0.998},
}
PATIENCE_S = 60


class Device:
    def __init__(self, address: str) -> None:
        self._address = address

    def ask(self, method: str, path: str, body: object = None) -> bytes:
        connection = http.client.HTTPConnection(self._address, timeout=PATIENCE_S)
        connection.request(method, f"/api{path}", None if body is None else json.dumps(body))
        response = connection.getresponse()
        if response.status != 200:
            raise SystemExit(f"{path} was answered with {response.status}: {response.read()!r}")
        return response.read()

    def get(self, path: str) -> Any:
        return json.loads(self.ask("GET", path))

    def put(self, path: str, body: object = None) -> Any:
        return json.loads(self.ask("PUT", path, body))

    def call(self, service: str, **args: object) -> Any:
        response = self.put(f"{NODE}/services/{service}", {"args": args})["response"]
        if response["return_code"]["value"]:
            raise SystemExit(f"{service}: {response['return_code']['message']}")
        return response

    def go_through(self, state: str) -> Any:
        """Puts the grid into each pose that is suggested from that step on, and gives the last answer."""
        home = self.get("/sim/pose")
        self.put("/sim/pose", CLEAR_VIEW)
        self.call("change_state", state=state)
        progress = self.call("look_for_grid")
        while "suggested_pose" in progress and "error" not in progress:
            self.put("/sim/grid", {"pose": progress["suggested_pose"]})
            before, progress = progress, self.call("look_for_grid")
            if progress["problem"] and progress["poses_done"] == before["poses_done"]:
                raise SystemExit(f"{progress['pose_name']}: {progress['problem']}")
        self.ask("DELETE", "/sim/grid")
        self.put("/sim/pose", home)
        return progress

    def self_calibrate(self) -> float:
        """Returns how long that took."""
        started_s = time.monotonic()
        self.put(f"{NODE}/parameters?self_calibration=true")
        while self.get(f"{NODE}/status")["values"]["selfcalib_counter"] == "0":
            if time.monotonic() > started_s + PATIENCE_S:
                raise SystemExit("self-calibration has not acted")
            time.sleep(0.1)
        self.put(f"{NODE}/parameters?self_calibration=false")
        return time.monotonic() - started_s


def score(device: Device, stream: Stream, label: str, images: Path | None, remark: str = "") -> None:
    verified_px = device.go_through("verify")["error"]
    device.call("change_state", state="idle")
    settled_ns = device.get("/sim/truth/pose")["timestamp_ns"] + 10**9  # automatic exposure needs a moment
    image = next(image for image in stream if image.timestamp > settled_ns)
    truth_px = np.load(io.BytesIO(device.ask("GET", "/sim/truth/disparity?format=npy")))
    is_valid = image.pixels > 0
    errors_px = (image.pixels / 16 - truth_px)[is_valid]
    shares = is_valid.mean(), np.sum(np.abs(errors_px) < 1) / is_valid.size
    medians_px = np.median(np.abs(errors_px)), np.median(errors_px)
    print(
        f"{label:32}{shares[0]:7.1%}{shares[1]:13.1%}{medians_px[0]:14.2f}{medians_px[1]:7.2f}{verified_px:8.2f}",
        remark,
    )
    if images:
        images.mkdir(parents=True, exist_ok=True)
        shades = cv2.applyColorMap(cv2.convertScaleAbs(image.pixels, alpha=16 / truth_px.max()), cv2.COLORMAP_TURBO)
        cv2.imwrite(str(images / f"{label.replace(' ', '-')}.png"), shades * is_valid[..., None])


def run(device: Device, stream: Stream, images: Path | None) -> None:
    print(f"{'':32}  valid  within 1 px  median error   bias  verify")
    device.put(f"{NODE}/parameters?self_calibration=false")
    score(device, stream, "healthy", images)
    for name, axis in (("pitch", "x"), ("roll", "z"), ("yaw", "y")):
        device.put("/sim/knock", {"turn_deg": {axis: 0.2}})
        score(device, stream, f"{name} of 0.2 deg", images)
        if name != "yaw":
            score(device, stream, f"{name} self-calibrated", images, f"after {device.self_calibrate():.1f} s")
            device.call("remove_calibration")
    for name, knock, step in (("yaw", {"turn_deg": {"y": 0.2}}, "stereo"), ("all", ALL_OVER, "mono")):
        device.put("/sim/knock", knock)
        if knock is ALL_OVER:
            score(device, stream, "all knocked", images)
        device.go_through(step)
        started_s, result = time.monotonic(), device.call("compute_calibration")
        took_s, rig = time.monotonic() - started_s, result["calibration"]
        device.call("save_calibration")
        remark = f"reports {result['error']:.3f} px and a baseline of {1000 * rig['baseline']:.2f} mm in {took_s:.2f} s"
        score(device, stream, f"{name} recalibrated from {step}", images, remark)
        device.call("remove_calibration")


def main(images: Path | None, serve_options: Sequence[str]) -> None:
    network = PrivateNetwork()

    with open_lab(network, serve_options) as lab, Camera.open(lab.cameras[0].address) as camera:
        camera["AcquisitionFrameRate"] = 5.0
        with enabled(camera, ["Disparity"]), camera.stream(timeout_s=PATIENCE_S) as stream:
            run(Device(lab.cameras[0].address), stream, images)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `serve`.")
    parser.add_argument("--images", type=Path, help="a folder for the disparity images")
    arguments, others = parser.parse_known_args()
    main(arguments.images, others)
