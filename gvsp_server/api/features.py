"""Features of the user's own."""

import re
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any, Generic, TypeVar

import numpy as np

from genicam_xml import features as genicam
from gvsp_server.api.arguments import of_type
from gvsp_server.api.engine import Engine, OwnFeature
from gvsp_server.errors import UserError

Value = TypeVar("Value", bool, int, float, str)

CATEGORY = "CustomControl"
MAX_TEXT_BYTES = 256
_WIDEST = {int: (-(2**63), 2**63 - 1), float: (-sys.float_info.max, sys.float_info.max)}


class Feature(Generic[Value]):
    """A setting that clients read and write. The type of `value` is the feature's; `choices` make an enumeration.

    `on_change` is given each value that a client writes, and may refuse it by raising `ValueError`.
    """

    _value: Value

    def __init__(
        self,
        name: str,
        value: Value,
        *,
        range: tuple[Value, Value] | None = None,
        choices: Sequence[str] | None = None,
        unit: str = "",
        doc: str = "",
        read_only: bool = False,
        on_change: Callable[[Value], object] | None = None,
    ) -> None:
        self.name, self._is_read_only = name, read_only
        self._callback: Callable[[Value], object] | None = on_change
        self._engine: Engine | None = None
        self._kind: type = type(_plain(value))
        if on_change is not None and (read_only or not callable(on_change)):
            raise UserError(f"{name}: on_change must be a function, and needs a feature that is not read_only")
        self._declaration = _declared(_about(name, doc), self._kind, range, choices, unit)
        self.value = value

    @property
    def value(self) -> Value:
        """Setting it here calls no callback."""
        if engine := self._engine:
            with suppress(UserError):  # its process has just ended
                self._value = engine.value_of(self.name)
        return self._value

    @value.setter
    def value(self, value: Value) -> None:
        plain, declared = _plain(value), self._declaration
        if type(plain) is not self._kind and (type(plain), self._kind) != (int, float):
            raise UserError(f"{self.name} takes a value of type {self._kind.__name__}, not {value!r}")
        if isinstance(declared, genicam.Enumeration) and plain not in (names := [e.name for e in declared.entries]):
            raise UserError(f"{self.name} takes one of {', '.join(names)}, not {value!r}")
        if isinstance(declared, genicam.String) and ("\0" in plain or len(plain.encode()) > MAX_TEXT_BYTES):
            raise UserError(f"{self.name} takes up to {MAX_TEXT_BYTES} bytes of text, without NUL")
        if (limits := getattr(declared, "range", None)) and not limits[0] <= plain <= limits[1]:
            raise UserError(f"{self.name} takes {limits[0]:g} to {limits[1]:g}, not {value}")
        if engine := self._engine:
            engine.set_value(self.name, self._kind(plain))
        self._value = self._kind(plain)

    def _described(self) -> OwnFeature:
        if self._engine:
            raise UserError(f"{self.name} belongs to a camera that is running; make a Feature for each camera")
        return OwnFeature(self._declaration, self._value, not self._is_read_only, self._callback is not None)

    @contextmanager
    def _kept_by(self, engine: Engine) -> Iterator[None]:
        """Inside the block the value lies in the engine, where clients can reach it whatever this process does."""
        self._engine = engine
        try:
            yield
        finally:
            self._value, self._engine = self.value, None


class Command:
    """Something that clients can run. `on_execute` takes no argument."""

    def __init__(self, name: str, on_execute: Callable[[], object], *, doc: str = "") -> None:
        if not callable(on_execute):
            raise UserError(f"{name}: on_execute must be a function, not {on_execute!r}")
        self.name, self._callback = name, on_execute
        self._declaration = genicam.Command(**_about(name, doc))

    def _described(self) -> OwnFeature:
        return OwnFeature(self._declaration, None, is_writable=True, has_callback=True)

    def _kept_by(self, engine: Engine) -> AbstractContextManager[None]:
        return nullcontext()


def checked_list(features: Sequence[Feature[Any] | Command]) -> list[Feature[Any] | Command]:
    if not isinstance(features, Sequence) or not all(isinstance(f, Feature | Command) for f in features):
        raise UserError('features takes a list such as [Feature("Speed", 1.0), Command("Rewind", rewind)]')
    return list(features)


def _plain(value: object) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _checked_name(name: object) -> str:
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", name)):
        raise UserError(f"{name!r} is no GenICam name; use a letter, and then up to 63 letters, digits or _")
    return name


def _about(name: str, doc: str) -> dict[str, Any]:
    text = " ".join(of_type(f"{name}: doc", doc, str, "text").split()) or f"{name}."
    if not text.isprintable():
        raise UserError(f"{name}: its doc must be printable text")
    return {"name": _checked_name(name), "doc": text, "category": CATEGORY, "is_standard": False}


def _declared(
    about: dict[str, Any], kind: type, limits: tuple[Any, Any] | None, choices: Sequence[str] | None, unit: str
) -> genicam.Feature:
    name = about["name"]
    if kind not in (bool, int, float, str):
        raise UserError(f"{name}: its value must be a bool, int, float or str, not {kind.__name__}")
    if (kind not in _WIDEST and (limits is not None or unit)) or (kind is not str and choices is not None):
        raise UserError(f"{name}: range and unit are for numbers, and choices for a str")
    if not of_type(f"{name}: unit", unit, str, "text").isprintable():
        raise UserError(f"{name}: its unit must be printable text")
    if kind in _WIDEST:
        number = genicam.Integer if kind is int else genicam.Float
        return number(**about, size=8, range=_checked_range(name, kind, limits), unit=unit)
    if choices is None:
        return genicam.Boolean(**about) if kind is bool else genicam.String(**about, size=MAX_TEXT_BYTES)
    if isinstance(choices, str) or not isinstance(choices, Collection) or len(set(map(str, choices))) != len(choices):
        raise UserError(f"{name}: choices must be a list of different names, not {choices!r}")
    return genicam.Enumeration(**about, entries=genicam.numbered(*map(_checked_name, choices)))


def _checked_range(name: str, kind: type, limits: tuple[Any, Any] | None) -> tuple[Any, Any]:
    lowest, highest = _WIDEST[kind]
    match [_plain(limit) for limit in limits] if isinstance(limits, tuple | list) else limits:
        case None:
            return lowest, highest
        case [float(), _] | [_, float()] if kind is int:
            raise UserError(f"{name}: a range of floats needs a float as the value, such as 1.0")
        case [int() | float() as low, int() | float() as high] if low <= high:
            return kind(max(low, lowest)), kind(min(high, highest))
    raise UserError(f"{name}: range must be (lowest, highest), not {limits!r}")
