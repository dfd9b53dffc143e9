"""Which address the device has: the host's, a persistent one, or one that a client forces on it."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from ipaddress import IPv4Address, IPv4Interface
from typing import Any

from gvsp_server.gige.interface import NO_ADDRESS, Interface
from gvsp_server.gige.registers import RefusedError, Register, word
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, IpConfiguration
from gvsp_server.protocol.status import Status

log = logging.getLogger(__name__)

_ALL_METHODS = IpConfiguration.PERSISTENT | IpConfiguration.DHCP | IpConfiguration.LINK_LOCAL
_PERSISTENT = {
    Bootstrap.PERSISTENT_IP: "persistent_ip_address",
    Bootstrap.PERSISTENT_NETMASK: "persistent_subnet_mask",
    Bootstrap.PERSISTENT_GATEWAY: "persistent_default_gateway",
}


@dataclass(frozen=True)
class NetworkSettings:
    """They count when the configuration restarts. Link-local is always on, as the standard demands."""

    dhcp_enabled: bool = True
    persistent_ip_enabled: bool = False
    persistent_ip_address: IPv4Address = NO_ADDRESS
    persistent_subnet_mask: IPv4Address = NO_ADDRESS
    persistent_default_gateway: IPv4Address = NO_ADDRESS


class Addressing:
    """The address that the host gave the device at start-up stands for what DHCP or link-local would give."""

    def __init__(self, interface: Interface) -> None:
        self.interface = self._given = interface
        self.method = "DHCP"
        self.settings = NetworkSettings()
        self.move: Callable[[Interface], None] | None = None
        """Really changes the address, or raises `RefusedError`. None unless the interface has been handed over."""
        self.on_move: list[Callable[[], None]] = []
        """Called when sockets have to be opened anew: the address has changed, or the interface has come back."""
        self.on_write: list[Callable[[], None]] = []
        """Called after a client has changed the settings."""

    def registers(self) -> list[Register]:
        def persistent(address: int, name: str) -> Register:
            return word(
                address, lambda: int(getattr(self.settings, name)), lambda v: self._write(**{name: IPv4Address(v)})
            )

        return [
            word(Bootstrap.IP_CAPABILITY, _ALL_METHODS),
            word(Bootstrap.IP_CONFIGURATION, self._read_methods, self._write_methods),
            word(Bootstrap.CURRENT_IP, lambda: int(self.interface.address.ip)),
            word(Bootstrap.CURRENT_NETMASK, lambda: int(self.interface.address.netmask)),
            word(Bootstrap.CURRENT_GATEWAY, lambda: int(self.interface.gateway)),
            *map(persistent, _PERSISTENT, _PERSISTENT.values()),
        ]

    def persistent_interface(self, settings: NetworkSettings) -> Interface:
        """Raises `RefusedError` if no device could have that address."""
        return self._checked(*(getattr(settings, name) for name in _PERSISTENT.values()))

    def continue_from(self, earlier: "Addressing") -> None:
        """The interface keeps its address across a reboot, until the configuration restarts."""
        self.interface, self.method = earlier.interface, earlier.method

    def force(self, command: gvcp.ForceIp) -> None:
        self._take(self._checked(command.address, command.netmask, command.gateway), "ForceIP")

    def configure(self) -> None:
        """As at power-up: the persistent address if that is on and usable, or else the given one."""
        if self.settings.persistent_ip_enabled:
            try:
                self._take(self.persistent_interface(self.settings), "PersistentIP")
            except RefusedError as refusal:
                log.warning("cannot use the persistent address: %s", refusal)
            else:
                return
        self._take(self._given, "DHCP")

    def tell_moved(self) -> None:
        for listener in self.on_move:
            listener()

    def _read_methods(self) -> int:
        dhcp, persistent = self.settings.dhcp_enabled, self.settings.persistent_ip_enabled
        return IpConfiguration.LINK_LOCAL | IpConfiguration.DHCP * dhcp | IpConfiguration.PERSISTENT * persistent

    def _write_methods(self, bits: int) -> None:
        self._write(
            dhcp_enabled=bool(bits & IpConfiguration.DHCP),
            persistent_ip_enabled=bool(bits & IpConfiguration.PERSISTENT),
        )

    def _write(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        for listener in self.on_write:
            listener()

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
        has_moved, self.interface, self.method = wanted != self.interface, wanted, method
        if has_moved:
            self.tell_moved()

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
