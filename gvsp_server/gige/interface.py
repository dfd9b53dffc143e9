"""Finds the host's network interface on which the device is to appear."""

import socket
import sys
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Interface
from pathlib import Path

import ifaddr

from gvsp_server.errors import UserError

LOOPBACK = IPv4Address("127.0.0.1")
NO_ADDRESS = IPv4Address(0)


@dataclass(frozen=True)
class Interface:
    name: str
    address: IPv4Interface
    gateway: IPv4Address = NO_ADDRESS

    @property
    def index(self) -> int:
        """The system's present number for it: 0 while it is gone, and another one if it is made anew."""
        try:
            return socket.if_nametoindex(self.name)
        except OSError:
            return 0


def host_interfaces() -> list[Interface]:
    """One for each IPv4 address of the host."""
    names = [(adapter.name.partition(":")[0], adapter) for adapter in ifaddr.get_adapters()]  # eth0:1 is on eth0
    return [
        Interface(name, IPv4Interface((ip.ip, ip.network_prefix)), _gateway(name))
        for name, adapter in names
        for ip in adapter.ips
        if ip.is_IPv4
    ]


def find_interface(name: str | None = None, address: IPv4Address | None = None) -> Interface:
    """By name, by address, or else loopback."""
    interfaces = host_interfaces()
    if name is None and address is None:
        address = LOOPBACK
    for interface in interfaces:
        if name not in (None, interface.name):
            continue
        if address in (None, interface.address.ip):
            return interface
        network = interface.address.network
        # Every host address of the loopback network can be bound, though only one is listed.
        if address and network.is_loopback and network.network_address < address < network.broadcast_address:
            return Interface(interface.name, IPv4Interface((address, network.prefixlen)))
    choices = ", ".join(f"{interface.name} ({interface.address.ip})" for interface in interfaces) or "none"
    if address is not None:
        problem = f"{name or 'this host'} does not have the address {address}"
    elif name in {known for _, known in socket.if_nameindex()}:
        problem = f"the interface {name} has no IPv4 address"
    else:
        problem = f"there is no interface {name!r}"
    raise UserError(f"{problem}; choose one of: {choices}")


def _gateway(name: str) -> IPv4Address:
    """Known on Linux only. Clients merely display it."""
    try:
        routes = [line.split() for line in Path("/proc/thread-self/net/route").read_text().splitlines()[1:]]
    except OSError:
        return NO_ADDRESS
    gateways = (int(route[2], 16) for route in routes if route[0] == name and int(route[1], 16) == 0)
    return IPv4Address(next(gateways, 0).to_bytes(4, sys.byteorder))
