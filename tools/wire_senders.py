"""Three senders of the same frames, behind cables of one kind: our camera, Aravis's fake one, and a bare loop."""

import socket
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pyroute2 import IPRoute

from gvsp_server.gige.batches import ConnectedPackets
from gvsp_server.gige.blocks import Block
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.identity import mac_for
from gvsp_server.gige.payloads import Image, Payload
from gvsp_server.gige.stream_settings import StreamSettings
from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.sources.pattern import expected_pair
from gvsp_server.testbench.lab.namespaces import Namespace, PrivateNetwork
from gvsp_server.testbench.lab.wiring import CAMERA_INTERFACE, HOST, MTU, Switch
from gvsp_server.vision.images import Image8
from tools.aravis import AravisCamera, Received
from tools.lab_devices import fake_camera, our_camera, wait_until_ready

WIDTH, HEIGHT = 1280, 1920
_OUR_MAX_HZ = 1000
_FAKE_PERIOD_US = 0x138
"""The fake camera's register. Its feature stops at a millisecond, of which it would wait half after each frame."""


@dataclass(frozen=True)
class Sender(ABC):
    address: str
    pid: int

    def has_sent(self, frame: Received) -> bool:
        if (frame.width, frame.height, len(frame.data)) != (WIDTH, HEIGHT, WIDTH * HEIGHT):
            return False
        pixels = np.frombuffer(frame.data, np.uint8).reshape(HEIGHT, WIDTH)
        return np.array_equal(pixels, self.expected(pixels))

    @abstractmethod
    def set_up(self, camera: AravisCamera, rate_hz: int | None) -> None:
        """Without a rate, it is to send as fast as it can."""

    @abstractmethod
    def expected(self, received: Image8) -> Image8:
        """What was sent, judging by the first pixel."""


class OurCamera(Sender):
    def set_up(self, camera: AravisCamera, rate_hz: int | None) -> None:
        for component, is_on in (("Intensity", False), ("IntensityCombined", True)):
            camera.set("ComponentSelector", component)
            camera.set("ComponentEnable", is_on)
        camera.set("AcquisitionFrameRate", rate_hz or _OUR_MAX_HZ)

    def expected(self, received: Image8) -> Image8:
        return np.concatenate(expected_pair(received[: HEIGHT // 2]))


class FakeCamera(Sender):
    def set_up(self, camera: AravisCamera, rate_hz: int | None) -> None:
        camera.set("Width", WIDTH)
        camera.set("Height", HEIGHT)
        camera.write(_FAKE_PERIOD_US, (10**6 // rate_hz if rate_hz else 1).to_bytes(4))

    def expected(self, received: Image8) -> Image8:
        ramp = ((np.arange(HEIGHT + WIDTH - 1) + int(received[0, 0])) % 255).astype(np.uint8)
        return sliding_window_view(ramp, WIDTH)


@dataclass(frozen=True)
class Senders:
    ours: OurCamera
    fake: FakeCamera
    bare: socket.socket
    """At the fake camera's address, so that Aravis takes its packets for that camera's."""

    def bare_loop(self, camera: AravisCamera, packet_size: int) -> "BareLoop":
        """`camera` is the fake one, which stays silent meanwhile."""
        return BareLoop(self.bare, Endpoint(*camera.listen()), packet_size)


@contextmanager
def open_senders(network: PrivateNetwork, link_speed_mbit: int, *, is_plain: bool) -> Iterator[Senders]:
    with ExitStack() as stack:
        wiring = _direct(network) if is_plain else _switched(network)
        (our_host, our_address), (fake_host, fake_address) = stack.enter_context(wiring)
        options = ["--source", "pattern", "--link-speed", str(link_speed_mbit), "--max-fps", str(_OUR_MAX_HZ)]
        ours = stack.enter_context(our_camera(our_host, our_address, options))
        fake = stack.enter_context(fake_camera(fake_host, fake_address))
        with fake_host.entered():
            bare = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        wait_until_ready(ours)
        yield Senders(OurCamera(our_address, ours.process.pid), FakeCamera(fake_address, fake.pid), bare)


@contextmanager
def _switched(network: PrivateNetwork) -> Iterator[list[tuple[Namespace, str]]]:
    """Two hosts in the lab, whose interfaces take whole batches and split them."""
    with closing(Switch(network)) as switch:
        hosts = [(switch.plug_in(HOST.ip + n, mac_for(str(n))), str(HOST.ip + n)) for n in (1, 2)]
        switch.wait_until_forwarding()
        yield hosts


@contextmanager
def _direct(network: PrivateNetwork) -> Iterator[list[tuple[Namespace, str]]]:
    """Two hosts, each behind a veth pair as `ip link add` makes it, but for the MTU."""
    with ExitStack() as stack:
        hosts, routes = [], stack.enter_context(IPRoute())
        for number in (1, 2):
            host, name = stack.enter_context(closing(network.new_host())), f"plain{number}"
            routes.link(
                "add", ifname=name, kind="veth", peer={"ifname": CAMERA_INTERFACE, "net_ns_fd": host.descriptor}
            )
            stack.callback(routes.link, "del", index=socket.if_nametoindex(name))
            _bring_up(name, f"10.78.{number}.1")
            with host.entered():
                _bring_up(CAMERA_INTERFACE, address := f"10.78.{number}.2")
            hosts.append((host, address))
        yield hosts


def _bring_up(name: str, address: str) -> None:
    index = socket.if_nametoindex(name)
    with IPRoute() as routes:
        routes.link("set", index=index, mtu=MTU, state="up")
        routes.addr("add", index=index, address=address, prefixlen=24)


class BareLoop:
    """One `sendmmsg` for each frame, of packets that are made once. It has no pace and resends nothing."""

    def __init__(self, sender: socket.socket, destination: Endpoint, packet_size: int) -> None:
        image = Image(np.ones((HEIGHT, WIDTH), np.uint8), PixelFormat.Mono8, WIDTH, HEIGHT)
        block = Block(1, Payload(0, (image,)), StreamSettings(packet_size=packet_size))
        self._packet_count = block.packet_count
        self._runs = [replace(run, headers=run.headers.copy()) for run in block.runs(range(block.packet_count))]
        self._socket, self._packets = sender, ConnectedPackets(self._runs, destination)
        self._is_stopping = False
        self.frames = 0
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def close(self) -> None:
        self._is_stopping = True
        self._thread.join()

    def _run(self) -> None:
        while not self._is_stopping:
            for run in self._runs:
                run.headers[:, 2:4] = divmod(self.frames % 0xFFFF + 1, 256)  # the block id
            self._packets.send(self._socket, 0, self._packet_count)
            self.frames += 1
