"""`lab`: runs a command beside cameras, on a network of their own."""

import contextlib
import os
import signal
import sys
import sysconfig
from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from gvsp_server.cli import serve
from gvsp_server.cli.config import read_config
from gvsp_server.errors import UserError
from gvsp_server.sensor.models import DEFAULT_SERIAL

_MAX_CAMERAS = 64
_PASSED_ON = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_SET_BY_THE_LAB = ("--interface", "--address", "--ready-fd")
_EXIT_NOT_FOUND, _EXIT_NOT_RUNNABLE, _EXIT_BY_SIGNAL = 127, 126, 128  # as a shell has them


class _WithCommand(click.Command):
    """Keeps what follows `--` apart from the options that are passed on to `serve`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        split = args.index("--") if "--" in args else len(args)
        rest = super().parse_args(ctx, args[:split])
        ctx.params["program"] = args[split + 1 :]
        return rest


def _refuse_what_the_lab_sets(flags: Iterable[str]) -> None:
    for flag in flags:
        if flag in _SET_BY_THE_LAB:
            raise UserError(f"lab sets {flag} itself; leave it out")


def _take_defaults_from(context: click.Context, _: click.Parameter, path: Path | None) -> Path | None:
    """Each camera reads the file too, but what the lab passes it as a flag would win."""
    if path:
        context.default_map = options = read_config(path, serve.command).options
        _refuse_what_the_lab_sets(f"--{name.replace('_', '-')}" for name in options)
    return path


@click.command("lab", cls=_WithCommand, context_settings={"ignore_unknown_options": True, "show_default": True})
@click.option("--cameras", type=click.IntRange(1, _MAX_CAMERAS), default=1, metavar="N", help="How many to start.")
@click.option("--serial", default=DEFAULT_SERIAL, help="The first camera's serial number; the others count up.")
@click.option("--mac", help="The first camera's MAC address; the others count up.")
@click.option("--state-dir", type=Path, metavar="DIR", help="Keeps state here; for several cameras, in DIR/SERIAL.")
@click.option("--config", type=Path, metavar="FILE", is_eager=True, callback=_take_defaults_from, help="As for serve.")
@click.argument("serve_options", nargs=-1, type=click.UNPROCESSED, metavar="[SERVE OPTIONS] -- COMMAND")
def command(
    cameras: int,
    serial: str,
    mac: str | None,
    state_dir: Path | None,
    config: Path | None,
    serve_options: Sequence[str],
    program: Sequence[str],
) -> int:
    """Run a command beside cameras on a private network.

    The command is at 10.77.0.1 and the cameras at 10.77.0.2 and up; $GVSP_ADDRESS names the first and
    $GVSP_ADDRESSES all. Nothing else can be reached from there. It needs no root, and returns the command's exit code.
    """
    if not program:
        raise UserError("lab needs a command after --, as in: gvsp-server lab -- gvsp-server discover")
    _refuse_what_the_lab_sets(option.partition("=")[0] for option in serve_options)
    if config:
        serve_options = ["--config", str(config), *serve_options]

    from gvsp_server.testbench.lab.namespaces import PrivateNetwork

    network = PrivateNetwork()  # before any import can start a thread

    from gvsp_server.testbench.lab import processes
    from gvsp_server.testbench.lab.cameras import open_lab

    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _: sys.exit(_EXIT_BY_SIGNAL + received))
    processes.adopt_orphans()
    try:
        with open_lab(
            network, serve_options, count=cameras, first_serial=serial, first_mac=mac, state_dir=state_dir
        ) as lab:
            # Last on the path, so that this program is found even if its environment is not activated.
            path = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])
            addresses = {camera.process.pid: camera.address for camera in lab.cameras}
            return _run(program, os.environ | lab.environment | {"PATH": path}, addresses)
    finally:
        processes.end_children()


def _run(program: Sequence[str], environment: dict[str, str], cameras: dict[int, str]) -> int:
    """`cameras` are addresses by process id."""
    from gvsp_server.testbench.lab import processes

    try:
        process = processes.start(program, env=environment)
    except OSError as error:
        click.echo(f"gvsp-server: cannot run {program[0]!r}: {error.strerror}", err=True)
        return _EXIT_NOT_FOUND if isinstance(error, FileNotFoundError) else _EXIT_NOT_RUNNABLE

    def pass_on(number: int, _: object) -> None:
        if number != signal.SIGINT or not _is_in_the_foreground():  # a terminal sends Ctrl-C to the command as well
            with contextlib.suppress(ProcessLookupError):
                os.kill(process.pid, number)  # not `send_signal`, which would reap it under the loop below

    for number in _PASSED_ON:
        signal.signal(number, pass_on)
    # Reaps adopted orphans too, so that they do not pile up as zombies during a long command.
    while (ended := os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOWAIT)) and ended.si_pid != process.pid:
        status = os.waitstatus_to_exitcode(os.waitpid(ended.si_pid, 0)[1])
        if ended.si_pid in cameras:
            click.echo(f"gvsp-server: the camera at {cameras[ended.si_pid]} has ended with {status}", err=True)
    for number in _PASSED_ON:  # only the cleaning up is left, which should not be cut short
        signal.signal(number, signal.SIG_IGN)
    exit_code = process.wait()
    return exit_code if exit_code >= 0 else _EXIT_BY_SIGNAL - exit_code


def _is_in_the_foreground() -> bool:
    for descriptor in range(3):
        with contextlib.suppress(OSError):
            return os.tcgetpgrp(descriptor) == os.getpgrp()
    return False
