"""Pairs for odometry and calibration: the camera's regular frames where those will do, else exposures of its own."""

import math
import time
from dataclasses import replace

from gvsp_server.sensor.automatics import Automatics, Wishes
from gvsp_server.sensor.frames import Instant, Tracker
from gvsp_server.sensor.io_control import Lines
from gvsp_server.sensor.snapshots import Snapshot, Snapshots
from gvsp_server.sensor.stereo_calibration.rectification import Rectification
from gvsp_server.sources.source import RawPair, Source
from gvsp_server.vision.images import Image8

_PATIENCE_NS = 40_000_000
"""So long a pair that is due waits for a regular frame. At 25 Hz one always comes."""


class PairTaker:
    """For the camera's thread. No client sees an exposure of its own, nor any effect of one on lines or automatics."""

    def __init__(self, source: Source, rectification: Rectification, started_ns: int) -> None:
        self._source, self._rectification, self._started_ns = source, rectification, started_ns
        self._automatics = Automatics(is_source_exposed=source.is_exposed)
        self._tried_ns = -math.inf
        self.tracker: Tracker | None = None
        self.snapshots = Snapshots()

    @property
    def is_on(self) -> bool:
        return self.own_due_ns < math.inf

    @property
    def own_due_ns(self) -> float:
        return -math.inf if self.snapshots.is_wanted else max(self._due_ns, self._tried_ns) + _PATIENCE_NS

    @property
    def _due_ns(self) -> float:
        return self.tracker.pair_due_ns if self.tracker else math.inf

    def note_frame(self, taken: Instant, lines: Lines) -> bool:
        """Whether to `share` this frame. The projector's dots move with the rig, so lit ones are avoided."""
        if self.tracker:
            self.tracker.note_frame(taken)
        return taken.monotonic_ns >= self._due_ns and lines.high_share("Out1") <= lines.at_rest.high_share("Out1")

    def share(self, taken_ns: int, raw: RawPair, left: Image8, right: Image8 | None) -> None:
        assert self.tracker and right is not None
        self.tracker.take_pair(taken_ns - self._started_ns if raw.time_ns is None else raw.time_ns, left, right)

    def take_own(self, wishes: Wishes, lines: Lines) -> None:
        wishes, now_ns = replace(wishes, mode="Normal"), time.monotonic_ns()
        if self.snapshots.is_wanted:
            self.snapshots.fill(lambda with_right: self._expose(wishes, time.monotonic_ns(), with_right=with_right))
            return
        if self.own_due_ns > now_ns:
            return
        self._tried_ns = now_ns  # so that a source which fails is not asked again at once
        pair = self._expose(wishes, now_ns, with_right=True)
        self.share(now_ns, pair.raw, pair.left, pair.right)

    def _expose(self, wishes: Wishes, now_ns: int, *, with_right: bool) -> Snapshot:
        exposure = self._automatics.exposure(wishes)
        raw = self._source.capture((now_ns - self._started_ns) / 1e9, exposure, with_right=with_right)
        left, right, _ = self._rectification.rectify(raw)
        is_adapting = self._automatics.learn(wishes, exposure, Lines(), left, right)
        return Snapshot(raw, left, right, is_adapting)
