"""The camera node's status values."""

import math
import threading
import time

from gvsp_server.sensor.frames import Frame, View
from gvsp_server.sensor.rate import Rate
from gvsp_server.sensor.stage import Stage
from gvsp_server.sensor.stereo_calibration.rectification import Rectification
from gvsp_server.vision import metering

_WATCH_NS = 3 * 10**9
_PATIENCE_S = 0.5
_COLD_C, _WARM_C, _WARM_UP_S = 25.0, 40.0, 600.0


class CameraStatus:
    """A real camera always runs. This one rests without a consumer, so asking for the status wakes it for a while."""

    def __init__(self, camera: Stage, rectification: Rectification) -> None:
        self._camera, self._rectification = camera, rectification
        self._started_ns = time.monotonic_ns()
        self._asked_ns = -math.inf
        self._rate = Rate()
        self._last: tuple[Frame, float] | None = None
        self._arrived = threading.Condition()

    def wanted_view(self) -> View | None:
        return View.LEFT if time.monotonic_ns() - self._asked_ns < _WATCH_NS else None

    def take_frame(self, frame: Frame) -> None:
        with self._arrived:
            self._rate.count(frame.taken.monotonic_ns, since_ns=self._camera.resumed_ns)
            self._last = frame, (time.monotonic_ns() - frame.taken.monotonic_ns) / 1e9
            self._arrived.notify_all()

    def miss_frame(self) -> None:
        """The camera, awake for odometry alone, has passed over one."""
        with self._arrived:
            self._rate, self._last = Rate(), None

    def values(self, expected_fps: float) -> dict[str, object]:
        """That rate stands in until there are two frames to measure by. At 0, no frame is waited for."""
        was_resting, self._asked_ns = self._camera.is_resting, time.monotonic_ns()
        self._camera.wake()
        since_ns = self._asked_ns if was_resting else self._camera.resumed_ns
        with self._arrived:
            self._arrived.wait_for(lambda: self._has_frame_since(since_ns), _PATIENCE_S if expected_fps else 0)
            last = self._last
        now_ns = time.monotonic_ns()
        # There is no chip to measure, so its temperature is that of one which warms up.
        temperature_c = _WARM_C - (_WARM_C - _COLD_C) * math.exp((self._started_ns - now_ns) / 1e9 / _WARM_UP_S)
        values: dict[str, object] = {"fps": self._rate.hertz(now_ns) or expected_fps}
        values |= dict.fromkeys(("temp_left", "temp_right"), round(temperature_c, 1))
        values["params_override_active"] = False  # calibration works with the user's exposure, and overrides nothing
        values |= self._rectification.status()
        if last is None:
            return values
        frame, time_s = last
        return values | {
            "exp": frame.exposure.time_s,
            "gain": frame.exposure.gain_db,
            "brightness": metering.brightness(frame.left),
            "out1_reduction": frame.out1_reduction,
            "time": time_s,
            "last_timestamp_grabbed": f"{frame.taken.timestamp_ns / 1e9:.6f}",
        }

    def _has_frame_since(self, since_ns: float) -> bool:
        return bool(self._last and self._last[0].taken.monotonic_ns >= since_ns)
