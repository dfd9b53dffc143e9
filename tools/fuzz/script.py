"""An input read as a row of choices, so that a changed byte changes one choice, and every input means something."""

from collections.abc import Sequence
from typing import TypeVar

Option = TypeVar("Option")


class Script:
    """True while bytes are left. Beyond its end come zeros."""

    def __init__(self, data: bytes) -> None:
        self._data, self._offset = data, 0

    def __bool__(self) -> bool:
        return self._offset < len(self._data)

    def take(self, count: int) -> bytes:
        self._offset += count
        return self._data[self._offset - count : self._offset].ljust(count, b"\0")

    def number(self, size: int = 1) -> int:
        return int.from_bytes(self.take(size))

    def choose(self, options: Sequence[Option]) -> Option:
        return options[self.number(1 if len(options) <= 256 else 2) % len(options)]

    def piece(self) -> bytes:
        """Bytes behind their count."""
        return self.take(self.number(2) % 2048)


def piece(data: bytes) -> bytes:
    """For seeds: what `Script.piece` reads."""
    return len(data).to_bytes(2) + data
