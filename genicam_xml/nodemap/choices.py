"""Nodes that give names to integers: enumerations, booleans and commands."""

from functools import cached_property

from genicam_xml.nodemap.access import Access
from genicam_xml.nodemap.arithmetic import Number
from genicam_xml.nodemap.errors import FeatureError
from genicam_xml.nodemap.node import Node, Value
from genicam_xml.nodemap.stored import Stored

_TRUTH = {
    **dict.fromkeys(["true", "1", "on", "yes"], True),
    **dict.fromkeys(["false", "0", "off", "no"], False),
}


class EnumEntry(Node):
    interface = "EnumEntry"

    @property
    def symbol(self) -> str:
        return self.element.text_of("Symbolic") or self.element.attributes.get("Name", "")

    @property
    def code(self) -> int:
        return self._whole(self._property("Value"))

    @property
    def is_available(self) -> bool:
        return self.access.is_available


class Enumeration(Stored):
    """Its value is the symbol of an entry."""

    interface = "Enumeration"

    @cached_property
    def entries(self) -> list[EnumEntry]:
        entries = [EnumEntry(element, self._nodes) for element in self.element.all("EnumEntry")]
        for entry in entries:  # "Off" is an entry of many enumerations, and the trail tells nodes apart by name
            entry.name = f"{self.name}.{entry.name}"
        return entries

    @property
    def choices(self) -> list[str]:
        """The symbols that it takes just now."""
        with self._trail.visit(self.name, "choices"):
            return [entry.symbol for entry in self.entries if entry.is_available]

    @property
    def number(self) -> Number:
        """Formulas get the code even if no entry has it."""
        return self._trail.once(self.name, "code", self._load)

    @number.setter
    def number(self, number: Number) -> None:
        self.value = self._symbol_of(number)

    def _own_access(self) -> Access:
        access = super()._own_access()
        if not access.is_available or any(entry.is_available for entry in self.entries):
            return access
        return Access.NI if all(entry.access is Access.NI for entry in self.entries) else Access.NA

    def _get(self) -> str:
        return self._symbol_of(self.number)

    def _set(self, value: Value) -> None:
        named = [entry for entry in self.entries if entry.symbol == value]
        if not (entry := next((entry for entry in named if entry.is_available), None)):
            refused = f"{named[0].symbol} is {named[0].access.value}" if named else f"there is no {value!r}"
            raise FeatureError(f"{self.name} takes {', '.join(self.choices)}; {refused}")
        self._store(entry.code)

    def _symbol_of(self, code: Number) -> str:
        """Devices give one code an old and a new name, and implement one of them."""
        entries = [entry for entry in self.entries if entry.code == code]
        if not entries:
            raise FeatureError(f"{self.name} has no entry for the value {code}")
        return next((entry for entry in entries if len(entries) > 1 and entry.is_available), entries[0]).symbol


class Boolean(Stored):
    interface = "Boolean"

    @property
    def text(self) -> str:
        return "true" if self.value else "false"

    def _get(self) -> bool:
        number = self._load()
        if number not in (self._code(True), self._code(False)):
            raise FeatureError(f"{self.name} holds {number}, which is neither its OnValue nor its OffValue")
        return number == self._code(True)

    def _set(self, value: Value) -> None:
        if (truth := _TRUTH.get(str(value).lower().removesuffix(".0"))) is None:
            raise FeatureError(f"{self.name} takes true or false, not {value!r}")
        self._store(self._code(truth))

    def _code(self, truth: bool) -> Number:
        return self._literal(self.element.text_of("OnValue", "1") if truth else self.element.text_of("OffValue", "0"))

    def _literal(self, text: str) -> Number:
        return int(text == "true") if text in ("true", "false") else super()._literal(text)


class Command(Stored):
    interface = "Command"

    def execute(self) -> None:
        with self._trail.visit(self.name, "write"):
            if not self.access.is_writable:
                raise FeatureError(f"cannot execute {self.name}: it is {self.access.value}")
            self._store(self._property("CommandValue"))
            self._trail.forget()

    @property
    def is_done(self) -> bool:
        """A device that lets us read the register clears it when it has finished."""
        target = self.target
        return not (target and target.access.is_readable) or target.number != self._property("CommandValue")
