"""`check`: conformance checks on any GigE Vision device."""

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from ipaddress import IPv4Address
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gvsp_server.cli.options import timeout_option, xml_option
from gvsp_server.errors import UserError
from gvsp_server.files import save_file

if TYPE_CHECKING:
    from gvsp_server.testbench.conformance.declaration import Check

_EXIT_FAILED = 1
_STANDARD_OUTPUT = Path("-")
_REPORT_FILE = click.Path(path_type=Path, dir_okay=False, allow_dash=True, readable=False)
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@click.command()
@click.argument("address", required=False)
@click.option("--only", multiple=True, metavar="CHECKS", help="Ids, groups, patterns or numbers: resend,*.ack,20-33.")
@click.option("--skip", multiple=True, metavar="CHECKS", help="Leave these out.")
@click.option("--list", "is_listing", is_flag=True, help="List the checks instead of running them.")
@click.option("--disruptive", is_flag=True, help="Also force-IP, clock resets and the long wait for block ids to wrap.")
@click.option("--spare-address", type=IPv4Address, metavar="IP", help="A free address, to which force-IP may move it.")
@timeout_option("a frame", default_s=10, most_s=3600)
@xml_option
@click.option(
    "--json", "json_path", type=_REPORT_FILE, metavar="FILE", help="Write the results as JSON; - prints them."
)
@click.option("--junit", "junit_path", type=_REPORT_FILE, metavar="FILE", help="Write them as JUnit XML.")
def command(
    address: str | None,
    only: tuple[str, ...],
    skip: tuple[str, ...],
    is_listing: bool,
    disruptive: bool,
    spare_address: IPv4Address | None,
    timeout_s: float,
    xml: Path | None,
    json_path: Path | None,
    junit_path: Path | None,
) -> int:
    """Check how well any device keeps to GigE Vision. This is no certification.

    ADDRESS is IP or IP:PORT. The checks take control of the device and stream from it, and put back what they
    change, also after Ctrl-C. Exits with 1 if a check fails.
    """
    from gvsp_server.testbench.client.camera import read_file
    from gvsp_server.testbench.client.route import parse_address
    from gvsp_server.testbench.conformance import reports, runner, selection, session, terminal, watch
    from gvsp_server.testbench.conformance.findings import Verdict

    checks = selection.select(only, skip)
    if is_listing:
        click.echo("\n".join(_listing(checks)))
        return 0
    if address is None:
        raise click.UsageError("give the ADDRESS of a device; `gvsp-server discover` lists those in reach")
    if spare_address and not disruptive:
        raise click.UsageError("--spare-address is for moving the device, which needs --disruptive")
    _require_writable([path for path in (json_path, junit_path) if path])
    options = session.Options(disruptive, spare_address, timeout_s, read_file(xml) if xml else None)
    to_stderr = _STANDARD_OUTPUT in (json_path, junit_path)
    is_interactive = (sys.stderr if to_stderr else sys.stdout).isatty() and os.environ.get("TERM") != "dumb"
    progress, timer = terminal.Terminal(checks, is_interactive=is_interactive, to_stderr=to_stderr), watch.Watch()

    def stop() -> None:
        progress.is_muted = True
        timer.request_stop()

    with _on_signals(stop):
        try:
            report = runner.run(parse_address(address), checks, options, progress, timer)
        except watch.StoppedError:
            raise click.Abort from None
        try:
            progress.summarise(report)
        finally:  # after SIGHUP, the terminal is gone
            for path, render in ((json_path, reports.as_json), (junit_path, reports.as_junit)):
                if path:
                    _write(path, render(report))
    if report.is_interrupted:
        raise click.Abort
    return _EXIT_FAILED if report.count(Verdict.FAIL) else 0


def _listing(checks: Sequence["Check"]) -> list[str]:
    from gvsp_server.testbench.client.text import aligned

    kinds = ["disruptive" if check.disruption else check.requirement for check in checks]
    return aligned([(f"{c.number:3}", c.id, kind, c.title) for c, kind in zip(checks, kinds, strict=True)])


@contextmanager
def _on_signals(stop: Callable[[], None]) -> Iterator[None]:
    """Instead of an exception, which could strike while the device is being put back."""
    with ExitStack() as stack:
        for number in _STOP_SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                stack.callback(signal.signal, number, signal.signal(number, lambda *_: stop()))
        yield


def _require_writable(paths: Sequence[Path]) -> None:
    """Before the run, and without touching an earlier report."""
    if len({path.resolve() for path in paths}) < len(paths):
        raise click.UsageError("--json and --junit need a file each")
    for path in set(paths) - {_STANDARD_OUTPUT}:
        if not path.parent.is_dir():
            raise UserError(f"cannot write {path}: there is no folder {path.parent}")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise UserError(f"cannot write {path}: permission denied")


def _write(path: Path, content: bytes) -> None:
    if path == _STANDARD_OUTPUT:
        click.echo(content, nl=False)
    else:
        save_file(path, content)
