"""The outcome of a check, and of a run."""

from dataclasses import dataclass

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.testbench.conformance.declaration import Check
from gvsp_server.testbench.conformance.findings import Observation, Verdict
from gvsp_server.testbench.conformance.profile import Profile

DISCLAIMER = "These checks follow public descriptions of GigE Vision. Passing them is no certification."


@dataclass(frozen=True)
class Result:
    check: Check
    verdict: Verdict
    observations: tuple[Observation, ...] = ()
    """After a failure or a warning, the last is its cause."""
    reason: str = ""
    """Why it was skipped."""
    duration_s: float = 0.0

    @property
    def explanation(self) -> str:
        return self.reason if self.verdict in (Verdict.PASS, Verdict.SKIPPED) else str(self.observations[-1])


@dataclass(frozen=True)
class Report:
    address: Endpoint
    profile: Profile
    results: tuple[Result, ...]
    left_changed: tuple[str, ...]
    """What could not be put back, each with the reason."""
    is_interrupted: bool
    duration_s: float

    def count(self, verdict: Verdict) -> int:
        return sum(result.verdict is verdict for result in self.results)
