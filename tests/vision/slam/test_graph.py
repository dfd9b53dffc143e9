import numpy as np
import pytest
from scipy.optimize import least_squares

from gvsp_server.vision.pose import Pose
from gvsp_server.vision.slam import optimisation
from gvsp_server.vision.slam.descriptors import match
from gvsp_server.vision.slam.graph import Graph, Link
from gvsp_server.vision.slam.optimisation import optimised
from gvsp_server.vision.slam.slam import Slam
from gvsp_server.vision.slam.track import Track, corrected
from gvsp_server.vision.trajectory import Trajectory

MINUTE_NS = 60 * 10**9
TILTED = Pose.from_rotation_vector((1.9, 0.2, 0.1))


def heading(turn_rad, position_m=(0, 0, 0)):
    return Pose.from_rotation_vector((0, 0, turn_rad), position_m)


def drifted_circle(count=12):
    """Once round, with each step too long, too high and turned too far, and a link that says the truth."""
    step = heading(2 * np.pi / count + 0.02, (1.02, 0, 0.01))
    graph, pose = Graph(), Pose()
    for node in range(count + 1):
        graph = graph.with_node(node * MINUTE_NS, pose @ TILTED, Pose(), follows=node > 0)
        if node:
            graph = graph.with_link(Link(node - 1, node, TILTED.inverse() @ step @ TILTED, 0.02, 0.01, 1.0))
        pose @= step
    return graph.with_link(Link(0, count, Pose(), 0.001, 0.001)), step


def test_the_optimum_is_the_one_that_a_general_solver_finds():
    graph, step = drifted_circle()

    def misses(values):
        poses = [Pose(), *(heading(turn_rad, position_m) for *position_m, turn_rad in values.reshape(-1, 4))]
        links = [(node, node + 1, step, 0.02, 0.01) for node in range(12)] + [(0, 12, Pose(), 0.001, 0.001)]
        for old, new, seen, deviation_m, deviation_rad in links:
            miss = seen.inverse() @ poses[old].inverse() @ poses[new]
            yield from (*miss.translation_m / deviation_m, miss.rotation_vector[2] / deviation_rad)

    start = np.column_stack([graph.nodes["position_m"][1:], np.arange(1, 13) * np.pi / 6])
    best = least_squares(lambda values: list(misses(values)), start.ravel()).x.reshape(-1, 4)
    result = optimised(graph)
    for node, (*position_m, turn_rad) in enumerate(best, 1):
        expected = heading(turn_rad, position_m) @ TILTED
        np.testing.assert_allclose(result.world_from_camera(node).matrix, expected.matrix, atol=1e-4)
    assert result.world_from_camera(0) == graph.world_from_camera(0)


@pytest.mark.parametrize(("free_nodes", "fixed"), [(4, 2), (12, 1), (100, 0)])
def test_a_node_is_fixed_only_behind_ten_minutes_and_so_many_nodes(monkeypatch, free_nodes, fixed):
    monkeypatch.setattr(optimisation, "FREE_NODES", free_nodes)
    graph, _ = drifted_circle()
    result = optimised(graph)
    assert result.nodes["is_fixed"].tolist() == [True] * fixed + [False] * (13 - fixed)
    has_moved = (result.nodes["position_m"] != graph.nodes["position_m"]).any(axis=1)
    assert np.flatnonzero(has_moved)[0] == max(fixed, 1)


def test_poses_between_nodes_share_their_corrections():
    graph = Graph().with_node(0, TILTED, Pose(), follows=False)
    graph = graph.with_node(4, TILTED, heading(0.4, (0, 0, 1)), follows=True).with_node(
        8, TILTED, Pose(), follows=False
    )
    track = Track()
    for time_ns in range(8):
        track.append(time_ns, TILTED, time_ns // 4)
    for time_ns, pose in corrected(track.poses, graph):
        share = min(time_ns / 4, 1)
        np.testing.assert_allclose(pose.matrix, (heading(0.4 * share, (0, 0, share)) @ TILTED).matrix, atol=1e-12)


def test_the_trajectory_comes_by_time_range_with_the_first_correction_applied():
    slam = Slam(correction=heading(1, (1, 2, 3)))
    assert (len(slam.trajectory()), slam.span_ns, len(slam.map())) == (0, None, 0)
    given = Trajectory.of((time_ns, heading(time_ns / 99, (time_ns, 0, 0)) @ TILTED) for time_ns in range(10, 2000))
    for time_ns, pose in given:
        slam.add_pose(time_ns, pose)
    slam.add_pose(500, Pose())
    assert (slam.span_ns, slam.trajectory_poses) == ((10, 1999), 1990)
    assert slam.trajectory(1500, 1502).timestamps_ns.tolist() == [1500, 1501, 1502]
    assert [len(slam.trajectory(*span)) for span in ((None, 11), (1998, None), (9, 3), (-(2**70), 2**70))] == [
        2,
        2,
        0,
        1990,
    ]
    np.testing.assert_allclose(slam.trajectory().pose(-1).matrix, (heading(1, (1, 2, 3)) @ given.pose(-1)).matrix)


def test_descriptors_match_as_their_plain_twin_says():
    random = np.random.default_rng(0)
    among = random.integers(0, 256, (60, 32), np.uint8)
    among[1] = among[0]
    wanted = among ^ np.packbits(random.random((60, 256)) < np.linspace(0, 0.4, 60)[:, None], axis=1)
    bits = np.bitwise_count(wanted[:, None] ^ among).sum(axis=2)
    least, next_least = np.sort(bits, axis=1)[:, :2].T
    expected = np.flatnonzero((least <= 64) & (least < 0.8 * next_least))
    assert 20 < len(expected) < 50
    np.testing.assert_array_equal(match(wanted, among), (expected, bits.argmin(axis=1)[expected]))
    assert len(match(wanted, among[:0])[0]) == len(match(wanted[:0], among)[0]) == 0
