"""The way to a device's memory, which the user of a node map supplies."""

from typing import Protocol


class Port(Protocol):
    def read(self, address: int, length: int) -> bytes: ...

    def write(self, address: int, data: bytes) -> None: ...
