"""Where an XML puts each feature, and so where a recorded register lies in a device with another XML."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from genicam_xml.nodemap import Description, Enumeration, GenApiError, IntegerValued, Node, NodeMap
from genicam_xml.nodemap.registers import Register
from gvsp_server.gige.registers import WORD_BYTES
from gvsp_server.protocol.bootstrap import VENDOR_SPACE
from gvsp_server.testbench.client.conditions import unconditional
from gvsp_server.testbench.client.errors import as_user_errors

MAX_WORDS = 1 << 18
_MAX_INDICES, _MAX_CHAIN = 256, 16
_STEPS_PER_PLACE = 88
_ADDRESS_NAME = re.compile(r"IP(v4)?Addr|MACAddr|SCDA|MCDA|Gateway|SubnetMask|IPConfiguration", re.IGNORECASE)


@dataclass(frozen=True)
class Place:
    name: str
    """Of the feature, with its selector's value as in Gain[Red]."""
    address: int
    length: int
    is_network_address: bool


class Layout:
    """Registers whose address the device itself supplies are left out."""

    def __init__(self, description: Description | None = None) -> None:
        self.places: dict[str, Place] = {}
        self.by_word: dict[int, list[Place]] = {}
        """Features come before the hidden nodes behind them."""
        if description:
            nodes = NodeMap(unconditional(description))
            with as_user_errors(), nodes.survey():
                self._add(_places(nodes))

    def _add(self, places: Iterable[Place]) -> None:
        count = 0
        for place in places:
            words = range(place.address - place.address % WORD_BYTES, place.address + place.length, WORD_BYTES)
            if place.address >= VENDOR_SPACE and count + len(words) <= MAX_WORDS:
                count += len(words)
                self.places[place.name] = place
                self.places.setdefault(place.name.partition("[")[0], place)  # for an XML in which it has no selector
                for word in words:
                    self.by_word.setdefault(word, []).append(place)

    def name_at(self, address: int) -> str | None:
        return self.by_word[address][0].name if address in self.by_word else None

    def holds_network_address(self, address: int) -> bool:
        return any(place.is_network_address for place in self.by_word.get(address, ()))

    def address_in(self, other: "Layout", address: int) -> int | None:
        """None if the other lacks the feature. What either layout knows nothing of stays where it is."""
        if address not in self.by_word or not other.places:
            return address
        for place in self.by_word[address]:
            if (twin := other.places.get(place.name)) and twin.length == place.length:
                return address + twin.address - place.address
        return None


def _places(nodes: NodeMap) -> Iterator[Place]:
    listed = dict.fromkeys(nodes.listed_names())
    hidden = [node.name for node in nodes if isinstance(node, Register) and node.name not in listed]
    selectors = {node.element.text_of("pValue"): node for node in nodes if isinstance(node, Enumeration)}
    for name in [*listed, *hidden]:
        chain = list(_chain(nodes, name))
        with suppress(GenApiError):
            if isinstance(register := chain[-1], Register) and _is_in_device(nodes, register):
                is_address = any(map(_is_network_address, chain))
                for suffix in _selecting(nodes, register, selectors):
                    nodes.trail.spend(_STEPS_PER_PLACE)
                    yield Place(name + suffix, register.address, register.length, is_address)


def _chain(nodes: NodeMap, name: str) -> Iterator[Node]:
    for _ in range(_MAX_CHAIN):
        if (node := nodes.get(name)) is None:
            return
        nodes.trail.spend(1)
        yield node
        name = node.element.text_of("pValue")


def _is_in_device(nodes: NodeMap, register: Register) -> bool:
    return not nodes[register.element.text_of("pPort")].element.all("ChunkID", "pChunkID", "EventID")


def _is_network_address(node: Node) -> bool:
    return bool(_ADDRESS_NAME.search(node.name)) or node.element.text_of("Representation") in (
        "IPV4Address",
        "MACAddress",
    )


def _selecting(nodes: NodeMap, register: Register, selectors: dict[str, Enumeration]) -> Iterator[str]:
    """Sets the register's index to each of its values in turn. Entries go by name, as their numbers may change."""
    if not (name := register.element.text_of("pIndex")):
        yield ""
        return
    index = nodes[name]
    if selector := (index if isinstance(index, Enumeration) else selectors.get(name)):
        choices = [(entry.symbol, entry.code) for entry in selector.entries[:_MAX_INDICES]]
    elif isinstance(index, IntegerValued):
        lowest, highest = max(int(index.range.minimum), 0), int(index.range.maximum)
        choices = [(str(number), number) for number in range(lowest, min(highest + 1, lowest + _MAX_INDICES))]
    else:
        return
    for label, number in choices:
        index.number = number
        yield f"[{label}]"
