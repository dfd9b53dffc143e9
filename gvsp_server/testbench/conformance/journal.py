"""What has been changed on the device, and how to put it back. An entry is made before its change."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from genicam_xml.nodemap import GenApiError
from gvsp_server.errors import UserError
from gvsp_server.testbench.client.errors import ConnectionLostError
from gvsp_server.testbench.conformance.findings import shown

_T = TypeVar("_T")


@dataclass(frozen=True)
class _Entry:
    name: str
    undo: Callable[[], object]


class Journal:
    def __init__(self) -> None:
        self._entries: list[_Entry] = []
        self._refused: list[str] = []

    def __bool__(self) -> bool:
        return bool(self._entries)

    def __contains__(self, name: str) -> bool:
        return any(entry.name == name for entry in self._entries)

    @property
    def left_changed(self) -> list[str]:
        waiting = [f"{entry.name}: the device was out of reach" for entry in reversed(self._entries)]
        return list(dict.fromkeys(map(shown, self._refused + waiting)))

    def add(self, name: str, undo: Callable[[], object]) -> None:
        self._entries.append(_Entry(name, undo))

    def keep(self, name: str, read: Callable[[], _T], write: Callable[[_T], object]) -> None:
        """The value is written back only if it has changed, and is then read once more."""
        before = read()

        def undo() -> None:
            if not _holds(read, before):
                write(before)
                if not _holds(read, before):
                    raise UserError(f"it was {before!r}, and is {read()!r}")

        self.add(name, undo)

    def give_up(self, name: str, reason: str) -> None:
        self._refused.append(f"{name}: {reason}")

    def undo(self) -> None:
        """The latest first. If the device stops answering, the rest waits for another call."""
        while self._entries:
            entry = self._entries[-1]
            try:
                entry.undo()
            except ConnectionLostError:
                raise
            except (UserError, GenApiError) as error:
                self.give_up(entry.name, str(error))
            self._entries.pop()


def _holds(read: Callable[[], _T], value: _T) -> bool:
    """Also false if the present value has no meaning, like a code that no entry of an enumeration has."""
    try:
        present = read()
    except ConnectionLostError:
        raise
    except UserError:
        return False
    if isinstance(present, float) and isinstance(value, float):
        return math.isclose(present, value, rel_tol=1e-6)
    return present == value
