"""Nodes whose value is text."""

from genicam_xml.nodemap.errors import FeatureError
from genicam_xml.nodemap.node import Node, Value
from genicam_xml.nodemap.registers import Register
from genicam_xml.nodemap.stored import Stored


class TextValued(Node):
    interface = "String"


class String(TextValued, Stored):
    _assigned: str | None = None

    def _get(self) -> str:
        if target := self.target:
            return target.text
        self._spend_on(text := self._place().text if self._assigned is None else self._assigned)
        return text

    def _set(self, value: Value) -> None:
        if target := self.target:
            target.value = value
        else:
            self._assigned = str(value)


class StringReg(TextValued, Register):
    def _get(self) -> str:
        return self._read().split(b"\0", 1)[0].decode(errors="replace")

    def _set(self, value: Value) -> None:
        data = value if isinstance(value, bytes) else str(value).encode(errors="replace")
        if len(data) > self.length:
            raise FeatureError(f"{self.name} holds {self.length} bytes, but {value!r} takes {len(data)}")
        self._write(data.ljust(self.length, b"\0"))
