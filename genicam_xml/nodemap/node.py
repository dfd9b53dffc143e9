"""What all nodes share: a name, texts, an access mode, and references to other nodes."""

from functools import cached_property
from typing import ClassVar, Protocol, TypeVar

from genicam_xml.nodemap.access import Access
from genicam_xml.nodemap.arithmetic import Number, nearest_integer, to_int64
from genicam_xml.nodemap.elements import MAX_NAME_CHARACTERS, Element
from genicam_xml.nodemap.errors import DescriptionError, FeatureError
from genicam_xml.nodemap.port import Port
from genicam_xml.nodemap.trail import Trail

Value = bool | int | float | str | bytes
_CHARACTERS_PER_STEP = 64
_N = TypeVar("_N", bound="Node")


def parse_number(text: str) -> Number:
    """Raises ValueError. Leading zeros do not mean octal."""
    if "x" in text.lower():
        return int(text, 16)
    try:
        return int(text)
    except ValueError:
        return float(text)


class Neighbours(Protocol):
    """What a node needs of the map that holds it."""

    trail: Trail
    device_port: Port | None
    enforces_ranges: bool

    def get(self, name: str) -> "Node | None": ...


class Node:
    """Subclasses fill in `_own_access`, `_get` and `_set`; the checks around them are made here."""

    interface: ClassVar[str] = "Node"
    """What it is to a user: an IntReg and an IntSwissKnife are both an "Integer"."""

    def __init__(self, element: Element, nodes: Neighbours) -> None:
        self.element = element
        self.name = element.attributes.get("Name", "")
        self._nodes = nodes
        self._trail = nodes.trail

    def __repr__(self) -> str:
        return f"<{self.element.tag} {self.name}>"

    @property
    def tooltip(self) -> str:
        return self.element.text_of("ToolTip") or self.element.text_of("Description")

    @property
    def visibility(self) -> str:
        return self.element.text_of("Visibility", "Beginner")

    @cached_property
    def selected(self) -> list["Node"]:
        """The features whose meaning depends on this one's value."""
        return self._listed("pSelected")

    @property
    def access(self) -> Access:
        # A feature may be locked by a formula of its own value, which must then count as readable.
        if self._trail.is_visiting(self.name, "access"):
            return Access.RW
        return self._trail.once(self.name, "access", self._find_access)

    @property
    def value(self) -> Value:
        with self._trail.holding_results():
            if not self.access.is_readable:
                raise FeatureError(f"cannot read {self.name}: it is {self.access.value}")
            return self._trail.once(self.name, "value", self._get)

    @value.setter
    def value(self, value: Value) -> None:
        """Takes text for any kind of node, in the form that `text` has."""
        with self._trail.visit(self.name, "write"):
            self._trail.spend(len(self.element.children))
            if not self.access.is_writable:
                reason = "locked now" if self.access.is_available and self._is_locked else self.access.value
                raise FeatureError(f"cannot write {self.name}: it is {reason}")
            try:
                self._set(value)
            finally:
                self._trail.forget()

    @property
    def text(self) -> str:
        """The value as people write it."""
        return str(self.value)

    @property
    def number(self) -> Number:
        """The value as other nodes and formulas see it."""
        value = self.value
        if isinstance(value, str | bytes):
            raise DescriptionError(f"the XML uses {self.name} as a number, but it is a {self.element.tag}")
        return value

    @number.setter
    def number(self, number: Number) -> None:
        self.value = number

    def _own_access(self) -> Access:
        return Access.RO

    def _get(self) -> Value:
        raise FeatureError(f"{self.name} is a {self.element.tag}, which has no value")

    def _set(self, value: Value) -> None:
        raise FeatureError(f"{self.name} is a {self.element.tag}, which takes no value")

    def _find_access(self) -> Access:
        if not self._holds("pIsImplemented"):
            return Access.NI
        if not self._holds("pIsAvailable"):
            return Access.NA
        access = self._own_access() & self._access_in("ImposedAccessMode", Access.RW)
        return access & Access.RO if access.is_writable and self._is_locked else access

    @property
    def _is_locked(self) -> bool:
        return any(lock.access.is_readable and lock.number for lock in self._links("pIsLocked", Node))

    def _holds(self, tag: str) -> bool:
        return all(condition.access.is_readable and condition.number for condition in self._links(tag, Node))

    def _given_readable(self, *tags: str) -> Access:
        """No restriction if all the nodes that these elements name can be read."""
        needed = {node.access for tag in tags for node in self._links(tag, Node)}
        if Access.NI in needed:
            return Access.NI
        return Access.RW if all(access.is_readable for access in needed) else Access.NA

    def _access_in(self, tag: str, default: Access) -> Access:
        return Access.__members__.get(self.element.text_of(tag), default)

    def _links(self, tag: str, kind: type[_N]) -> list[_N]:
        if not (links := self.element.all(tag)):
            return []
        self._trail.spend(len(links))
        return [self._node(link.text, kind) for link in links]

    def _listed(self, tag: str) -> list["Node"]:
        """No value depends on such a list, so a name without a node is passed over."""
        return [node for child in self.element.all(tag) if (node := self._nodes.get(child.text))]

    def _link(self, tag: str, kind: type[_N]) -> _N:
        return self._node(self._required(tag), kind)

    def _node(self, name: str, kind: type[_N]) -> _N:
        node = self._nodes.get(name)
        if not isinstance(node, kind):
            raise DescriptionError(
                f"{self.name} refers to {name[:MAX_NAME_CHARACTERS]!r}, but the XML has no such {kind.interface}"
            )
        return node

    def _required(self, tag: str) -> str:
        if not (text := self.element.text_of(tag)):
            raise DescriptionError(f"the XML gives {self.name} no <{tag}>")
        return text

    def _has(self, tag: str) -> bool:
        return bool(self.element.all(tag, f"p{tag}"))

    def _property(self, tag: str) -> Number:
        """Most properties are either given, as in <Min>, or taken from another node, as in <pMin>."""
        if self.element.all(f"p{tag}"):
            return self._link(f"p{tag}", Node).number
        return self._literal(self._required(tag))

    def _literal(self, text: str) -> Number:
        self._spend_on(text)
        try:
            number = parse_number(text)
        except ValueError:
            raise DescriptionError(f"the XML gives {self.name} {text[:40]!r} where a number belongs") from None
        return to_int64(number) if isinstance(number, int) else number

    def _spend_on(self, text: str) -> None:
        self._trail.spend(1 + len(text) // _CHARACTERS_PER_STEP)

    def _whole(self, number: Number) -> int:
        try:
            return nearest_integer(number)
        except (OverflowError, ValueError):
            raise FeatureError(f"{self.name} needs an integer, but got {number}") from None


class Category(Node):
    interface = "Category"

    @cached_property
    def features(self) -> list[Node]:
        """Features, and further categories."""
        return self._listed("pFeature")
