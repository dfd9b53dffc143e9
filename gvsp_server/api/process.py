"""The set-up of a process that runs a camera and nothing else: that of `serve`, or a camera's own."""

import os
import sys

from gvsp_server.sensor import heap

_SWITCH_INTERVAL_S = 0.0005
"""A thread that computes may keep the stream and the control channel waiting so long."""


def dedicate() -> None:
    """Before the first thread, and OpenCV's first parallel loop. That need not be imported yet."""
    heap.share()
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    os.environ["OPENCV_FOR_THREADS_NUM"] = "1"  # each stage has its own thread, and OpenCV's would spin beside them
