"""A thread of the pipeline."""

import logging
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future

from gvsp_server.errors import UserError
from gvsp_server.health import Health
from gvsp_server.sensor.scheduling import yield_to_other_threads

PREPARATION_TRIES = 3
"""After so many, whoever waits for the stage gets its error. The stage itself tries on."""
_PAUSE_AFTER_BAD_INPUT_S = 0.02
"""It does not grow, since the next frame may come from another file."""
_WAIT_FOR_STOP_S = 2.0
"""Compiling a kernel cannot be interrupted, and nobody should have to sit it out."""


class Stage:
    """Prepares once, then repeats a step whenever there is work. Starts again after a failure, and sleeps when idle."""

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
        self.is_prepared = False
        self.health = Health(f"the {name} stage", logging.getLogger(step.__module__))  # and so in its node's log
        self._has_skipped = False
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._first_tries: Future[None] = Future()

    @property
    def is_preparing(self) -> bool:
        """False once it is prepared, or has used up its first tries."""
        return not self._first_tries.done()

    def wait_until_prepared(self) -> None:
        """Raises whatever made the preparation fail."""
        if not self.is_prepared:
            self._first_tries.result()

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
        self.skip()
        return None

    def skip(self) -> None:
        """For the stage's own step, if that has not got to the real work, and so is no sign of a recovery."""
        self._has_skipped = True

    def _run(self) -> None:
        yield_to_other_threads(self._niceness)
        while not self._is_stopping:
            try:
                self._work() if self.is_prepared else self._get_prepared()
            except Exception as error:
                self._fail(error)
        if self.is_preparing:
            self._first_tries.set_exception(UserError("the camera has stopped"))

    def _get_prepared(self) -> None:
        self._prepare()
        self.health.recover()
        self.is_prepared = True
        if self.is_preparing:
            self._first_tries.set_result(None)

    def _work(self) -> None:
        with self._changed:
            if not self._has_work():
                self.is_resting = True
                self._changed.wait_for(lambda: self._is_stopping or self._has_work())
                self.resumed_ns = time.monotonic_ns()
        if not self._is_stopping:
            self.is_resting = self._has_skipped = False
            self._step()
            if not self._has_skipped:
                self.health.recover()

    def _fail(self, error: Exception) -> None:
        self.health.fail(error)
        if self.is_preparing and self.health.failures >= PREPARATION_TRIES:
            self._first_tries.set_exception(error)
        is_bad_input = self.is_prepared and isinstance(error, UserError)
        pause_s = _PAUSE_AFTER_BAD_INPUT_S if is_bad_input else self.health.pause_s
        with self._changed:
            self._changed.wait_for(lambda: self._is_stopping, pause_s)
