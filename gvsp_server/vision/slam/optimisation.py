"""Moves the nodes of a pose graph so that they fit its edges best, by Gauss and Newton's method."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from gvsp_server.vision.pose import Floats
from gvsp_server.vision.slam.graph import Graph, Records, turned

MOST_STEPS = 8
SETTLED = 1e-3
"""A step below this, in metres and radians, leaves an error of about its square."""

FREE_NODES = 1500
FREE_SPAN_NS = 600 * 10**9
"""A node is fixed for good once it is behind both: so many nodes, and the ten minutes that the manual promises."""


def with_old_nodes_fixed(graph: Graph, now_ns: int, free_nodes: int) -> Graph:
    nodes, old = graph.nodes.copy(), slice(max(len(graph) - free_nodes, 0))
    nodes["is_fixed"][old] |= nodes["timestamp_ns"][old] < now_ns - FREE_SPAN_NS
    return replace(graph, nodes=nodes)


def optimised(graph: Graph) -> Graph:
    """Fixed nodes stay where they are, and so does the first of each island."""
    nodes = with_old_nodes_fixed(graph, graph.nodes["timestamp_ns"][-1], FREE_NODES).nodes
    is_free = ~nodes["is_fixed"]
    is_free[np.unique(graph.islands(), return_index=True)[1]] = False
    edges = graph.edges[is_free[graph.edges["old"]] | is_free[graph.edges["new"]]]
    for _ in range(MOST_STEPS if len(edges) else 0):
        jacobian, errors = _linearised(nodes, edges, is_free)
        normal = (jacobian.T @ jacobian).tocsc()
        factors = splu(normal, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        step = factors.solve(-(jacobian.T @ errors)).reshape(-1, 4)
        nodes["position_m"][is_free] += step[:, :3]
        nodes["turn_rad"][is_free] += step[:, 3]
        if np.abs(step).max() < SETTLED:
            break
    return replace(graph, nodes=nodes)


def _linearised(nodes: Records, edges: Records, is_free: NDArray[np.bool_]) -> tuple[csr_array, Floats]:
    """Four rows for each edge and four columns for each free node: x, y, z and the turn. Rows count in deviations."""
    old, new, positions_m, turns_rad = edges["old"], edges["new"], nodes["position_m"], nodes["turn_rad"]
    shifts_m = turned(edges["shift_m"], turns_rad[old])
    misses_rad = (turns_rad[new] - turns_rad[old] - edges["turn_rad"] + np.pi) % (2 * np.pi) - np.pi
    errors = np.column_stack([positions_m[new] - positions_m[old] - shifts_m, misses_rad])
    weights = 1 / np.column_stack([edges["deviation_m"]] * 3 + [edges["deviation_rad"]])

    # The derivatives that are not zero: of each row by its own column of both nodes, and of x and y by the old turn.
    row_of, column_of = np.array([0, 1, 2, 3, 0, 1, 2, 3, 0, 1]), np.array([0, 1, 2, 3, 0, 1, 2, 3, 3, 3])
    node_of = np.column_stack([new] * 4 + [old] * 6)
    values = np.column_stack([weights, -weights, weights[:, :2] * shifts_m[:, (1, 0)] * (1, -1)])
    rows = 4 * np.arange(len(edges))[:, None] + row_of
    columns = 4 * (np.cumsum(is_free) - 1)[node_of] + column_of
    kept, shape = is_free[node_of], (4 * len(edges), 4 * int(is_free.sum()))
    return csr_array((values[kept], (rows[kept], columns[kept])), shape=shape), (errors * weights).ravel()
