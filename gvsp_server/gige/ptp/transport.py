"""PTP's two multicast sockets, and the times at which datagrams pass through them."""

import errno
import socket
import struct
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import NamedTuple

from gvsp_server.gige.endpoint import ANY_HOST
from gvsp_server.gige.interface import Interface
from gvsp_server.protocol import ptp

HAS_KERNEL_TIMESTAMPS = sys.platform == "linux"
_MAX_DATAGRAM_BYTES = 1500
_ANCILLARY_BYTES = 256
_BATCH = 16
_SO_TIMESTAMPING, _IP_MULTICAST_ALL = 37, 49  # Linux's; Python has no names for them
_TX_SOFTWARE, _RX_SOFTWARE, _REPORT_SOFTWARE, _WITHOUT_PACKET = 1 << 1, 1 << 3, 1 << 4, 1 << 11
_TIMESPEC = struct.Struct("ll")

_REMEDIES = {
    errno.EACCES: "run as root, with CAP_NET_BIND_SERVICE, or inside `gvsp-server lab`",
    errno.EADDRINUSE: "stop the program that keeps them to itself (see `ss -ulpn`), or use `gvsp-server lab`",
}


def explain(error: OSError, interface: Interface) -> str:
    remedy = _REMEDIES.get(error.errno or 0, f"check that {interface.name} is up and has {interface.address.ip}")
    return f"cannot use UDP ports {ptp.EVENT_PORT} and {ptp.GENERAL_PORT} ({error.strerror}); {remedy}"


class Datagram(NamedTuple):
    data: bytes
    at_ns: int
    sender_ip: str


class Transport:
    """Never blocks. The kernel's timestamps do not depend on how soon Python gets to read them."""

    def __init__(self, interface: Interface) -> None:
        with ExitStack() as stack:
            self.sockets = [stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM)) for _ in range(2)]
            self._event, general = self.sockets
            _join(self._event, ptp.EVENT_PORT, interface)
            _join(general, ptp.GENERAL_PORT, interface)
            self._is_stamped = all(map(_ask_for_timestamps, self.sockets))
            self._resources = stack.pop_all()

    def close(self) -> None:
        self._resources.close()

    def send(self, data: bytes) -> int:
        """Returns the time just before, for want of a better one from `departures`."""
        now_ns = time.monotonic_ns()
        with suppress(BlockingIOError):  # as good as lost on the way
            self._event.sendto(data, (ptp.GROUP, ptp.EVENT_PORT))
        return now_ns

    def departures(self) -> list[int]:
        return [sent.at_ns for sent in self._read(self._event, socket.MSG_ERRQUEUE)] if self._is_stamped else []

    def arrivals(self) -> list[Datagram]:
        """Some of the waiting datagrams, the oldest first."""
        return sorted((arrival for udp in self.sockets for arrival in self._read(udp)), key=lambda it: it.at_ns)

    def _read(self, udp: socket.socket, flags: int = 0) -> Iterator[Datagram]:
        with suppress(BlockingIOError):
            for _ in range(_BATCH):
                if self._is_stamped:
                    data, ancillary, _, sender = udp.recvmsg(_MAX_DATAGRAM_BYTES, _ANCILLARY_BYTES, flags)
                    yield Datagram(data, _stamp_ns(ancillary), sender[0] if sender else "")  # none for a departure
                else:
                    data, sender = udp.recvfrom(_MAX_DATAGRAM_BYTES)
                    yield Datagram(data, time.monotonic_ns(), sender[0])


def _join(udp: socket.socket, port: int, interface: Interface) -> None:
    """Shares the port with other cameras and with the host's own PTP daemon: each gets a copy of every multicast."""
    udp.setblocking(False)
    udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    if sys.platform == "linux":
        udp.setsockopt(socket.IPPROTO_IP, _IP_MULTICAST_ALL, 0)  # not what others have joined on other interfaces
        udp.bind((ptp.GROUP, port))  # on any address, it would take unicasts away from that daemon
    else:
        if hasattr(socket, "SO_REUSEPORT"):
            udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        udp.bind((ANY_HOST, port))
    address = interface.address.ip.packed
    udp.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, socket.inet_aton(ptp.GROUP) + address)
    udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, address)


def _ask_for_timestamps(udp: socket.socket) -> bool:
    if not HAS_KERNEL_TIMESTAMPS:
        return False
    try:
        wanted = _TX_SOFTWARE | _RX_SOFTWARE | _REPORT_SOFTWARE | _WITHOUT_PACKET
        udp.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPING, wanted)
    except OSError:  # as in some sandboxes
        return False
    return True


def _stamp_ns(ancillary: list[tuple[int, int, bytes]]) -> int:
    for level, kind, data in ancillary:
        if (level, kind) == (socket.SOL_SOCKET, _SO_TIMESTAMPING):
            seconds, nanoseconds = _TIMESPEC.unpack_from(data)
            stamp_ns: int = seconds * ptp.SECOND_NS + nanoseconds - _wall_minus_monotonic_ns()
            return min(stamp_ns, time.monotonic_ns())  # the wall clock may have been set back since
    return time.monotonic_ns()


def _wall_minus_monotonic_ns() -> int:
    """The kernel stamps with the wall clock. Of three comparisons, the quickest was not interrupted."""
    readings = [(time.monotonic_ns(), time.time_ns(), time.monotonic_ns()) for _ in range(3)]
    before_ns, wall_ns, after_ns = min(readings, key=lambda reading: reading[2] - reading[0])
    return wall_ns - (before_ns + after_ns) // 2
