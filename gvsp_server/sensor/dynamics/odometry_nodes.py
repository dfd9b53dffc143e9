"""The nodes of visual odometry and of the stereo INS (manual, sections 6.4 and 6.5)."""

import time
from collections.abc import Mapping
from typing import TYPE_CHECKING

from gvsp_server.sensor.dynamics.control import Control
from gvsp_server.sensor.dynamics.states import Ins
from gvsp_server.sensor.node import Node, Parameter
from gvsp_server.sensor.rate import Rate
from gvsp_server.vision.imu import ImuSample
from gvsp_server.vision.odometry.settings import OdometrySettings

if TYPE_CHECKING:
    from gvsp_server.vision.odometry.step import Step

_DEFAULT = OdometrySettings()


class VisualOdometry(Node, name="rc_stereovisodo"):
    """Measures the camera's motion by features that it follows from keyframes."""

    disprange = Parameter(
        _DEFAULT.disprange,
        range=(32, 512),
        unit="px",
        doc="The largest disparity of a feature, in an image 640 pixels wide. It sets the nearest distance.",
    )
    nkey = Parameter(_DEFAULT.nkey, range=(1, 4), doc="How many keyframes each pair is compared with.")
    ncorner = Parameter(_DEFAULT.ncorner, range=(50, 4000), doc="About how many corners are detected.")
    nfeature = Parameter(_DEFAULT.nfeature, range=(50, 4000), doc="How many of the corners become features, at most.")

    def __init__(self, control: Control) -> None:
        super().__init__()
        self._control = control
        self._rate = Rate()
        self._counted: Mapping[str, object] = {}
        control.on_change.append(lambda path: None if path.start.is_ins_on else self._forget())

    @property
    def settings(self) -> OdometrySettings:
        return OdometrySettings(**self.values)

    @property
    def is_running(self) -> bool:
        return self._control.states.is_ins_on

    def status(self) -> Mapping[str, object]:
        nothing = dict.fromkeys(("corner", "feature", "correspondences", "time_frame", "time_vo"), 0)
        return {"fps": self._rate.hertz(time.monotonic_ns()), **nothing, **self._counted}

    def count(self, step: "Step") -> None:
        self._rate.count(time.monotonic_ns())
        counts = {"corner": step.corner, "feature": step.feature, "correspondences": step.correspondences}
        self._counted = {**counts, "time_frame": step.time_frame_s, "time_vo": step.time_vo_s}

    def _forget(self) -> None:
        self._rate, self._counted = Rate(), {}


class StereoIns(Node, name="rc_stereo_ins"):
    """Fuses odometry and IMU."""

    def __init__(self, control: Control) -> None:
        super().__init__()
        self._control = control
        self._freq_hz = 0.0

    @property
    def is_running(self) -> bool:
        return self._control.states.is_ins_on

    def status(self) -> Mapping[str, object]:
        state = self._control.states.ins
        return {"state": state, "freq": self._freq_hz if state is Ins.RUNNING else 0.0}

    idle_status = status

    def count(self, samples: list[ImuSample]) -> None:
        """Those that the filter takes with one pair."""
        if len(samples) > 1:
            self._freq_hz = (len(samples) - 1) * 1e9 / (samples[-1].timestamp_ns - samples[0].timestamp_ns)
