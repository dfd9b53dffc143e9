"""A run as it happens: a line for each check, and on a terminal also the check that is under way."""

import shutil
from collections.abc import Sequence

import click

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.printable import printable
from gvsp_server.testbench.conformance.declaration import Check
from gvsp_server.testbench.conformance.findings import Verdict
from gvsp_server.testbench.conformance.profile import Profile
from gvsp_server.testbench.conformance.results import DISCLAIMER, Report, Result
from gvsp_server.testbench.conformance.runner import Progress

_MARKS = {
    Verdict.PASS: ("pass", "green"),
    Verdict.FAIL: ("FAIL", "red"),
    Verdict.WARNING: ("warn", "yellow"),
    Verdict.SKIPPED: ("skip", "cyan"),
}
_CLEAR_LINE = "\r\x1b[K"


class Terminal(Progress):
    def __init__(self, checks: Sequence[Check], *, is_interactive: bool, to_stderr: bool = False) -> None:
        self._total, self._done = len(checks), 0
        self._id_width = max(len(check.id) for check in checks)
        self._is_interactive, self._to_stderr = is_interactive, to_stderr
        self.is_muted = False
        """Set on Ctrl-C, after which the checks that are left need no line each."""

    def connected(self, address: Endpoint, profile: Profile) -> None:
        name = " ".join(filter(None, (profile.vendor, profile.model, profile.serial))) or "A device without a name"
        self._say("{} at {}, GigE Vision {}.{}\n".format(printable(name), address, *profile.version))

    def began(self, check: Check) -> None:
        if self._is_interactive and not self.is_muted:
            line = f"[{self._done + 1}/{self._total}] {check.id}"[: shutil.get_terminal_size().columns - 1]
            click.echo(line, nl=False, err=self._to_stderr)

    def ended(self, result: Result) -> None:
        self._done += 1
        if self.is_muted and result.verdict is Verdict.SKIPPED:
            return
        check, (mark, colour) = result.check, _MARKS[result.verdict]
        self._say(f"{click.style(mark, fg=colour)} {check.number:3} {check.id:{self._id_width}}  {check.title}")
        if result.explanation:
            self._say(f"{'':9}{result.explanation}")

    def summarise(self, report: Report) -> None:
        self._say("")
        if failed := [result.check.id for result in report.results if result.verdict is Verdict.FAIL]:
            self._say(f"Failed: {', '.join(failed)}")
        for change in report.left_changed:
            self._say(click.style(f"Not put back: {change}", fg="red"))
        passed, failures, warnings, skipped = map(report.count, Verdict)
        counts = f"{passed} passed, {failures} failed, {warnings} warned, {skipped} skipped"
        self._say(f"{'Interrupted: ' * report.is_interrupted}{counts} in {report.duration_s:.1f} s")
        self._say(DISCLAIMER)

    def _say(self, line: str) -> None:
        click.echo(_CLEAR_LINE * self._is_interactive + line, err=self._to_stderr, color=self._is_interactive)
