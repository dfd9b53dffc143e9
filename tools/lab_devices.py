"""Our camera and Aravis's fake one, each started when a benchmark wants it, on hosts of their own in the lab."""

import select
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from gvsp_server.gige.identity import mac_for
from gvsp_server.protocol import gvcp
from gvsp_server.testbench.lab import processes
from gvsp_server.testbench.lab.cameras import Camera
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from gvsp_server.testbench.lab.wiring import HOST, Switch

FAKE = "Aravis's fake camera"
OUR_ADDRESS, FAKE_ADDRESS = str(HOST.ip + 1), str(HOST.ip + 2)
PATIENCE_S = 300
"""For a start that has yet to compile."""
_ASKING_PERIOD_S = 0.01


class Hosts:
    """The devices are yielded as soon as their processes exist."""

    def __init__(self, switch: Switch) -> None:
        self._ours, self._fake = (switch.plug_in(HOST.ip + number, mac_for(str(number))) for number in (1, 2))
        switch.wait_until_forwarding()

    @contextmanager
    def our_camera(self, *serve_options: str) -> Iterator[Camera]:
        with ExitStack() as stack:
            options = [*serve_options, "--state-dir", stack.enter_context(tempfile.TemporaryDirectory())]
            camera = stack.enter_context(closing(Camera(self._ours, OUR_ADDRESS, "1", options)))
            stack.callback(processes.stop, [camera.process])
            yield camera

    @contextmanager
    def fake_camera(self) -> Iterator["subprocess.Popen[bytes]"]:
        with self._fake.entered():
            process = processes.start(["arv-fake-gv-camera-0.8", "-i", FAKE_ADDRESS], stdout=subprocess.DEVNULL)
        try:
            yield process
        finally:
            processes.stop([process])


@contextmanager
def open_hosts(network: PrivateNetwork) -> Iterator[Hosts]:
    with closing(Switch(network)) as switch:
        yield Hosts(switch)


def wait_for_discovery(address: str) -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as asker:
        for _ in range(round(PATIENCE_S / _ASKING_PERIOD_S)):
            asker.sendto(gvcp.build_command(gvcp.Code.DISCOVERY, 1), (address, gvcp.PORT))
            if select.select([asker], [], [], _ASKING_PERIOD_S)[0]:
                return
    raise TimeoutError(f"{address} answers no discovery")


def wait_until_ready(camera: Camera) -> None:
    camera.wait_until_ready(time.monotonic() + PATIENCE_S)


def cpu_s(pid: int) -> float:
    """Of the whole process, to the nanosecond."""
    return time.clock_gettime(~pid << 3 | 2)  # the id that `clock_getcpuclockid` gives


def peak_memory_mb(pid: int) -> float:
    """The most that has been resident, shared libraries included."""
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
