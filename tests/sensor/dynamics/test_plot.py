from types import SimpleNamespace

import numpy as np
import pytest

from gvsp_server.sensor.dynamics.trail import KEPT_POSES, Trail
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Head
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.trajectory import Trajectory
from gvsp_server.web.gui_api.dynamics.history import history
from gvsp_server.web.gui_api.dynamics.traces import trace

PLOT = "/gui/dynamics/trajectory"
LOOKING_AHEAD = Pose.from_rotation_vector((-np.pi / 2, 0, 0)).rotation


def test_an_estimate_in_another_world_is_laid_on_the_truth_and_keeps_its_drift():
    truth = {step: Pose(LOOKING_AHEAD, (step, 2, 1)) for step in range(1, 4)}
    own_from_true = Pose.from_rotation_vector((0, 0, 2.0), (5, -3, 1))
    drifted = [(step, own_from_true @ Pose(LOOKING_AHEAD, (step, 1.9 + 0.1 * step, 1))) for step in range(4)]
    traced = trace(Trajectory.of(drifted), truth)
    assert traced.positions_m[-1] == pytest.approx((3, 2.2, 1))
    assert traced.errors_m == pytest.approx((0, 0.1, 0.2))
    assert traced.plotted_from_camera.rotation == pytest.approx(LOOKING_AHEAD)


def test_without_a_truth_an_estimate_stays_in_its_own_world():
    traced = trace(Trajectory.of([(0, Pose(translation_m=(1, 2, 3)))]), {})
    assert (traced.positions_m.tolist(), len(traced.errors_m)) == ([[1, 2, 3]], 0)


def test_the_first_look_at_a_full_trail_heeds_the_stream_and_lets_nobody_wait():
    trail, source, meanwhile = Trail(), RoomSource(Head(0.16, False)), []
    states = [SimpleNamespace(timestamp_ns=step * 10**8, world_from_imu=Pose()) for step in range(KEPT_POSES)]
    estimates = [SimpleNamespace(state=state) for state in states]
    trail.add(SimpleNamespace(step=SimpleNamespace(keyframe=None, keyframes_ns=()), estimates=estimates), None)
    estimate, truth = history(trail, source, lambda: meanwhile.append(history(trail, source, bool)))
    assert (len(estimate), len(truth), set(meanwhile)) == (KEPT_POSES, KEPT_POSES, {None})


def test_a_recording_is_plotted_against_its_own_truth(make_rig, shared_data):
    rig = make_rig(str(shared_data / "euroc_mh01")).switch_on()
    rig.call("start")
    plot = rig.wait_for(PLOT, lambda plot: len(plot["truth"]) > 10)
    (ins,) = plot["traces"]
    assert ins["rms_error_m"] < 0.03 < ins["path_m"]
