"""Looks through the map for the place that a new keyframe shows."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.ins.world import heading_rad
from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.slam.graph import Graph, Link, turned
from gvsp_server.vision.slam.verification import Sighting, typical_depth_m, verify
from gvsp_server.vision.slam.views import View

RECENT_NS = 8 * 10**9
"""The odometry has dealt with what is younger."""

NEIGHBOURS, CANDIDATES = 24, 3
"""How many views nearby are compared by their looks, and how many of the most alike are verified."""

LEAST_LIKENESS = 8
WIDEST_ANGLE_RAD = math.radians(35)
"""Between two directions of view that may still be matched. Likewise, the cameras are at most one depth apart."""

TILT_RAD = math.radians(3)
DRIFT_M, DRIFT_SHARE = 0.1, 0.04
DRIFT_RAD, DRIFT_RAD_M = math.radians(2), math.radians(0.4)
"""The most that the INS is believed to drift: at once, and with each metre of the way between two nodes."""

RIVALS_WAY_M = 5.0
"""Two sightings on one island contradict each other if they differ by more than the drift of this way."""

LEAST_DEVIATION_M, LEAST_DEVIATION_RAD = 0.0005, 0.0002
TILT_DEVIATION_RAD = 0.003


@dataclass(frozen=True)
class Search:
    """For the newest node of the graph."""

    graph: Graph
    views: Mapping[int, View]
    keyframe: Keyframe
    view: View

    def links(self) -> list[Link]:
        """To another island if it shows one, else to its own."""
        ways_m = self.graph.ways_m(len(self.graph) - 1)
        nodes = np.fromiter(self.views, np.intp)
        is_joined = np.isfinite(ways_m[nodes])
        return self._to_other_island(nodes[~is_joined].tolist()) or [
            self._link(node, sighting)
            for node, sighting in self._sightings(self._neighbours(nodes[is_joined].tolist(), ways_m))
            if _is_drift(self.graph.world_from_camera(-1), self._seen_from(node, sighting), ways_m[node])
        ]

    def _to_other_island(self, nodes: list[int]) -> list[Link]:
        """Nothing tells where that lies, so the sighting must be beyond doubt, and its island show the place once."""
        sightings = list(self._sightings(nodes))
        for node, sighting in sightings:
            if sighting.is_beyond_doubt:
                ways_m, pose = self.graph.ways_m(node), self._seen_from(node, sighting)
                rivals = [self._seen_from(*other) for other in sightings if math.isfinite(ways_m[other[0]])]
                return (
                    [self._link(node, sighting)]
                    if all(_is_drift(pose, rival, RIVALS_WAY_M) for rival in rivals)
                    else []
                )
        return []

    def _neighbours(self, nodes: list[int], ways_m: Floats) -> list[int]:
        """Those that may show the same, if the drift is allowed for."""
        here, old, way_m = self.graph.world_from_camera(-1), self.graph.nodes[nodes], ways_m[nodes]
        depth_m = typical_depth_m(self.keyframe)
        distances = np.linalg.norm(old["position_m"] - here.translation_m, axis=1) / (depth_m + DRIFT_SHARE * way_m)
        cosines = turned(old["ins_rotation"][:, :, 2], old["turn_rad"]) @ here.rotation[:, 2]
        angles = np.arccos(cosines.clip(-1, 1)) / (WIDEST_ANGLE_RAD + DRIFT_RAD_M * way_m)
        is_old = old["is_fixed"] | (old["timestamp_ns"] < self.keyframe.timestamp_ns - RECENT_NS)
        rows = np.flatnonzero(is_old & (distances < 1) & (angles < 1))
        return [nodes[row] for row in rows[np.argsort((distances + angles)[rows])[:NEIGHBOURS]]]

    def _sightings(self, nodes: list[int]) -> Iterator[tuple[int, Sighting]]:
        ranked = sorted(((self.view.likeness(self.views[node]), node) for node in nodes), reverse=True)
        for likeness, node in ranked[:CANDIDATES]:
            sighting = verify(self.keyframe, self.view, self.views[node]) if likeness >= LEAST_LIKENESS else None
            if sighting and self._agrees_with_gravity(node, sighting):
                yield node, sighting

    def _agrees_with_gravity(self, node: int, sighting: Sighting) -> bool:
        seen_up, felt_up = self._seen_from(node, sighting).rotation[2], self.graph.ins_from_camera(-1).rotation[2]
        return bool(seen_up @ felt_up > math.cos(TILT_RAD))

    def _seen_from(self, node: int, sighting: Sighting) -> Pose:
        return self.graph.world_from_camera(node) @ sighting.old_from_new

    def _link(self, node: int, sighting: Sighting) -> Link:
        apart_m = math.hypot(*sighting.old_from_new.translation_m)
        deviation_m = math.hypot(sighting.deviation_m, LEAST_DEVIATION_M, TILT_DEVIATION_RAD * apart_m)
        deviation_rad = math.hypot(sighting.deviation_rad, LEAST_DEVIATION_RAD)
        return Link(node, len(self.graph) - 1, sighting.old_from_new, deviation_m, deviation_rad)


def _is_drift(believed: Pose, seen: Pose, way_m: float) -> bool:
    return (
        math.dist(believed.translation_m, seen.translation_m) <= DRIFT_M + DRIFT_SHARE * way_m
        and abs(heading_rad(seen @ believed.inverse())) <= DRIFT_RAD + DRIFT_RAD_M * way_m
    )
