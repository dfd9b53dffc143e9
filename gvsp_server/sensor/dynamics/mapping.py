"""The thread of SLAM. It may lag behind the INS, and spend a while on a loop, without holding anything up."""

import logging
import threading
from array import array
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from gvsp_server.sensor.dynamics.control import Control
from gvsp_server.sensor.dynamics.messages import Correction
from gvsp_server.sensor.dynamics.states import Event, Path
from gvsp_server.sensor.dynamics.states import Slam as SlamState
from gvsp_server.sensor.stage import Stage
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.trajectory import Trajectory

log = logging.getLogger(__name__)


class Mapping:
    correction = None

    def __init__(self, *a):
        self.stage = Stage("slam", has_work=lambda: False, step=lambda: None, niceness=12)

    def take(self, fix):
        pass
