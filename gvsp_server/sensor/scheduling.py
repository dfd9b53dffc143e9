"""What a thread asks of Linux's scheduler. Elsewhere, and where a sandbox forbids asking, nothing happens."""

import ctypes
import os
import platform
import struct
import sys
from contextlib import suppress

_SHORT_TURN_NS = 500_000
_LONG_TURN_NS = 3_000_000
"""Just longer than the kernel's default on any number of cores."""
_SCHED_SETATTR = {"x86_64": 314, "aarch64": 274}


def yield_to_other_threads(niceness: int) -> None:
    """A client that waits a millisecond for a core loses packets. Only on Linux has each thread its own niceness."""
    if niceness and sys.platform == "linux":
        with suppress(OSError):
            os.nice(niceness)
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))  # on waking, it pushes nobody aside
        _ask_for_turns(_LONG_TURN_NS)


def ask_for_short_turns() -> None:
    _ask_for_turns(_SHORT_TURN_NS)


def _ask_for_turns(turn_ns: int) -> None:
    """From 6.12 on, a thread that wakes takes the core from one with longer turns at once, not at the next tick."""
    if sys.platform == "linux" and (number := _SCHED_SETATTR.get(platform.machine())):
        layout = struct.Struct("IIQiIQQQ")  # sched_attr: size, policy, flags, niceness, priority, runtime and two more
        with suppress(OSError):
            attributes = layout.pack(layout.size, os.sched_getscheduler(0), 0, os.nice(0), 0, turn_ns, 0, 0)
            ctypes.CDLL(None).syscall(ctypes.c_long(number), ctypes.c_long(0), attributes, ctypes.c_long(0))
