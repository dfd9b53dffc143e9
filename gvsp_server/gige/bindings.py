"""Gives features their registers: a declaration, a getter and perhaps a setter are all that a feature needs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from genicam_xml.features import Access, Enumeration, Feature, Location, Node, String
from gvsp_server.gige.registers import RefusedError, Register
from gvsp_server.protocol.bootstrap import VENDOR_SPACE
from gvsp_server.protocol.status import Status


@dataclass(frozen=True)
class Binding:
    """If the feature has a selector, `get` and `set` take the name of the selected entry first.

    `set` is given values within the declared limits only, or none for a command, and may raise `ValueError`.
    """

    feature: Feature
    get: Callable[..., Any] | None
    set: Callable[..., object] | None = None

    @property
    def access(self) -> Access:
        return Access.WRITE if self.get is None else Access.READ if self.set is None else Access.READ_WRITE


def fixed(feature: Feature, value: object) -> Binding:
    return Binding(feature, lambda: value)


def attribute(feature: Feature, owner: object, name: str) -> Binding:
    """For a setting that needs only to be kept."""
    return Binding(feature, partial(getattr, owner, name), partial(setattr, owner, name))


def place(declared: Iterable[Node | Binding]) -> tuple[list[Node], list[Register]]:
    """Lays the bound features out in the vendor's address space. Other nodes need no register, or have one."""
    nodes, registers, address = [], [], VENDOR_SPACE
    for item in declared:
        if isinstance(item, Node):
            nodes.append(item)
            continue
        nodes.append(replace(item.feature, location=Location(address, item.access)))
        for selected in selections(item.feature):
            read = partial(_read, item, selected) if item.get else None
            write = partial(_write, item, selected) if item.set else None
            is_one_number = not isinstance(item.feature, String)
            registers.append(Register(address, item.feature.size, read, write, is_one_number))
            address += item.feature.size
    return nodes, registers


def selections(feature: Feature) -> list[tuple[str, ...]]:
    """The leading arguments of `get` and `set`, for each of the feature's registers."""
    return list(zip(feature.selector.entries)) if feature.selector else [()]


def _read(binding: Binding, selected: tuple[str, ...]) -> bytes:
    assert binding.get
    return binding.feature.encode(binding.get(*selected))


def _write(binding: Binding, selected: tuple[str, ...], data: bytes) -> None:
    assert binding.set
    feature = binding.feature
    try:
        value = feature.decode(data)
        if isinstance(feature, Enumeration) and selected and not feature.entry(value).is_offered(*selected):
            raise ValueError(f"{selected[0]} has no {feature.name} {value}")
        binding.set(*selected, *(() if value is None else (value,)))
    except ValueError as error:
        raise RefusedError(Status.INVALID_PARAMETER, str(error)) from error
