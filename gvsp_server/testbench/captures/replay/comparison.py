"""Compares a device's answer with the recorded one, but for what must differ."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import groupby

from gvsp_server.gige.identity import TEXT_FIELDS, USER_NAME_BYTES
from gvsp_server.gige.registers import WORD_BYTES
from gvsp_server.protocol.bootstrap import MANIFEST_BYTES, URL_BYTES, VENDOR_SPACE, Bootstrap, stream_register
from gvsp_server.protocol.gvcp import Code
from gvsp_server.protocol.layout import decode_text
from gvsp_server.protocol.status import status_name
from gvsp_server.testbench.captures.choice import is_destination, is_host_port, swapped
from gvsp_server.testbench.captures.layout import Layout
from gvsp_server.testbench.captures.messages import Exchange, code_name
from gvsp_server.testbench.captures.replay.script import MAC_REGISTERS, NETWORK_REGISTERS, Script
from gvsp_server.testbench.client.transaction import Ack

_ADDRESSES, _PORTS, _CLOCKS, _XML = "addresses", "ports", "clocks and readings", "the XML and its URL"
_MUST_DIFFER: dict[int, str] = {
    **dict.fromkeys([*NETWORK_REGISTERS, *MAC_REGISTERS, Bootstrap.PRIMARY_IP], _ADDRESSES),
    **dict.fromkeys([Bootstrap.PRIMARY_PORT, Bootstrap.MESSAGE_SOURCE_PORT, Bootstrap.STREAM_SOURCE_PORT], _PORTS),
    **dict.fromkeys([Bootstrap.TIMESTAMP_HIGH, Bootstrap.TIMESTAMP_LOW, Bootstrap.PTP_STATUS], _CLOCKS),
}
_READING = re.compile(
    r"Timestamp(?!.*(Frequency|Increment))|Temperature|Up[Tt]ime|CounterValue|Statistic"
    r"|(Ptp|IEEE1588).*(Status|Offset|ClockI[Dd])"
)
_RANGES = {
    **dict(TEXT_FIELDS.values()),
    Bootstrap.USER_NAME: USER_NAME_BYTES,
    Bootstrap.FIRST_URL: URL_BYTES,
    Bootstrap.SECOND_URL: URL_BYTES,
    Bootstrap.MANIFEST_TABLE: MANIFEST_BYTES,
}
"""The bootstrap registers that are longer than a word."""
_ABOUT_XML = (Bootstrap.FIRST_URL, Bootstrap.SECOND_URL, Bootstrap.MANIFEST_TABLE)
_NAMES = {register.value: register.name for register in Bootstrap}
_SHOWN_BYTES = 16


@dataclass(frozen=True)
class Difference:
    packet: int
    """The command's number in the capture, as in Wireshark."""
    command: str
    register: str
    """Empty if it concerns the whole answer."""
    recorded: str
    live: str
    excuse: str | None = None
    """Why it does not count."""


class Comparer:
    def __init__(self, script: Script, layout: Layout, ignored: Sequence[str] = ()) -> None:
        """`layout` is the recorded device's. `ignored` are names or addresses, with wildcards as in a shell."""
        self._layout = layout
        self._patterns = [pattern.lower().replace("[", "[[]") for pattern in ignored]
        self._hosts = script.receivers | script.devices
        self._restless = script.restless_words()
        files = [(file.address, file.length) for file in script.device.local_files()]
        files += [(xml.address, len(xml.data))] if (xml := script.device.xml) else []
        self._files = [range(address, address + length + WORD_BYTES) for address, length in files]

    def compare(self, exchange: Exchange, live: Ack | None) -> Iterator[Difference]:
        """The exchange must have an acknowledge."""
        assert exchange.ack
        code, recorded, accesses = exchange.command.code, exchange.ack, exchange.accesses
        first = accesses[0].address if accesses else None
        if live is None or live.status != recorded.status:
            status = "no answer" if live is None else status_name(live.status)
            yield self.difference(exchange, first, status_name(recorded.status), status, is_about_xml_too=bool(live))
        elif code in (Code.WRITEREG, Code.WRITEMEM):
            counts = [int.from_bytes(answer[2:4]) for answer in (recorded.body, live.payload) if len(answer) >= 4]
            if len(set(counts)) > 1:
                yield self.difference(exchange, first, *(f"{count} written" for count in counts))
        elif code == Code.READREG:
            yield from self._in_words(exchange, [each.address for each in accesses], recorded.body, live.payload)
        elif code in (Code.READMEM, Code.DISCOVERY) and not exchange.is_refused:
            skipped, start = (0, 0) if first is None else (WORD_BYTES, first)
            addresses = range(start, start + recorded.length - skipped, WORD_BYTES)
            yield from self._in_words(exchange, addresses, recorded.body[skipped:], live.payload[skipped:])

    def difference(
        self, exchange: Exchange, address: int | None, recorded: str, live: str, *, is_about_xml_too: bool = False
    ) -> Difference:
        """In the whole answer."""
        excuse = None if address is None else self._asked_to_ignore(address)
        if is_about_xml_too and address is not None and self._is_about_xml(address):
            excuse = _XML
        name = "" if address is None else self._name(address)
        return Difference(exchange.number, code_name(exchange.command.code), name, recorded, live, excuse)

    def _in_words(
        self, exchange: Exchange, addresses: Sequence[int], recorded: bytes, live: bytes
    ) -> Iterator[Difference]:
        """Register by register. A text ends at its NUL, whatever lies behind that."""
        for name, group in groupby(enumerate(addresses), key=lambda item: self._name(item[1])):
            indices, words = zip(*group, strict=True)
            old, new = (data[indices[0] * WORD_BYTES : (indices[-1] + 1) * WORD_BYTES] for data in (recorded, live))
            is_text = (
                words[0] in _RANGES and words[0] != Bootstrap.MANIFEST_TABLE and exchange.command.code != Code.READREG
            )
            if old == new or (exchange.ack and exchange.ack.datagram.cut_bytes and new.startswith(old)):
                continue
            if not is_text or old.partition(b"\0")[0] != new.partition(b"\0")[0]:
                shown_old, shown_new = (repr(decode_text(data)) if is_text else _in_hex(data) for data in (old, new))
                excuse = self._excuse(words, int.from_bytes(old[:WORD_BYTES]))
                yield Difference(exchange.number, code_name(exchange.command.code), name, shown_old, shown_new, excuse)

    def _excuse(self, words: Sequence[int], recorded: int) -> str | None:
        address = words[0]
        if must := _MUST_DIFFER.get((stream_register(address) or (0, address))[1]):
            return must
        if is_host_port(address):
            return _PORTS
        if self._is_about_xml(address):
            return _XML
        is_host = recorded in self._hosts or swapped(recorded) in self._hosts
        if is_host or is_destination(address) or self._layout.holds_network_address(address):
            return _ADDRESSES
        if self._restless.intersection(words) or _READING.search(self._layout.name_at(address) or ""):
            return _CLOCKS
        return self._asked_to_ignore(address)

    def _asked_to_ignore(self, address: int) -> str | None:
        name = self._name(address).lower()
        names = (name, name.partition("[")[0], f"0x{address:x}", f"0x{address:04x}", f"0x{address:08x}")
        is_ignored = any(fnmatchcase(name, pattern) for name in names for pattern in self._patterns)
        return "as asked" if is_ignored else None

    def _is_about_xml(self, address: int) -> bool:
        return _start_of(address) in _ABOUT_XML or any(address in file for file in self._files)

    def _name(self, address: int) -> str:
        if address >= VENDOR_SPACE:
            is_file = any(address in file for file in self._files)
            return "XML file" if is_file else self._layout.name_at(address) or f"0x{address:08X}"
        channel, register = stream_register(address) or (0, _start_of(address))
        return (_NAMES[register] + f"[{channel}]" * bool(channel)) if register in _NAMES else f"0x{address:04X}"


def _start_of(address: int) -> int:
    return next((start for start, size in _RANGES.items() if start <= address < start + size), address)


def _in_hex(data: bytes) -> str:
    return f"0x{data[:_SHOWN_BYTES].hex().upper()}{'...' * (len(data) > _SHOWN_BYTES)}" if data else "nothing"
