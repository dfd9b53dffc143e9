"""What a register is called and what its bytes mean, by the features that the device has declared."""

from collections.abc import Iterable
from dataclasses import replace

from genicam_xml.features import Command, Feature, Float, Integer, Node, String
from gvsp_server.gige.bindings import selections
from gvsp_server.gige.description import FILE_ADDRESS
from gvsp_server.gige.registers import WORD_BYTES
from gvsp_server.protocol import bootstrap_names
from gvsp_server.protocol.bootstrap_names import hexadecimal


class RegisterNames:
    def __init__(self, nodes: Iterable[Node]) -> None:
        self._words: dict[int, tuple[str, Feature, int]] = {}
        """By address: the name, the feature, and how far into its register the word lies."""
        for node in nodes:
            if isinstance(node, Feature) and (location := node.location) and not (location.port or location.mask):
                for index, selected in enumerate(selections(node)):
                    name = node.name + "".join(f"[{entry}]" for entry in selected)
                    start = location.address + index * (location.stride or node.size)
                    self._words |= {start + offset: (name, node, offset) for offset in range(0, node.size, WORD_BYTES)}

    def describe(self, address: int, size: int, data: bytes = b"") -> tuple[str, str]:
        """The name, and the value if there is data."""
        name, feature, offset = self._words.get(address, (f"0x{address:08X}", None, 0))
        is_whole = feature and not offset and (size == feature.size or isinstance(feature, String))
        if not (is_whole and size > WORD_BYTES) and (known := bootstrap_names.describe(address, size, data)):
            return known
        if feature and is_whole:
            return name, _value(feature, data) if data else ""
        return f"{name}+{offset}" if offset else name, hexadecimal(data) if data else ""

    def continues(self, address: int) -> bool:
        """Whether this word belongs to the same feature as the one before it."""
        return address in self._words and self._words[address][2] > 0

    def is_command(self, address: int) -> bool:
        return address in self._words and isinstance(self._words[address][1], Command)

    @staticmethod
    def is_in_xml(address: int) -> bool:
        return address >= FILE_ADDRESS


def _value(feature: Feature, data: bytes) -> str:
    """Also one that the feature does not take."""
    try:
        if isinstance(feature, Integer | Float):
            number = replace(feature, range=None).decode(data)
            return f"{number:{'.7g' if isinstance(feature, Float) else 'd'}} {feature.unit}".strip()
        value = feature.decode(data)
    except ValueError:
        return hexadecimal(data)
    if isinstance(value, bool):
        return str(value).lower()
    return f'"{value}"' if isinstance(feature, String) else value or ""
