"""How soon `serve` answers and delivers depth, and what it costs at rest, beside Aravis's fake camera."""

import argparse
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.testbench.lab.cameras import Camera
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.aravis import AravisCamera
from tools.costs import cpu_s
from tools.figures import Figure, Peer, report
from tools.lab_devices import (
    FAKE,
    FAKE_ADDRESS,
    OUR_ADDRESS,
    PATIENCE_S,
    Hosts,
    open_hosts,
    wait_for_discovery,
    wait_until_ready,
)
from tools.stream_rates import enable_depth

_WIND_DOWN_S = 1.0
_IDLE_S = 5.0


class Start(NamedTuple):
    """From the start of the process."""

    answer_s: float
    image_s: float
    cpu_s: float


def wait_for_image(address: str) -> float:
    """From our camera, for one of disparities. Returns when it came, on the monotonic clock."""
    with AravisCamera(address) as camera:
        if address == OUR_ADDRESS:
            enable_depth(camera)
        wanted = PixelFormat.Coord3D_C16 if address == OUR_ADDRESS else PixelFormat.Mono8
        camera.start()
        deadline_s = time.monotonic() + PATIENCE_S
        while not (image := camera.receive(PATIENCE_S, with_data=False)) or image.pixel_format != wanted:
            if time.monotonic() > deadline_s:
                raise TimeoutError(f"{address} sends no {wanted.name}")
        return time.monotonic()


def time_start(hosts: Hosts, address: str) -> Start:
    started_s = time.monotonic()
    with hosts.our_camera() if address == OUR_ADDRESS else hosts.fake_camera() as device:
        wait_for_discovery(address)
        answer_s = time.monotonic() - started_s
        image_s = wait_for_image(address) - started_s
        return Start(answer_s, image_s, cpu_s(device.process.pid if isinstance(device, Camera) else device.pid))


def idle_percents(*pids: int) -> list[float]:
    time.sleep(_WIND_DOWN_S)
    before_s = [cpu_s(pid) for pid in pids]
    time.sleep(_IDLE_S)
    return [100 * (cpu_s(pid) - used_s) / _IDLE_S for pid, used_s in zip(pids, before_s, strict=True)]


def start_figures(hosts: Hosts, rounds: int) -> Iterator[Figure]:
    turns = [[time_start(hosts, address) for address in (OUR_ADDRESS, FAKE_ADDRESS)] for _ in range(rounds)]
    ours, fake = (Start(*np.median(starts, axis=0)) for starts in zip(*turns, strict=True))
    answer, image = Peer(FAKE, fake.answer_s), Peer(f"{FAKE}, any image", fake.image_s)
    yield Figure("Start to first discovery answer", ours.answer_s, "s", answer, at_most=1.5, is_absolute=True)
    yield Figure("Start to first depth image", ours.image_s, "s", image, at_most=4, is_absolute=True)
    yield Figure("CPU time until then", ours.cpu_s, "s", Peer(FAKE, fake.cpu_s))


def idle_figures(hosts: Hosts) -> Iterator[Figure]:
    with hosts.our_camera() as camera, hosts.fake_camera() as fake:

        def idle(when: str) -> Figure:
            ours, theirs = idle_percents(camera.process.pid, fake.pid)
            return Figure(f"Idle CPU {when}", ours, "% of a core", Peer(FAKE, theirs), at_most=2, is_absolute=True)

        wait_until_ready(camera)
        yield idle("after the start")
        for address in (OUR_ADDRESS, FAKE_ADDRESS):
            wait_for_image(address)
        yield idle("after a client has left")


def figures(network: PrivateNetwork, rounds: int) -> Iterator[Figure]:
    with open_hosts(network) as hosts:
        # These two fill the caches of all kernels.
        subprocess.run([sys.executable, "-m", "gvsp_server.sensor.dynamics.compiling"], check=True)
        time_start(hosts, OUR_ADDRESS)
        yield from start_figures(hosts, rounds)
        yield from idle_figures(hosts)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="the starts of which the median is taken")
    report(figures(PrivateNetwork(), parser.parse_args().rounds))
