"""The user's callable and callbacks. They always run in the user's process, and what they raise stays here."""

import logging
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

log = logging.getLogger(__name__)

MAX_ERRORS = 16


class CallbackError(Exception):
    """Code that was given to a camera has raised. Its exception is the `__cause__`."""


@dataclass(frozen=True)
class Objection:
    """Why a callback has not taken a write."""

    reason: str
    is_meant: bool
    """Whether it was a `ValueError`, which is no fault of the callback."""


class UserCode:
    def __init__(self, callbacks: Mapping[str, Callable[..., object]]) -> None:
        self.draw: Callable[[], Any] = lambda: None
        self.errors: list[CallbackError] = []
        self._callbacks = callbacks
        self._last_refusal: BaseException = ValueError()
        self._thread = threading.local()

    @property
    def is_caller(self) -> bool:
        """Whether this is one of the camera's own threads, which cannot wait for their own end."""
        return hasattr(self._thread, "is_ours")

    def next_frame(self) -> Any:
        """None if the callable has none, or fails."""
        self._thread.is_ours = True
        try:
            return self.draw()
        except BaseException as error:  # such as pytest.fail's
            self._report("the callable that gives the frames", error)
            return None

    def call(self, name: str, *value: object) -> Objection | None:
        self._thread.is_ours = True
        try:
            self._callbacks[name](*value)
        except ValueError as error:
            self._last_refusal = error
            return Objection(str(error), is_meant=True)
        except BaseException as error:
            self._report(f"the callback of {name}", error)
            return Objection(str(error), is_meant=False)
        return None

    def refusal_came_late(self, name: str) -> None:
        self._report(f"too late to refuse the write, the callback of {name}", self._last_refusal)

    def _report(self, culprit: str, cause: BaseException) -> None:
        """A callable may fail with every frame, so what is listed already is not told again."""
        error = CallbackError(f"{culprit} raised {type(cause).__name__}: {cause}")
        error.__cause__ = cause
        if len(self.errors) < MAX_ERRORS and str(error) not in map(str, self.errors):
            log.error("%s", error, exc_info=cause)
            self.errors.append(error)
