"""Rates and gaps of the dynamics streams, while the rig moves and Aravis takes images and depth in the lab."""

import argparse
import selectors
import socket
import struct
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import pairwise
from statistics import mean, quantiles

from gvsp_server.protocol.dynamics import STREAMS, message_class
from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.testbench.client.datastream import Api
from gvsp_server.testbench.client.route import route_to
from gvsp_server.testbench.lab.cameras import open_lab
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.aravis import AravisCamera
from tools.costs import cpu_s
from tools.stream_rates import SETTLE_S, enable_depth

_IMU_HZ, _ODOMETRY_HZ, _LONGEST_GAP_MS = 200, 10, 10
_SO_TIMESTAMPNS, _TIMESPEC = 35, struct.Struct("ll")
_PATIENCE_S = 120


class _Recorder(threading.Thread):
    """Arrival times are the kernel's, so that they show the device's delays and not this process's."""

    def __init__(self, receivers: dict[str, socket.socket]) -> None:
        super().__init__(daemon=True)
        self.datagrams: dict[str, list[tuple[int, bytes]]] = {stream: [] for stream in receivers}
        self.is_done = False
        self._receivers = receivers

    def run(self) -> None:
        with selectors.DefaultSelector() as selector:
            for stream, receiver in self._receivers.items():
                selector.register(receiver, selectors.EVENT_READ, stream)
            while not self.is_done:
                time.sleep(0.1)
                while ready := selector.select(0):
                    for key, _ in ready:
                        data, [(_, _, arrival)], _, _ = self._receivers[key.data].recvmsg(4096, 64)
                        seconds, nanoseconds = _TIMESPEC.unpack(arrival)
                        self.datagrams[key.data].append((seconds * 10**9 + nanoseconds, data))


def _timestamp_ns(stream: str, datagram: bytes) -> int:
    message = message_class(STREAMS[stream].protobuf).FromString(datagram)
    timestamp = message.timestamp if hasattr(message, "timestamp") else message.pose.timestamp
    return int(timestamp.sec * 10**9 + timestamp.nsec)


def _subscribe(api: Api, stream: str) -> socket.socket:
    receiver = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    receiver.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
    receiver.bind((str(route_to(api.endpoint).local_address), 0))
    api.request("PUT", f"/datastreams/{stream}", {"destination": ["{}:{}".format(*receiver.getsockname())]})
    return receiver


def _watch(camera: AravisCamera, api: Api, seconds: float) -> tuple[list[int], list[int], list[float]]:
    """The timestamps of images and of disparities, and odometry's rate once a second."""
    stamps: dict[int, list[int]] = {PixelFormat.Mono8: [], PixelFormat.YCbCr411_8: [], PixelFormat.Coord3D_C16: []}
    odometry_hz: list[float] = []
    started_s = time.monotonic()
    while (elapsed_s := time.monotonic() - started_s) < seconds:
        if image := camera.receive(with_data=False):
            stamps.get(image.pixel_format, []).append(image.timestamp_ns)
        if elapsed_s > len(odometry_hz) + 0.5:
            odometry_hz.append(float(api.request("GET", "/nodes/rc_stereovisodo/status")["values"]["fps"]))
    return stamps[PixelFormat.Mono8] + stamps[PixelFormat.YCbCr411_8], stamps[PixelFormat.Coord3D_C16], odometry_hz


def _answer_s(api: Api, service: str) -> float:
    started_s = time.monotonic()
    api.call_dynamics(service)
    return time.monotonic() - started_s


def _report(stream: str, datagrams: list[tuple[int, bytes]], images_ns: list[int]) -> str:
    stamped = [(arrival_ns, _timestamp_ns(stream, data)) for arrival_ns, data in datagrams]
    arrivals_ns, stamps_ns = zip(*(pair for pair in stamped if images_ns[0] <= pair[1] <= images_ns[-1]), strict=True)
    rate_hz = (len(arrivals_ns) - 1) * 1e9 / (arrivals_ns[-1] - arrivals_ns[0])
    delay_ms = mean(arrival - stamp for arrival, stamp in zip(arrivals_ns, stamps_ns, strict=True)) / 1e6
    line = f"{stream:13}{rate_hz:6.1f} Hz  {max(len(data) for _, data in datagrams)} bytes  {delay_ms:5.1f} ms late  "
    if stream in ("pose", "pose_ins"):
        return f"{line}{len(set(images_ns) & set(stamps_ns)) / len(images_ns):.3f} of the images have theirs"
    gaps_ms = [(later - earlier) / 1e6 for earlier, later in pairwise(arrivals_ns)]
    return (
        f"{line}{rate_hz / _IMU_HZ:.3f} of {_IMU_HZ} Hz; {mean(gap < _LONGEST_GAP_MS for gap in gaps_ms):.2%} of gaps "
        f"under {_LONGEST_GAP_MS} ms, 99 % under {quantiles(gaps_ms, n=100)[-1]:.1f} ms, longest {max(gaps_ms):.1f} ms"
    )


def main(seconds: float, with_slam: bool, serve_options: Sequence[str]) -> None:
    network = PrivateNetwork()

    with ExitStack() as stack:
        device = stack.enter_context(open_lab(network, ["--motion", "handheld", *serve_options])).cameras[0]
        api, camera = Api(device.url), stack.enter_context(AravisCamera(device.address))
        api.call_dynamics("start_slam" if with_slam else "start")
        deadline_s = time.monotonic() + _PATIENCE_S
        while not api.dynamics_state.startswith("RUNNING") and time.monotonic() < deadline_s:
            time.sleep(0.1)
        recorder = _Recorder({stream: stack.enter_context(_subscribe(api, stream)) for stream in STREAMS})
        recorder.start()
        enable_depth(camera)
        camera.set("DepthQuality", "Medium")
        camera.start()
        _watch(camera, api, SETTLE_S)
        started_cpu_s = cpu_s(device.process.pid)
        images_ns, depths_ns, odometry_hz = _watch(camera, api, seconds)
        cores = (cpu_s(device.process.pid) - started_cpu_s) / seconds
        _watch(camera, api, SETTLE_S)  # for the last poses
        recorder.is_done = True
        recorder.join()
        print(f"rc_dynamics is {api.dynamics_state}; the device takes {cores:.2f} cores")
        incomplete = camera.counter("n_failures")
        print(f"Intensity {len(images_ns) / seconds:.1f} Hz, depth {len(depths_ns) / seconds:.1f} Hz, {incomplete=}")
        services = ("stop_slam", "start_slam", "restart", "restart_slam", "stop", "start")
        print(f"the slowest service answers in {max(_answer_s(api, service) for service in services) * 1e3:.0f} ms")
    rate_hz = mean(odometry_hz)
    print(
        f"odometry {rate_hz:.1f} Hz, {rate_hz / _ODOMETRY_HZ:.2f} of {_ODOMETRY_HZ} Hz; at least {min(odometry_hz):.1f}"
    )
    for stream, datagrams in recorder.datagrams.items():
        print(_report(stream, datagrams, images_ns))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `serve`.")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--slam", action="store_true", help="run SLAM too")
    arguments, others = parser.parse_known_args()
    main(arguments.seconds, arguments.slam, others)
