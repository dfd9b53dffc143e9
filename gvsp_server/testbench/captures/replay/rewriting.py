"""Turns a recorded command into one for the live device, in which no address of the capture is left."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.registers import WORD_BYTES
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import LOW_16_BITS
from gvsp_server.protocol.gvcp import Code, Flag
from gvsp_server.testbench.captures.choice import is_destination, is_host_port, swapped, words_in, words_of
from gvsp_server.testbench.captures.layout import Layout
from gvsp_server.testbench.captures.messages import ACCESSES, Access, Exchange
from gvsp_server.testbench.captures.replay.script import NETWORK_REGISTERS, Script

_DOTTED = re.compile(rb"\d{1,3}(?:\.\d{1,3}){3}")
_HOST_BITS = 8
"""A word that differs from one of the capture's addresses only in these is taken for an address too."""
_ENTRY_BYTES = {Code.READREG: 4, Code.WRITEREG: 8, Code.READMEM: 8, Code.WRITEMEM: 4}
_ACTION_BYTES = {0: 12, Flag.SCHEDULED.value: 20}
_READDRESSING = "would change the device's address"
_FOREIGN = "holds an address of the capture's network"


class WithheldError(Exception):
    """The command is not sent. The message completes "it ..."."""


class LackingError(Exception):
    """The live device's XML does not have the feature at this recorded address."""

    def __init__(self, address: int) -> None:
        self.address = address


@dataclass(frozen=True)
class Command:
    code: int
    payload: bytes = b""
    flags: int = Flag.ACK_WANTED.value
    writes: tuple[tuple[int, int], ...] = ()
    """The address and value of each word."""

    @classmethod
    def writing(cls, *writes: tuple[int, int]) -> "Command":
        return cls(Code.WRITEREG, gvcp.WriteRegisters(writes).build(), writes=writes)


class Rewriter:
    def __init__(self, script: Script, recorded: Layout, live: Layout, sink: Endpoint) -> None:
        """`sink` is where all streams and events are to go."""
        self._script, self._recorded, self._live = script, recorded, live
        self._host, self._port = int(IPv4Address(sink.host)), sink.port
        self._hosts = script.receivers | script.devices
        self._subnets = {host >> _HOST_BITS for host in self._hosts} - {0}
        self.rewritten: Counter[str] = Counter()

    def rewrite(self, exchange: Exchange) -> Command:
        """Raises `WithheldError` or `LackingError`."""
        recorded = exchange.command
        if exchange.is_repeat:
            raise WithheldError("repeats an answered command, which would run twice")
        if recorded.code == Code.FORCEIP:
            raise WithheldError(_READDRESSING)
        if recorded.code == Code.DISCOVERY:  # without leave to broadcast the answer
            return Command(Code.DISCOVERY)
        if recorded.code == Code.ACTION and len(recorded.body) == _ACTION_BYTES[recorded.flags & Flag.SCHEDULED]:
            return Command(Code.ACTION, recorded.body, recorded.flags & (Flag.SCHEDULED | Flag.ACK_WANTED))
        if recorded.code not in (*ACCESSES, Code.ACTION):
            raise WithheldError("is a vendor's own command, in which addresses cannot be found")
        is_whole = len(recorded.body) == recorded.length and exchange.accesses
        if not is_whole or recorded.length % _ENTRY_BYTES[Code(recorded.code)]:
            raise WithheldError("is malformed or cut short")
        return self._access(recorded.code, exchange.accesses)

    def _access(self, code: int, accesses: list[Access]) -> Command:
        addresses = [self._moved(access) for access in accesses]
        if code == Code.READREG:
            return Command(code, gvcp.Words(tuple(addresses)).build())
        if code == Code.READMEM:
            return Command(code, gvcp.ReadMemory(addresses[0], accesses[0].size).build())
        if any(address % WORD_BYTES for address in addresses):
            raise WithheldError("writes across the bounds of registers")
        changes: list[str] = []
        writes = tuple(
            (at + address - access.address, self._value(at, at + address - access.address, word, changes))
            for access, address in zip(accesses, addresses, strict=True)
            for at, word in words_in(access)
        )
        data = b"".join(word.to_bytes(WORD_BYTES) for _, word in writes)
        if code == Code.WRITEMEM and self._hides_address(data):
            raise WithheldError(_FOREIGN)
        self.rewritten.update(changes)
        if code == Code.WRITEREG:
            return Command.writing(*writes)
        return Command(code, gvcp.Memory(addresses[0], data).build(), writes=writes)

    def _moved(self, access: Access) -> int:
        shifts = set()
        for at in range(access.address, access.address + max(access.size, 1), WORD_BYTES):
            if (moved := self._recorded.address_in(self._live, at)) is None:
                raise LackingError(at)
            if at in self._recorded.by_word or at == access.address:
                shifts.add(moved - at)
        if len(shifts) > 1:
            raise WithheldError("spans features that no longer lie side by side")
        if not 0 <= (address := access.address + shifts.pop()) < 1 << 32:
            raise LackingError(access.address)
        return address

    def _value(self, recorded_address: int, address: int, word: int, changes: list[str]) -> int:
        if address in NETWORK_REGISTERS:
            raise WithheldError(_READDRESSING)
        if is_destination(address) and word:
            changes.append("destination addresses")
            return self._host
        if is_host_port(address) and word & LOW_16_BITS:
            changes.append("destination ports")
            return word & ~LOW_16_BITS | self._port
        if word in self._script.receivers or swapped(word) in self._script.receivers:
            changes.append("a client's address in other registers")
            return self._host if word in self._script.receivers else swapped(self._host)
        is_named = self._recorded.holds_network_address(recorded_address) or self._live.holds_network_address(address)
        if is_named or self._is_foreign(word) or self._is_foreign(swapped(word)):
            raise WithheldError("sets a network address that cannot be redirected" if is_named else _FOREIGN)
        return word

    def _is_foreign(self, word: int) -> bool:
        return word in self._hosts or (word >> _HOST_BITS in self._subnets and word % (1 << _HOST_BITS) != 0)

    def _hides_address(self, data: bytes) -> bool:
        """Between the words of a structure, or as text."""
        words = [word for offset in range(1, WORD_BYTES) for _, word in words_of(0, data[offset:])]
        for text in _DOTTED.findall(data):
            with suppress(ValueError):
                if self._is_foreign(int(IPv4Address(text.decode()))):
                    return True
        return any(word in self._hosts or swapped(word) in self._hosts for word in words)
