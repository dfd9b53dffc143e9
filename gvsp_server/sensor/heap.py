"""Keeps resident memory from creeping.

glibc gives each thread a heap, which stays as large as its largest job ever. Over many clients, requests and reboots
those add up, though nothing leaks.
"""

import ctypes
import sys

_M_ARENA_MAX, _HEAPS = -8, 2


def share() -> None:
    """To be called before the first thread starts. Threads hardly wait for each other, as most hold the GIL to ask."""
    _call_glibc("mallopt", _M_ARENA_MAX, _HEAPS)


def trim() -> None:
    """Takes milliseconds, and so does getting the pages back. It is for a moment at which nobody streams."""
    _call_glibc("malloc_trim", 0)


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):  # musl lacks them
        function(*map(ctypes.c_long, arguments))
