"""How a check is declared: its rule, how binding that is, and to which devices it applies."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from gvsp_server.protocol.bootstrap import GvcpCapability
from gvsp_server.testbench.conformance.profile import Profile
from gvsp_server.testbench.conformance.session import Session

Procedure = Callable[[Session], None]


class Requirement(StrEnum):
    MUST = "must"
    SHOULD = "should"
    """A breach is a warning."""


@dataclass(frozen=True)
class Condition:
    feature: str
    """Completes "the device has no ..."."""
    holds: Callable[[Profile], object]


def capable(capability: GvcpCapability) -> Condition:
    return Condition(f"{capability.name} capability", lambda profile: profile.capabilities & capability)


def stream_option(name: str, bit: int) -> Condition:
    return Condition(name, lambda profile: profile.stream_capabilities & bit)


STREAM = Condition("stream channel", lambda profile: profile.is_transmitter)
TIMESTAMPS = Condition("timestamps", lambda profile: profile.ticks_per_s)
VERSION_2 = Condition("support for GigE Vision 2", lambda profile: profile.version >= (2, 0))


@dataclass(frozen=True)
class Check:
    id: str
    """GROUP.NAME, which never changes."""
    number: int
    """Of the rule. Where half of a rule is disruptive, two checks share it."""
    title: str
    procedure: Procedure
    conditions: tuple[Condition, ...]
    requirement: Requirement
    disruption: str
    """What it does to the device, if it runs on request only."""
    is_timed: bool
    """Whether a busy host or a lost packet can look like a fault, so that only a repeated one counts."""

    @property
    def group(self) -> str:
        return self.id.partition(".")[0]


class Group:
    """Collects the checks of a topic. A check's function gives it its name."""

    def __init__(self, name: str, *conditions: Condition) -> None:
        self._name, self._conditions = name, conditions
        self.checks: list[Check] = []

    def __call__(
        self,
        number: int,
        title: str,
        *conditions: Condition,
        requirement: Requirement = Requirement.MUST,
        disruption: str = "",
        is_timed: bool = False,
    ) -> Callable[[Procedure], Procedure]:
        def declare(procedure: Procedure) -> Procedure:
            name = f"{self._name}.{procedure.__name__.replace('_', '-')}"
            needs = self._conditions + conditions
            self.checks.append(Check(name, number, title, procedure, needs, requirement, disruption, is_timed))
            return procedure

        return declare
