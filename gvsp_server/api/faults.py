"""A running camera's faults, wherever its engine is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, cast

from gvsp_server.gige.faults.injector import FaultCounters, Injector
from gvsp_server.gige.faults.settings import Faults


class FaultControls:
    """The part of `Injector` that is for users."""

    __slots__ = ("_ask",)  # so that `camera.faults.loss = 0.1` raises, and is not silently in vain

    def __init__(self, ask: Callable[..., Any]) -> None:
        self._ask = ask

    @property
    def settings(self) -> Faults:
        return cast(Faults, self._ask("settings"))

    @property
    def counters(self) -> FaultCounters:
        """What has been injected since the start."""
        return cast(FaultCounters, self._ask("counters"))

    def set(self, **changes: Any) -> None:
        """Changes the named faults, and leaves the others as they are."""
        self._ask("set", **changes)

    def clear(self) -> None:
        self._ask("clear")

    @contextmanager
    def during(self, **changes: Any) -> Iterator[None]:
        """The named faults hold inside the block, and then are as before."""
        with Injector.during(cast(Injector, self), **changes):
            yield

    def inject(self, incident: str, *, seconds: float | None = None) -> None:
        """Makes it happen now: `lose_control`, `reboot`, `unplug` for so many seconds, or `clock_jump` by so many."""
        self._ask("inject", incident, seconds=seconds)
