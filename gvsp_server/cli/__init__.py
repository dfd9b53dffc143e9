"""The command line. Each command is the `command` of the module that has its name."""

import errno
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

import click

from gvsp_server import __version__
from gvsp_server.errors import UserError

_COMMANDS = (
    *("serve", "lab", "discover", "features", "grab", "check", "inspect", "replay"),
    *("match", "odometry", "subscribe", "grid", "hand-eye"),
)
_EXIT_BAD_INPUT = 2
_EXIT_INTERRUPTED = 130


class _Commands(click.Group):
    """Imports a command only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name.replace('-', '_')}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="gvsp-server")
def _group() -> None:
    """A GigE Vision stereo camera made of Python, and the tools to talk to one."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit code. Bad usage or input gets one line that names the cause."""
    # NumPy's BLAS would start a thread per core, which spins after each of our small products.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a command cleans up as after Ctrl-C
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # for a file name that the terminal's encoding lacks
    try:
        exit_code = _group.main(arguments, prog_name="gvsp-server", standalone_mode=False)
        _flush_output()
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return _EXIT_BAD_INPUT
    except click.ClickException as error:
        return _refuse(error.format_message())
    except UserError as error:
        return _refuse(str(error))
    except click.Abort:
        return _EXIT_INTERRUPTED
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or the interpreter would try what is buffered again
        return _refuse(f"cannot write {error.filename or 'the output'}: {error.strerror}")
    return exit_code if isinstance(exit_code, int) else 0


def _flush_output() -> None:
    """While a full disk can still get its message. A reader that has left needs none."""
    with suppress(BrokenPipeError):
        print(end="", flush=True)


def _refuse(message: str) -> int:
    print("gvsp-server:", " ".join(message.splitlines()), file=sys.stderr)
    return _EXIT_BAD_INPUT
