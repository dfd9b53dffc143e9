"""Nodes that lie in the device's memory, and the ports through which they get there."""

import struct
from functools import cached_property
from typing import Literal

from genicam_xml.nodemap.access import Access
from genicam_xml.nodemap.arithmetic import INT64_MAX
from genicam_xml.nodemap.elements import Element
from genicam_xml.nodemap.errors import DescriptionError, FeatureError
from genicam_xml.nodemap.knives import IntSwissKnife
from genicam_xml.nodemap.node import Neighbours, Node, Value
from genicam_xml.nodemap.numbers import FloatValued, IntegerValued, Range
from genicam_xml.nodemap.port import Port

MAX_REGISTER_BYTES = 1 << 20
_STEPS_PER_ACCESS, _BYTES_PER_STEP = 16, 8
_FLOAT32_MAX = 3.4028234663852886e38


class PortNode(Node):
    """Ports for chunks and events have nothing behind them until someone attaches a buffer as their `port`."""

    interface = "Port"

    def __init__(self, element: Element, nodes: Neighbours) -> None:
        super().__init__(element, nodes)
        self.port = None if self._has("ChunkID") or self._has("EventID") else nodes.device_port
        self.last_written: dict[tuple[int, int], bytes] = {}
        """By address and length, for the registers that cannot be read back."""

    def read(self, address: int, length: int) -> bytes:
        return self._trail.once(self.name, f"{length} at {address}", lambda: self._attached().read(address, length))

    def write(self, address: int, data: bytes) -> None:
        self._attached().write(address, data)

    def _own_access(self) -> Access:
        if self.port is None:
            return Access.NI if self._has("EventID") else Access.NA
        return Access.RW

    def _attached(self) -> Port:
        if self.port is None:
            raise FeatureError(f"nothing is attached to the port {self.name}")
        self._trail.spend(_STEPS_PER_ACCESS)
        return self.port


class Register(Node):
    """Its value is its bytes."""

    interface = "Register"

    @property
    def address(self) -> int:
        """The sum of all its address elements."""
        with self._trail.visit(self.name, "address"):
            terms = [self._literal(child.text) for child in self.element.all("Address")]
            terms += [node.number for node in self._links("pAddress", Node)]
            terms += [formula.number for formula in self._address_formulas]
            terms += [self._offset(index) for index in self.element.all("pIndex")]
            return sum(map(self._whole, terms))

    @property
    def length(self) -> int:
        length = self._whole(self._property("Length"))
        if not 0 <= length <= MAX_REGISTER_BYTES:
            raise DescriptionError(f"{self.name} is {length:,} bytes long; the limit is {MAX_REGISTER_BYTES:,}")
        return length

    @property
    def text(self) -> str:
        value = self.value
        return value.hex() if isinstance(value, bytes) else super().text

    def _own_access(self) -> Access:
        return self._access_in("AccessMode", Access.RO) & self._link("pPort", PortNode).access

    def _get(self) -> Value:
        return self._read()

    def _set(self, value: Value) -> None:
        try:
            data = bytes.fromhex(value.removeprefix("0x")) if isinstance(value, str) else value
        except ValueError:
            data = b""
        if not isinstance(data, bytes) or len(data) != self.length:
            raise FeatureError(f"{self.name} takes {self.length} bytes, as text in hexadecimal")
        self._write(data)

    def _read(self) -> bytes:
        port, address, length = self._link("pPort", PortNode), self.address, self.length
        self._trail.spend(length // _BYTES_PER_STEP)
        return port.last_written.get((address, length), bytes(length)) if self._is_blind else port.read(address, length)

    def _write(self, data: bytes) -> None:
        port, address = self._link("pPort", PortNode), self.address
        self._trail.spend(len(data) // _BYTES_PER_STEP)
        port.write(address, data)
        if self._is_blind:
            port.last_written[address, len(data)] = data

    @cached_property
    def _address_formulas(self) -> list[IntSwissKnife]:
        return [IntSwissKnife(child, self._nodes) for child in self.element.all("IntSwissKnife")]

    @property
    def _is_blind(self) -> bool:
        return self.element.text_of("AccessMode") == "WO"

    @property
    def _byte_order(self) -> Literal["big", "little"]:
        return "big" if self.element.text_of("Endianess") == "BigEndian" else "little"

    def _offset(self, index: Element) -> int:
        return self._whole(self._node(index.text, Node).number) * self._stride(index)

    def _stride(self, index: Element) -> int:
        if "pOffset" in index.attributes:
            return self._whole(self._node(index.attributes["pOffset"], Node).number)
        return self._whole(self._literal(index.attributes["Offset"])) if "Offset" in index.attributes else self.length


class IntReg(IntegerValued, Register):
    """Also a MaskedIntReg, which takes only some of the bits."""

    def _get(self) -> int:
        shift, count = self._bits()
        number = int.from_bytes(self._read(), self._byte_order) >> shift & (1 << count) - 1
        return number - (1 << count) if self._is_signed and number >> count - 1 else number

    def _set(self, value: Value) -> None:
        number, (shift, count) = self._checked(value), self._bits()
        mask = (1 << count) - 1 << shift
        others = int.from_bytes(self._read(), self._byte_order) & ~mask if count < 8 * self.length else 0
        self._write((others | number << shift & mask).to_bytes(self.length, self._byte_order))

    def _find_range(self) -> Range:
        _, count = self._bits()
        half = 1 << count - 1
        return Range(-half, half - 1, 1) if self._is_signed else Range(0, min(2 * half - 1, INT64_MAX), 1)

    @property
    def _enforces_range(self) -> bool:
        """Always, as the bits can hold no more."""
        return True

    @property
    def _is_signed(self) -> bool:
        return self.element.text_of("Sign") == "Signed"

    def _bits(self) -> tuple[int, int]:
        """The field's distance from the least significant bit, and its width."""
        total = 8 * self.length
        ends = [self._whole(self._literal(end.text)) for end in self.element.all("Bit", "LSB", "MSB")] or [0, total - 1]
        if not 0 <= min(ends) <= max(ends) < total <= 64:
            raise DescriptionError(f"{self.name} has bits {min(ends)} to {max(ends)} of {total}, which is no integer")
        # In a big-endian register, bit 0 is the most significant.
        return total - 1 - max(ends) if self._byte_order == "big" else min(ends), max(ends) - min(ends) + 1


class FloatReg(FloatValued, Register):
    def _get(self) -> float:
        return float(struct.unpack(self._layout(), self._read())[0])

    def _set(self, value: Value) -> None:
        self._write(struct.pack(self._layout(), self._checked(value)))

    def _find_range(self) -> Range:
        return Range(-_FLOAT32_MAX, _FLOAT32_MAX) if self.length == 4 else self.UNBOUNDED

    @property
    def _enforces_range(self) -> bool:
        """Always, as the bytes can hold no more."""
        return True

    def _layout(self) -> str:
        if self.length not in (4, 8):
            raise DescriptionError(f"{self.name} is {self.length} bytes long, but a float takes 4 or 8")
        return (">" if self._byte_order == "big" else "<") + ("f" if self.length == 4 else "d")
