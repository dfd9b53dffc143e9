"""Calls the user's callbacks so that a slow one does not take the camera off the network."""

import logging
import threading
from collections import deque
from dataclasses import dataclass, field
from typing import Self

from gvsp_server.api.user_code import Objection, UserCode
from gvsp_server.gige.registers import RefusedError
from gvsp_server.protocol.status import Status
from gvsp_server.sensor.stage import Stage

log = logging.getLogger(__name__)

MAX_WAITING_CALLS = 256
PATIENCE_S = 0.1
"""So long may a callback hold up the control channel: half the time that a command has for its answer."""
_WAIT_AT_THE_END_S = 2.0


@dataclass
class _Call:
    name: str
    arguments: tuple[object, ...]
    is_awaited: bool
    objection: Objection | None = None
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

    def call(self, name: str, *arguments: object) -> None:
        """Refuses the write if the callback objects in time. Behind an earlier call, it is not waited for."""
        with self._changing:
            if len(self._calls) >= MAX_WAITING_CALLS:
                raise RefusedError(Status.BUSY, f"{MAX_WAITING_CALLS} callbacks are waiting for their turn")
            call = _Call(name, arguments, is_awaited=not self._calls)
            self._calls.append(call)
        self._stage.wake()
        call.has_ended.wait(PATIENCE_S if call.is_awaited else 0)
        with self._changing:
            objection = call.objection if call.is_awaited else None
            call.is_awaited = False
        if objection:
            status = Status.INVALID_PARAMETER if objection.is_meant else Status.ERROR
            raise RefusedError(status, f"{name}: {objection.reason}")

    def _step(self) -> None:
        call = self._calls[0]
        objection = self._user_code.call(call.name, *call.arguments)
        with self._changing:
            call.objection, is_late = objection, not call.is_awaited
        if is_late and objection and objection.is_meant:
            self._user_code.refusal_came_late(call.name)
        self._calls.popleft()
        call.has_ended.set()
