"""Finds each camera an address of its own, also among the cameras of other processes."""

import contextlib
import socket
import sys
from collections.abc import Iterable, Iterator
from ipaddress import IPv4Address, IPv4Interface

from gvsp_server.errors import UserError
from gvsp_server.gige.interface import LOOPBACK, Interface, find_interface, host_interfaces
from gvsp_server.gige.sockets import Sockets

_ADDRESSES_TRIED = 254


def candidates(name: str | None, address: str | IPv4Address | None) -> list[Interface]:
    if address is not None:
        try:
            return [find_interface(name, IPv4Address(address))]
        except ValueError:
            raise UserError(f"{address!r} is no IPv4 address; write one like 127.0.0.2") from None
    first = find_interface(name)
    if first.address.is_loopback:
        return on_loopback(LOOPBACK)
    return [interface for interface in host_interfaces() if interface.name == first.name]


def on_loopback(first: IPv4Address) -> list[Interface]:
    loopback = find_interface()
    prefix = loopback.address.network.prefixlen
    return [Interface(loopback.name, IPv4Interface((first + step, prefix))) for step in range(_ADDRESSES_TRIED)]


@contextlib.contextmanager
def first_free(interfaces: Iterable[Interface]) -> Iterator[Interface]:
    """It stays reserved inside the block, also while a reboot has the camera's ports closed."""
    refusals = []
    for interface in interfaces:
        with contextlib.ExitStack() as stack:
            try:
                stack.enter_context(_reservation(interface.address.ip))
                Sockets(interface).close()
            except UserError as refusal:
                refusals.append(refusal)
                continue
            yield interface
            return
    raise refusals[0]


@contextlib.contextmanager
def _reservation(address: IPv4Address) -> Iterator[None]:
    """On Linux, a socket's name is a lock that belongs to one network, and that ends with its process."""
    with socket.socket(socket.AF_UNIX) as lock:
        try:
            if sys.platform == "linux":
                lock.bind(f"\0gvsp-server {address}")
        except OSError as error:
            raise UserError(f"another camera has the address {address}; close it, or choose another") from error
        yield
