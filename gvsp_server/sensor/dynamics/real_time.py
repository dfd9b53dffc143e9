"""The thread that sends at the IMU's rate. It waits for no other, but carries the newest estimate forward by itself."""

from gvsp_server.sensor.dynamics.feed import ImuFeed
from gvsp_server.sensor.dynamics.mapping import Mapping
from gvsp_server.sensor.dynamics.messages import REAL_TIME_STREAMS, Publisher
from gvsp_server.sensor.dynamics.navigation import Navigation
from gvsp_server.sensor.dynamics.streams import Streams
from gvsp_server.sensor.scheduling import ask_for_short_turns
from gvsp_server.sensor.stage import Stage
from gvsp_server.vision.imu import ImuSample
from gvsp_server.vision.ins.estimate import Estimate
from gvsp_server.vision.ins.state import InertialState

_CATCH_UP_NS = 10**9
"""After a stall it sends what it has missed, but no more than this."""


class RealTime:
    def __init__(
        self, feed: ImuFeed, streams: Streams, publisher: Publisher, navigation: Navigation, mapping: Mapping
    ) -> None:
        self._feed, self._streams, self._publisher = feed, streams, publisher
        self._navigation, self._mapping = navigation, mapping
        self._period_ns = round(1e9 / feed.imu.calibration.rate_hz)
        self._is_on = False
        self._sent_ns = self._due_ns = 0
        self._carried: tuple[Estimate, InertialState] | None = None
        self.stage = Stage("imu", prepare=ask_for_short_turns, has_work=self._has_work, step=self._step, niceness=0)
        streams.on_change.append(self.stage.wake)
        navigation.on_ready.append(self.stage.wake)

    def _has_work(self) -> bool:
        return self._is_on or self._is_wanted()

    def _is_wanted(self) -> bool:
        return self._streams.is_wanted("imu") or bool(self._wanted_estimate())

    def _wanted_estimate(self) -> Estimate | None:
        return self._navigation.estimate if any(map(self._streams.is_wanted, REAL_TIME_STREAMS)) else None

    def _step(self) -> None:
        if self._is_on != self._is_wanted():
            self._switch()
        elif self.stage.sleep_until(lambda: self._feed.epoch_ns + self._due_ns) is not None:
            now_ns = self._feed.now_ns()
            self._due_ns = now_ns + self._period_ns // 2
            if not (samples := self._feed.samples(max(self._sent_ns, now_ns - _CATCH_UP_NS), now_ns)):
                self.stage.skip()
            for sample in samples:
                self._sent_ns, self._due_ns = sample.timestamp_ns, sample.timestamp_ns + self._period_ns
                self._send(sample)

    def _switch(self) -> None:
        self.stage.skip()
        self._publisher.prepare()
        (self._feed.release if self._is_on else self._feed.acquire)(self)
        self._is_on, self._carried = not self._is_on, None
        self._sent_ns = self._due_ns = self._feed.now_ns()

    def _send(self, sample: ImuSample) -> None:
        timestamp_ns = self._feed.timestamp_ns(sample.timestamp_ns)
        self._publisher.send_sample(timestamp_ns, sample)
        newest = self._wanted_estimate()
        if newest is None:
            self._carried = None
        elif newest.state.timestamp_ns <= sample.timestamp_ns and not (self._carried and self._carried[0] is newest):
            self._carried = newest, newest.state
        if self._carried:
            estimate, state = self._carried
            state = state.advanced_to(sample.timestamp_ns, self._feed.samples(state.timestamp_ns, sample.timestamp_ns))
            self._carried = estimate, state
            self._publisher.send_real_time(timestamp_ns, state, estimate, self._mapping.correction)
