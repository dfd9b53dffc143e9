"""Frame rates of the whole device, as Aravis sees them beside it in the lab."""

import argparse
import os
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.aravis import AravisCamera

_TARGETS_HZ = {"Low": 25, "Medium": 25, "High": 10}
_CAMERA_HZ = 25
SETTLE_S = 1.0


@dataclass(frozen=True)
class Rates:
    intensity_hz: float
    depth_hz: float
    incomplete: int
    gaps: int
    """In the block ids, where the device has dropped a frame."""
    resent_packets: int
    device_cores: float


def cpu_s(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def enable_depth(camera: AravisCamera) -> None:
    for component in ("Disparity", "Confidence", "Error"):
        camera.set("ComponentSelector", component)
        camera.set("ComponentEnable", True)


def measure(camera: AravisCamera, pid: int, seconds: float) -> Rates:
    camera.start()
    settled_s = time.monotonic() + SETTLE_S
    while time.monotonic() < settled_s:
        camera.receive(with_data=False)
    counts: Counter[int] = Counter()
    started_s, started_cpu_s = time.monotonic(), cpu_s(pid)
    while (elapsed_s := time.monotonic() - started_s) < seconds:
        if image := camera.receive(with_data=False):
            counts[image.pixel_format] += 1
    rates = Rates(
        (counts[PixelFormat.Mono8] + counts[PixelFormat.YCbCr411_8]) / elapsed_s,
        min(counts[PixelFormat.Coord3D_C16], counts[PixelFormat.Confidence8], counts[PixelFormat.Error8]) / elapsed_s,
        camera.counter("n_failures"),  # also those while settling
        camera.counter("n_missing_frames"),
        camera.counter("n_resent_packets"),
        (cpu_s(pid) - started_cpu_s) / elapsed_s,
    )
    camera.stop()
    return rates


def main(seconds: float, serve_options: Sequence[str]) -> None:
    network = PrivateNetwork()
    from gvsp_server.testbench.lab.cameras import open_lab

    print("socket  quality  Intensity/25 Hz    depth/target       incomplete  gaps  resent  device cores")
    with open_lab(network, serve_options) as lab:
        for packet_socket in (True, False):
            with AravisCamera(lab.cameras[0].address, packet_socket=packet_socket) as camera:
                enable_depth(camera)
                for quality, target_hz in _TARGETS_HZ.items():
                    camera.set("DepthQuality", quality)
                    rates = measure(camera, lab.cameras[0].process.pid, seconds)
                    print(
                        f"{'packet' if packet_socket else 'UDP':7} {quality:8} "
                        f"{rates.intensity_hz / _CAMERA_HZ:.2f} ({rates.intensity_hz:4.1f} Hz)     "
                        f"{rates.depth_hz / target_hz:.2f} ({rates.depth_hz:4.1f} Hz)     "
                        f"{rates.incomplete:10}  {rates.gaps:4}  {rates.resent_packets:6}  {rates.device_cores:12.2f}"
                    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `serve`.")
    parser.add_argument("--seconds", type=float, default=10, help="for each row")
    arguments, others = parser.parse_known_args()
    main(arguments.seconds, others)
