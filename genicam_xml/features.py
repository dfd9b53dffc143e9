"""Feature declarations: what a client may know about a setting, and how its value lies in a register."""

import struct
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Access(StrEnum):
    READ = "RO"
    WRITE = "WO"
    READ_WRITE = "RW"


class Visibility(StrEnum):
    BEGINNER = "Beginner"
    EXPERT = "Expert"
    GURU = "Guru"


class Representation(StrEnum):
    HEX = "HexNumber"
    IPV4 = "IPV4Address"
    MAC = "MACAddress"


@dataclass(frozen=True)
class Port:
    """An address space that a client attaches: a chunk of a buffer that it has received, or an event."""

    name: str
    chunk_id: int | None = None
    event_id: int | None = None


@dataclass(frozen=True)
class Location:
    """A big-endian register, or with a mask some adjacent bits of a 4-byte one."""

    address: int
    access: Access
    mask: int | None = None
    stride: int | None = None
    """From one selected register to the next, if they do not lie back to back."""
    port: Port | None = None
    """If the address is not one of the device's registers."""
    shifted_by: str | None = None
    """A feature whose value times `stride` is added to the address."""


@dataclass(frozen=True, kw_only=True)
class Node:
    """Anything that a client lists."""

    name: str
    doc: str
    category: str
    visibility: Visibility = Visibility.BEGINNER
    is_standard: bool = True
    """Whether the standard features naming convention (SFNC) defines the name."""


@dataclass(frozen=True, kw_only=True)
class Selector(Node):
    """Chooses among the registers of the features it selects.

    The client holds its value, not the device. So each connection starts at the first entry, and a client without
    control can read every selected value.
    """

    entries: tuple[str, ...]

    @property
    def is_numeric(self) -> bool:
        """With the entries "0", "1" and so on, it is an integer rather than an enumeration."""
        return self.entries[0] == "0"


@dataclass(frozen=True, kw_only=True)
class Feature(Node):
    """A value in the device. With a selector there is one register for each entry, back to back."""

    size: int = 4
    selector: Selector | None = None
    location: Location | None = None
    """Left out by whoever declares a feature for a device to place."""
    changes_with: tuple[str, ...] = ()
    """Features after whose change a viewer should read this one again."""
    is_setting: bool = True
    """Whether clients that save a configuration should include it, if it is writable."""
    is_locked_while_streaming: bool = False

    def encode(self, value: Any) -> bytes:
        raise NotImplementedError

    def decode(self, data: bytes) -> Any:
        """Raises `ValueError` if the feature does not take that value."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Integer(Feature):
    """Unsigned in 4 bytes and signed in 8, since GenApi's integers are signed and have 64 bits."""

    range: tuple[int, int] | None = None
    increment: int = 1
    unit: str = ""
    representation: Representation | None = None
    limited_by: str | None = None
    """A feature that tells how much of the range is open at present. The owner refuses what lies beyond."""

    @property
    def is_signed(self) -> bool:
        return self.size == 8

    def encode(self, value: int) -> bytes:
        return value.to_bytes(self.size, signed=self.is_signed)

    def decode(self, data: bytes) -> int:
        value = int.from_bytes(data, signed=self.is_signed)
        _check_range(self.name, value, self.range)
        if self.range and (value - self.range[0]) % self.increment:
            raise ValueError(f"{self.name} goes from {self.range[0]} in steps of {self.increment}, so not to {value}")
        return value


@dataclass(frozen=True, kw_only=True)
class Float(Feature):
    """A double, so that a client reads back exactly what it wrote."""

    size: int = 8
    range: tuple[float, float] | None = None
    unit: str = ""

    def encode(self, value: float) -> bytes:
        return struct.pack(">d", value)

    def decode(self, data: bytes) -> float:
        value: float = struct.unpack(">d", data)[0]
        _check_range(self.name, value, self.range)
        return value


@dataclass(frozen=True, kw_only=True)
class Boolean(Feature):
    def encode(self, value: bool) -> bytes:
        return int(value).to_bytes(self.size)

    def decode(self, data: bytes) -> bool:
        value = int.from_bytes(data)
        _check_range(self.name, value, (0, 1))
        return bool(value)


@dataclass(frozen=True)
class Entry:
    name: str
    value: int
    only_for: tuple[str, ...] | None = None
    """The entries of the feature's selector under which this one is offered."""

    def is_offered(self, selected: str) -> bool:
        return self.only_for is None or selected in self.only_for


def numbered(*names: str) -> tuple[Entry, ...]:
    return tuple(Entry(name, value) for value, name in enumerate(names))


@dataclass(frozen=True, kw_only=True)
class Enumeration(Feature):
    """Its value is the name of an entry."""

    entries: tuple[Entry, ...]

    def entry(self, name: str) -> Entry:
        return {entry.name: entry for entry in self.entries}[name]

    def encode(self, value: str) -> bytes:
        return self.entry(value).value.to_bytes(self.size)

    def decode(self, data: bytes) -> str:
        value = int.from_bytes(data)
        for entry in self.entries:
            if entry.value == value:
                return entry.name
        raise ValueError(f"{self.name} has no entry with the value {value}")


@dataclass(frozen=True, kw_only=True)
class String(Feature):
    def encode(self, value: str) -> bytes:
        return value.encode()[: self.size].ljust(self.size, b"\0")

    def decode(self, data: bytes) -> str:
        return data.partition(b"\0")[0].decode()


@dataclass(frozen=True, kw_only=True)
class Command(Feature):
    """Runs when its value is written, and is done when the write is acknowledged."""

    value: int = 1
    is_setting: bool = False

    def decode(self, data: bytes) -> None:
        if int.from_bytes(data) != self.value:
            raise ValueError(f"{self.name} is run by writing {self.value}, not {int.from_bytes(data)}")


def _check_range(name: str, value: float, limits: tuple[float, float] | None) -> None:
    if limits and not limits[0] <= value <= limits[1]:  # NaN fails too
        raise ValueError(f"{name} takes {limits[0]:.12g} to {limits[1]:.12g}, not {value:.12g}")
