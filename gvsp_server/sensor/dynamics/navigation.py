"""The thread of odometry and INS. It also sends the poses of the images, as late as odometry's but evenly."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING

from gvsp_server.sensor import collector
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.dynamics.control import Control
from gvsp_server.sensor.dynamics.feed import ImuFeed
from gvsp_server.sensor.dynamics.mapping import Mapping
from gvsp_server.sensor.dynamics.messages import Publisher
from gvsp_server.sensor.dynamics.odometry_nodes import StereoIns, VisualOdometry
from gvsp_server.sensor.dynamics.states import Event, Path
from gvsp_server.sensor.dynamics.trail import Trail
from gvsp_server.sensor.frames import Instant
from gvsp_server.sensor.stage import Stage
from gvsp_server.vision.images import Image8
from gvsp_server.vision.ins.estimate import Estimate
from gvsp_server.vision.rectification import RectifiedCamera

if TYPE_CHECKING:
    from gvsp_server.vision.ins.navigator import Fix, Navigator

log = logging.getLogger(__name__)

_PERIOD_NS = 80_000_000
"""Of odometry: every second frame at 25 Hz."""
_SHORTEST_STEP_NS = 30_000_000
_SILENCE_S = 5.0
"""Without any pair for so long, the INS fails."""
_WAITING_FRAMES = 256
_KEPT_ESTIMATES = 3
"""Before the newest. A triggered frame may be older than the pair that was taken before it."""
_UNMEASURED_TO_WARN = 3

Pair = tuple[int, Image8, Image8]


@dataclass(eq=False)
class _Run:
    navigator: "Navigator | None" = None
    geometry: RectifiedCamera | None = None
    due_ns: float = math.inf
    newest: deque[Pair] = field(default_factory=lambda: deque(maxlen=1))
    frames: deque[Instant] = field(default_factory=lambda: deque(maxlen=_WAITING_FRAMES))
    """Those that wait for their pose."""
    started_ns: int = 0
    fed_ns: int = 0
    """The time of the last pair, up to which the navigator has the IMU's samples."""
    estimates: tuple[Estimate, ...] = ()
    """The newest first."""
    unmeasured: int = 0
    """How many pairs in a row odometry could not use."""
    delay_ns: int = 0
    """How long after its time the last pair gave its estimate."""

    @property
    def estimate(self) -> Estimate | None:
        return next(iter(self.estimates), None)


class Navigation:
    """The camera's `Tracker`."""

    def __init__(
        self,
        control: Control,
        feed: ImuFeed,
        camera: StereoCamera,
        nodes: tuple[VisualOdometry, StereoIns],
        mapping: Mapping,
        publisher: Publisher,
    ) -> None:
        self._control, self._feed, self._camera = control, feed, camera
        self._odometry_node, self._ins_node = nodes
        self._mapping, self._publisher = mapping, publisher
        self._run: _Run | None = None
        self.trail = Trail()
        self.on_ready: list[Callable[[], None]] = []
        self.stage = Stage("odometry", has_work=lambda: bool(self._run), step=self._step, niceness=4)
        control.on_change.append(self._follow)

    @property
    def estimate(self) -> Estimate | None:
        """The newest, while the INS runs."""
        run = self._run
        return run.estimate if run else None

    @property
    def pair_due_ns(self) -> float:
        run = self._run
        return self._feed.epoch_ns + run.due_ns if run else math.inf

    def note_frame(self, taken: Instant) -> None:
        if run := self._run:
            run.frames.append(taken)
            self.stage.wake()

    def take_pair(self, time_ns: int, left: Image8, right: Image8) -> None:
        run = self._run
        if run and time_ns >= run.started_ns and run.due_ns < math.inf:
            due_ns = max(round(run.due_ns) + _PERIOD_NS, time_ns + _SHORTEST_STEP_NS)
            recorded_ns = self._camera.source.next_frame_ns(time_ns + _PERIOD_NS - _SHORTEST_STEP_NS // 2)
            run.newest.append((time_ns, left, right))  # first, or its frame would pass for one between pairs
            run.due_ns = due_ns if recorded_ns is None else recorded_ns
            self.stage.wake()

    def _follow(self, path: Path) -> None:
        if not path.end.is_ins_on:
            self._run = None
            self._feed.release(self)
        elif self._run is None:
            self._run = _Run()
        self.stage.wake()

    def _tell(self, run: _Run, event: Event) -> None:
        with self._control.lock:
            if run is self._run:
                self._control.tell(event)

    def _fail(self, run: _Run, cause: str) -> None:
        log.critical("the stereo INS stops: %s", cause)
        self._tell(run, Event.INS_FAILED)

    def _step(self) -> None:
        if not (run := self._run):
            self.stage.skip()
            return
        try:
            if run.navigator is None:
                self._begin(run)
            elif pair := self._await_pair(run):
                self._track(run, *pair)
        except Exception:
            self._replace(run)
            raise
        if run.estimate is None:
            self.stage.skip()

    def _replace(self, crashed: _Run) -> None:
        """Nothing that it holds can be trusted, so the INS starts over in a new world frame."""
        with self._control.lock:
            if crashed is self._run:
                self._run = _Run()
                if crashed.estimate:
                    self._control.tell(Event.INS_STARTS_OVER)

    def _begin(self, run: _Run) -> None:
        self._publisher.prepare()
        _navigator_class()
        self._camera.stage.wait_until_prepared()
        with self._control.lock:
            if run is self._run:
                self._feed.acquire(self, rewind=True)
                self._start_over(run, self._feed.started_ns)

    def _start_over(self, run: _Run, time_ns: int) -> None:
        run.geometry = self._camera.geometry
        run.navigator, run.estimates = _navigator_class()(run.geometry, self._feed.imu.calibration), ()
        run.due_ns = run.started_ns = time_ns
        run.fed_ns = time_ns - 1
        self.trail = Trail()
        self._camera.stage.wake()

    def _await_pair(self, run: _Run) -> Pair | None:
        limit_ns = time.monotonic_ns() + _SILENCE_S * 1e9 if run.estimate else math.inf

        def next_task_ns() -> float:
            soonest_ns = min(self._pose_due_ns(run), limit_ns)
            return 0 if run.newest or run is not self._run else soonest_ns

        while (due_ns := self.stage.sleep_until(next_task_ns)) and due_ns < limit_ns:
            self._send_image_pose(run.frames.popleft(), run.estimates)
        if due_ns == limit_ns:
            self._fail(run, f"the camera has given no images for {_SILENCE_S:g} s")
        return run.newest.pop() if run.newest and run is self._run else None

    def _pose_due_ns(self, run: _Run) -> float:
        """The next pair cannot better the pose of a frame before it, which waits only so that the poses come evenly."""
        taken_ns = run.frames[0].monotonic_ns if run.frames and run.estimate else math.inf
        return taken_ns + run.delay_ns if taken_ns < self._feed.epoch_ns + run.due_ns else math.inf

    def _track(self, run: _Run, time_ns: int, left: Image8, right: Image8) -> None:
        from gvsp_server.vision.ins.navigator import InsStatus

        if time_ns <= run.fed_ns:
            return
        if run.geometry != self._camera.geometry:
            log.warning("the camera has a new calibration, so the stereo INS starts over")
            self._start_over(run, self._feed.now_ns())  # after any pair with the old one
            self._tell(run, Event.INS_STARTS_OVER)
            return
        if self._feed.imu.has_jumped(run.fed_ns, time_ns):
            log.warning("the source has jumped, as a recording does at its end, so the stereo INS starts over")
            self._start_over(run, time_ns)
            self._tell(run, Event.INS_STARTS_OVER)
        navigator = run.navigator
        assert navigator
        for sample in (samples := self._feed.samples(run.fed_ns, time_ns)):
            navigator.add_sample(sample)
        self._ins_node.count(samples)
        run.fed_ns, navigator.odometry.settings = time_ns, self._odometry_node.settings
        if self._mapping.asks_for_keyframe() and run.estimate:
            navigator.odometry.request_keyframe()
        fix = navigator.add_pair(time_ns, left, right)
        self._odometry_node.count(fix.step)
        self.trail.add(fix, left)
        if navigator.status is InsStatus.FATAL:
            self._fail(run, navigator.failure)
        elif fix.estimates:
            run.unmeasured = run.unmeasured + 1 if navigator.status is InsStatus.COASTING else 0
            if run.unmeasured == _UNMEASURED_TO_WARN:
                log.warning("odometry has lost the texture, and the stereo INS goes by the IMU alone")
            self._publish(run, fix)

    def _publish(self, run: _Run, fix: "Fix") -> None:
        is_first = run.estimate is None
        run.estimates = (fix.estimates[-1], *run.estimates[:_KEPT_ESTIMATES])
        with self._control.lock:
            if run is not self._run:
                return
            if is_first:
                self._control.tell(Event.INS_READY)
                for listener in self.on_ready:
                    listener()
            self._mapping.take(fix)
        run.delay_ns = self._feed.now_ns() - run.fed_ns
        while run.frames and run.frames[0].monotonic_ns - self._feed.epoch_ns <= run.fed_ns:
            self._send_image_pose(run.frames.popleft(), run.estimates)

    def _send_image_pose(self, taken: Instant, estimates: tuple[Estimate, ...]) -> None:
        time_ns = taken.monotonic_ns - self._feed.epoch_ns
        estimate = next((estimate for estimate in estimates if estimate.state.timestamp_ns <= time_ns), None)
        if estimate and self._publisher.wants_image_poses:
            state = estimate.state.advanced_to(time_ns, self._feed.samples(estimate.state.timestamp_ns, time_ns))
            self._publisher.send_image_pose(taken.timestamp_ns, state, estimate, self._mapping.correction)


@cache
def _navigator_class() -> type["Navigator"]:
    """The first start of dynamics pays for the kernels, so that the start of the device does not."""
    from gvsp_server.vision.ins.navigator import Navigator
    from gvsp_server.vision.odometry.odometry import warm_up

    log.info("loading odometry's kernels; the first time after installing, that takes several seconds")
    warm_up()
    collector.freeze_again()
    return Navigator
