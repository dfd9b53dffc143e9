"""Makes room in the map, by dropping frames whose place another frame shows well enough."""

import math
from collections.abc import Mapping

import numpy as np

from gvsp_server.vision.slam.graph import Graph, turned
from gvsp_server.vision.slam.views import View

NEAR_SHARE, NEAR_RAD = 0.35, math.radians(20)
"""A frame stands in for another that is this close: as a share of its depth, and as the angle between their views."""


def thinned(views: Mapping[int, View], graph: Graph, spare: range) -> dict[int, View]:
    """Without those of the `spare` nodes for which an older one stands in. The views are in their nodes' order."""
    nodes = np.fromiter(views, np.intp)
    records, islands = graph.nodes[nodes], graph.islands()[nodes]
    positions_m, directions = records["position_m"], turned(records["ins_rotation"][:, :, 2], records["turn_rad"])
    is_kept = np.ones(len(nodes), np.bool_)
    for row in np.flatnonzero((nodes >= spare.start) & (nodes < spare.stop)):
        is_near = np.linalg.norm(positions_m[:row] - positions_m[row], axis=1) < NEAR_SHARE * views[nodes[row]].depth_m
        is_alike = directions[:row] @ directions[row] > math.cos(NEAR_RAD)
        is_kept[row] = not (is_near & is_alike & is_kept[:row] & (islands[:row] == islands[row])).any()
    return {node: views[node] for node in nodes[is_kept].tolist()}
