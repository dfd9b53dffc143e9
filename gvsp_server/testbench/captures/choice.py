"""Which of a capture's devices is meant, and which addresses belong to the network where it was made."""

from collections import Counter
from collections.abc import Callable
from ipaddress import IPv4Address

from gvsp_server.errors import UserError
from gvsp_server.protocol.bootstrap import Bootstrap, stream_register
from gvsp_server.testbench.captures.block import Block
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.messages import Access, Exchange
from gvsp_server.testbench.captures.session import Record, Session

MAX_HOSTS = 1 << 16
_WORD_BYTES = 4
_NOBODY = (0, 0xFFFF_FFFF)
_LISTED_DEVICES = 8


class Census:
    """Is shown each record of a session."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.blocks: Counter[str] = Counter()
        """By device, like the commands."""
        self.commands: Counter[str] = Counter()
        self.receivers: set[int] = set()
        """The addresses of clients, and those to which they had streams and events sent."""

    def count(self, record: Record) -> None:
        if isinstance(record, Block):
            self.blocks[record.flow.device] += 1
            self._note_receiver(int(IPv4Address(record.flow.destination.host)))
        elif isinstance(record, Exchange):
            self.commands[record.device] += record.device in self._session.devices
            if record.command.datagram.source.host != record.device:
                self._note_receiver(int(IPv4Address(record.command.datagram.source.host)))
            for access in record.accesses:
                for address, word in words_in(access):
                    if is_destination(address):
                        self._note_receiver(word)

    def busiest_first(self) -> list[Device]:
        """By blocks, then by whether it answered at all, then by commands."""
        if not self._session.devices:
            raise UserError(
                f"{self._session.path} shows no GigE Vision device; `gvsp-server inspect` says what it holds"
            )

        def rank(device: Device) -> tuple[int, bool, int]:
            return -self.blocks[device.address], not device.memory.held_bytes, -self.commands[device.address]

        return sorted(self._session.devices.values(), key=rank)

    def choose(self, address: IPv4Address | None, is_preferred: Callable[[Device], bool] = lambda _: False) -> Device:
        devices = self.busiest_first()
        if address is None:
            return next(filter(is_preferred, devices), devices[0])
        if str(address) not in self._session.devices:
            listed = ", ".join(device.address for device in devices[:_LISTED_DEVICES])
            raise UserError(f"{self._session.path} shows no device at {address}; it has {listed}")
        return self._session.devices[str(address)]

    def _note_receiver(self, address: int) -> None:
        if address not in _NOBODY and len(self.receivers) < MAX_HOSTS:
            self.receivers.add(address)


def is_destination(address: int) -> bool:
    """Whether the register holds the host to which events go, or the stream of any channel."""
    return _in_first_channel(address) in (Bootstrap.MESSAGE_DESTINATION, Bootstrap.STREAM_DESTINATION)


def is_host_port(address: int) -> bool:
    return _in_first_channel(address) in (Bootstrap.MESSAGE_PORT, Bootstrap.STREAM_PORT)


def _in_first_channel(address: int) -> int:
    return (stream_register(address) or (0, address))[1]


def words_in(access: Access) -> list[tuple[int, int]]:
    return words_of(access.address, access.data)


def words_of(address: int, data: bytes) -> list[tuple[int, int]]:
    """Each whole word with its address."""
    starts = range(0, len(data) - _WORD_BYTES + 1, _WORD_BYTES)
    return [(address + start, int.from_bytes(data[start : start + _WORD_BYTES])) for start in starts]


def swapped(word: int) -> int:
    """In the other byte order, which some vendors' registers have."""
    return int.from_bytes(word.to_bytes(_WORD_BYTES), "little")
