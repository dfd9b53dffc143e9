"""What a benchmark reports: a measurement, its peer's from the same run, and the target that it is held to."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

MISSED = 3
"""The exit status of a benchmark that ran well, and missed a target."""


@dataclass(frozen=True)
class Peer:
    name: str
    value: float


@dataclass(frozen=True)
class Figure:
    """With a peer, the bounds are on the ratio to it."""

    subject: str
    value: float
    unit: str
    peer: Peer | None = None
    at_least: float | None = None
    at_most: float | None = None
    is_absolute: bool = False
    """Whether the bounds are on the value itself, and the peer only stands beside it."""

    @property
    def score(self) -> float:
        return self.value if self.is_absolute else self._ratio

    @property
    def _ratio(self) -> float:
        if self.peer is None:
            return self.value
        return self.value / self.peer.value if self.peer.value else float("nan")

    @property
    def is_met(self) -> bool:
        """A measurement that came to nothing, and so is NaN, meets no bound."""
        return (self.at_least is None or self.score >= self.at_least) and (
            self.at_most is None or self.score <= self.at_most
        )

    def row(self) -> str:
        unit = "x" if self.peer and not self.is_absolute else self.unit
        beside = f"{self.peer.name}: {_number(self.peer.value)} {self.unit} ({self._ratio:.2f} x)" if self.peer else ""
        bounds = {"at least": self.at_least, "at most": self.at_most}
        target = ", ".join(f"{words} {bound:g} {unit}" for words, bound in bounds.items() if bound is not None)
        verdict = target if self.is_met else f"{target}: MISSED"
        return f"| {self.subject} | {_number(self.value)} {self.unit} | {beside} | {verdict} |"


def report(figures: Iterable[Figure]) -> NoReturn:
    """Prints a Markdown table as the figures come, and exits."""
    print("| Benchmark | Measured | Beside it | Target |\n|---|---|---|---|", flush=True)
    are_met = True
    for figure in figures:
        print(figure.row(), flush=True)
        are_met &= figure.is_met
    sys.exit(0 if are_met else MISSED)


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
