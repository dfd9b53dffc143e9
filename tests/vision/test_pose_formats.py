import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from gvsp_server.vision.pose import Pose
from gvsp_server.vision.pose_formats import from_xyzabc, to_xyzabc

ANGLES = st.floats(-180, 180)
NEAR_THE_LOCK = st.builds(lambda sign, power: sign * (90 - 10.0**power), st.sampled_from((1, -1)), st.floats(-16, 0))
PITCHES = st.floats(-90, 90) | st.sampled_from((90, -90)) | NEAR_THE_LOCK


@given(ANGLES, PITCHES, ANGLES)
def test_abc_are_scipys_intrinsic_zyx_angles(a, b, c):
    expected = Rotation.from_euler("ZYX", (a, b, c), degrees=True)
    pose = from_xyzabc((100, -200, 300, a, b, c))
    assert pose.rotation == pytest.approx(expected.as_matrix(), abs=1e-14)
    assert abs(pose.quaternion @ expected.as_quat()) == pytest.approx(1, abs=1e-14)
    assert pose.translation_m == pytest.approx((0.1, -0.2, 0.3))


@given(ANGLES, PITCHES, ANGLES)
def test_a_quaternion_keeps_its_rotation_as_abc_even_at_the_gimbal_lock(a, b, c):
    rotation = Rotation.from_euler("ZYX", (a, b, c), degrees=True)
    xyzabc = to_xyzabc(Pose.from_quaternion(rotation.as_quat(), (0.1, -0.2, 0.3)))
    assert (Rotation.from_euler("ZYX", xyzabc[3:], degrees=True) * rotation.inv()).magnitude() < 1e-11
    assert xyzabc[[0, 1, 2, 4]] == pytest.approx((100, -200, 300, b), abs=1e-9)


@pytest.mark.parametrize(("b", "c"), [(90, -20), (-90, 40)])
def test_at_the_lock_a_is_zero(b, c):
    assert to_xyzabc(from_xyzabc((0, 0, 0, 30, b, 10)))[3:] == pytest.approx(np.array([0, b, c]))
