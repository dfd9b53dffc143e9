import cv2
import numpy as np
import pytest

from gvsp_server.vision.pose import Pose

QUARTER_TURN = Pose([[0, -1, 0], [1, 0, 0], [0, 0, 1]], (1, 2, 3))
SHIFT = Pose(translation_m=(10, 0, 0))


def test_a_point_is_turned_and_then_shifted():
    assert QUARTER_TURN.apply([(1, 0, 0), (0, 0, 1)]).tolist() == [[1, 3, 3], [1, 2, 4]]


def test_the_right_hand_pose_of_a_product_acts_first():
    assert (QUARTER_TURN @ SHIFT).apply((0, 0, 0)).tolist() == [1, 12, 3]
    assert (SHIFT @ QUARTER_TURN).apply((0, 0, 0)).tolist() == [11, 2, 3]


def test_the_inverse_leads_back():
    assert QUARTER_TURN.inverse().apply((1, 3, 3)).tolist() == [1, 0, 0]
    assert QUARTER_TURN.inverse() @ QUARTER_TURN == Pose.identity()


@pytest.mark.parametrize("vector", [(0, 0, 0), (1e-9, 0, 0), (0.3, -0.2, 0.9), (0, np.pi, 0), (4, 1, -2)])
def test_rotation_vectors_mean_what_they_mean_to_opencv(vector):
    expected, _ = cv2.Rodrigues(np.array(vector, float))
    np.testing.assert_allclose(Pose.from_rotation_vector(vector).rotation, expected, atol=1e-12)


def test_a_matrix_may_lack_its_last_row():
    matrix = [[0, -1, 0, 1], [1, 0, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]]
    assert Pose.from_matrix(matrix) == Pose.from_matrix(matrix[:3]) == QUARTER_TURN
    assert QUARTER_TURN.matrix.tolist() == matrix


def test_a_matrix_of_another_shape_is_refused():
    with pytest.raises(ValueError, match=r"\(3, 3\)"):
        Pose.from_matrix(np.eye(3))


def test_a_pose_is_a_value():
    translation = np.array([10.0, 0, 0])
    pose = Pose(translation_m=translation)
    translation[0] = 0
    assert {pose, SHIFT, QUARTER_TURN} == {SHIFT, QUARTER_TURN}
    assert pose != QUARTER_TURN
    with pytest.raises(ValueError, match="read-only"):
        pose.translation_m[0] = 1


@pytest.mark.parametrize("vector", [(0, 0, 1e-9), (0.3, -0.2, 0.9), (3.1, 0, 0), (0, -3.1, 0), (0.1, 0.2, 3.1)])
def test_a_quaternion_holds_the_axis_and_half_the_angle(vector):
    angle = np.linalg.norm(vector)
    quaternion, rotation = (*np.sin(angle / 2) / angle * np.array(vector), np.cos(angle / 2)), cv2.Rodrigues(vector)[0]
    np.testing.assert_allclose(Pose.from_quaternion(quaternion).rotation, rotation, atol=1e-12)
    np.testing.assert_allclose(Pose(rotation).quaternion, quaternion, atol=1e-12)


@pytest.mark.parametrize("scale", [1, -3, 1e308, 5e-324])
def test_the_length_of_a_quaternion_does_not_matter(scale):
    assert Pose.from_quaternion((0, 0, scale, scale), (1, 2, 3)) == QUARTER_TURN


@pytest.mark.parametrize("w", [0, np.nan, np.inf])
def test_a_quaternion_without_a_direction_is_refused(w):
    with pytest.raises(ValueError, match="no rotation"):
        Pose.from_quaternion((0, 0, 0, w))


@pytest.mark.parametrize("vector", [(0, 0, 0), (1e-9, 0, 0), (0.3, -0.2, 0.9), (0, 3.14, 0)])
def test_the_rotation_vector_comes_back(vector):
    np.testing.assert_allclose(Pose.from_rotation_vector(vector).rotation_vector, vector, rtol=1e-9, atol=1e-18)


def test_the_adjoint_carries_a_small_move_into_the_other_frame():
    small = np.array([1, -2, 3, 4, 5, -6]) * 1e-6
    carried = QUARTER_TURN @ Pose.from_rotation_vector(small[:3], small[3:]) @ QUARTER_TURN.inverse()
    np.testing.assert_allclose(QUARTER_TURN.adjoint @ small, [*carried.rotation_vector, *carried.translation_m], 1e-4)


def test_normalising_mends_a_rotation_that_has_drifted():
    drifted = Pose(QUARTER_TURN.rotation * 1.00001, (1, 2, 3)).normalised()
    np.testing.assert_allclose(drifted.rotation @ drifted.rotation.T, np.eye(3), atol=1e-14)
    np.testing.assert_allclose(drifted.matrix, QUARTER_TURN.matrix, atol=1e-4)
