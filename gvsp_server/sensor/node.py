"""Nodes and their parameters. A parameter is declared once; its GenICam feature and REST resource derive from that."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

from genicam_xml.features import Selector
from gvsp_server.health import Health
from gvsp_server.sensor.services import Outcome, ReturnCode, service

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
    is_shared: bool = False
    """Whether GenICam shows it although it has no `feature` of its own."""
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


Values = Mapping[str, Any]
NOT_STORED = -2


class Node:
    """One of the rc_visard's software components."""

    name: ClassVar[str]

    def __init_subclass__(cls, name: str) -> None:
        cls.name = name

    def __init__(self) -> None:
        members = [member for kind in reversed(type(self).__mro__) for member in vars(kind).values()]
        self.parameters = {p.name: p for p in members if isinstance(p, Parameter)}
        self.values: Values = self.defaults
        self.store: Callable[[Values | None], None] = lambda _: None
        """Keeps values for the next boot, or forgets them. May raise `OSError`."""
        self.healths: list[Health] = []
        """Of the stages that do its work."""
        self._changing = threading.Lock()

    @property
    def defaults(self) -> Values:
        return {name: parameter.default for name, parameter in self.parameters.items()}

    @property
    def services(self) -> dict[str, Callable[..., Any]]:
        # Node's own services save and reset parameters, so a node that has none lacks them.
        kinds = [kind for kind in reversed(type(self).__mro__) if self.parameters or kind is not Node]
        members = {name: member for kind in kinds for name, member in vars(kind).items()}
        return {name: getattr(self, name) for name, member in members.items() if hasattr(member, "is_service")}

    def set(self, /, **values: object) -> None:
        """Changes all of the parameters, or raises `ValueError` and changes none."""
        with self._changing:
            old, self.values = self.values, self.with_values(values)
        if self.values != old:
            self.changed()

    def with_values(self, values: Values) -> Values:
        """What `set` would make of them."""
        for name in values.keys() - self.parameters.keys():
            raise ValueError(f"{self.name} has no parameter {name!r}")
        checked = {name: self.parameters[name].checked(value) for name, value in values.items()}
        changes = {name: value for name, value in checked.items() if value != self.values[name]}
        # Some clients send back a whole list with one change, so a value that is as it was gives way to a tie.
        tied = self.tied_to(changes)
        return {**self.values, **self.implied_by({**changes, **tied}), **checked, **tied}

    def tied_to(self, changes: Values) -> Values:
        """The values that other parameters must have after these changes."""
        return {}

    def implied_by(self, changes: Values) -> Values:
        """The values that other parameters get with these changes, unless they are given too."""
        return {}

    def changed(self) -> None:
        """Called after any parameter has changed."""

    def adapt(self, parameter: Parameter[Any], **changes: Any) -> None:
        """Fits a parameter's limits or default to this device, such as to its image size."""
        adapted = self.parameters[parameter.name] = replace(self.parameters[parameter.name], **changes)
        self.values = {**self.values, adapted.name: adapted.default}

    def lacks_licence_for(self, name: str, value: object) -> bool:
        """Whether the value is one that the parameter is declared with, and that has been taken from its choices."""
        declared, adapted = getattr(type(self), name, None), self.parameters.get(name)
        if not (isinstance(declared, Parameter) and adapted and adapted.choices):
            return False
        return value in (declared.choices or (True,)) and value not in adapted.choices

    def to_save(self, values: Values, saved: Values) -> Values:
        """What only a missing licence has made so is not the user's choice, and must not replace one."""
        chosen = {name: value for name, value in values.items() if self.parameters[name].choices != (value,)}
        kept = {name: value for name, value in saved.items() if self.lacks_licence_for(name, value)}
        return chosen | {name: value for name, value in kept.items() if values[name] == self.defaults[name]}

    @property
    def is_running(self) -> bool:
        """False while it is idle."""
        return True

    def status(self) -> Mapping[str, object]:
        return {}

    def idle_status(self) -> Mapping[str, object]:
        """The status values that it has while it does not run."""
        return {}

    @property
    def is_failing(self) -> bool:
        return any(health.is_failing for health in self.healths)

    def failure_status(self) -> Mapping[str, object]:
        """Status values that it has from its first failure on."""
        if not (failures := sum(health.failures for health in self.healths)):
            return {}
        worst = max(self.healths, key=lambda health: (health.is_failing, health.failures))
        return {"failures": failures, "last_error": worst.last_error}

    @service
    def save_parameters(self) -> Outcome:
        """Keeps the present parameters across reboots."""
        return self._stored(self.values)

    @service
    def reset_defaults(self) -> Outcome:
        """Sets all parameters to their defaults, and forgets the saved ones."""
        outcome = self._stored(None)
        if outcome.return_code.value >= 0:
            self.set(**self.defaults)
        return outcome

    def _stored(self, values: Values | None) -> Outcome:
        try:
            self.store(values)
        except OSError as error:
            return Outcome(ReturnCode(NOT_STORED, f"cannot write the state folder: {error.strerror}"))
        return Outcome()
