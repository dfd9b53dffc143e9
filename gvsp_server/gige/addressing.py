"""Which address the device has: the host's, a persistent one, or one that a client forces on it."""

import logging
from collections.abc import Callable
from dataclasses import replace
from ipaddress import IPv4Address, IPv4Interface

from gvsp_server.gige.interface import NO_ADDRESS, Interface
from gvsp_server.gige.registers import RefusedError, Register, word
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, IpConfiguration
from gvsp_server.protocol.status import Status

log = logging.getLogger(__name__)

_ALL_METHODS = IpConfiguration.PERSISTENT | IpConfiguration.DHCP | IpConfiguration.LINK_LOCAL
_PERSISTENT = (Bootstrap.PERSISTENT_IP, Bootstrap.PERSISTENT_NETMASK, Bootstrap.PERSISTENT_GATEWAY)


class Addressing:
    """The address that the host gave the device at start-up stands for what DHCP or link-local would give."""

    def __init__(self, interface: Interface) -> None:
        self.interface = self._given = interface
        self.method = "DHCP"
        self.move: Callable[[Interface], None] | None = None
        """Really changes the address, or raises `RefusedError`. None unless the interface has been handed over."""
        self._methods = IpConfiguration.DHCP | IpConfiguration.LINK_LOCAL
        self._persistent = dict.fromkeys(_PERSISTENT, 0)

    def registers(self) -> list[Register]:
        def persistent(address: Bootstrap) -> Register:
            return word(address, lambda: self._persistent[address], lambda v: self._persistent.update({address: v}))

        return [
            word(Bootstrap.IP_CAPABILITY, _ALL_METHODS),
            word(Bootstrap.IP_CONFIGURATION, lambda: self._methods, self._set_methods),
            word(Bootstrap.CURRENT_IP, lambda: int(self.interface.address.ip)),
            word(Bootstrap.CURRENT_NETMASK, lambda: int(self.interface.address.netmask)),
            word(Bootstrap.CURRENT_GATEWAY, lambda: int(self.interface.gateway)),
            *map(persistent, _PERSISTENT),
        ]

    def force(self, command: gvcp.ForceIp) -> None:
        self._take(self._checked(command.address, command.netmask, command.gateway), "ForceIP")

    def configure(self) -> None:
        """As at power-up: the persistent address if that is on and usable, or else the given one."""
        if self._methods & IpConfiguration.PERSISTENT:
            try:
                self._take(self._checked(*map(IPv4Address, self._persistent.values())), "PersistentIP")
            except RefusedError as refusal:
                log.warning("cannot use the persistent address: %s", refusal)
            else:
                return
        self._take(self._given, "DHCP")

    def _set_methods(self, bits: int) -> None:
        self._methods = _ALL_METHODS & bits | IpConfiguration.LINK_LOCAL  # the standard lets nobody switch that off

    def _take(self, wanted: Interface, method: str) -> None:
        if wanted != self.interface:
            if self.move is None:
                raise RefusedError(
                    Status.ACCESS_DENIED,
                    f"the address stays {self.interface.address.ip}, as {self.interface.name} is the host's; "
                    "use `lab`, or hand an interface over with --interface NAME --own-interface",
                )
            self.move(wanted)
            log.info("the address is now %s (%s)", wanted.address, method)
        self.interface, self.method = wanted, method

    def _checked(self, ip: IPv4Address, netmask: IPv4Address, gateway: IPv4Address) -> Interface:
        length = int(netmask).bit_count()
        address = IPv4Interface((ip, length))
        network = address.network
        if address.netmask != netmask or not 0 < length <= 30:
            problem = f"{netmask} is no netmask"
        elif ip.is_multicast or ip.is_reserved or ip.is_loopback or not ip.packed[0] or ip in (network[0], network[-1]):
            problem = f"{address} is no address for a device"
        elif gateway != NO_ADDRESS and gateway not in network:
            problem = f"the gateway {gateway} is outside {network}"
        else:
            return replace(self.interface, address=address, gateway=gateway)
        raise RefusedError(Status.INVALID_PARAMETER, problem)
