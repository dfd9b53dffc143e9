"""All the nodes of one device."""

import difflib
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager

from genicam_xml.nodemap import choices, knives, numbers, registers, strings
from genicam_xml.nodemap.description import Description
from genicam_xml.nodemap.errors import FeatureError
from genicam_xml.nodemap.node import Category, Node
from genicam_xml.nodemap.port import Port
from genicam_xml.nodemap.trail import Trail

_KINDS: Mapping[str, type[Node]] = {
    "Boolean": choices.Boolean,
    "Category": Category,
    "Command": choices.Command,
    "Converter": knives.Converter,
    "Enumeration": choices.Enumeration,
    "Float": numbers.Float,
    "FloatReg": registers.FloatReg,
    "IntConverter": knives.IntConverter,
    "IntReg": registers.IntReg,
    "IntSwissKnife": knives.IntSwissKnife,
    "Integer": numbers.Integer,
    "MaskedIntReg": registers.IntReg,
    "Port": registers.PortNode,
    "Register": registers.Register,
    "String": strings.String,
    "StringReg": strings.StringReg,
    "SwissKnife": knives.SwissKnife,
}


class _UnknownFeatureError(FeatureError):
    """Its suggestion takes a search of all nodes, so it is made only for whoever reads the message."""

    def __init__(self, name: str, suggest: Callable[[str], str]) -> None:
        super().__init__(name)
        self._name, self._suggest = name, suggest

    def __str__(self) -> str:
        return f"the device has no feature {self._name!r}{self._suggest(self._name)}"

    def __reduce__(self) -> tuple[type[FeatureError], tuple[str]]:
        return FeatureError, (str(self),)


class NodeMap:
    """A node's declaration is read when it is used, so a mistake in one costs only the features that need it."""

    def __init__(self, description: Description, device_port: Port | None = None) -> None:
        self.device_port = device_port
        self.trail = Trail()
        self.enforces_ranges = True
        """Off, a number outside its range goes to the device, which shows whether that refuses it."""
        self._nodes = {
            name: _KINDS.get(element.tag, Node)(element, self) for name, element in description.declarations.items()
        }

    def __getitem__(self, name: str) -> Node:
        if name not in self._nodes:
            raise _UnknownFeatureError(name, self._suggestion)
        return self._nodes[name]

    def __contains__(self, name: str) -> bool:
        return name in self._nodes

    def __iter__(self) -> Iterator[Node]:
        return iter(self._nodes.values())

    def get(self, name: str) -> Node | None:
        return self._nodes.get(name)

    def listed_names(self) -> list[str]:
        """Of the nodes that any category lists, as opposed to the registers and formulas behind them."""
        links = (link.text for node in self for link in node.element.all("pFeature"))
        return [name for name in dict.fromkeys(links) if name in self._nodes]

    def snapshot(self) -> AbstractContextManager[None]:
        """Inside, each register is read once until something is written. Outside, every read asks the device."""
        return self.trail.holding_results()

    def survey(self, max_steps: int | None = None) -> AbstractContextManager[None]:
        """Bounds all the requests inside together, and ends them with a `DescriptionError` at the block's edge."""
        return self.trail.survey(max_steps)

    def _suggestion(self, name: str) -> str:
        names = {known.lower(): known for known in self.listed_names() or self._nodes}
        close = difflib.get_close_matches(name.lower(), names, n=3, cutoff=0.75)
        close += [known for known in names if name.lower() in known and known not in close]
        return f"; did you mean {' or '.join(names[known] for known in close[:3])}?" if close else ""
