"""Runs checks on one device, and finishes whatever the device does."""

import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from ipaddress import IPv4Address

from genicam_xml.nodemap import GenApiError
from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, StreamOption
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.status import is_error
from gvsp_server.testbench.client.control import HELD, Control
from gvsp_server.testbench.client.errors import ConnectionLostError
from gvsp_server.testbench.conformance.declaration import Check, Requirement
from gvsp_server.testbench.conformance.findings import (
    InconclusiveError,
    Observation,
    SkippedError,
    UnmetError,
    Verdict,
    shown,
)
from gvsp_server.testbench.conformance.profile import Profile, optional_register, read_mac
from gvsp_server.testbench.conformance.results import Report, Result
from gvsp_server.testbench.conformance.session import Options, Session
from gvsp_server.testbench.conformance.watch import OvertimeError, StoppedError, Watch

ATTEMPTS = 3
CHECK_LIMIT_S = 60.0
"""On top of the waits for a dozen frames."""
RESTORE_LIMIT_S = 45.0
RECOVERY_S = 10.0
"""How long a device that is silent, or that stays under control, is given to come round."""
_INTERRUPTED = "the run was interrupted"


class Progress:
    """Is told what happens, for those who want to show it."""

    def connected(self, address: Endpoint, profile: Profile) -> None: ...

    def began(self, check: Check) -> None: ...

    def ended(self, result: Result) -> None: ...


def run(
    address: Endpoint,
    checks: Sequence[Check],
    options: Options | None = None,
    progress: Progress | None = None,
    watch: Watch | None = None,
) -> Report:
    """Raises `UserError` if there is no device, or somebody is using it. The watch can stop the run."""
    progress, watch, started_s = progress or Progress(), watch or Watch(), time.monotonic()
    if (host := IPv4Address(address.host)).is_multicast or host.is_unspecified:
        raise UserError(f"{host} is not the address of one device; `gvsp-server discover` lists those in reach")
    session = Session(address, options or Options(), watch)
    with closing(session.primary):
        runner = _Runner(session)
        progress.connected(address, session.profile)
        results = []
        for check in checks:
            progress.began(check)
            results.append(runner.result_of(check))
            progress.ended(results[-1])
        runner.finish()
    left_changed = (*session.address_journal.left_changed, *session.journal.left_changed)
    duration_s = time.monotonic() - started_s
    return Report(address, session.profile, tuple(results), left_changed, watch.is_stop_requested, duration_s)


class _Runner:
    def __init__(self, session: Session) -> None:
        self._session, self._watch = session, session.watch
        self._obstacle = ""
        """Why checks cannot run just now."""
        self._looked_s = 0.0
        try:
            with self._watch.limited(CHECK_LIMIT_S):
                self._require_unused()
                _ = session.profile, session.xml
        except OvertimeError:
            raise UserError(f"{session.address} takes more than {CHECK_LIMIT_S:g} s to tell what it is") from None

    def result_of(self, check: Check) -> Result:
        started_s = time.monotonic()
        for _ in range(ATTEMPTS):
            if reason := self._reason_to_skip(check):
                return Result(check, Verdict.SKIPPED, reason=reason)
            result, is_final = self._attempt(check)
            if is_final or self._obstacle:
                break
        return replace(result, duration_s=time.monotonic() - started_s)

    def finish(self) -> None:
        """A last chance for what a silent device kept us from putting back."""
        if self._session.journal or self._session.address_journal:
            self._obstacle = self._look(0.0)

    def _require_unused(self) -> None:
        primary = self._session.primary
        Control(primary).require_open()
        is_unconditional = optional_register(primary, Bootstrap.STREAM_CONFIGURATION) & StreamOption.UNCONDITIONAL
        if is_unconditional and optional_register(primary, Bootstrap.STREAM_PORT) & LOW_16_BITS:
            raise UserError(f"{primary.device} streams unconditionally to somebody; close its stream channel first")

    def _reason_to_skip(self, check: Check) -> str:
        if self._watch.is_stop_requested:
            return _INTERRUPTED
        if lacking := [need.feature for need in check.conditions if not need.holds(self._session.profile)]:
            return f"the device has no {lacking[0]}"
        if check.disruption and not self._session.options.is_disruptive:
            return f"it {check.disruption}, so it needs --disruptive"
        if self._obstacle and time.monotonic() - self._looked_s > RECOVERY_S:
            self._obstacle = self._look(0.0) and self._obstacle
        return self._obstacle

    def _attempt(self, check: Check) -> tuple[Result, bool]:
        """Also says whether another attempt is pointless."""
        session, error = self._session, None
        session.observations = []
        try:
            with self._watch.limited(CHECK_LIMIT_S + 12 * session.options.frame_timeout_s), session.survey():
                if session.read(Bootstrap.PRIVILEGE) & HELD:  # some devices would let us oust it
                    session.skip("another application has taken control")
                check.procedure(session)
        except Exception as caught:  # whatever surprises one check must not end the run
            error = caught
        finally:
            obstacle = self._look(RECOVERY_S)
        result = _judge(check, tuple(session.observations), error)
        if obstacle:
            self._obstacle = f"since {check.id}, {obstacle}"
            if result.verdict is not Verdict.FAIL:
                cause = Observation.of("the device afterwards", "ready for the next application", obstacle)
                result = Result(check, Verdict.FAIL, (*result.observations, cause))
        is_doubtful = isinstance(error, InconclusiveError) or (check.is_timed and isinstance(error, UnmetError))
        return result, not is_doubtful

    def _look(self, patience_s: float) -> str:
        """Puts back what was changed, and returns what stands in the way of the next check."""
        deadline_s = time.monotonic() + patience_s
        while (obstacle := self._restore()) and time.monotonic() < deadline_s:
            time.sleep(0.2)
        self._looked_s = time.monotonic()
        return obstacle

    def _restore(self) -> str:
        session = self._session
        try:
            with self._watch.limited(RESTORE_LIMIT_S, may_stop=False):
                session.address_journal.undo()
                if self._is_another_device():
                    return "another device answers at the address"
                session.restore()
                return "an application keeps control" if session.read(Bootstrap.PRIVILEGE) & HELD else ""
        except (ConnectionLostError, OvertimeError, OSError):
            return "the device does not answer"
        except Exception as error:
            return shown(error)
        finally:
            session.is_in_control = False

    def _is_another_device(self) -> bool:
        """A device under a secondary's exclusive control refuses to tell, and is still ours."""
        primary = self._session.primary
        ack = primary.transact(gvcp.Code.READREG, gvcp.Words((Bootstrap.MAC_LOW,)).build())
        return not is_error(ack.status) and read_mac(primary) != self._session.profile.mac


def _judge(check: Check, observations: tuple[Observation, ...], error: Exception | None) -> Result:
    match error:
        case None:
            return Result(check, Verdict.PASS, observations)
        case SkippedError() | StoppedError():
            return Result(check, Verdict.SKIPPED, observations, shown(str(error) or _INTERRUPTED))
        case UnmetError():
            verdict = Verdict.WARNING if check.requirement is Requirement.SHOULD else error.verdict
            return Result(check, verdict, (*observations, error.observation))
        case ConnectionLostError():
            cause = Observation.of("a command on the way", "an acknowledge", "none")
        case UserError() | GenApiError() | MalformedPacketError() | OvertimeError() | OSError():
            cause = Observation.of("a step on the way", "success", error)
        case _:
            cause = Observation.of("the check itself", "answers that it can make sense of", repr(error))
    return Result(check, Verdict.FAIL, (*observations, cause))
