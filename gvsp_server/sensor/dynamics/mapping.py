"""The thread of SLAM. It may lag behind the INS, and spend a while on a loop, without holding anything up."""

import logging
from array import array
from collections import deque
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import TYPE_CHECKING

from gvsp_server.sensor import collector
from gvsp_server.sensor.dynamics.control import Control
from gvsp_server.sensor.dynamics.feed import ImuFeed
from gvsp_server.sensor.dynamics.messages import Correction
from gvsp_server.sensor.dynamics.slam_node import Session, SlamNode
from gvsp_server.sensor.dynamics.states import Event, Path
from gvsp_server.sensor.dynamics.states import Slam as SlamState
from gvsp_server.sensor.stage import Stage
from gvsp_server.vision.pose import Pose

if TYPE_CHECKING:
    from gvsp_server.vision.ins.navigator import Fix
    from gvsp_server.vision.slam.maps import Map
    from gvsp_server.vision.slam.slam import Slam

log = logging.getLogger(__name__)

_WAITING_FIXES = 64
"""Five seconds' worth. If SLAM lags further, the oldest are missing from its trajectory."""
_TRIES_TO_BEGIN = 3


@dataclass(eq=False)
class _Run:
    """Lasts while SLAM and one INS do."""

    known: "Map | None" = None
    session: Session | None = None
    recovered: Pose | None = None
    waiting: deque["Fix"] = field(default_factory=lambda: deque(maxlen=_WAITING_FIXES))
    is_begun: bool = False
    has_asked_for_keyframe: bool = False


class Mapping:
    def __init__(self, control: Control, feed: ImuFeed, node: SlamNode) -> None:
        self._control, self._feed, self._node = control, feed, node
        self._run: _Run | None = None
        self._jumps = count(1)
        self.correction: Correction | None = None
        """None while SLAM does not run."""
        self.stage = Stage("slam", has_work=self._has_work, step=self._step, niceness=12)
        control.on_change.append(self._follow)

    def asks_for_keyframe(self) -> bool:
        """True once in a run. A rig at rest makes none by itself, and SLAM would have nothing to map or recognise."""
        run = self._run
        if run is None or run.has_asked_for_keyframe:
            return False
        run.has_asked_for_keyframe = True
        return True

    def take(self, fix: "Fix") -> None:
        if run := self._run:
            run.waiting.append(fix)
            self.stage.wake()

    def _follow(self, path: Path) -> None:
        if not path.end.is_slam_on:
            self._run = self.correction = None
        elif self._run is None:
            self._run = _Run(self._node.loaded_map)
        elif path.event is Event.SLAM_RECOVERS:
            self._run = _Run(recovered=self.correction.slam_from_ins if self.correction else None)
        elif path.event is Event.INS_STARTS_OVER:
            self._run, self.correction = _Run(self._node.loaded_map, self._run.session), None
        self.stage.wake()

    def _has_work(self) -> bool:
        run = self._run
        return bool(run and (run.waiting or not run.is_begun))

    def _step(self) -> None:
        run = self._run
        try:
            if run and run.is_begun and run.session and run.waiting:
                self._add(run, run.session, run.waiting.popleft())
                return
            self.stage.skip()
            if run and not run.is_begun:
                self._begin(run)
        except Exception:
            if run:
                self._fail(run, may_try_again=self.stage.health.failures_in_a_row + 1 < _TRIES_TO_BEGIN)
            raise

    def _begin(self, run: _Run) -> None:
        if run.session:
            run.session.slam.resume()
        else:
            limit_bytes = self._node.memory_limit << 20
            slam = _slam_class()(run.known, correction=run.recovered, memory_limit_bytes=limit_bytes)
            run.session = Session(slam, array("q"))
        run.is_begun = True

    def _add(self, run: _Run, session: Session, fix: "Fix") -> None:
        slam = session.slam
        session.timestamps_ns.extend(self._feed.timestamp_ns(it.state.timestamp_ns) for it in fix.estimates)
        slam.add(fix, self._feed.imu.calibration.imu_from_camera)
        with self._control.lock:
            if run is not self._run:
                return
            self._node.session = session
            if self.correction is None or self.correction.slam_from_ins != slam.correction:
                is_jump = self.correction is not None or slam.correction != Pose()
                self.correction = Correction(slam.correction, next(self._jumps) if is_jump else 0)
            if self._control.states.slam is SlamState.WAITING_FOR_DATA:
                self._control.tell(Event.SLAM_READY)
            if slam.is_memory_low and self._node.halt_on_low_memory:
                log.warning(
                    "SLAM halts: map and trajectory take %.1f MiB, near memory_limit", slam.memory_bytes / 2**20
                )
                self._control.tell(Event.SLAM_HALTED)
            elif slam.is_memory_exhausted:
                log.error("SLAM has used up its memory_limit")
                self._fail(run)

    def _fail(self, run: _Run, *, may_try_again: bool = False) -> None:
        """It recovers only if it has got somewhere, or has a try left, so a lasting fault ends in FATAL."""
        with self._control.lock:
            if run is not self._run:
                return
            if self._node.autorecovery and self._control.states.slam is SlamState.RUNNING:
                self._control.tell(Event.SLAM_RECOVERS)
            elif self._node.autorecovery and may_try_again:
                self._run = _Run(run.known, recovered=run.recovered)
            else:
                self._control.tell(Event.SLAM_FAILED)


@cache
def _slam_class() -> type["Slam"]:
    from gvsp_server.vision.slam.slam import Slam

    collector.freeze_again()
    return Slam
