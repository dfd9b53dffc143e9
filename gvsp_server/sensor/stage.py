"""A thread of the pipeline."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future

from gvsp_server.errors import UserError

log = logging.getLogger(__name__)

_PAUSE_AFTER_FAULT_S = 0.5
_WAIT_FOR_STOP_S = 2.0
"""Compiling a kernel cannot be interrupted, and nobody should have to sit it out."""


class Stage:
    """Prepares once, then repeats a step whenever there is work. Outlives faulty steps, and sleeps when idle."""

    def __init__(
        self,
        name: str,
        *,
        prepare: Callable[[], None],
        has_work: Callable[[], bool],
        step: Callable[[], None],
        niceness: int,
    ) -> None:
        self._prepare, self._has_work, self._step, self._niceness = prepare, has_work, step, niceness
        self._changed = threading.Condition()
        self._is_stopping = False
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._prepared: Future[None] = Future()

    @property
    def is_prepared(self) -> bool:
        return self._prepared.done() and not self._prepared.exception()

    def wait_until_prepared(self) -> None:
        """Raises whatever made the preparation fail."""
        self._prepared.result()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> bool:
        """Returns whether the thread has ended."""
        self._is_stopping = True
        self.wake()
        if self._thread.is_alive():
            self._thread.join(_WAIT_FOR_STOP_S)
        return not self._thread.is_alive()

    def wake(self) -> None:
        """To be called when there may be work now, or when a `sleep` may have become too long."""
        with self._changed:
            self._changed.notify()

    def sleep(self, duration_s: Callable[[], float]) -> bool:
        """For the stage's own step: waits until no duration is left. Returns False if the work has gone meanwhile."""
        with self._changed:
            while not self._is_stopping and self._has_work():
                if (left_s := duration_s()) <= 0:
                    return True
                self._changed.wait(left_s)
        return False

    def _run(self) -> None:
        _yield_to_other_threads(self._niceness)
        try:
            self._prepared.set_result(self._prepare())
        except Exception as error:
            self._prepared.set_exception(error)
            return
        while not self._is_stopping:
            try:
                self._work()
            except UserError as error:
                log.error("%s", error)
            except Exception:
                log.exception("the %s stage failed, and starts again", self._thread.name)
                with self._changed:
                    self._changed.wait_for(lambda: self._is_stopping, _PAUSE_AFTER_FAULT_S)

    def _work(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._is_stopping or self._has_work())
        if not self._is_stopping:
            self._step()


def _yield_to_other_threads(niceness: int) -> None:
    """A client that waits a millisecond for a core loses packets. Only on Linux has each thread its own niceness."""
    if sys.platform == "linux":
        os.nice(niceness)
