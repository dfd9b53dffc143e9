"""Integers and floats: their ranges, units and notations."""

import re
import sys
from collections.abc import Callable
from ipaddress import IPv4Address
from numbers import Integral, Real
from typing import ClassVar, NamedTuple

from genicam_xml.nodemap.arithmetic import INT64_MAX, INT64_MIN, Number
from genicam_xml.nodemap.errors import FeatureError
from genicam_xml.nodemap.node import Node, Value, parse_number
from genicam_xml.nodemap.stored import Stored

_NOTATIONS: dict[str, Callable[[int], str]] = {
    "HexNumber": lambda number: f"0x{number % (1 << 64):X}",
    "IPV4Address": lambda number: str(IPv4Address(number % (1 << 32))),
    "MACAddress": lambda number: (number % (1 << 48)).to_bytes(6).hex(":"),
}


class Range(NamedTuple):
    minimum: Number
    maximum: Number
    increment: Number | None = None


class Numeric(Node):
    UNBOUNDED: ClassVar[Range]

    @property
    def range(self) -> Range:
        return self._trail.once(self.name, "range", self._find_range)

    @property
    def unit(self) -> str:
        return self.inherited("Unit")

    @property
    def representation(self) -> str:
        return self.inherited("Representation") or "PureNumber"

    def inherited(self, tag: str) -> str:
        """The text of this element here, or else in the node that holds the value."""
        return self.element.text_of(tag)

    @property
    def _enforces_range(self) -> bool:
        return self._nodes.enforces_ranges

    def _find_range(self) -> Range:
        return self.UNBOUNDED

    def _checked(self, value: Value) -> Number:
        try:
            number = self._parse(value) if isinstance(value, str) else value
        except ValueError:
            number = None
        if not isinstance(number, Real):
            raise FeatureError(f"{self.name} takes a number, not {value!r}")
        minimum, maximum, _ = self.range
        checked = int(number) if isinstance(number, Integral) else float(number)
        if self._enforces_range and not minimum <= checked <= maximum:
            raise FeatureError(f"{self.name} takes {minimum} to {f'{maximum} {self.unit}'.strip()}, not {checked}")
        return checked

    def _parse(self, text: str) -> Number:
        return parse_number(text)


class IntegerValued(Numeric):
    interface = "Integer"
    UNBOUNDED = Range(INT64_MIN, INT64_MAX, 1)

    @property
    def text(self) -> str:
        return _NOTATIONS.get(self.representation, str)(int(self.number))

    @property
    def number(self) -> Number:
        return super().number

    @number.setter
    def number(self, number: Number) -> None:
        self.value = self._whole(number)

    def _checked(self, value: Value) -> int:
        number = super()._checked(value)
        minimum, _, increment = self.range
        if number != int(number):
            raise FeatureError(f"{self.name} takes a whole number, not {number}")
        if increment and (excess := (int(number) - minimum) % increment):
            raise FeatureError(f"{self.name} goes in steps of {increment}: try {int(number) - excess}, not {number}")
        return int(number)

    def _parse(self, text: str) -> Number:
        if text.count(".") == 3:
            return int(IPv4Address(text))
        if re.fullmatch(r"(\w\w:){5}\w\w", text):
            return int(text.replace(":", ""), 16)
        return parse_number(text)


class FloatValued(Numeric):
    interface = "Float"
    UNBOUNDED = Range(-sys.float_info.max, sys.float_info.max)

    @property
    def text(self) -> str:
        """With the seven digits that a 4-byte register holds, so that 0.1 does not show as 0.10000000149."""
        number = self.number
        return f"{number:.0f}" if 1e7 <= abs(number) < 1e16 else f"{number:.7g}"


class _StoredNumber(Stored, Numeric):
    def inherited(self, tag: str) -> str:
        with self._trail.visit(self.name, tag):
            if text := self.element.text_of(tag):
                return text
            return target.inherited(tag) if isinstance(target := self.target, Numeric) else ""

    def _find_range(self) -> Range:
        """What it does not say itself is as in the node that holds the value."""
        declared = [self._property(tag) if self._has(tag) else None for tag in ("Min", "Max", "Inc")]
        target = self.target
        minimum, maximum, increment = target.range if isinstance(target, Numeric) else self.UNBOUNDED
        return Range(
            minimum if declared[0] is None else declared[0],
            maximum if declared[1] is None else declared[1],
            declared[2] or increment,
        )

    def _set(self, value: Value) -> None:
        self._store(self._checked(value))


class Integer(_StoredNumber, IntegerValued):
    def _get(self) -> int:
        return self._whole(self._load())

    def _find_range(self) -> Range:
        minimum, maximum, increment = super()._find_range()
        ends = self._whole(max(minimum, INT64_MIN)), self._whole(min(maximum, INT64_MAX))
        return Range(*ends, max(abs(self._whole(increment or 1)), 1))

    def _checked(self, value: Value) -> int:
        number = super()._checked(value)
        self._spend_on(listed := self.element.text_of("ValidValueSet"))
        valid = [self._literal(text) for text in listed.split(";") if text.strip()]
        if valid and number not in valid:
            raise FeatureError(f"{self.name} takes one of {', '.join(map(str, valid))}, not {number}")
        return number


class Float(_StoredNumber, FloatValued):
    def _get(self) -> float:
        return float(self._load())
