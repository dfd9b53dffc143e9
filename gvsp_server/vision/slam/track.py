"""Every pose that the INS has given, and where the graph puts it now."""

import numpy as np

from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.slam.graph import Graph, Records, turned
from gvsp_server.vision.trajectory import Trajectory

_POSE = np.dtype(
    [("timestamp_ns", np.int64), ("node", np.intp), ("position_m", np.float64, 3), ("quaternion", np.float64, 4)]
)


class Track:
    """One thread appends; any may read."""

    def __init__(self) -> None:
        self._room = np.empty(1024, _POSE)
        self.poses: Records = self._room[:0]

    def append(self, timestamp_ns: int, ins_from_camera: Pose, node: int) -> None:
        """`node` is the newest one."""
        count = len(self.poses)
        if count == len(self._room):
            self._room = np.concatenate([self._room, np.empty(count // 2, _POSE)])
        self._room[count] = timestamp_ns, node, ins_from_camera.translation_m, ins_from_camera.quaternion
        self.poses = self._room[: count + 1]


def corrected(poses: Records, graph: Graph) -> Trajectory:
    """A pose between two nodes takes its share of both corrections, so the trajectory has no steps."""
    following = np.minimum(poses["node"] + 1, len(graph) - 1)
    before = graph.nodes[poses["node"]]
    after = graph.nodes[np.where(graph.nodes["follows"][following], following, poses["node"])]
    spans_ns = after["timestamp_ns"] - before["timestamp_ns"]
    shares = np.where(spans_ns > 0, (poses["timestamp_ns"] - before["timestamp_ns"]) / np.maximum(spans_ns, 1), 0)
    early_m, late_m = (_placed_m(poses, nodes) for nodes in (before, after))
    further_rad = (after["turn_rad"] - before["turn_rad"] + np.pi) % (2 * np.pi) - np.pi
    quaternions = _turned_quaternions(poses["quaternion"], before["turn_rad"] + shares * further_rad)
    return Trajectory(poses["timestamp_ns"].copy(), early_m + shares[:, None] * (late_m - early_m), quaternions)


def _placed_m(poses: Records, nodes: Records) -> Floats:
    return np.asarray(nodes["position_m"] + turned(poses["position_m"] - nodes["ins_position_m"], nodes["turn_rad"]))


def _turned_quaternions(quaternions: Floats, turns_rad: Floats) -> Floats:
    (x, y, z, w), cos, sin = quaternions.T, np.cos(turns_rad / 2), np.sin(turns_rad / 2)
    return np.column_stack([cos * x - sin * y, cos * y + sin * x, cos * z + sin * w, cos * w - sin * z])
