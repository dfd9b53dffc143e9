"""Runs the user's code, so that neither its faults nor its slowness take the camera off the network."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self

from gvsp_server.gige.registers import RefusedError
from gvsp_server.protocol.status import Status
from gvsp_server.sensor.stage import Stage

log = logging.getLogger(__name__)

MAX_ERRORS = 16
MAX_WAITING_CALLS = 256
PATIENCE_S = 0.1
"""So long may a callback hold up the control channel: half the time that a command has for its answer."""
_WAIT_AT_THE_END_S = 2.0


class CallbackError(Exception):
    """Code that was given to a camera has raised. Its exception is the `__cause__`."""


class UserCode:
    """What one camera knows of the code that it was given: where it runs, and how it has failed."""

    def __init__(self) -> None:
        self.errors: list[CallbackError] = []
        self._thread = threading.local()

    @property
    def is_caller(self) -> bool:
        """Whether this is one of the camera's own threads, which cannot wait for their own end."""
        return hasattr(self._thread, "is_ours")

    def run(self, function: Callable[[], object]) -> object:
        self._thread.is_ours = True
        return function()

    def report(self, culprit: str, cause: BaseException) -> None:
        """A callable may fail with every frame, so what is listed already is not told again."""
        error = CallbackError(f"{culprit} raised {type(cause).__name__}: {cause}")
        error.__cause__ = cause
        if len(self.errors) < MAX_ERRORS and str(error) not in map(str, self.errors):
            log.error("%s", error, exc_info=cause)
            self.errors.append(error)


@dataclass
class _Call:
    name: str
    function: Callable[[], object]
    is_awaited: bool
    error: BaseException | None = None
    has_ended: threading.Event = field(default_factory=threading.Event)


class Callbacks:
    """Calls one at a time, in the order of the clients' writes, on a thread that runs inside a `with` block."""

    def __init__(self, user_code: UserCode) -> None:
        self._user_code = user_code
        self._calls: deque[_Call] = deque()
        self._changing = threading.Lock()
        self._stage = Stage(
            "callbacks", prepare=lambda: None, has_work=lambda: bool(self._calls), step=self._step, niceness=0
        )

    def __enter__(self) -> Self:
        self._stage.start()
        return self

    def __exit__(self, *_: object) -> None:
        calls = self._calls.copy()
        if calls and not calls[-1].has_ended.wait(_WAIT_AT_THE_END_S):
            log.warning("closed while the callback of %s has not ended", calls[-1].name)
        self._stage.stop()

    def call(self, name: str, function: Callable[[], object]) -> None:
        """Refuses the write if the function fails in time. Behind an earlier call, it is not waited for."""
        with self._changing:
            if len(self._calls) >= MAX_WAITING_CALLS:
                raise RefusedError(Status.BUSY, f"{MAX_WAITING_CALLS} callbacks are waiting for their turn")
            call = _Call(name, function, is_awaited=not self._calls)
            self._calls.append(call)
        self._stage.wake()
        call.has_ended.wait(PATIENCE_S if call.is_awaited else 0)
        with self._changing:
            error = call.error if call.is_awaited else None
            call.is_awaited = False
        if error is not None:
            status = Status.INVALID_PARAMETER if isinstance(error, ValueError) else Status.ERROR
            raise RefusedError(status, f"{name}: {error}")

    def _step(self) -> None:
        call, failure = self._calls[0], None
        try:
            self._user_code.run(call.function)
        except BaseException as error:  # such as pytest.fail's
            failure = error
        with self._changing:
            call.error = failure
            if failure is not None and not (call.is_awaited and isinstance(failure, ValueError)):
                self._user_code.report(f"the callback of {call.name}", failure)
            self._calls.popleft()
        call.has_ended.set()
