"""What Aravis receives of our camera's images and depth in a while, and what that costs the device."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gvsp_server.protocol.pixels import PixelFormat
from tools.aravis import AravisCamera, Received
from tools.costs import cpu_s

SETTLE_S = 1.0
_DEPTH_FORMATS = (PixelFormat.Coord3D_C16, PixelFormat.Confidence8, PixelFormat.Error8)


@dataclass(frozen=True)
class Rates:
    intensity_hz: float
    depth_hz: float
    incomplete: int
    gaps: int
    """In the block ids, where the device has dropped a frame."""
    resent_packets: int
    device_cores: float
    latencies_ms: Sequence[float] = ()
    """For each exposure that became depth: from its middle until Aravis hands over the last of its buffers."""


def enable_depth(camera: AravisCamera) -> None:
    for component in ("Disparity", "Confidence", "Error"):
        camera.set("ComponentSelector", component)
        camera.set("ComponentEnable", True)


def clock_lead_ns(camera: AravisCamera) -> int:
    """Of the device's clock over the host's monotonic one. Any error makes latencies seem longer."""
    asked_ns = time.monotonic_ns()
    camera.execute("TimestampLatch")
    return int(camera.get("TimestampLatchValue")) - asked_ns


def receive_for(camera: AravisCamera, seconds: float) -> Iterator[Received]:
    """The complete buffers."""
    deadline_s = time.monotonic() + seconds
    while time.monotonic() < deadline_s:
        if image := camera.receive(with_data=False):
            yield image


def measure(camera: AravisCamera, pid: int, seconds: float) -> Rates:
    lead_ns = min(clock_lead_ns(camera) for _ in range(3))
    camera.start()
    list(receive_for(camera, SETTLE_S))
    started_s, started_cpu_s = time.monotonic(), cpu_s(pid)
    arrivals = [(image, time.monotonic_ns() + lead_ns) for image in receive_for(camera, seconds)]
    elapsed_s, counts = time.monotonic() - started_s, Counter(image.pixel_format for image, _ in arrivals)
    last_ns = {image.timestamp_ns: at_ns for image, at_ns in arrivals if image.pixel_format in _DEPTH_FORMATS}
    rates = Rates(
        (counts[PixelFormat.Mono8] + counts[PixelFormat.YCbCr411_8]) / elapsed_s,
        min(counts[pixel_format] for pixel_format in _DEPTH_FORMATS) / elapsed_s,
        camera.counter("n_failures"),  # also those while settling
        camera.counter("n_missing_frames"),
        camera.counter("n_resent_packets"),
        (cpu_s(pid) - started_cpu_s) / elapsed_s,
        [(at_ns - exposed_ns) / 1e6 for exposed_ns, at_ns in last_ns.items()],
    )
    camera.stop()
    return rates
