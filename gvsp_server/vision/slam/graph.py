"""The pose graph. Gravity tells the INS its tilt, so only position and heading drift, and only they are corrected."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from gvsp_server.vision.ins.world import heading_rad, levelled
from gvsp_server.vision.pose import Floats, Pose

NODE = np.dtype(
    [
        ("timestamp_ns", np.int64),
        ("ins_rotation", np.float64, (3, 3)),  # the camera's pose as the INS gave it
        ("ins_position_m", np.float64, 3),
        ("position_m", np.float64, 3),
        ("turn_rad", np.float64),  # about the vertical, from the INS's world to the map's
        ("follows", np.bool_),  # whether the INS ran on from the node before
        ("is_fixed", np.bool_),
    ]
)
EDGE = np.dtype(
    [
        ("old", np.intp),
        ("new", np.intp),
        ("shift_m", np.float64, 3),  # from the old node to the new one, in the INS's world as the old one knew it
        ("turn_rad", np.float64),  # the new node's turn less the old one's
        ("deviation_m", np.float64),
        ("deviation_rad", np.float64),
        ("way_m", np.float64),  # the distance over which drift has built up
    ]
)
Records = NDArray[np.void]


@dataclass(frozen=True)
class Link:
    """A measured pose between two nodes' cameras."""

    old: int
    new: int
    old_from_new: Pose
    deviation_m: float
    deviation_rad: float
    way_m: float = 0.01


@dataclass(frozen=True, eq=False)
class Graph:
    """Never changed, only replaced, so any thread may read it."""

    nodes: Records = field(default_factory=lambda: np.empty(0, NODE))
    edges: Records = field(default_factory=lambda: np.empty(0, EDGE))

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def size_bytes(self) -> int:
        return self.nodes.nbytes + self.edges.nbytes

    def with_node(self, timestamp_ns: int, ins_from_camera: Pose, correction: Pose, *, follows: bool) -> "Graph":
        rotation, position_m = ins_from_camera.rotation, ins_from_camera.translation_m
        node = timestamp_ns, rotation, position_m, correction.apply(position_m), heading_rad(correction), follows, False
        return replace(self, nodes=np.append(self.nodes, np.array(node, NODE)))

    def with_link(self, link: Link) -> "Graph":
        old, new = self.ins_from_camera(link.old), self.ins_from_camera(link.new)
        seen = old @ link.old_from_new
        shift_m, turn_rad = seen.translation_m - old.translation_m, heading_rad(seen @ new.inverse())
        edge = link.old, link.new, shift_m, turn_rad, link.deviation_m, link.deviation_rad, link.way_m
        return replace(self, edges=np.append(self.edges, np.array(edge, EDGE)))

    def ins_from_camera(self, node: int) -> Pose:
        return Pose(self.nodes["ins_rotation"][node], self.nodes["ins_position_m"][node])

    def world_from_camera(self, node: int) -> Pose:
        turn = Pose.from_rotation_vector((0, 0, self.nodes["turn_rad"][node]))
        return Pose(turn.rotation @ self.nodes["ins_rotation"][node], self.nodes["position_m"][node])

    def correction(self, node: int) -> Pose:
        """`world_from_ins` at that node."""
        return levelled(self.world_from_camera(node), self.ins_from_camera(node))

    def ways_m(self, node: int) -> Floats:
        """The shortest way along the edges to each node; infinite to those of other islands."""
        return np.asarray(dijkstra(self._adjacency(), directed=False, indices=node))

    def islands(self) -> NDArray[np.intp]:
        """A number for each node, the same for those that edges join."""
        return np.asarray(connected_components(self._adjacency(), directed=False)[1], np.intp)

    def moved(self, which: NDArray[np.bool_], move: Pose) -> "Graph":
        """`move` turns about the vertical only."""
        nodes = self.nodes.copy()
        nodes["position_m"][which] = move.apply(nodes["position_m"][which])
        nodes["turn_rad"][which] += heading_rad(move)
        return replace(self, nodes=nodes)

    def _adjacency(self) -> csr_array:
        ends = self.edges["old"].astype(np.int32), self.edges["new"].astype(np.int32)
        return csr_array((self.edges["way_m"], ends), shape=(len(self), len(self)))


def turned(vectors: Floats, turns_rad: ArrayLike) -> Floats:
    """Each row about the vertical, by its own angle."""
    (x, y, z), cos, sin = vectors.T, np.cos(turns_rad), np.sin(turns_rad)
    return np.column_stack([cos * x - sin * y, sin * x + cos * y, z])
