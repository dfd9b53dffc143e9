"""Runs our commands, each in a process whose address space is capped. They are forked, to spare them the imports."""

import importlib
import json
import os
import resource
import select
import signal
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NoReturn

CAP_BYTES = 1 << 30
"""Of address space, beyond what the imports take."""
_CPU_LIMIT_S, _LIMIT_S = 30, 300
"""The second is for a command that hangs, and leaves room for a busy machine."""
_CRASHED = 70
_IMPORTS = (
    *("cv2", "gvsp_server.cli.serve", "gvsp_server.cli.cloning", "gvsp_server.testbench.client.grabbing"),
    *("gvsp_server.testbench.conformance.runner", "gvsp_server.testbench.conformance.selection"),
    *("gvsp_server.testbench.conformance.terminal", "gvsp_server.testbench.captures.inspection.text_report"),
    "gvsp_server.testbench.captures.replay.commands",
)


@dataclass(frozen=True)
class Outcome:
    status: int
    """Negative for a signal. A `serve` is interrupted as soon as it is ready."""
    output: str
    cpu_s: float
    peak_mb: float


class Capped:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process

    def run(self, *arguments: object) -> Outcome:
        assert self._process.stdin and self._process.stdout
        print(json.dumps(list(map(str, arguments))), file=self._process.stdin, flush=True)
        return Outcome(*json.loads(self._process.stdout.readline()))


@contextmanager
def capped(constants: Mapping[str, float] | None = None) -> Iterator[Capped]:
    """The constants, by their full names, replace the product's."""
    command = [sys.executable, "-m", __name__, json.dumps(constants or {})]
    checkout, environment = Path(__file__).parents[2], {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(
        command, cwd=checkout, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        yield Capped(process)


def _fork(arguments: list[str]) -> tuple[int, str, float, float]:
    ready, ready_end = os.pipe()
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        if not (child := os.fork()):
            _run(arguments + ["--ready-fd", str(ready_end)] * (arguments[0] == "serve"), output)
        os.close(ready_end)
        with os.fdopen(ready, "rb", buffering=0) as pipe:
            if not select.select([pipe], [], [], _LIMIT_S)[0]:
                os.kill(child, signal.SIGKILL)
            elif pipe.readline():
                os.kill(child, signal.SIGTERM)
        _, status, usage = os.wait4(child, 0)
        output.seek(0)
        cpu_s = usage.ru_utime + usage.ru_stime
        return os.waitstatus_to_exitcode(status), output.read(1 << 20), cpu_s, usage.ru_maxrss / 1024


def _run(arguments: list[str], output: IO[str]) -> NoReturn:
    from gvsp_server.cli import main

    status = _CRASHED
    try:
        os.dup2(output.fileno(), sys.stdout.fileno())
        os.dup2(output.fileno(), sys.stderr.fileno())
        cap = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + CAP_BYTES
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        resource.setrlimit(resource.RLIMIT_CPU, (_CPU_LIMIT_S, _CPU_LIMIT_S))
        signal.alarm(_LIMIT_S)
        status = main(arguments)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)


def _serve(constants: Mapping[str, float]) -> None:
    for module in _IMPORTS:
        importlib.import_module(module)
    for full_name, value in constants.items():
        module, _, name = full_name.rpartition(".")
        assert hasattr(importlib.import_module(module), name), f"there is no {full_name}"
        setattr(sys.modules[module], name, value)
    for line in sys.stdin:
        print(json.dumps(_fork(json.loads(line))), flush=True)


if __name__ == "__main__":
    _serve(json.loads(sys.argv[1]))
