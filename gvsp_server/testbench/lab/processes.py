"""Starts processes that never outlive this one. Nor does what they start, unless this one is killed."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gvsp_server.testbench.lab.namespaces import call_libc

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
GRACE_S = 5.0
"""Between SIGTERM and SIGKILL."""


def start(arguments: Sequence[str], **options: Any) -> "subprocess.Popen[bytes]":
    """The process is killed if the calling thread ends first, even by SIGKILL."""
    return subprocess.Popen(
        arguments, preexec_fn=lambda: call_libc("prctl", _PR_SET_PDEATHSIG, signal.SIGKILL), **options
    )


def stop(processes: Sequence["subprocess.Popen[bytes]"]) -> None:
    for process in processes:
        process.terminate()
    deadline_s = time.monotonic() + GRACE_S
    for process in processes:
        try:
            process.wait(max(deadline_s - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def adopt_orphans() -> None:
    """From now on, a descendant whose parent ends becomes a child of this process, where `end_children` finds it."""
    call_libc("prctl", _PR_SET_CHILD_SUBREAPER, 1)


def end_children() -> None:
    deadline_s, asked = time.monotonic() + GRACE_S, set()
    while children := _children():
        for pid in children:
            with contextlib.suppress(ProcessLookupError, ChildProcessError):
                if time.monotonic() > deadline_s:
                    os.kill(pid, signal.SIGKILL)
                elif pid not in asked:
                    os.kill(pid, signal.SIGTERM)
                    asked.add(pid)
                os.waitpid(pid, os.WNOHANG)
        time.sleep(0.01)


def _children() -> list[int]:
    children = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):  # it has ended meanwhile
            parent = stat.read_bytes().rpartition(b")")[2].split()[1]  # the name before may hold anything
            if int(parent) == os.getpid():
                children.append(int(stat.parent.name))
    return children
