"""Gives freed memory back to the system.

glibc keeps a heap for each thread, as large as its largest job ever. Over many clients and requests those add up.
"""

import ctypes
import sys


def trim() -> None:
    """Takes milliseconds, and so does getting the pages back. It is for a moment at which nobody streams."""
    if sys.platform == "linux" and (malloc_trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):  # musl has none
        malloc_trim(ctypes.c_size_t(0))
