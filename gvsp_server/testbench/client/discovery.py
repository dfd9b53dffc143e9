"""Finds devices, by broadcast or by asking given addresses."""

import select
import socket
import struct
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from ipaddress import IPv4Address

from gvsp_server.gige.endpoint import ALL_HOSTS, ANY_HOST, Endpoint
from gvsp_server.gige.interface import Interface, find_interface, host_interfaces
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.status import is_error
from gvsp_server.testbench.client.route import parse_address, route_to

WAIT_S = 1.2
"""A device may take a second to answer."""
MAX_DEVICES = 4096
_ROUNDS = 3
_IP_PKTINFO = 8  # Linux's; Python names it from 3.12 on


@dataclass(frozen=True)
class Discovered:
    endpoint: Endpoint
    identity: gvcp.DiscoveryAck
    interface: str
    """Where it was heard; empty if it was asked directly and lies in no subnet of this host."""
    is_reachable: bool
    """False if only broadcasts get there, because its address is outside that interface's subnets."""

    @property
    def address(self) -> str:
        """As `Camera.open` takes it."""
        return self.endpoint.host if self.endpoint.port == gvcp.PORT else str(self.endpoint)


def discover(addresses: Sequence[str] = (), interface: str | None = None, wait_s: float = WAIT_S) -> list[Discovered]:
    """Asks the addresses, and broadcasts on the interface. Given neither, it broadcasts on all interfaces."""
    targets = {parse_address(address) for address in ([addresses] if isinstance(addresses, str) else addresses)}
    for target in targets:
        route_to(target)
    everywhere = host_interfaces()
    if interface is not None:
        find_interface(interface)
    chosen = [each for each in everywhere if each.name == interface or (interface is None and not targets)]
    found: dict[tuple[str, Endpoint], Discovered] = {}
    with ExitStack() as stack:
        searches: list[_Search] = [_Unicast(stack, target, everywhere) for target in targets]
        searches += [_Broadcast(stack, each, everywhere) for each in chosen]
        for search, device in _answers(searches, wait_s):
            known = found.get(key := (device.identity.mac, device.endpoint))
            if len(found) < MAX_DEVICES and (known is None or device.is_reachable > known.is_reachable):
                found[key] = device
            if isinstance(search, _Unicast):
                searches.remove(search)
    return sorted(found.values(), key=lambda device: (IPv4Address(device.endpoint.host), device.endpoint.port))


def broadcast(udp: socket.socket, interface: Interface, command: bytes) -> None:
    """On that interface alone."""
    udp.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    if sys.platform == "linux":  # only a broadcast to all hosts reaches a device whose address is in another subnet
        way_out = struct.pack("i4s4x", socket.if_nametoindex(interface.name), interface.address.ip.packed)
        udp.sendmsg([command], [(socket.IPPROTO_IP, _IP_PKTINFO, way_out)], 0, (ALL_HOSTS, gvcp.PORT))
    else:
        udp.sendto(command, (str(interface.address.network.broadcast_address), gvcp.PORT))


class _Search:
    """Each has a socket of its own, which tells whose question an answer is to."""

    def __init__(self, stack: ExitStack, interfaces: list[Interface]) -> None:
        self.socket = stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        self.socket.bind((ANY_HOST, 0))  # a socket bound to an address would miss the answers that are broadcast
        self.socket.setblocking(False)
        self._interfaces = interfaces

    def fileno(self) -> int:
        return self.socket.fileno()

    def ask(self, request_id: int) -> None:
        raise NotImplementedError

    def place(self, identity: gvcp.DiscoveryAck) -> Discovered:
        raise NotImplementedError

    def _names_of_subnets_with(self, address: IPv4Address) -> list[str]:
        return [interface.name for interface in self._interfaces if address in interface.address.network]


class _Unicast(_Search):
    def __init__(self, stack: ExitStack, target: Endpoint, interfaces: list[Interface]) -> None:
        super().__init__(stack, interfaces)
        self._target = target

    def ask(self, request_id: int) -> None:
        self.socket.sendto(gvcp.build_command(gvcp.Code.DISCOVERY, request_id), self._target)

    def place(self, identity: gvcp.DiscoveryAck) -> Discovered:
        names = self._names_of_subnets_with(IPv4Address(self._target.host))
        return Discovered(self._target, identity, names[0] if names else "", is_reachable=True)


class _Broadcast(_Search):
    def __init__(self, stack: ExitStack, interface: Interface, interfaces: list[Interface]) -> None:
        super().__init__(stack, interfaces)
        self._interface = interface

    def ask(self, request_id: int) -> None:
        command = gvcp.build_command(
            gvcp.Code.DISCOVERY, request_id, flags=gvcp.Flag.ACK_WANTED | gvcp.Flag.MAY_BROADCAST
        )
        broadcast(self.socket, self._interface, command)

    def place(self, identity: gvcp.DiscoveryAck) -> Discovered:
        is_reachable = self._interface.name in self._names_of_subnets_with(identity.address)
        return Discovered(Endpoint(str(identity.address), gvcp.PORT), identity, self._interface.name, is_reachable)


def _answers(searches: list[_Search], wait_s: float) -> Iterator[tuple[_Search, Discovered]]:
    """Asks several times, as datagrams get lost. Ends early once the caller has emptied the list."""
    for request_id in range(1, _ROUNDS + 1):
        deadline_s = time.monotonic() + wait_s / _ROUNDS
        for search in searches:
            with suppress(OSError):  # an interface that is down must not spoil the search on the others
                search.ask(request_id)
        while searches and (left_s := deadline_s - time.monotonic()) > 0:
            for search in select.select(searches, [], [], left_s)[0]:
                if identity := _receive(search.socket):
                    yield search, search.place(identity)


def _receive(udp: socket.socket) -> gvcp.DiscoveryAck | None:
    with suppress(OSError, MalformedPacketError):
        datagram = udp.recv(gvcp.HEADER_BYTES + gvcp.MAX_PAYLOAD_BYTES)
        header = gvcp.AckHeader.parse(datagram)
        if header.code == gvcp.Code.DISCOVERY + 1 and not is_error(header.status):
            return gvcp.DiscoveryAck.parse(datagram[gvcp.HEADER_BYTES :])
    return None
