"""The commands that a capture's clients sent to one device, with its answers."""

from collections import Counter
from dataclasses import dataclass, replace
from ipaddress import IPv4Address
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.bootstrap import VENDOR_SPACE, Bootstrap
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.captures.choice import Census, words_in, words_of
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.messages import EVENTS, TO_ANYONE, Exchange
from gvsp_server.testbench.captures.session import Session

MAX_COMMANDS = 250_000
MAX_BYTES = 128 << 20
"""Of the commands and their acknowledges."""
_INTERFACES = (0x0680, 0x0700, 0x0780)
"""Where the registers of the second to the fourth begin."""
PERSISTENT_ADDRESSES = frozenset({Bootstrap.PERSISTENT_IP, *(start + 0x4C for start in _INTERFACES)})
NETWORK_REGISTERS = frozenset(
    {
        *range(Bootstrap.IP_CONFIGURATION, Bootstrap.VENDOR, 4),
        *range(Bootstrap.PERSISTENT_IP, Bootstrap.LINK_SPEED, 4),
        *(start + offset for start in _INTERFACES for offset in range(0x0C, 0x70, 4)),
    }
)
"""Each interface's configuration, and its current and persistent address, netmask and gateway."""
MAC_REGISTERS = frozenset(start + offset for start in (Bootstrap.MAC_HIGH, *_INTERFACES) for offset in (0, 4))
_FORCED_ADDRESS = slice(20, 24)


@dataclass(frozen=True)
class Script:
    device: Device
    exchanges: tuple[Exchange, ...]
    """In the order in which they began. A broadcast has this device's answer alone."""
    resend_requests: int
    receivers: frozenset[int]
    """The addresses of the capture's clients and destinations."""
    devices: frozenset[int]
    """The addresses that its devices had or were given."""
    damage: str | None = None

    def first_controller(self) -> Endpoint | None:
        """The client that was in control already when the capture began."""
        first_to_see_it_held = None
        for exchange in self.exchanges:
            client = exchange.client
            for access in (access for access in exchange.accesses if access.is_done):
                is_held = access.address == Bootstrap.PRIVILEGE and any(access.data[:4])
                if access.is_write:
                    return None if is_held else client
                if is_held:
                    first_to_see_it_held = first_to_see_it_held or client
        return first_to_see_it_held

    def restless_words(self) -> set[int]:
        """The vendor's registers that read differently twice, though nothing was written in between."""
        restless, latest = set(), dict[int, int]()
        for access in (access for exchange in self.exchanges for access in exchange.accesses if access.is_done):
            if access.is_write:
                latest.clear()
            elif access.address >= VENDOR_SPACE:
                restless |= {at for at, word in words_in(access) if latest.setdefault(at, word) != word}
        return restless


def read_script(path: Path, wanted: IPv4Address | None = None) -> Script:
    session = Session(path, keeps_data=False)
    census, exchanges, resends = Census(session), list[Exchange](), Counter[str]()
    held_bytes = 0
    for record in session.records():
        census.count(record)
        if not isinstance(record, Exchange) or record.command.code in EVENTS:
            continue
        if record.command.code == Code.PACKETRESEND:
            resends[record.device] += 1
            continue
        exchanges.append(record)
        held_bytes += sum(len(message.datagram.payload) for message in (record.command, *record.acks))
        if len(exchanges) > MAX_COMMANDS or held_bytes > MAX_BYTES:
            limit = f"{MAX_BYTES >> 20} MiB of" if held_bytes > MAX_BYTES else f"{MAX_COMMANDS:,}"
            raise UserError(f"{path} has more than {limit} commands; cut a piece out of it with editcap")
    device = census.choose(wanted)
    own = [
        replace(exchange, acks=tuple(ack for ack in exchange.acks if ack.datagram.source.host == device.address))
        if exchange.device != device.address
        else exchange
        for exchange in sorted(exchanges, key=lambda exchange: exchange.number)
        if exchange.device == device.address
        or (exchange.command.code in TO_ANYONE and exchange.device not in session.devices)
    ]
    if not own:
        raise UserError(f"{path} holds no command to {device.address}; --stream sends its stream instead")
    devices = {int(IPv4Address(host)) for host in session.devices} | _addresses_given(exchanges)
    receivers = frozenset(census.receivers)
    return Script(device, tuple(own), resends[device.address], receivers, frozenset(devices), session.reading.damage)


def _addresses_given(exchanges: list[Exchange]) -> set[int]:
    given = set()
    for exchange in exchanges:
        if exchange.command.code == Code.FORCEIP:
            given |= {word for _, word in words_of(0, exchange.command.body[_FORCED_ADDRESS])}
        given |= {word for each in exchange.accesses for at, word in words_in(each) if at in PERSISTENT_ADDRESSES}
    return given - {0}
