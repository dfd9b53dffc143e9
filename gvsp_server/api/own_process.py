"""Runs an engine in a process of its own, where no code of the user's can keep the interpreter from it.

Harvesters' bindings hold the GIL while they wait for a device, so a camera in their process could never answer.
"""

import logging
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, cast

from gvsp_server.api.calls import PeerGoneError, Remote, answer, hang_up
from gvsp_server.api.engine import Engine, Place, Setup
from gvsp_server.api.process import dedicate
from gvsp_server.api.user_code import UserCode
from gvsp_server.gige.interface import Interface
from gvsp_server.sensor import collector

_WAIT_FOR_EXIT_S = 10.0
_WAIT_FOR_USER_CODE_S = 2.0


class OwnProcess:
    """It ends when it is closed, or when this process ends in any way."""

    def __init__(self, user_code: UserCode) -> None:
        self._resources = ExitStack()
        pairs = [tuple(map(self._resources.enter_context, socket.socketpair())) for _ in range(4)]
        near_ends, self._far_ends = zip(*pairs, strict=True)
        for line in near_ends:
            line.settimeout(None)  # whatever the program's default is
        self._commands, inner_commands, *lines = near_ends
        for name, line in zip(("frames", "callbacks"), lines, strict=True):
            thread = threading.Thread(target=answer, args=[line, user_code], name=name, daemon=True)
            thread.start()
            self._resources.callback(thread.join, _WAIT_FOR_USER_CODE_S)
            self._resources.callback(hang_up, line)
        self.engine: Any = _Lines(Remote(self._commands), Remote(inner_commands), user_code)

    def start(self, engine: Engine, setup: Setup, interfaces: Sequence[Interface]) -> Place:
        """The process is in the calling thread's network."""
        descriptors = [end.fileno() for end in self._far_ends]
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *map(str, descriptors)],
            stdin=subprocess.DEVNULL,
            pass_fds=descriptors,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
            process_group=0,  # Ctrl-C is for the program, which may still need its camera
        )
        self._resources.callback(self._end, process)
        for end in self._far_ends:
            end.close()
        place: Place = self.engine.adopt(engine, setup, interfaces)
        return place

    def close(self) -> None:
        self._resources.close()

    def _end(self, process: "subprocess.Popen[bytes]") -> None:
        hang_up(self._commands)
        try:
            process.wait(_WAIT_FOR_EXIT_S)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@dataclass(frozen=True)
class _Lines:
    """A callback has a line of its own to the engine, since the write that waits for it may occupy the program's."""

    _program: Remote
    _inner: Remote
    _user_code: UserCode

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner if self._user_code.is_caller else self._program, name)


class _Child:
    """Takes the engine, and from then on stands for it."""

    def __init__(self, frames: socket.socket, callbacks: socket.socket) -> None:
        self._frames, self._callbacks = Remote(frames), Remote(callbacks)
        self.engine: Engine | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.engine, name)

    def adopt(self, engine: Engine, setup: Setup, interfaces: Sequence[Interface]) -> Place:
        calls = {"call": self._callbacks.call, "refusal_came_late": self._callbacks.refusal_came_late}
        user_code = SimpleNamespace(next_frame=self._next_frame, **calls)
        place = engine.start(cast(UserCode, user_code), setup, interfaces)
        self.engine = engine
        collector.freeze()
        return place

    def _next_frame(self) -> object:
        with suppress(PeerGoneError):  # the main thread hears of that too
            return self._frames.next_frame()
        return None


def _main() -> None:
    dedicate()
    collector.relax()
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    logging.basicConfig(level=logging.INFO, format="camera: %(message)s", handlers=[terminal])
    commands, inner_commands, *lines = sockets = [socket.socket(fileno=int(descriptor)) for descriptor in sys.argv[1:]]
    for line in sockets:
        line.setblocking(True)
    child = _Child(*lines)
    threading.Thread(target=answer, args=[inner_commands, child], name="inner commands", daemon=True).start()
    answer(commands, child)
    if child.engine:
        child.engine.stop()
    os._exit(0)  # a stage may be inside the compiler, which crashes if the interpreter is torn down around it


if __name__ == "__main__":
    _main()
