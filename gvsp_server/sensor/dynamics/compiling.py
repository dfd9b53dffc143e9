"""Fills the cache of the kernels of odometry and SLAM, so that no client's first start waits for the compiler.

A process of its own does that: a thread would keep the GIL from the streams, and could not be stopped.
"""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

log = logging.getLogger(__name__)

_LOWEST_PRIORITY = 19


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Starts nothing if the cache is warm, or if there can be none. Whatever is left undone, the first start does."""
    with ExitStack() as stack:
        try:
            if _is_cache_cold():
                stack.callback(_end, _begin())
        except Exception:
            log.debug("cannot compile odometry's kernels ahead", exc_info=True)
        yield


def _is_cache_cold() -> bool:
    from gvsp_server.vision.kernel import lacks_cached_code
    from gvsp_server.vision.odometry import disparities, motion, patches
    from gvsp_server.vision.slam import descriptors

    return any(map(lacks_cached_code, (disparities, motion, patches, descriptors)))


def _begin() -> "subprocess.Popen[bytes]":
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    nowhere = subprocess.DEVNULL
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__], stdin=nowhere, stdout=nowhere, stderr=nowhere, env=environment
    )
    with suppress(AttributeError, OSError):  # not every system has priorities, or lets them be set
        os.setpriority(os.PRIO_PROCESS, process.pid, _LOWEST_PRIORITY)
    threading.Thread(target=process.wait, name="compiling", daemon=True).start()  # so that it leaves no zombie
    log.info("compiling odometry's kernels in the background, as is needed once after installing")
    return process


def _end(process: "subprocess.Popen[bytes]") -> None:
    """Numba writes each file of its cache whole or not at all."""
    process.kill()
    process.wait()


def _compile() -> None:
    from gvsp_server.vision.odometry.odometry import warm_up
    from gvsp_server.vision.slam.descriptors import DESCRIPTOR_BYTES, match

    warm_up()
    match(*np.zeros((2, 1, DESCRIPTOR_BYTES), np.uint8))


if __name__ == "__main__":
    _compile()
