"""Keeps what is loaded from the garbage collector, whose full collections would stop every thread for 0.1 s."""

import gc

_is_ours = False


def freeze() -> None:
    """Only for a process that is the camera's own."""
    global _is_ours
    _is_ours = True
    gc.freeze()


def freeze_again() -> None:
    """After loading more. A guest in somebody else's program leaves the collector alone."""
    if _is_ours:
        gc.freeze()
