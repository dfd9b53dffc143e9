"""A thread of the pipeline."""

import contextlib
import logging
import math
import os
import sys
import threading
import time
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
        prepare: Callable[[], None] = lambda: None,
        has_work: Callable[[], bool],
        step: Callable[[], None],
        niceness: int,
    ) -> None:
        self._prepare, self._has_work, self._step, self._niceness = prepare, has_work, step, niceness
        self._changed = threading.Condition()
        self._is_stopping = False
        self.is_resting = True
        self.resumed_ns = 0
        """When the stage last woke from having no work."""
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._prepared: Future[None] = Future()

    @property
    def is_prepared(self) -> bool:
        return self._prepared.done() and not self._prepared.exception()

    @property
    def is_preparing(self) -> bool:
        return not self._prepared.done()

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
        """To be called when there may be work now, or when a sleep may have become too long."""
        with self._changed:
            self._changed.notify()

    def sleep_until(self, due_ns: Callable[[], float]) -> float | None:
        """For the stage's own step. Returns the monotonic time that came due, or None if the work has gone."""
        with self._changed:
            while not self._is_stopping and self._has_work():
                time_ns = due_ns()
                if (left_s := (time_ns - time.monotonic_ns()) / 1e9) <= 0:
                    return time_ns
                self._changed.wait(None if left_s == math.inf else left_s)
        return None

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
            if not self._has_work():
                self.is_resting = True
                self._changed.wait_for(lambda: self._is_stopping or self._has_work())
                self.resumed_ns = time.monotonic_ns()
        if not self._is_stopping:
            self.is_resting = False
            self._step()


def _yield_to_other_threads(niceness: int) -> None:
    """A client that waits a millisecond for a core loses packets. Only on Linux has each thread its own niceness."""
    if niceness and sys.platform == "linux":
        with contextlib.suppress(OSError):  # some sandboxes forbid it
            os.nice(niceness)
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))  # on waking, it pushes nobody aside
