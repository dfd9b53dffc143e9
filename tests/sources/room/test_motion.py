import numpy as np
import pytest

from gvsp_server.sources.room.motion import HOME, MOTIONS, looking_at


def test_a_camera_that_looks_along_y_has_x_to_the_right_and_y_down():
    camera = looking_at((1, 5, 2), from_m=(1, 0, 2))
    np.testing.assert_allclose(camera.apply(np.eye(3)), [(2, 0, 2), (1, 0, 1), (1, 1, 2)])


@pytest.mark.parametrize("x_m", [0, 1e-200])
def test_a_camera_can_look_straight_down_and_up(x_m):
    np.testing.assert_allclose(looking_at((x_m, 0, 0), from_m=(0, 0, 2)).rotation, np.diag([1, -1, -1]))
    np.testing.assert_allclose(looking_at((x_m, 0, 3), from_m=(0, 0, 2)).rotation, np.eye(3))


def test_a_camera_cannot_look_at_itself():
    with pytest.raises(ValueError, match="where it is"):
        looking_at((1, 2, 3), from_m=(1, 2, 3))


@pytest.mark.parametrize("name", MOTIONS)
def test_every_motion_starts_at_home(name):
    np.testing.assert_allclose(MOTIONS[name].world_from_camera(0).matrix, HOME.matrix)


def test_swaying_is_gentle_and_smooth():
    poses = [HOME.inverse() @ MOTIONS["sway"].world_from_camera(time_s) for time_s in np.arange(0, 30, 0.04)]
    positions = np.array([pose.translation_m for pose in poses])
    turns_deg = np.degrees([np.arccos(min((np.trace(pose.rotation) - 1) / 2, 1)) for pose in poses])
    assert (np.ptp(positions, axis=0) > 0.05).all()
    assert np.abs(positions).max() <= 0.04
    assert 1 < turns_deg.max() < 2.5
    assert np.abs(np.diff(positions, 2, axis=0)).max() / 0.04**2 < 0.2
