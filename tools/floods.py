"""Bad datagrams in bulk, for a camera in the lab and nothing else. Each flood ends by itself."""

import socket
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from itertools import count, cycle, islice
from pathlib import Path
from random import Random
from typing import NamedTuple, Self

from pyroute2 import IPRoute

from gvsp_server.protocol import gvcp, ptp, reset
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.lab.cameras import Lab
from gvsp_server.testbench.lab.wiring import HOST, HOST_INTERFACE
from tools.aravis import AravisCamera

_STRANGER = str(HOST.network[-2])
_BURST = 60
"""Twice as many fit a receive buffer."""
_LONGEST_FLOOD_S = 600
_RECEIPT = gvcp.build_command(Code.WRITEREG, 0xF00D, gvcp.WriteRegisters(((Bootstrap.PRIVILEGE, 2),)).build())
"""A sound command, which ends each burst. It asks for control."""


class UdpCounters(NamedTuple):
    """The kernel's, for the network of a process. In the lab, a camera has one to itself."""

    read: int
    """Taken from a socket by the program."""
    dropped: int
    """For lack of room in a socket."""

    @classmethod
    def of(cls, pid: int | str) -> Self:
        lines = Path(f"/proc/{pid}/net/snmp").read_text().splitlines()
        names, values = (line.split() for line in lines if line.startswith("Udp:"))
        return cls(*(int(values[names.index(name)]) for name in ("InDatagrams", "RcvbufErrors")))


class Floods:
    """From a `neighbour`, which is another port of the client's host, and from a `stranger` at another address."""

    def __init__(self, lab: Lab, client: AravisCamera) -> None:
        camera = lab.cameras[0]
        self._pid, self._control = camera.process.pid, (camera.address, gvcp.PORT)
        client.set("PtpEnable", True)
        message_port = int.from_bytes(client.read(Bootstrap.MESSAGE_SOURCE_PORT, 4))
        random, mac = Random(0), client.read(Bootstrap.MAC_HIGH, 8)[2:].hex(":")
        self._commands = cycle(list(islice(_malformed_commands(random), 5000)))
        timing = ptp.delay_request(ptp.PortIdentity(1, 1), 1)
        ports = {
            (ptp.GROUP, ptp.EVENT_PORT): timing,
            (ptp.GROUP, ptp.GENERAL_PORT): bytes([ptp.Kind.ANNOUNCE]) + timing[1:] + b"\0",
            (camera.address, reset.PORT): reset.ResetRequest(mac, reset.ResetFunction.ALL).build(),
            (camera.address, message_port): _RECEIPT,
            (str(HOST.network.broadcast_address), gvcp.PORT): _RECEIPT,
        }
        self._others = cycle([(_cut(data, random), port) for _ in range(200) for port, data in ports.items()])
        with ExitStack() as stack:
            with IPRoute() as routes:
                index = socket.if_nametoindex(HOST_INTERFACE)
                routes.addr("add", index=index, address=_STRANGER, prefixlen=HOST.network.prefixlen)
            self.neighbour, self.stranger = (stack.enter_context(_sender(host)) for host in (str(HOST.ip), _STRANGER))
            self.close = stack.pop_all().close

    def malformed(self, sender: socket.socket, seconds: float) -> None:
        """As fast as they can be sent, which overruns the device's sockets."""
        for _ in _rounds(seconds):
            self._send_burst(sender)

    def malformed_until_read(self, wanted: int) -> None:
        """A sender waits for the answer to its burst's last command. Those do not count, nor do as many heartbeats."""
        first, senders = UdpCounters.of(self._pid).read, cycle([self.neighbour, self.stranger])
        for bursts in _rounds(_LONGEST_FLOOD_S):
            if bursts % 10 == 0 and UdpCounters.of(self._pid).read - first - 2 * bursts >= wanted:
                return
            sender = next(senders)
            with suppress(TimeoutError):
                while bursts >= 2 and sender.recv(gvcp.HEADER_BYTES)[6:] != _RECEIPT[6:8]:
                    pass
            self._send_burst(sender)

    def resends(self, sender: socket.socket, seconds: float, newest_block_id: Callable[[], int]) -> None:
        """For whole blocks that the device still has, for single packets, and for blocks that it has not."""
        for _ in _rounds(seconds):
            newest = newest_block_id()
            asked = [(newest, 0, 0xFFFFFF), (max(newest - 5, 1), 0, 0xFFFFFF), (newest, 1, 1), (newest ^ 0x8000, 1, 9)]
            requests = [gvcp.build_command(Code.PACKETRESEND, 1, gvcp.Resend(0, *ids).build(), 0) for ids in asked]
            for request in islice(cycle(requests), _BURST):
                sender.sendto(request, self._control)

    def _send_burst(self, sender: socket.socket) -> None:
        for data in islice(self._commands, _BURST):
            sender.sendto(data, self._control)
        for data, port in islice(self._others, _BURST // 20):
            sender.sendto(data, port)
        sender.sendto(_RECEIPT, self._control)


def _malformed_commands(random: Random) -> Iterator[bytes]:
    """Noise, commands cut short, unknown ones, wrong lengths, too much payload, and a part of a word."""
    while True:
        code, request_id, noise = random.choice(list(Code)), random.randrange(0xF000), random.randbytes(600)
        command = gvcp.build_command(code, request_id, noise[: random.randrange(1, 24)], random.randrange(256))
        yield noise[: random.randrange(len(noise))]
        yield _cut(command, random)
        yield gvcp.build_command(random.randrange(0x200, 0x10000), request_id, noise[:8])
        yield gvcp.CommandHeader(1, code, random.randrange(0x100, 0x10000), request_id).build() + noise[:8]
        yield gvcp.build_command(code, request_id, noise)
        yield gvcp.build_command(random.choice([Code.READREG, Code.WRITEREG]), request_id, noise[:7])


def _cut(data: bytes, random: Random) -> bytes:
    return data[: random.randrange(len(data))]


def _rounds(seconds: float) -> Iterator[int]:
    end_s = time.monotonic() + seconds
    for number in count():
        if time.monotonic() > end_s:
            return
        yield number


def _sender(host: str) -> socket.socket:
    sender = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sender.bind((host, 0))
    sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(host))
    sender.settimeout(1)
    return sender
