"""The DNS and NTP servers that a user has named."""

import re
from dataclasses import dataclass, field
from ipaddress import IPv4Address

MAX_SERVERS = 3
_LABEL = r"[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?"
_HOST_NAME = re.compile(rf"(?=.{{1,253}}$)({_LABEL}\.)*(?=[a-z]){_LABEL}", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Servers:
    """Raises `ValueError` with the cause."""

    dns: list[str] = field(default_factory=list)
    ntp: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if max(len(self.dns), len(self.ntp)) > MAX_SERVERS:
            raise ValueError(f"there may be up to {MAX_SERVERS} servers")
        for server in self.dns:
            if not _is_address(server):
                raise ValueError(f"a DNS server must be the IPv4 address of a host, not {server!r:.80}")
        for server in self.ntp:
            if not (_is_address(server) or (isinstance(server, str) and _HOST_NAME.fullmatch(server))):
                raise ValueError(f"an NTP server must be the name or the IPv4 address of a host, not {server!r:.80}")


def _is_address(text: object) -> bool:
    try:
        address = IPv4Address(text if isinstance(text, str) else "")
    except ValueError:
        return False
    return not (address.is_unspecified or address.is_multicast or address.is_reserved)
