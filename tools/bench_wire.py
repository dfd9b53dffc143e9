"""Complete 1280 x 1920 frames a second to Aravis, and the device's CPU time for each, beside Aravis's fake camera."""

import argparse
import math
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import astuple, dataclass
from itertools import product

from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.aravis import AravisCamera
from tools.costs import cpu_s
from tools.figures import Figure, Peer, report
from tools.wire_senders import Sender, Senders, open_senders

_PACKET_SIZES = (1500, 8000)
_CAMERA_HZ = 25
_SETTLE_S = 0.3
_TURN_S = 0.7
"""The senders take turns, as a machine's speed drifts."""
_CHECKED_BUFFERS = 3
_PEER = "Aravis's fake camera"


@dataclass(frozen=True)
class Receiver:
    """Aravis with its defaults, and the same for every sender."""

    packet_socket: bool
    packet_size: int

    def __str__(self) -> str:
        return f"{self.packet_size} bytes, {'packet' if self.packet_socket else 'UDP'} socket"

    def open(self, sender: Sender, rate_hz: int | None) -> AravisCamera:
        camera = AravisCamera(sender.address, packet_socket=self.packet_socket)
        sender.set_up(camera, rate_hz)
        camera.set("GevSCPSPacketSize", self.packet_size)
        return camera


@dataclass(frozen=True)
class Tally:
    seconds: float = 0.0
    cpu_s: float = 0.0
    buffers: int = 0
    complete: int = 0
    checked: int = 0
    """Frames that were compared byte for byte, after the timing."""

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    @property
    def complete_hz(self) -> float:
        return self.complete / self.seconds

    @property
    def cpu_ms(self) -> float:
        """For each frame that was sent, complete or not."""
        return 1e3 * self.cpu_s / self.buffers

    @property
    def shortfall(self) -> str:
        return f" ({self.complete} of {self.buffers} complete)" if self.complete < self.buffers else ""


def count_buffers(camera: AravisCamera, seconds: float) -> tuple[list[bool], float]:
    """Whether each buffer was complete, and how long they took. It ends on a buffer, so no frame is half counted."""
    are_complete, started_s = [], time.monotonic()
    while (elapsed_s := time.monotonic() - started_s) < seconds:
        are_complete.append(camera.receive(with_data=False) is not None)
    return are_complete, elapsed_s


def measure(sender: Sender, receiver: Receiver, rate_hz: int | None, seconds: float) -> Tally:
    with receiver.open(sender, rate_hz) as camera:
        camera.start()
        count_buffers(camera, _SETTLE_S)
        started_cpu_s = cpu_s(sender.pid)
        are_complete, elapsed_s = count_buffers(camera, seconds)
        used_s = cpu_s(sender.pid) - started_cpu_s
        frames = [frame for frame in (camera.receive() for _ in range(_CHECKED_BUFFERS)) if frame]
    if not all(map(sender.has_sent, frames)):
        raise SystemExit(f"a complete frame from {sender.address} has the wrong bytes ({receiver})")
    return Tally(elapsed_s, used_s, len(are_complete), sum(are_complete), len(frames))


def measure_both(senders: Senders, receiver: Receiver, rate_hz: int | None, seconds: float) -> tuple[Tally, Tally]:
    ours = fake = Tally()
    for _ in range(math.ceil(seconds / _TURN_S)):
        ours += measure(senders.ours, receiver, rate_hz, _TURN_S)
        fake += measure(senders.fake, receiver, rate_hz, _TURN_S)
    return ours, fake


def bare_loop_hz(senders: Senders, receiver: Receiver, seconds: float) -> float:
    """The frames that it sends while Aravis receives them, complete or not."""
    with receiver.open(senders.fake, None) as camera, closing(senders.bare_loop(camera, receiver.packet_size)) as loop:
        count_buffers(camera, _SETTLE_S)
        frames_before = loop.frames
        _, elapsed_s = count_buffers(camera, seconds)
        return (loop.frames - frames_before) / elapsed_s


def figures(senders: Senders, receiver: Receiver, where: str, seconds: float) -> Iterator[Figure]:
    ours, fake = measure_both(senders, receiver, None, seconds)
    rate_hz = ours.complete_hz if ours.checked else float("nan")
    peer = Peer(_PEER, fake.complete_hz) if fake.complete else Peer(f"{_PEER} (none; as if one)", 1 / fake.seconds)
    yield Figure(f"Complete frames, {where}", rate_hz, "Hz", peer, at_least=1.5)
    bare = Peer("sent by a bare `sendmmsg` loop", bare_loop_hz(senders, receiver, seconds / 2))
    yield Figure(f"Complete frames, {where}", rate_hz, "Hz", bare)
    ours, fake = measure_both(senders, receiver, _CAMERA_HZ, seconds)
    subject = f"CPU per frame at {_CAMERA_HZ} Hz, {where}{ours.shortfall}"
    yield Figure(subject, ours.cpu_ms, "ms", Peer(_PEER + fake.shortfall, fake.cpu_ms), at_most=0.6)


def all_figures(cables: list[str], link_speed_mbit: int, seconds: float) -> Iterator[Figure]:
    network = PrivateNetwork()
    for cable in cables:
        with open_senders(network, link_speed_mbit, is_plain=cable == "plain") as senders:
            for packet_socket, packet_size in product((True, False), _PACKET_SIZES):
                receiver = Receiver(packet_socket, packet_size)
                yield from figures(senders, receiver, f"{receiver}, {cable} veth", seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=4 * _TURN_S, help="for each sender in each row")
    parser.add_argument("--cable", choices=("plain", "lab"), help="only this; the lab's has segmentation offload")
    parser.add_argument("--link-speed", type=int, default=0, help="of our camera; the targets are for 0, no limit")
    arguments = parser.parse_args()
    cables = [arguments.cable] if arguments.cable else ["plain", "lab"]
    report(all_figures(cables, arguments.link_speed, arguments.seconds))
