"""Finds out through a clone's XML which writes are commands, and makes its features say what its frames need."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from genicam_xml.nodemap import Command, Description, Enumeration, GenApiError, NodeMap
from genicam_xml.nodemap.elements import Element
from gvsp_server.gige.registers import WORD_BYTES
from gvsp_server.testbench.captures.choice import swapped, words_of
from gvsp_server.testbench.captures.clone.memory import ALL_BITS, CloneMemory
from gvsp_server.testbench.client.conditions import unconditional

_CONDITIONS = ("pIsImplemented", "pIsAvailable")
_LIMITS = ("pMin", "pMax", "pInc")
_MAX_CHAIN = 16


@dataclass(frozen=True)
class Signal:
    """A write that means something: these bits of the word at this address get this value."""

    address: int
    value: int
    mask: int = ALL_BITS

    def is_given_by(self, word: int) -> bool:
        return word & self.mask == self.value


class Features:
    """Works behind the back of the XML's access modes and ranges, which rest on registers that may not be known.

    A feature that the XML lacks or has wrong is passed over.
    """

    def __init__(self, description: Description, memory: CloneMemory) -> None:
        self._declarations = description.declarations
        self._memory = memory
        self._port = _Watched(memory)
        self._nodes = NodeMap(unconditional(description), self._port)
        self._nodes.enforces_ranges = False
        self.survey = self._nodes.survey

    def number(self, name: str) -> int | None:
        with suppress(GenApiError, ValueError, OverflowError):
            return int(self._nodes[name].number)
        return None

    def is_recorded(self, name: str) -> bool:
        """Whether the capture showed all that its value rests on."""
        return not self._unseen_words(name)

    def words_behind(self, name: str) -> list[int]:
        """The addresses that are read for its value, in order."""
        self._port.words_read.clear()
        self.number(name)
        return list(self._port.words_read)

    def is_selected(self, name: str) -> bool:
        return any(link.text == name for element in self._declarations.values() for link in element.all("pSelected"))

    def entries(self, name: str) -> dict[str, int]:
        with suppress(GenApiError):
            if isinstance(node := self._nodes[name], Enumeration):
                return {entry.symbol: entry.code for entry in node.entries}
        return {}

    def assign(self, name: str, number: int) -> None:
        """A formula cannot be written, so the unseen registers in it are tried one by one."""
        with suppress(GenApiError):
            self._nodes[name].number = number
        for address in self._unseen_words(name):
            before = self._memory.word(address)
            for guess in (number & ALL_BITS, swapped(number & ALL_BITS), ALL_BITS):
                if self.number(name) == number:
                    return
                self._memory.set_word(address, guess)
            if self.number(name) != number:
                self._memory.set_word(address, before)

    def make_usable(self, name: str, limits: Sequence[int] = ()) -> None:
        """Some cameras keep in registers whether a feature exists, and its minimum, maximum and increment."""
        number = self.number(name)
        entries = {symbol for symbol, code in self.entries(name).items() if code == number}
        for element in self._chain(name):
            chosen = [entry for entry in element.all("EnumEntry") if _symbol(entry) in entries]
            wanted = [(link.text, 1) for each in (element, *chosen) for link in each.all(*_CONDITIONS)]
            wanted += [(link.text, at) for tag, at in zip(_LIMITS, limits, strict=False) for link in element.all(tag)]
            for link, value in wanted:
                if not self.is_recorded(link):
                    self.assign(link, value)

    def commands(self) -> Iterator[tuple[str, Signal]]:
        for node in self._nodes:
            if isinstance(node, Command):
                with suppress(GenApiError, IndexError):  # IndexError: it writes to no register
                    yield node.name, self._signal(node)

    def _signal(self, command: Command) -> Signal:
        """The command's own bits are those that come out the same, whatever its register held."""
        address, data = self._port.rehearse(command.execute)[0]
        outcomes = []
        for filling in (b"\0", b"\xff"):
            start, written = self._port.rehearse(command.execute, {address: filling * len(data)})[0]
            before, after = start % WORD_BYTES, -(start + len(written)) % WORD_BYTES
            outcomes.append(words_of(start - before, filling * before + written + filling * after))
        signals = [
            Signal(at, low & high, ALL_BITS ^ low ^ high) for (at, low), (_, high) in zip(*outcomes, strict=False)
        ]
        return sorted(signals, key=lambda signal: signal.value)[-1]

    def _unseen_words(self, name: str) -> list[int]:
        return [address for address in self.words_behind(name) if not self._memory.is_recorded(address)]

    def _chain(self, name: str) -> Iterator[Element]:
        """The feature, and the nodes that hold its value unconverted."""
        for _ in range(_MAX_CHAIN):
            if (element := self._declarations.get(name)) is None or "Converter" in element.tag:
                return
            yield element
            name = element.text_of("pValue")


class _Watched:
    """The memory as a GenApi port."""

    def __init__(self, memory: CloneMemory) -> None:
        self._memory = memory
        self.words_read: dict[int, None] = {}
        self._pretended: dict[int, bytes] = {}
        self._rehearsed: list[tuple[int, bytes]] | None = None

    def read(self, address: int, length: int) -> bytes:
        self.words_read |= dict.fromkeys(range(address - address % WORD_BYTES, address + length, WORD_BYTES))
        return self._pretended.get(address) or self._memory.peek(address, length)

    def write(self, address: int, data: bytes) -> None:
        if self._rehearsed is None:
            self._memory.poke(address, data)
        else:
            self._rehearsed.append((address, data))

    def rehearse(
        self, action: Callable[[], None], pretended: dict[int, bytes] | None = None
    ) -> list[tuple[int, bytes]]:
        """The writes that the action would make."""
        writes: list[tuple[int, bytes]] = []
        self._rehearsed, self._pretended = writes, pretended or {}
        try:
            action()
        finally:
            self._rehearsed, self._pretended = None, {}
        return writes


def _symbol(entry: Element) -> str:
    return entry.text_of("Symbolic") or entry.attributes.get("Name", "")
