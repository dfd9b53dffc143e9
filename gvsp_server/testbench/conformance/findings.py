"""What a check finds, and the ways in which it ends."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NoReturn

from gvsp_server.printable import printable

MAX_OBSERVATIONS = 64
_MAX_TEXT = 400
_MAX_ITEMS = 8


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    WARNING = "warning"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Observation:
    """The texts are printable and short, whatever the device sent."""

    subject: str
    expected: str
    observed: str

    @classmethod
    def of(cls, subject: str, expected: object, observed: object) -> "Observation":
        return cls(shown(subject), shown(expected), shown(observed))

    def __str__(self) -> str:
        return f"{self.subject}: expected {self.expected}, observed {self.observed}"


class UnmetError(Exception):
    def __init__(self, observation: Observation, verdict: Verdict = Verdict.FAIL) -> None:
        super().__init__(observation)
        self.observation, self.verdict = observation, verdict


class SkippedError(Exception):
    """The behaviour cannot be provoked here. The message is the reason."""


class InconclusiveError(SkippedError):
    """This host was too slow to tell, so another attempt may do."""


class Findings:
    """The first expectation that is not met ends the check."""

    def __init__(self) -> None:
        self.observations: list[Observation] = []

    def expect(self, subject: str, observed: object, expected: object) -> None:
        if isinstance(observed, bytes) and isinstance(expected, bytes) and (start := _difference(observed, expected)):
            subject, observed, expected = f"{subject}, from byte {start}", observed[start:], expected[start:]
        self.expect_that(subject, observed, expected, observed == expected)

    def expect_none(self, subject: str, offenders: Sequence[object]) -> None:
        self.expect_that(subject, offenders, "none", not offenders)

    def expect_that(self, subject: str, observed: object, expected: object, is_met: object) -> None:
        self._note(Observation.of(subject, expected, observed), is_met, Verdict.FAIL)

    def advise(self, subject: str, observed: object, expected: object, is_met: object) -> None:
        """For the part of a rule that is only recommended, or whose breach may have an innocent cause."""
        self._note(Observation.of(subject, expected, observed), is_met, Verdict.WARNING)

    def fail(self, subject: str, observed: object, expected: object) -> NoReturn:
        raise UnmetError(Observation.of(subject, expected, observed))

    def skip(self, reason: str) -> NoReturn:
        raise SkippedError(reason)

    def _note(self, observation: Observation, is_met: object, otherwise: Verdict) -> None:
        if not is_met:
            raise UnmetError(observation, otherwise)
        if len(self.observations) < MAX_OBSERVATIONS and observation not in self.observations:
            self.observations.append(observation)


def _difference(one: bytes, other: bytes) -> int:
    """Where they begin to differ, or zero."""
    return next((index for index, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1]), 0)


def shown(value: object) -> str:
    if isinstance(value, list | tuple):
        rest = f" and {len(value) - _MAX_ITEMS} more" if len(value) > _MAX_ITEMS else ""
        text = ", ".join(map(shown, value[:_MAX_ITEMS])) + rest or "none"
    elif isinstance(value, bytes):
        text = (value[:16].hex(" ") + f" ... ({len(value)} bytes)" * (len(value) > 16)) or "no bytes"
    else:
        text = "none" if value is None else printable(str(value)[: _MAX_TEXT + 1])
    return text if len(text) <= _MAX_TEXT else text[:_MAX_TEXT] + "..."


def hexadecimal(value: int) -> str:
    return f"0x{value:04X}" if value <= 0xFFFF else f"0x{value:08X}"
