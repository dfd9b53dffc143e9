"""Builds a map from the INS's poses and the odometry's keyframes, and corrects the poses with it."""

import math
from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.ins.navigator import Fix
from gvsp_server.vision.ins.world import levelled
from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.slam.closures import Search
from gvsp_server.vision.slam.graph import EDGE, NODE, Graph, Link
from gvsp_server.vision.slam.maps import MAX_MAP_BYTES, MAX_MAP_FRAMES, Map, MapFrame
from gvsp_server.vision.slam.optimisation import optimised, with_old_nodes_fixed
from gvsp_server.vision.slam.thinning import thinned
from gvsp_server.vision.slam.track import Track, corrected
from gvsp_server.vision.slam.verification import typical_depth_m
from gvsp_server.vision.slam.views import View
from gvsp_server.vision.trajectory import Trajectory

MEMORY_LIMIT_BYTES = MAX_MAP_BYTES
LOW_MEMORY_SHARE = 0.9

DRIFT_M, DRIFT_RAD = 0.003, 0.001
"""The INS's standard deviations after a metre. They grow with the root of the way."""

COASTING_M_S2 = 0.05
"""Without odometry, its position is off by about this times the square of the time."""

SAME_VIEW_SHARE, SAME_VIEW_RAD = 0.15, math.radians(10)
"""A keyframe adds nothing to the map if it is this close to an old one: as a share of its depth, and as an angle."""


@dataclass(frozen=True)
class Closure:
    """A place that was seen again."""

    timestamp_ns: int

    old_timestamp_ns: int | None
    """None for a frame of a loaded map."""

    old_from_new: Pose
    """Between the cameras."""


class Slam:
    """One thread adds; any other may read meanwhile. All poses are those of the rectified left camera."""

    correction: Pose
    """`world_from_ins`, for the newest poses. It shifts, and turns about the vertical."""

    def __init__(
        self, known: Map | None = None, *, correction: Pose | None = None, memory_limit_bytes: int = MEMORY_LIMIT_BYTES
    ) -> None:
        """`correction` holds until a place is recognised. A `known` map keeps its frame and its shape."""
        self.correction = correction or Pose()
        self._limit_bytes = memory_limit_bytes
        frames = sorted(known.frames, key=lambda frame: frame.island) if known else []
        self._graph, self._track = _graph_of(frames), Track()
        self._views = {node: frame.view for node, frame in enumerate(frames)}
        self._loaded = len(frames)
        self._thinned = len(frames)
        """The frames of so many nodes stay for good: those of the known map, and what thinning has left."""
        self._view_bytes = sum(frame.view.size_bytes for frame in frames)
        self._leg: _Leg | None = None
        self._last_pose: Pose | None = None

    def add(self, fix: Fix, imu_from_camera: Pose) -> list[Closure]:
        """All that a `Navigator` has found with one pair. If a loop closes, the correction may have jumped."""
        keyframes = {keyframe.timestamp_ns: keyframe for keyframe, _ in fix.keyframes}
        closures = []
        for estimate in fix.estimates:
            state = estimate.state
            pose, keyframe = state.world_from_imu @ imu_from_camera, keyframes.get(state.timestamp_ns)
            closures += self.add_pose(state.timestamp_ns, pose, keyframe, is_coasting=not estimate.is_measured)
        return closures

    def add_pose(
        self, timestamp_ns: int, ins_from_camera: Pose, keyframe: Keyframe | None = None, *, is_coasting: bool = False
    ) -> list[Closure]:
        """Ignores a pose that is not newer than the last."""
        if len(self._track.poses) and timestamp_ns <= self._track.poses["timestamp_ns"][-1]:
            return []
        if self._leg:
            self._leg.extend(timestamp_ns, ins_from_camera, is_coasting)
        elif self._last_pose:
            self.correction = levelled(self._last_pose, ins_from_camera)
        if keyframe or not self._leg:
            self._add_node(timestamp_ns, ins_from_camera)
        self._track.append(timestamp_ns, ins_from_camera, len(self._graph) - 1)
        closures = self._add_keyframe(keyframe) if keyframe else []
        if self.is_memory_low:
            self._make_room(timestamp_ns)
        return closures

    def resume(self) -> None:
        """The next pose comes from a new INS. It is taken to be where the last was, until a place is recognised."""
        if self._leg:
            self._last_pose, self._leg = self.correction @ self._leg.ins_from_camera, None

    def trajectory(self, start_ns: int | None = None, end_ns: int | None = None) -> Trajectory:
        """The corrected poses from one time to another, both included."""
        poses = self._track.poses  # before the graph, which then has all their nodes
        stamps_ns = poses["timestamp_ns"]
        first = 0 if start_ns is None else np.count_nonzero(stamps_ns < start_ns)
        last = len(poses) if end_ns is None else np.count_nonzero(stamps_ns <= end_ns)
        return corrected(poses[first:last], self._graph)

    def map(self) -> Map:
        views, graph = self._views.copy(), self._graph
        islands = graph.islands().tolist() if views else []
        return Map(tuple(MapFrame(graph.world_from_camera(node), view, islands[node]) for node, view in views.items()))

    @property
    def span_ns(self) -> tuple[int, int] | None:
        """The times of the first pose and the last."""
        stamps_ns = self._track.poses["timestamp_ns"]
        return (int(stamps_ns[0]), int(stamps_ns[-1])) if len(stamps_ns) else None

    @property
    def trajectory_poses(self) -> int:
        return len(self._track.poses)

    @property
    def map_frames(self) -> int:
        return len(self._views)

    @property
    def memory_bytes(self) -> int:
        return self._view_bytes + self._graph.size_bytes + self._track.poses.nbytes

    @property
    def is_memory_low(self) -> bool:
        return self.memory_bytes >= LOW_MEMORY_SHARE * self._limit_bytes

    @property
    def is_memory_exhausted(self) -> bool:
        """The map takes no more frames, but the trajectory would still grow. It is for the caller to stop."""
        return self.memory_bytes >= self._limit_bytes

    def _add_node(self, timestamp_ns: int, ins_from_camera: Pose) -> None:
        graph = self._graph.with_node(timestamp_ns, ins_from_camera, self.correction, follows=bool(self._leg))
        self._graph = graph.with_link(self._leg.link(graph)) if self._leg else graph
        self._leg = _Leg(timestamp_ns, ins_from_camera, coasted_s=self._leg.coasted_s if self._leg else 0.0)

    def _add_keyframe(self, keyframe: Keyframe) -> list[Closure]:
        view, node = View.of(keyframe), len(self._graph) - 1
        links = Search(self._graph, self._views, keyframe, view).links()
        if links:
            self._graph = optimised(_joined(self._graph, links))
            self.correction = self._graph.correction(node)
        has_room = self.memory_bytes + view.size_bytes < self._limit_bytes and self.map_frames < MAX_MAP_FRAMES
        if has_room and not any(_is_same_view(keyframe, link.old_from_new) for link in links):
            self._views[node] = view
            self._view_bytes += view.size_bytes
        return [Closure(keyframe.timestamp_ns, self._time_ns(link.old), link.old_from_new) for link in links]

    def _make_room(self, now_ns: int) -> None:
        """Fixes all but the last ten minutes. What no loop will move again needs fewer frames."""
        self._graph = with_old_nodes_fixed(self._graph, now_ns, free_nodes=1)
        if spare := range(self._thinned, np.count_nonzero(self._graph.nodes["is_fixed"])):
            self._views, self._thinned = thinned(self._views, self._graph, spare), spare.stop
            self._view_bytes = sum(view.size_bytes for view in self._views.values())

    def _time_ns(self, node: int) -> int | None:
        return None if node < self._loaded else int(self._graph.nodes["timestamp_ns"][node])


@dataclass
class _Leg:
    """The way from the newest node to the newest pose."""

    timestamp_ns: int
    ins_from_camera: Pose

    coasted_s: float
    """For how long the INS has been without odometry."""

    way_m: float = 0.01
    coasting_m: float = 0.0

    def extend(self, timestamp_ns: int, ins_from_camera: Pose, is_coasting: bool) -> None:
        move = self.ins_from_camera.inverse() @ ins_from_camera
        self.way_m += math.hypot(*move.translation_m, *move.rotation_vector)  # A radian drifts about like a metre.
        self.coasted_s = self.coasted_s + (timestamp_ns - self.timestamp_ns) / 1e9 if is_coasting else 0.0
        self.coasting_m = max(self.coasting_m, COASTING_M_S2 * self.coasted_s**2)
        self.timestamp_ns, self.ins_from_camera = timestamp_ns, ins_from_camera

    def link(self, graph: Graph) -> Link:
        """Between the last two nodes. Coasting counts as the way over which the INS drifts by one percent."""
        old_from_new, root = graph.ins_from_camera(-2).inverse() @ graph.ins_from_camera(-1), math.sqrt(self.way_m)
        deviation_m, way_m = math.hypot(DRIFT_M * root, self.coasting_m), self.way_m + 100 * self.coasting_m
        return Link(len(graph) - 2, len(graph) - 1, old_from_new, deviation_m, DRIFT_RAD * root, way_m)


def _graph_of(frames: list[MapFrame]) -> Graph:
    """The edges only say which frames belong together: nothing can move fixed nodes."""
    poses = [frame.world_from_camera for frame in frames]
    nodes = [(0, pose.rotation, pose.translation_m, pose.translation_m, 0, False, True) for pose in poses]
    joined = [node for node in range(1, len(frames)) if frames[node].island == frames[node - 1].island]
    return Graph(np.array(nodes, NODE), np.array([(node - 1, node, (0, 0, 0), 0, 1, 1, 0.01) for node in joined], EDGE))


def _joined(graph: Graph, links: list[Link]) -> Graph:
    """Where two islands meet, the younger is carried over to the older."""
    islands, link = graph.islands(), links[0]
    if islands[link.old] != islands[link.new]:
        move = levelled(graph.world_from_camera(link.old) @ link.old_from_new, graph.world_from_camera(link.new))
        own, other = islands == islands[link.new], islands == islands[link.old]
        graph = graph.moved(own, move) if other.argmax() < own.argmax() else graph.moved(other, move.inverse())
    for link in links:
        graph = graph.with_link(link)
    return graph


def _is_same_view(keyframe: Keyframe, old_from_new: Pose) -> bool:
    is_near = math.hypot(*old_from_new.translation_m) < SAME_VIEW_SHARE * typical_depth_m(keyframe)
    return is_near and math.hypot(*old_from_new.rotation_vector) < SAME_VIEW_RAD
