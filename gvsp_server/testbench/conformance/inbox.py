"""A socket to which the device is told to send, and what Linux can say about the datagrams that arrive there."""

import math
import select
import socket
import struct
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.bootstrap import LOW_16_BITS
from gvsp_server.testbench.client.stream_channel import RECEIVE_BUFFER_BYTES, open_receiving_socket
from gvsp_server.testbench.conformance.watch import TICK_S, Watch

_IS_LINUX = sys.platform == "linux"
_SO_RCVBUFFORCE, _SO_TIMESTAMPNS, _SO_MEMINFO = 33, 35, 55  # Python has no names for them
_TIMESPEC, _MEMINFO_DROPS = struct.Struct("ll"), struct.Struct("32xI")
_IP_DO_NOT_FRAGMENT = 0x40
_BATCH = 256
_OVERHEAD_BYTES = 600
"""What Python needs to keep an arrival and its parsed header."""
MAX_GATHERED_BYTES = 32 << 20


class Arrival(NamedTuple):
    data: bytes
    source: Endpoint
    time_ns: int
    """On the host's wall clock. Linux notes it when the datagram comes in, however late we read it."""

    @property
    def held_bytes(self) -> int:
        return len(self.data) + _OVERHEAD_BYTES


class Inbox:
    def __init__(self, host: str, watch: Watch) -> None:
        self.socket = open_receiving_socket(host)
        self.socket.setblocking(False)
        self.port: int = self.socket.getsockname()[1]
        self._watch = watch
        if _IS_LINUX:
            self.socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
            with suppress(PermissionError):
                self.socket.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, RECEIVE_BUFFER_BYTES)

    def close(self) -> None:
        self.socket.close()

    @property
    def dropped(self) -> int:
        """How many datagrams this host had no room for, if it tells."""
        with suppress(OSError, struct.error):
            counters = self.socket.getsockopt(socket.SOL_SOCKET, _SO_MEMINFO, _MEMINFO_DROPS.size) if _IS_LINUX else b""
            return int(_MEMINFO_DROPS.unpack(counters)[0])
        return 0

    def listen(self, duration_s: float) -> Iterator[Arrival]:
        for slice_s in self._watch.slices(duration_s):
            select.select([self.socket], [], [], slice_s)
            with suppress(BlockingIOError):
                for _ in range(_BATCH):
                    yield self._receive()

    def next_within(self, duration_s: float) -> Arrival | None:
        """Only the time spent listening counts: while this host stands still, so may a device that runs on it."""
        for _ in range(math.ceil(duration_s / TICK_S)):
            if arrival := next(self.listen(TICK_S), None):
                return arrival
        return None

    def gather(self, duration_s: float) -> list[Arrival]:
        """For where little is expected. Of a flood, only the beginning."""
        arrivals, held_bytes = [], 0
        for arrival in self.listen(duration_s):
            arrivals.append(arrival)
            if (held_bytes := held_bytes + arrival.held_bytes) > MAX_GATHERED_BYTES:
                break
        return arrivals

    def _receive(self) -> Arrival:
        if not _IS_LINUX:
            data, source = self.socket.recvfrom(LOW_16_BITS)
            return Arrival(data, Endpoint(*source), time.time_ns())
        data, stamps, _, source = self.socket.recvmsg(LOW_16_BITS, socket.CMSG_SPACE(_TIMESPEC.size))
        seconds, nanoseconds = _TIMESPEC.unpack(stamps[0][2])
        return Arrival(data, Endpoint(*source), seconds * 10**9 + nanoseconds)


class IpHeaders:
    """A raw socket that gets a copy of what the device sends to this host. Making one may raise `PermissionError`."""

    def __init__(self, host: str, device_host: str) -> None:
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_UDP)
        self._socket.bind((host, 0))
        self._socket.connect((device_host, 0))
        self._socket.setblocking(False)

    def close(self) -> None:
        self._socket.close()

    def do_not_fragment_bits(self, port: int) -> list[bool]:
        """Of the first datagrams to that port since the last call."""
        bits = []
        with suppress(BlockingIOError):
            for _ in range(16 * _BATCH):
                packet = self._socket.recv(64)
                if int.from_bytes(packet[(packet[0] & 0xF) * 4 + 2 :][:2]) == port:
                    bits.append(bool(packet[6] & _IP_DO_NOT_FRAGMENT))
        return bits
