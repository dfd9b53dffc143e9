"""Changes the address of an interface that the user has handed over, through Linux's netlink. No other is touched."""

import contextlib
import errno
import logging
import os
import socket
import sys
from ipaddress import IPv4Interface
from typing import Any

from gvsp_server.errors import UserError
from gvsp_server.gige.interface import NO_ADDRESS, Interface, host_interfaces

log = logging.getLogger(__name__)

_MAIN_TABLE, _BY_THE_KERNEL = 254, 2
_GATEWAY_METRIC = 2**20
"""Behind any default route of the host's own."""


class OwnInterface:
    def __init__(self, interface: Interface) -> None:
        if sys.platform != "linux":
            raise UserError("--own-interface needs Linux; leave it out")
        if interface.address.is_loopback:
            raise UserError("loopback cannot be handed over; name another --interface, or use `lab`")
        self._given = self._current = interface
        self._routes: list[dict[str, Any]] | None = None

    @property
    def _index(self) -> int:
        return self._given.index

    def change(self, wanted: Interface) -> None:
        """Raises `OSError`, and then leaves the interface as it was."""
        from pyroute2 import IPRoute, NetlinkError

        if not self._index:
            raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))
        present = host_interfaces()
        others = [i.address for i in present if i.name == wanted.name and i.address != self._current.address]
        if wanted.address.ip != self._current.address.ip and any(i.address.ip == wanted.address.ip for i in present):
            raise OSError(errno.EADDRINUSE, "this host has that address already")
        with IPRoute() as netlink:
            if self._routes is None:
                self._routes = self._routes_added_by_hand(netlink)
            try:
                # The old one goes first: Linux removes a subnet's later addresses along with its first.
                netlink.addr("del", **self._about(self._current.address))
                netlink.addr("add", **self._about(wanted.address))
                self._current = wanted
            except NetlinkError as error:
                remedy = "; run with CAP_NET_ADMIN, or use `lab`" if error.code == errno.EPERM else ""
                raise OSError(error.code, os.strerror(error.code) + remedy) from error
            finally:
                self._put_back(netlink, [self._current.address, *others])

    def close(self) -> None:
        """Gives the interface back as it was."""
        try:
            if self._current != self._given:
                self.change(self._given)
        except OSError as error:
            log.error("cannot give %s its old address back: %s", self._given.name, error.strerror)

    def _put_back(self, netlink: Any, addresses: list[IPv4Interface]) -> None:
        """What the kernel dropped with the old address. Whatever is still there, or fits no more, is refused."""
        from pyroute2 import NetlinkError

        default = {"dst": "0.0.0.0/0", "oif": self._index, "priority": _GATEWAY_METRIC}
        steps = [(netlink.addr, "add", self._about(address)) for address in addresses]
        steps += [(netlink.route, "del", default), *((netlink.route, "add", route) for route in self._routes or ())]
        if self._current.gateway not in (NO_ADDRESS, self._given.gateway):
            steps.append((netlink.route, "add", default | {"gateway": str(self._current.gateway)}))
        for function, verb, arguments in steps:
            with contextlib.suppress(NetlinkError):
                function(verb, **arguments)

    def _routes_added_by_hand(self, netlink: Any) -> list[dict[str, Any]]:
        routes = netlink.get_routes(family=socket.AF_INET, table=_MAIN_TABLE)
        return [
            {"dst": f"{route.get('dst') or '0.0.0.0'}/{route['dst_len']}"}
            | {key: route.get(key) for key in ("oif", "scope", "proto", "gateway", "priority") if route.get(key)}
            for route in routes
            if route.get("oif") == self._index and route["proto"] != _BY_THE_KERNEL
        ]

    def _about(self, address: IPv4Interface) -> dict[str, Any]:
        network = address.network
        return {
            "index": self._index,
            "address": str(address.ip),
            "prefixlen": network.prefixlen,
            "broadcast": str(network[-1]),
        }
