"""Our camera and Aravis's fake one, each started when a benchmark wants it, on hosts of their own in the lab."""

import select
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager

from gvsp_server.gige.identity import mac_for
from gvsp_server.protocol import gvcp
from gvsp_server.testbench.lab import processes
from gvsp_server.testbench.lab.cameras import Camera
from gvsp_server.testbench.lab.namespaces import Namespace, PrivateNetwork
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

    def our_camera(self, *serve_options: str) -> AbstractContextManager[Camera]:
        return our_camera(self._ours, OUR_ADDRESS, serve_options)

    def fake_camera(self) -> AbstractContextManager["subprocess.Popen[bytes]"]:
        return fake_camera(self._fake, FAKE_ADDRESS)


@contextmanager
def our_camera(host: Namespace, address: str, serve_options: Sequence[str]) -> Iterator[Camera]:
    with ExitStack() as stack:
        options = [*serve_options, "--state-dir", stack.enter_context(tempfile.TemporaryDirectory())]
        camera = stack.enter_context(closing(Camera(host, address, "1", options)))
        stack.callback(processes.stop, [camera.process])
        yield camera


@contextmanager
def fake_camera(host: Namespace, address: str) -> Iterator["subprocess.Popen[bytes]"]:
    with host.entered():
        process = processes.start(["arv-fake-gv-camera-0.8", "-i", address], stdout=subprocess.DEVNULL)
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
