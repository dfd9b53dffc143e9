"""Reads a GenApi XML backwards: from an address to the features that lie there."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product, takewhile
from typing import NamedTuple

from genicam_xml.nodemap import (
    Command,
    Description,
    DescriptionError,
    Enumeration,
    FeatureError,
    GenApiError,
    Node,
    NodeMap,
    Numeric,
)
from genicam_xml.nodemap.registers import PortNode, Register
from genicam_xml.nodemap.stored import Stored
from gvsp_server.testbench.captures.memory import Memory
from gvsp_server.testbench.client.conditions import unconditional

MAX_SELECTIONS = 64
"""Of one feature: the combinations of its selectors' values that are tried."""
MAX_PLACES = 50_000
_MAX_STEPS_FOR_VALUES = 20_000
"""Of one address. An XML that needs more gives only names from then on."""
_MAX_VALUE_CHARACTERS = 1024
_MAX_WORDS, _MAX_HOPS, _MAX_SELECTORS = 64, 16, 3
_STEPS_PER_WORD = 2

_Selection = tuple[tuple[Node, str], ...]


class Place(NamedTuple):
    feature: Node
    selection: _Selection
    """The values that its selectors must have for it to lie here, if they move it."""


class CapturedPort:
    """What is written, to try a selector's values, stays here until it is forgotten."""

    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self.written: dict[tuple[int, int], bytes] = {}

    def read(self, address: int, length: int) -> bytes:
        data = self.written.get((address, length)) or self.memory.read(address, length)
        if data is None:
            raise FeatureError(f"the capture does not show {address:#x}")
        return data

    def write(self, address: int, data: bytes) -> None:
        self.written[address, len(data)] = data


class FeatureIndex:
    def __init__(self, description: Description, memory: Memory) -> None:
        """Addresses that the XML computes from registers are taken from this memory."""
        self._port = CapturedPort(memory)
        self._nodes = NodeMap(unconditional(description), self._port)
        self._selectors: dict[str, list[Node]] = defaultdict(list)
        self._places: dict[int, list[Place]] = {}
        self._tries_left, self._is_too_slow = MAX_PLACES, False
        for node in self._nodes:
            for selected in node.selected:
                self._selectors[selected.name].append(node)
        listed = dict.fromkeys(self._nodes.listed_names())
        with self._nodes.survey():
            self._add([self._nodes[name] for name in listed])
            self._add([node for node in self._nodes if node.name not in listed and not isinstance(node, Register)])
            self._add([node for node in self._nodes if node.name not in listed and isinstance(node, Register)])
        self.event_names = dict(self._events())

    def names(self, address: int) -> list[str]:
        return [place.feature.name for place in self._places.get(address, ())]

    def describe(self, address: int, memory: Memory, *, is_write: bool) -> list[tuple[str, str | None]]:
        """Names and values. The value is None if the memory does not tell it, and empty for a command that was run."""
        self._port.memory, places = memory, self._places.get(address, ())[:MAX_SELECTIONS]
        found: list[tuple[str, str | None]] = [(place.feature.name, None) for place in places]
        if not self._is_too_slow:
            try:
                with self._nodes.survey(_MAX_STEPS_FOR_VALUES):
                    found = [self._evaluate(place, is_write) for place in places]
            except DescriptionError:
                self._is_too_slow = True
        return [pair for pair in found if pair[1] is not None] or found[:1]

    def _evaluate(self, place: Place, is_write: bool) -> tuple[str, str | None]:
        feature, labels, value = place.feature, [text for _, text in place.selection], None
        with suppress(GenApiError):
            for selector in () if labels else self._selectors.get(feature.name, ())[:MAX_SELECTIONS]:
                labels += [selector.text[:_MAX_VALUE_CHARACTERS]] if self._register_of(selector) else []
        with suppress(GenApiError):
            self._select(place.selection)
            if isinstance(feature, Command):
                value = "" if is_write and not feature.is_done else None
            else:
                unit = feature.unit if isinstance(feature, Numeric) else ""
                value = f"{feature.text[:_MAX_VALUE_CHARACTERS]} {unit}".strip() or '""'
        self._port.written.clear()
        return feature.name + (f"[{', '.join(labels)}]" if labels else ""), value

    def _add(self, features: list[Node]) -> None:
        """Only at the addresses that no earlier group has named."""
        places: dict[int, list[Place]] = defaultdict(list)
        for feature in takewhile(lambda _: self._tries_left > 0, features):
            spans: dict[range, list[_Selection]] = defaultdict(list)
            for selection in islice(self._selections(feature), min(MAX_SELECTIONS, self._tries_left)):
                self._tries_left -= 1
                with suppress(GenApiError):
                    self._select(selection)
                    if register := self._register_of(feature):
                        start = register.address
                        spans[range(start - start % 4, start + register.length, 4)].append(selection)
                self._port.written.clear()
            for span, selections in spans.items():
                # Where several selections meet, it is the device that switches, and its selector's register tells.
                place = Place(feature, selections[0] if len(selections) == 1 or len(spans) > 1 else ())
                self._nodes.trail.spend(_STEPS_PER_WORD * len(words := span[:_MAX_WORDS]))
                for address in words:
                    places[address].append(place)
        self._places = places | self._places

    def _selections(self, feature: Node) -> Iterator[_Selection]:
        selectors = self._selectors.get(feature.name, [])[:_MAX_SELECTORS]
        return product(*filter(None, ([(each, text) for text in _values(each)] for each in selectors)))

    def _select(self, selection: _Selection) -> None:
        for selector, text in selection:
            with suppress(FeatureError):  # a bit field of a register that the capture does not show
                selector.value = text

    def _register_of(self, node: Node | None) -> Register | None:
        for _ in range(_MAX_HOPS):
            if node is None or isinstance(node, Register):
                port = node and self._nodes.get(node.element.text_of("pPort"))
                return node if isinstance(port, PortNode) and port.port else None
            node = node.target if isinstance(node, Stored) else self._nodes.get(node.element.text_of("pValue"))
        return None

    def _events(self) -> Iterator[tuple[int, str]]:
        for node in self._nodes:
            with suppress(ValueError):
                name = node.name.removeprefix("Event").removesuffix("Port").removesuffix("Event")
                yield int(node.element.text_of("EventID"), 16), name


def _values(selector: Node) -> list[str]:
    with suppress(GenApiError, OverflowError, ValueError):
        if isinstance(selector, Enumeration):
            return [entry.symbol for entry in selector.entries[:MAX_SELECTIONS]]
        if isinstance(selector, Numeric):
            lowest = max(int(selector.range.minimum), 0)
            return list(map(str, range(lowest, min(int(selector.range.maximum) + 1, lowest + MAX_SELECTIONS // 4))))
    return []
