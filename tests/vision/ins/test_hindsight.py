import numpy as np
import pytest

from gvsp_server.vision.ins.estimate import Estimate
from gvsp_server.vision.ins.hindsight import Hindsight
from gvsp_server.vision.ins.navigator import Fix
from gvsp_server.vision.ins.state import InertialState
from gvsp_server.vision.odometry.step import Step
from gvsp_server.vision.pose import Pose
from tests.vision.ins.flight import ACCELEROMETER_BIAS, GYRO_BIAS, IMU, MS, Flight

FLIGHT = Flight()
SAMPLES = FLIGHT.samples(16)
ELSEWHERE = Pose.from_rotation_vector((0, 0, 2), (5, 6, 7))


def place(seconds, is_measured, starts_over_s=np.inf):
    """An image each half second. The INS is exact but for 0.01 m/s² of its bias. Gives the poses by their times."""
    hindsight = Hindsight(
        IMU.imu_from_camera, lambda after, until: SAMPLES[after // (5 * MS) + 1 : until // (5 * MS) + 1]
    )
    placed = []
    for time_s in np.arange(0, seconds, 0.5):
        if time_s == starts_over_s:
            hindsight.start_over()
        world, reading = ELSEWHERE if time_s >= starts_over_s else Pose(), SAMPLES[round(time_s * 200)]
        pose, velocity_m_s = world @ FLIGHT.pose(time_s), world.rotation @ FLIGHT.velocity_m_s(time_s)
        state = InertialState(reading, pose, velocity_m_s, GYRO_BIAS, np.add(ACCELEROMETER_BIAS, (0.01, 0, 0)))
        estimate = Estimate(state, np.eye(15), is_measured(time_s))
        placed += hindsight.add(Fix(Step(reading.timestamp_ns, Pose(), (), None, (), 0, 0, 0, 0), (estimate,), ()))
    return {one.timestamp_ns / 1e9: one for one in [*placed, *hindsight.finish()]}


def worst_m(placed):
    return max(
        np.linalg.norm(one.world_from_imu.translation_m - FLIGHT.pose(s).translation_m) for s, one in placed.items()
    )


@pytest.mark.parametrize(("starts_over_s", "within_m"), [(np.inf, 0.01), (3, 0.04)])
def test_a_gap_is_bridged_better_than_coasting_would(starts_over_s, within_m):
    """Coasting would be 12 cm off."""
    placed = place(8, lambda time_s: not 1 < time_s < 6, starts_over_s)
    assert [time_s for time_s, one in placed.items() if one.is_coasting] == np.arange(1.5, 6, 0.5).tolist()
    assert worst_m(placed) < within_m


def test_the_imu_reaches_back_to_the_first_image_and_on_to_the_last():
    placed = place(4, lambda time_s: 1.5 <= time_s <= 2)
    assert len(placed) == 8
    assert worst_m(placed) < 0.03


def test_a_gap_that_is_too_long_keeps_a_hole_and_is_marked():
    placed = place(15, lambda time_s: not 1 < time_s < 13, starts_over_s=5)
    assert [time_s for time_s in placed if 3.5 < time_s < 10.5] == [4, 10]
    assert [time_s for time_s, one in placed.items() if one.is_adrift] == [10]
    np.testing.assert_allclose(placed[10].world_from_imu.translation_m, placed[4].world_from_imu.translation_m)
