from dataclasses import replace

import numpy as np
import pytest

from gvsp_server.vision.ins.navigator import Navigator
from gvsp_server.vision.pose import Pose
from tests.vision.ins.flight import ACCELEROMETER_BIAS, GYRO_BIAS, IMU, MS, Flight, errors, fly
from tests.vision.odometry.stage import CAMERA, pair


@pytest.fixture(scope="module")
def flown():
    flight = Flight()
    return flight, *fly(flight, 15)


def test_it_starts_at_full_speed_and_after_a_second_gives_every_pairs_pose(flown):
    flight, _, estimates, statuses = flown
    assert statuses == ["INITIALIZING"] * 10 + ["RUNNING"] * 140
    assert [one.state.timestamp_ns for one in estimates] == list(range(MS, 15_000 * MS, 100 * MS))
    assert estimates[0].state.world_from_imu.translation_m.tolist() == [0, 0, 0]
    np.testing.assert_allclose(estimates[0].state.velocity_m_s, flight.velocity_m_s(0), atol=0.02)
    assert np.less(errors(flight, estimates), (0.01, 1)).all()


def test_both_biases_are_found(flown):
    state = flown[2][-1].state
    np.testing.assert_allclose(state.gyro_bias_rad_s, GYRO_BIAS, atol=3e-4)
    np.testing.assert_allclose(state.accelerometer_bias_m_s2, ACCELEROMETER_BIAS, atol=0.01)


def test_the_covariance_covers_the_errors_without_being_vague(flown):
    flight, _, estimates, _ = flown
    for estimate in estimates[1:]:
        state, time_s = estimate.state, estimate.state.timestamp_ns / 1e9
        deviations = np.sqrt(estimate.covariance.diagonal())
        moved_m = flight.pose(time_s).translation_m - flight.pose(0.001).translation_m
        assert (np.abs(state.world_from_imu.translation_m - moved_m) < 4 * deviations[:3]).all()
        assert (np.abs(state.velocity_m_s - flight.velocity_m_s(time_s)) < 4 * deviations[6:9]).all()
    assert deviations[:9].max() < 0.01


def test_a_late_estimate_is_carried_to_the_newest_sample(flown):
    flight, _, estimates, _ = flown
    state = late = estimates[-1].state
    for sample in flight.samples(15.2):
        state = state.advanced(sample)
    way_m = flight.pose(15.2).translation_m - flight.pose(14.901).translation_m
    np.testing.assert_allclose(
        state.world_from_imu.translation_m - late.world_from_imu.translation_m, way_m, atol=0.003
    )


def test_at_rest_it_stays_put():
    flight = Flight(reach_m=0, turn_rad=0)
    _, estimates, _ = fly(flight, 5)
    assert np.less(errors(flight, estimates), (0.001, 1)).all()
    assert np.abs(np.mean([one.state.acceleration_m_s2 for one in estimates], axis=0)).max() < 0.02


def test_it_coasts_through_a_dark_second():
    _, estimates, statuses = fly(flight := Flight(), 6, dark_s=(4, 5))
    assert statuses[39:51] == ["RUNNING", *["COASTING"] * 10, "RUNNING"]
    assert errors(flight, estimates)[0] < 0.02


def test_after_three_dark_seconds_it_stops_for_good():
    ins, estimates, statuses = fly(Flight(), 7, dark_s=(2, 6))
    assert statuses[49:] == ["COASTING"] + ["FATAL"] * 20
    assert len(estimates) == 50
    assert "too little texture" in ins.failure


@pytest.mark.parametrize(("dark_s", "start_ms"), [((0, 4), 4001), ((0.3, 4), 4001), ((0.3, 0.5), 1)])
def test_it_waits_for_texture_to_start(dark_s, start_ms):
    _, estimates, statuses = fly(Flight(), 5.5, dark_s=dark_s)
    assert (estimates[0].state.timestamp_ns, statuses[-1]) == (start_ms * MS, "RUNNING")


def test_it_stops_without_samples():
    ins, _, statuses = fly(flight := Flight(), 6, flight.samples(2))
    assert (statuses[-1], ins.failure) == ("FATAL", "the IMU gave no sample for 3 s")


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda samples: samples[:600] + samples[700:], id="a gap of half a second"),
        pytest.param(lambda samples: [one for two in zip(samples, samples, strict=True) for one in two], id="repeats"),
        pytest.param(
            lambda samples: [replace(one, timestamp_ns=one.timestamp_ns + 5 * MS) for one in samples], id="late"
        ),
        pytest.param(lambda _: Flight().samples(5, noise=20), id="twenty times the stated noise"),
    ],
)
def test_a_poor_imu_does_not_lead_it_astray(spoil):
    _, estimates, statuses = fly(flight := Flight(), 5, spoil(flight.samples(5)))
    assert set(statuses[10:]) == {"RUNNING"}
    assert errors(flight, estimates)[0] < 0.025


def test_it_recovers_from_a_shock_that_the_imu_misreads():
    samples = (flight := Flight()).samples(6)
    samples[600] = replace(samples[600], acceleration_m_s2=np.array([160.0, 0, 0]))
    _, estimates, statuses = fly(flight, 6, samples)
    assert set(statuses[40:]) == {"RUNNING"}
    np.testing.assert_allclose(estimates[-1].state.velocity_m_s, flight.velocity_m_s(5.901), atol=0.05)


def test_a_wild_measurement_is_ignored():
    def spoil(motion, time_s):
        jump = Pose(translation_m=(0.3 * (3 < time_s < 3.1), 0, 0))
        return replace(motion, camera_from_keyframe=jump @ motion.camera_from_keyframe)

    _, estimates, statuses = fly(flight := Flight(), 4, spoil=spoil)
    assert statuses[29:32] == ["RUNNING", "COASTING", "RUNNING"]
    assert errors(flight, estimates)[0] < 0.01


def test_it_stops_if_the_images_freeze_while_the_rig_moves():
    def spoil(motion, time_s):
        return replace(motion, camera_from_keyframe=Pose()) if time_s > 2 else motion

    ins, _, _ = fly(Flight(), 5, spoil=spoil)
    assert "contradicted" in ins.failure


def test_it_does_not_start_on_frozen_images_while_the_rig_moves():
    _, estimates, _ = fly(Flight(), 4, spoil=lambda motion, _: replace(motion, camera_from_keyframe=Pose()))
    assert not estimates


def test_the_navigator_places_each_keyframe_once_and_refuses_an_old_pair():
    flight, navigator = Flight(reach_m=0.3, turn_rad=0.3), Navigator(CAMERA, IMU)
    for sample in flight.samples(2):
        navigator.add_sample(sample)
    cameras = {ns: flight.pose(ns / 1e9) @ IMU.imu_from_camera for ns in range(0, 2000 * MS, 100 * MS)}
    fixes = [navigator.add_pair(ns, *pair(cameras[0].inverse() @ camera)) for ns, camera in cameras.items()]
    placed = [both for fix in fixes for both in fix.keyframes]
    assert len(placed) > 1
    assert [keyframe for keyframe, _ in placed] == [fix.step.keyframe for fix in fixes if fix.step.keyframe]
    for keyframe, pose in placed:
        np.testing.assert_allclose(pose.matrix, cameras[keyframe.timestamp_ns].matrix, atol=0.02)
    with pytest.raises(ValueError, match="not newer"):
        navigator.add_pair(0, *pair(Pose()))
