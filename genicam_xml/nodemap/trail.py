"""Keeps track of one request on its way through the nodes, and ends it if the XML leads it astray."""

import math
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from genicam_xml.nodemap.errors import DescriptionError

MAX_REFERENCE_DEPTH = 64
MAX_STEPS = 200_000
"""For one read or write. A step is a node that is visited, an operator, or a few bytes that are read."""
MAX_SURVEY_STEPS = 1_000_000
"""For all the requests of one pass over the features. Listing those of a Basler ace takes up to 110,000."""

_T = TypeVar("_T")


class _SurveyOver(BaseException):
    """Passes the handlers with which a survey goes on to its next feature."""


class Trail:
    """Results are kept until the request ends or writes, and no longer: no mistake in the XML can make them stale."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._path: list[tuple[str, str]] = []
        self._results: dict[Hashable, Any] = {}
        self._holders = 0
        self._steps = 0
        self._survey_steps_left = math.inf

    @contextmanager
    def survey(self, max_steps: int | None = None) -> Iterator[None]:
        """Surveys do not nest."""
        with self._lock:
            self._survey_steps_left = limit = max_steps or MAX_SURVEY_STEPS
            try:
                yield
            except _SurveyOver:
                raise DescriptionError(f"the XML's features take more than {limit:,} steps to evaluate") from None
            finally:
                self._survey_steps_left = math.inf

    @contextmanager
    def holding_results(self) -> Iterator[None]:
        with self._lock:
            self._holders += 1
            try:
                yield
            finally:
                self._holders -= 1
                self._leave(len(self._path))

    @contextmanager
    def visit(self, name: str, aspect: str) -> Iterator[None]:
        with self._lock:
            depth = len(self._path)
            try:
                self._enter(name, aspect)
                yield
            finally:
                self._leave(depth)

    def is_visiting(self, name: str, aspect: str) -> bool:
        with self._lock:
            return (name, aspect) in self._path

    def spend(self, steps: int) -> None:
        with self._lock:
            self._survey_steps_left -= steps
            if self._survey_steps_left < 0:
                self._survey_steps_left = math.inf  # so that selectors can be put back on the way out
                raise _SurveyOver
            self._steps += steps
            if self._path and self._steps > MAX_STEPS:
                raise DescriptionError(f"{self._path[0][0]} takes more than {MAX_STEPS:,} steps to evaluate")

    def once(self, name: str, aspect: str, compute: Callable[[], _T]) -> _T:
        """A visit whose result is kept. It does without `visit`, as a context manager costs more than most nodes."""
        result: _T
        with self._lock:
            if (key := (name, aspect)) in self._results:
                self.spend(1)
                result = self._results[key]
                return result
            depth = len(self._path)
            try:
                self._enter(name, aspect)
                self._results[key] = result = compute()
            finally:
                self._leave(depth)
            return result

    def forget(self) -> None:
        self._results.clear()

    def _enter(self, name: str, aspect: str) -> None:
        path = self._path
        if not path:
            self._steps = 0
        elif (name, aspect) in path:
            circle = [visited for visited, _ in path[path.index((name, aspect)) :]]
            raise DescriptionError(f"the XML's references run in a circle: {' -> '.join([*circle, name])}")
        elif len(path) >= MAX_REFERENCE_DEPTH:
            raise DescriptionError(f"{path[0][0]} leads through more than {MAX_REFERENCE_DEPTH} references")
        path.append((name, aspect))
        self.spend(1)

    def _leave(self, depth: int) -> None:
        del self._path[depth:]
        if not depth and not self._holders:
            self.forget()
