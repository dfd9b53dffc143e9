"""Nodes and their parameters. A parameter is declared once; its GenICam feature is derived from that."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

from genicam_xml.features import Selector

Value = TypeVar("Value", bool, int, float, str)


@dataclass(frozen=True)
class As:
    """How a parameter appears in GenICam."""

    name: str
    category: str
    _: KW_ONLY
    is_standard: bool = False
    unit: str | None = None
    """If it is not the parameter's. Then `scale` of these make one of the parameter's unit."""
    scale: float = 1.0
    entries: Mapping[str, Mapping[str, Any]] | None = None
    """Makes it an enumeration: for each entry, the values of the node's parameters that it stands for."""
    selected_by: tuple[Selector, str] | None = None
    """For parameters that share one feature: its selector, and the entry that means this parameter."""
    doc: str | None = None
    """If the parameter's does not suit."""


@dataclass
class Parameter(Generic[Value]):
    """Read it as an attribute of its node, and change it with `Node.set`."""

    default: Value
    _: KW_ONLY
    doc: str
    range: tuple[Value, Value] | None = None
    choices: tuple[Value, ...] | None = None
    unit: str = ""
    feature: As | None = None
    needs_colour: bool = False
    name: str = field(default="", repr=False)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, node: None, owner: type) -> Self: ...
    @overload
    def __get__(self, node: "Node", owner: type) -> Value: ...
    def __get__(self, node: "Node | None", owner: type) -> Self | Value:
        if node is None:
            return self
        value: Value = node.values[self.name]
        return value

    def checked(self, value: object) -> Value:
        """Raises `ValueError` unless the parameter takes the value. A whole number will do for a float."""
        kind = type(self.default)
        if type(value) is not kind and (type(value), kind) != (int, float):
            raise ValueError(f"{self.name} takes a value of type {kind.__name__}, not {value!r}")
        converted: Any = value
        if self.range and not self.range[0] <= converted <= self.range[1]:
            raise ValueError(f"{self.name} takes {self.range[0]} to {self.range[1]}, not {value}")
        if self.choices and value not in self.choices:
            raise ValueError(f"{self.name} takes one of {', '.join(map(str, self.choices))}, not {value!r}")
        return kind(converted)


class Node:
    """One of the rc_visard's software components."""

    name: ClassVar[str]

    def __init_subclass__(cls, name: str) -> None:
        cls.name = name

    def __init__(self) -> None:
        self.parameters = {p.name: p for p in vars(type(self)).values() if isinstance(p, Parameter)}
        self.values: dict[str, Any] = {name: parameter.default for name, parameter in self.parameters.items()}

    def set(self, **values: object) -> None:
        """Changes all of the parameters, or raises `ValueError` and changes none."""
        for name in values.keys() - self.parameters.keys():
            raise ValueError(f"{self.name} has no parameter {name!r}")
        checked = {name: self.parameters[name].checked(value) for name, value in values.items()}
        changes = {name: value for name, value in checked.items() if value != self.values[name]}
        if changes:
            self.values = {**self.values, **self.implied_by(changes), **checked}
            self.changed()

    def implied_by(self, changes: Mapping[str, Any]) -> Mapping[str, Any]:
        """The further changes that these bring about."""
        return {}

    def changed(self) -> None:
        """Called after any parameter has changed."""

    def adapt(self, parameter: Parameter[Any], **changes: Any) -> None:
        """Fits a parameter's limits or default to this device, such as to its image size."""
        adapted = replace(self.parameters[parameter.name], **changes)
        self.parameters[adapted.name], self.values[adapted.name] = adapted, adapted.default
