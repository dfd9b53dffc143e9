"""Shares a handful of jobs between the calling thread and a few helpers."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait


def core_count() -> int:
    """Of the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Crew:
    """For one caller at a time. It works too, so a helper that finds no free core delays nothing.

    The helpers start when they are first needed, and so inherit the priority of the caller.
    """

    def __init__(self, threads: int, name: str) -> None:
        """The caller counts as one of the threads."""
        self._helpers = threads - 1
        self._pool = ThreadPoolExecutor(max(self._helpers, 1), name)
        self.resting = 0
        """So many helpers get no job."""

    def run(self, jobs: Iterable[Callable[[], object]]) -> None:
        """Returns when none is running any more, even if one has raised."""
        waiting = deque(jobs)
        count = min(self._helpers - self.resting, len(waiting) - 1)
        helpers = [self._pool.submit(_work_off, waiting) for _ in range(count)]
        try:
            _work_off(waiting)
        finally:
            waiting.clear()
            wait(begun := [helper for helper in helpers if not helper.cancel()])
        for helper in begun:
            helper.result()

    def close(self) -> None:
        """Ends the helpers. From then on the caller works alone."""
        self._helpers = 0
        self._pool.shutdown()


def _work_off(waiting: deque[Callable[[], object]]) -> None:
    while True:
        try:
            job = waiting.popleft()
        except IndexError:
            return
        job()
