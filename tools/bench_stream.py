"""The whole device under load, with Aravis beside it in the lab: rates, latency, READREG and memory."""

import argparse
import math
import random
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import numpy as np

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol import gvcp
from gvsp_server.testbench.client.channel import Channel
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.aravis import AravisCamera
from tools.costs import peak_memory_mb
from tools.figures import Figure, Peer, report
from tools.lab_devices import (
    FAKE,
    FAKE_ADDRESS,
    OUR_ADDRESS,
    Hosts,
    open_hosts,
    wait_for_discovery,
    wait_until_ready,
)
from tools.stream_rates import enable_depth, measure, receive_for
from tools.wire_senders import FakeCamera

_CAMERA_HZ = 25
_FULL_RATE_HZ = 24.5
"""The camera's rate, less what counting for a few seconds can miss."""
_VERSION_REGISTER = 0x0000
_READS_HZ = 100
_COLOUR, _MOVING = ("--model", "160c"), ("--motion", "sway")
_OTHER_CAMERAS = {"Colour": _COLOUR, "Moving": _MOVING, "Colour, moving": _COLOUR + _MOVING}


@contextmanager
def reading_registers(address: str) -> Iterator[list[float]]:
    """Fills the list with round trips in ms, as a second client sees them. It asks at random times."""
    round_trips_ms: list[float] = []
    is_over, chance = threading.Event(), random.Random(0)

    def read(channel: Channel) -> None:
        while not is_over.wait(chance.uniform(0, 2 / _READS_HZ)):
            asked_s = time.perf_counter()
            channel.read_register(_VERSION_REGISTER)
            round_trips_ms.append((time.perf_counter() - asked_s) * 1000)

    with closing(Channel(Endpoint(address, gvcp.PORT))) as channel, ThreadPoolExecutor(1) as thread:
        reader = thread.submit(read, channel)
        try:
            yield round_trips_ms
        finally:
            is_over.set()
        reader.result()


def percentile(values: Sequence[float], percent: float) -> float:
    return float(np.percentile(values, percent)) if values else math.nan


def load_fake_camera(hosts: Hosts, seconds: float) -> tuple[list[float], float]:
    """With as many bytes as ours sends at High. Returns the round trips, and its memory."""
    with hosts.fake_camera() as fake:
        wait_for_discovery(FAKE_ADDRESS)
        with AravisCamera(FAKE_ADDRESS) as camera:
            FakeCamera(FAKE_ADDRESS, fake.pid).set_up(camera, _CAMERA_HZ)
            camera.start()
            with reading_registers(FAKE_ADDRESS) as round_trips_ms:
                list(receive_for(camera, seconds))
        return round_trips_ms, peak_memory_mb(fake.pid)


def high_figures(hosts: Hosts, pid: int, seconds: float) -> Iterator[Figure]:
    with AravisCamera(OUR_ADDRESS) as camera, reading_registers(OUR_ADDRESS) as round_trips_ms:
        enable_depth(camera)
        rates = measure(camera, pid, seconds)
    yield Figure("High: Intensity", rates.intensity_hz, "Hz", at_least=_FULL_RATE_HZ)
    yield Figure("High: all three depth images", rates.depth_hz, "Hz", at_least=20)
    yield Figure("High: incomplete or dropped", rates.incomplete + rates.gaps, "buffers")
    yield Figure("High: device CPU", rates.device_cores, "cores")
    yield Figure("High: exposure to last packet, median", percentile(rates.latencies_ms, 50), "ms")
    yield Figure("High: exposure to last packet, 99 %", percentile(rates.latencies_ms, 99), "ms", at_most=120)
    fake_round_trips_ms, fake_mb = load_fake_camera(hosts, seconds / 2)
    for name, percent, most_ms in (("median", 50, None), ("99 %", 99, 5)):
        ours_ms, fake = percentile(round_trips_ms, percent), Peer(FAKE, percentile(fake_round_trips_ms, percent))
        yield Figure(f"High: READREG round trip, {name}", ours_ms, "ms", fake, at_most=most_ms, is_absolute=True)
    yield Figure("High: peak memory", peak_memory_mb(pid), "MB", Peer(FAKE, fake_mb), at_most=500, is_absolute=True)


def udp_figures(pid: int, seconds: float) -> Iterator[Figure]:
    """Without root, Aravis receives through a socket whose buffer holds about a millisecond of the stream."""
    with AravisCamera(OUR_ADDRESS, packet_socket=False) as camera:
        enable_depth(camera)
        for quality, least_hz in {"High": 20, "Medium": _FULL_RATE_HZ, "Low": _FULL_RATE_HZ}.items():
            camera.set("DepthQuality", quality)
            rates = measure(camera, pid, seconds)
            yield Figure(f"{quality}, UDP socket: depth", rates.depth_hz, "Hz", at_least=least_hz)
            yield Figure(f"{quality}, UDP socket: incomplete or dropped", rates.incomplete + rates.gaps, "buffers")
            yield Figure(f"{quality}, UDP socket: device CPU", rates.device_cores, "cores")


def other_figures(hosts: Hosts, name: str, serve_options: Sequence[str], seconds: float) -> Iterator[Figure]:
    with hosts.our_camera(*serve_options) as device:
        wait_until_ready(device)
        with AravisCamera(OUR_ADDRESS) as camera:
            if "--model" in serve_options:
                camera.set("PixelFormat", "YCbCr411_8")
            yield Figure(f"{name}: Intensity alone", measure(camera, device.process.pid, seconds).intensity_hz, "Hz")
            enable_depth(camera)
            rates = measure(camera, device.process.pid, seconds)
        yield Figure(f"{name}, High: Intensity", rates.intensity_hz, "Hz")
        yield Figure(f"{name}, High: depth", rates.depth_hz, "Hz")
        yield Figure(f"{name}, High: peak memory", peak_memory_mb(device.process.pid), "MB", at_most=500)


def figures(network: PrivateNetwork, seconds: float, serve_options: Sequence[str]) -> Iterator[Figure]:
    with open_hosts(network) as hosts:
        with hosts.our_camera(*serve_options) as device:
            wait_until_ready(device)
            yield from high_figures(hosts, device.process.pid, seconds)
            yield from udp_figures(device.process.pid, seconds / 3)
        for name, options in {} if serve_options else _OTHER_CAMERAS.items():
            yield from other_figures(hosts, name, options, seconds / 4)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `serve`.")
    parser.add_argument("--seconds", type=float, default=15, help="at High; the other loads take less")
    arguments, others = parser.parse_known_args()
    report(figures(PrivateNetwork(), arguments.seconds, others))
