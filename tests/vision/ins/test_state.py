import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.vision.imu import ImuNoise, ImuSample
from gvsp_server.vision.ins.errors import corrected, growth
from gvsp_server.vision.ins.estimate import Estimate, camera_covariance
from gvsp_server.vision.ins.samples import Samples
from gvsp_server.vision.ins.state import InertialState
from gvsp_server.vision.ins.world import world_from_imu_at_start
from gvsp_server.vision.pose import Pose
from tests.vision.ins.flight import IMU, MS, Flight

FLIGHT = Flight()
SAMPLES = FLIGHT.samples(2, noise=0)
START = InertialState(SAMPLES[0], FLIGHT.pose(0), FLIGHT.velocity_m_s(0), np.zeros(3), np.zeros(3))


def test_perfect_samples_carry_a_state_along_the_true_motion_to_any_time():
    state = START.advanced_to(1_502_500_000, SAMPLES)
    assert state.timestamp_ns == 1_502_500_000
    np.testing.assert_allclose(state.world_from_imu.matrix, FLIGHT.pose(1.5025).matrix, atol=1e-4)
    np.testing.assert_allclose(state.velocity_m_s, FLIGHT.velocity_m_s(1.5025), atol=1e-4)
    np.testing.assert_allclose(state.acceleration_m_s2, FLIGHT.acceleration_m_s2(1.5025), atol=1e-3)
    np.testing.assert_allclose(state.angular_velocity_rad_s, FLIGHT.angular_velocity_rad_s(1.5025), atol=1e-4)


def test_a_sample_that_is_not_newer_changes_nothing():
    assert START.advanced(SAMPLES[0]) is START


def test_the_transition_matrix_is_the_derivative_of_advancing():
    before = START.advanced_to(1000 * MS, SAMPLES)
    after = before.advanced_to(1060 * MS, SAMPLES)
    transition, _ = growth(before, after, ImuNoise())
    for error in np.eye(15) * 1e-5:
        actual, expected = (
            corrected(before, error).advanced_to(1060 * MS, SAMPLES),
            corrected(after, transition @ error),
        )
        np.testing.assert_allclose(actual.world_from_imu.matrix, expected.world_from_imu.matrix, atol=2e-9)
        np.testing.assert_allclose(actual.velocity_m_s, expected.velocity_m_s, atol=2e-9)


def test_the_covariance_has_position_first_and_grows_as_integrated_white_noise():
    later = START.advanced_to(100 * MS, SAMPLES)
    _, added = growth(START, later, ImuNoise(1e-4, 1e-1, 1e-6, 1e-3))
    variances = Estimate(later, added).covariance.diagonal()
    expected = np.repeat([1e-2 * 0.1**3 / 3, 1e-8 * 0.1, 1e-2 * 0.1, 1e-12 * 0.1, 1e-6 * 0.1], 3)
    np.testing.assert_allclose(variances, expected, rtol=0.01)


def test_an_uncertain_heading_makes_the_cameras_position_uncertain_across_its_lever():
    level = InertialState(SAMPLES[0], Pose(), *np.zeros((3, 3)))
    covariance = camera_covariance(level, np.diag(np.eye(15)[5]), Pose(translation_m=(2, 0, 0)))
    assert covariance.diagonal().tolist() == [0, 4, 0, 0, 0, 1]
    assert covariance[1, 5] == 2


@given(st.lists(st.tuples(st.integers(0, 60), st.sampled_from([0.0, 1.0, np.nan, np.inf])), max_size=30))
def test_whatever_samples_come_the_readings_rise_to_the_pairs_time_and_are_finite(rows):
    samples = Samples(IMU)
    for time_ms, value in [(0, 0.0), *rows]:
        samples.add(ImuSample(time_ms * MS, np.full(3, value), np.full(3, value)))
    readings, noise = samples.take(samples.reading_at(0), 40 * MS)
    assert (np.diff([0] + [reading.timestamp_ns for reading in readings]) > 0).all()
    assert readings[-1].timestamp_ns == 40 * MS
    assert np.isfinite([noise.gyroscope_noise_density, *(one.acceleration_m_s2.sum() for one in readings)]).all()


def start_pose(pitch_deg, roll_deg=0, imu_from_camera=IMU.imu_from_camera):
    """The rig is pitched up from the horizontal, and then rolled about its view."""
    pitch, roll = (Pose.from_rotation_vector(np.radians(turn)) for turn in ((pitch_deg, 0, 0), (0, 0, roll_deg)))
    up = (imu_from_camera @ (pitch @ roll).inverse()).rotation @ (0, -9.81, 0)
    pose = world_from_imu_at_start(up, imu_from_camera)
    np.testing.assert_allclose(pose.apply(up), (0, 0, 9.81), atol=1e-9)
    assert np.linalg.det(pose.rotation) == pytest.approx(1)
    return pose


@pytest.mark.parametrize("pitch_deg", [0, 40, -79])
def test_the_worlds_x_axis_lies_under_the_view(pitch_deg):
    view = (start_pose(pitch_deg, roll_deg=30) @ IMU.imu_from_camera).rotation[:, 2]
    np.testing.assert_allclose(view, (np.cos(np.radians(pitch_deg)), 0, np.sin(np.radians(pitch_deg))), atol=1e-9)


@pytest.mark.parametrize("pitch_deg", [-81, -90, 90])
def test_looking_straight_down_or_up_the_worlds_y_axis_lies_along_the_imus_x_axis(pitch_deg):
    x, y, _ = start_pose(pitch_deg, roll_deg=30).rotation[:, 0]
    assert (x, y) == pytest.approx((0, -1), abs=0.004)


def test_an_imu_whose_x_axis_is_the_view_can_look_down_too():
    imu_from_camera = Pose(((0, 0, 1), (-1, 0, 0), (0, -1, 0)))
    right = (start_pose(-90, imu_from_camera=imu_from_camera) @ imu_from_camera).rotation[:, 0]
    np.testing.assert_allclose(right, (0, -1, 0), atol=1e-9)
