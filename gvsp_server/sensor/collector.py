"""Keeps what is loaded from the garbage collector, whose full collections would stop every thread for 0.1 s."""

import gc

from gvsp_server.sensor import heap

_USUAL_THRESHOLDS = gc.get_threshold()
_LOADING_THRESHOLDS = (100_000, 2, 2)

_is_ours = False


def relax() -> None:
    """Until `freeze`. Importing makes many objects and little garbage, and looking for it takes a tenth of a start."""
    gc.set_threshold(*_LOADING_THRESHOLDS)


def freeze() -> None:
    """Only for a process that is the camera's own."""
    global _is_ours
    _is_ours = True
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)
    heap.trim()  # building a scene leaves gaps


def freeze_again() -> None:
    """After loading more. A guest in somebody else's program leaves the collector alone."""
    if _is_ours:
        gc.freeze()
