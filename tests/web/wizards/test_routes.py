import numpy as np
import pytest
from scipy.spatial.transform import Rotation

WIZARDS = "/gui/wizards"


def test_poses_convert_both_ways_also_at_the_gimbal_lock(offline):
    for abc in [(30, -20, 170), (40, 90, 10), (-120, -90, 75), (15, 89.99999, -60), (180, 0, 180)]:
        truth = Rotation.from_euler("ZYX", abc, degrees=True)
        there = offline.post(f"{WIZARDS}/pose", {"xyzabc": [100, -250.5, 30, *abc]})["quaternion"]
        back = offline.post(f"{WIZARDS}/pose", {"quaternion": there})["xyzabc"]
        assert there[:3] + back[:3] == pytest.approx([0.1, -0.2505, 0.03, 100, -250.5, 30])
        for rotation in Rotation.from_quat(there[3:]), Rotation.from_euler("ZYX", back[3:], degrees=True):
            assert (rotation * truth.inv()).magnitude() < 1e-9


def test_each_format_writes_and_reads_a_pose_as_scipy_does(offline):
    truth, position_mm = Rotation.from_euler("ZYX", (30, -20, 170), degrees=True), [100, -250.5, 30]
    x, y, z, w = truth.as_quat(canonical=True)
    formats = {
        "xyzabc": [*position_mm, 30, -20, 170],
        "xyzrpy": [*position_mm, *truth.as_euler("xyz", degrees=True)],
        "rotation_vector": [*position_mm, *truth.as_rotvec()],
        "quaternion": [0.1, -0.2505, 0.03, x, y, z, w],
        "quaternion_wxyz": [*position_mm, w, x, y, z],
    }
    for name, numbers in formats.items():
        assert offline.post(f"{WIZARDS}/pose", {name: numbers}) == {
            key: pytest.approx(it) for key, it in formats.items()
        }


def test_a_faulty_pose_is_refused_with_the_cause(offline):
    for body, cause in [
        ({}, "one of xyzabc"),
        ({"xyzabc": [0] * 5}, "six numbers"),
        ({"xyzabc": [0] * 6, "quaternion": [0] * 6 + [1]}, "one of xyzabc"),
        ({"xyzabc": [0] * 5 + ["1"]}, "must be a number"),
        ({"quaternion": [0] * 6 + [2]}, "its length is 2"),
    ]:
        assert cause in offline.post(f"{WIZARDS}/pose", body, status=400)["message"]


def test_the_figures_show_four_close_views_and_four_far_ones_inside_the_image(offline):
    for figures in offline.get(f"{WIZARDS}/hand_eye/views").values():
        squares = np.array([figure["squares"] for figure in figures])
        diagonals = np.linalg.norm(squares[:, 0, 0] - squares[:, -1, 2], axis=1)
        assert squares.shape == (8, 35, 4, 2)
        assert diagonals[:4].min() > diagonals[4:].max()
        assert (np.abs(squares) < (0.6, 0.45)).all()


def test_without_a_simulator_and_without_images_the_routes_say_so(offline):
    state = offline.get(f"{WIZARDS}/hand_eye")
    assert (state["is_simulated"], state["slots"], state.keys() & {"saved", "robot"}) == (False, [], set())
    assert offline.post(f"{WIZARDS}/hand_eye/look")["problem"] == "the camera is not ready"
    assert "no filled slot '3'" in offline.get(f"{WIZARDS}/hand_eye/images/3", status=404)["message"]
    assert offline.get(f"{WIZARDS}/camera")["is_simulated"] is False
