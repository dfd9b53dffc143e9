"""The device's UDP sockets, and the options of them that differ between platforms."""

import contextlib
import errno
import logging
import socket
import sys

from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import ALL_HOSTS
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.lanes import Lanes, share_port
from gvsp_server.protocol import gvcp

log = logging.getLogger(__name__)

STREAM_SOURCE_PORT = 50010
_IP_MTU_DISCOVER, _IP_PMTUDISC_DONT, _IP_PMTUDISC_DO = 10, 0, 2  # Linux's; Python has no names for them


class Sockets:
    """All that a device needs at one address."""

    def __init__(self, interface: Interface) -> None:
        with contextlib.ExitStack() as stack:
            self.control = stack.enter_context(_open_control_socket(interface))
            self.lanes = stack.enter_context(contextlib.closing(Lanes(self.control)))
            self.broadcast = [stack.enter_context(listener) for listener in open_broadcast_sockets(interface)]
            self.stream = stack.enter_context(_open_stream_socket(interface))
            if sys.platform == "linux":
                # The sender gets connected to one client. The first socket stays, so that no other's datagram bounces.
                owner, self.stream = self.stream, stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
                self.stream.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
                share_port(owner, [self.stream])
            self.message = stack.enter_context(open_socket(str(interface.address.ip), 0))
            for sender in (self.stream, self.message):
                sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, interface.address.packed)
            for listener in self.listeners:
                listener.setblocking(False)
            self.close = stack.pop_all().close

    @property
    def listeners(self) -> list[socket.socket]:
        return [self.control, *self.lanes.sockets, *self.broadcast, self.message]


def _open_control_socket(interface: Interface) -> socket.socket:
    host = str(interface.address.ip)
    try:
        control = open_socket(host, gvcp.PORT)
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise UserError(f"cannot listen on {host}:{gvcp.PORT}: {error.strerror}; check the interface") from error
        example = f", such as {interface.address.ip + 1}" if interface.address.is_loopback else ""
        raise UserError(
            f"UDP port {gvcp.PORT} on {host} is in use; stop the other camera, or choose another --address{example}"
        ) from error
    control.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    return control


def open_broadcast_sockets(interface: Interface, port: int = gvcp.PORT) -> list[socket.socket]:
    """A socket bound to one address hears no broadcasts. These do, and every camera on the host gets a copy."""
    listeners = []
    for host in {ALL_HOSTS, str(interface.address.network.broadcast_address)} - {str(interface.address.ip)}:
        try:
            listener = open_socket(host, port, is_shared=True)
        except OSError as error:
            log.warning("cannot hear broadcasts to %s (%s); connect by address", host, error.strerror)
            continue
        confine(listener, interface)
        listeners.append(listener)
    return listeners


def _open_stream_socket(interface: Interface) -> socket.socket:
    """On the rc_visard's port if that is free. Any other will do, as clients read the port from a register."""
    try:
        stream = open_socket(str(interface.address.ip), STREAM_SOURCE_PORT)
    except OSError:
        stream = open_socket(str(interface.address.ip), 0)
    # Clients send here to open their firewalls. Nobody reads that: the kernel drops it once this tiny buffer is full.
    stream.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
    return stream


def confine(udp: socket.socket, interface: Interface) -> None:
    """Makes it deaf to the host's other interfaces, where the platform can."""
    if sys.platform == "linux":
        with contextlib.suppress(PermissionError):  # before Linux 5.7 only root may
            udp.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.name.encode())


def set_do_not_fragment(sender: socket.socket, is_set: bool) -> None:
    if sys.platform == "linux":
        sender.setsockopt(socket.IPPROTO_IP, _IP_MTU_DISCOVER, _IP_PMTUDISC_DO if is_set else _IP_PMTUDISC_DONT)


def open_socket(host: str, port: int, *, is_shared: bool = False) -> socket.socket:
    with contextlib.ExitStack() as on_failure:
        udp = on_failure.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, is_shared)
        udp.bind((host, port))
        on_failure.pop_all()
    return udp
