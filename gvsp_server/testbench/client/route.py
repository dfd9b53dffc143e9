"""A device's address as users type it, and this host's way there."""

import socket
import sys
from dataclasses import dataclass
from ipaddress import IPv4Address

from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol import gvcp

ETHERNET_MTU = 1500
_IP_MTU = 14  # Linux's; Python has no name for it


def parse_address(text: str) -> Endpoint:
    host, colon, port = str(text).strip().partition(":")
    try:
        endpoint = Endpoint(str(IPv4Address(host)), int(port) if colon else gvcp.PORT)
    except ValueError:
        endpoint = None
    if endpoint is None or not 0 < endpoint.port <= 0xFFFF:
        raise UserError(f"{text!r} is no device address; give IP or IP:PORT, as `gvsp-server discover` lists them")
    return endpoint


@dataclass(frozen=True)
class Route:
    local_address: IPv4Address
    mtu: int
    """Of the first link. Only a test packet shows what the whole path carries."""


def route_to(device: Endpoint) -> Route:
    """Asks the routing table, and sends nothing."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.connect(device)
        except OSError as error:
            raise unreachable(device, error) from error
        mtu = probe.getsockopt(socket.IPPROTO_IP, _IP_MTU) if sys.platform == "linux" else ETHERNET_MTU
        return Route(IPv4Address(probe.getsockname()[0]), mtu)


def unreachable(device: Endpoint, error: OSError) -> UserError:
    return UserError(f"cannot reach {device} ({error.strerror}); this host needs an address in the device's subnet")
