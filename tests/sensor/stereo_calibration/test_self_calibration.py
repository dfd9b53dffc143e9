import numpy as np
import pytest

from gvsp_server.sensor.stereo_calibration import self_calibration
from gvsp_server.sensor.stereo_calibration.rectification import Rectification
from gvsp_server.sensor.stereo_calibration.self_calibration import SelfCalibration
from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.room.motion import MOTIONS
from gvsp_server.sources.room.plates import GridPrint
from gvsp_server.sources.room.workcell import Anchor
from gvsp_server.sources.source import Exposure
from gvsp_server.vision.pose import Pose
from tests.sensor.dynamics.rig import PATIENCE_S
from tests.sensor.rig import Light, Viewer
from tests.sensor.stereo_calibration.rig import NODE
from tests.waiting import wait_until

PITCH = Knock(turn_deg=(0.2, 0, 0))


def show(room, watcher, rectification, count=3, **exposure):
    for index in range(count):
        watcher.examine(rectification.rectify(room.capture(index / 2, Exposure(**exposure), with_right=True)))
    return rectification.adjustments.counter


@pytest.fixture
def watched(room):
    rectification = Rectification(room)
    return room, SelfCalibration(rectification, lambda: 1.0), rectification


def test_a_knock_spoils_depth_and_self_calibration_restores_it_for_good(start, caplog):
    caplog.set_level("INFO", "gvsp_server")
    rig = start().switch_on()
    rig.set(self_calibration=False, self_calibration_period=0.1)
    depth, geometry = rig.watch_depth(), rig.sensor.camera.geometry
    healthy = rig.share_of_true_depth(depth)
    rig.put("/sim/knock", {"turn_deg": {"x": 0.2}})
    assert rig.share_of_true_depth(depth) < 0.8 * healthy
    rig.set(self_calibration=True)
    wait_until(lambda: rig.values(NODE)["selfcalib_counter"] == "1", PATIENCE_S)
    assert rig.share_of_true_depth(depth) > 0.96 * healthy > 0.5
    assert rig.sensor.camera.geometry == geometry
    offset_px = float(rig.values("rc_camera")["selfcalib_offset"])
    assert offset_px == pytest.approx(geometry.focal_px * np.radians(0.2), abs=0.1)
    rebooted = start().system
    rebooted.sensor.camera.rectification.report_boot()
    log = rebooted.logs.raw("camera.log").decode()
    line = "rc_stereocalib: Current self-calibration offset is {:.2f}, update counter is {}\n".format
    assert log.count(line(offset_px, 1)) == 2  # after the correction, and after the boot


def test_it_takes_three_pairs_in_a_row_and_leaves_the_left_image_alone(watched):
    room, _, rectification = watched
    raw = room.capture(0, Exposure(), with_right=True)
    before = rectification.rectify(raw)
    for knock in (PITCH, Knock(), PITCH, Knock(turn_deg=(0.5, 0, -0.4))):
        room.change_knock(knock)
        assert show(*watched, count=2) == 0
    assert show(*watched, count=1) == show(*watched) == 1
    assert np.array_equal(rectification.rectify(raw).left, before.left)
    left_over = rectification.calibration.right_from_left @ room.true_calibration.right_from_left.inverse()
    assert np.degrees(left_over.rotation_vector) == pytest.approx([0, 0, 0], abs=0.03)


def test_a_healthy_rig_is_left_alone_in_the_dark_under_dots_before_a_grid_and_in_motion(watched):
    room = watched[0]
    assert show(*watched, time_s=66e-6, gain_db=18) == show(*watched, projector_share=1.0) == 0
    room.workcell.place(GridPrint(), Pose.from_rotation_vector((0, 0, 0.02), (0.08, 0, 0.22)), Anchor.CAMERA)
    assert show(*watched) == 0
    room.workcell.clear()
    room.motion = MOTIONS["sway"]
    assert show(*watched) == 0


def test_corrections_end_at_three_degrees(watched, caplog):
    for pitch_deg, counter in ((1.1, 1), (2.2, 2), (3.3, 2)):
        watched[0].change_knock(Knock(turn_deg=(pitch_deg, 0, 0)))
        assert show(*watched) == counter
    assert "calibrate them manually" in caplog.text


def test_it_wakes_no_camera_and_never_looks_at_pairs_that_come_rectified(start, monkeypatch):
    looks = []
    monkeypatch.setattr(self_calibration, "measure_rows", lambda *pair: looks.append(pair))
    rig = start(Light(np.full((48, 64), 100))).switch_on()
    rig.set(self_calibration_period=0.1)
    assert (rig.values(NODE)["state"], rig.sensor.camera.stage.is_resting, rig.system.source.captures) == ("idle", 1, 0)
    rig.sensor.camera.consumers.append(viewer := Viewer())
    rig.sensor.camera.changed()
    viewer.next(skip=10)
    assert not looks


def test_a_look_that_crashes_takes_the_node_down_until_one_works(start, monkeypatch):
    rig = start().switch_on()
    rig.set(self_calibration_period=0.1)
    rig.sensor.camera.consumers.append(Viewer())
    with monkeypatch.context() as patch:
        patch.setattr(self_calibration, "measure_rows", lambda *_: 1 / 0)
        rig.sensor.camera.changed()
        rig.wait_for(f"/v1/nodes/{NODE}/status", lambda it: it["status"] == "down")
    status = rig.wait_for(f"/v1/nodes/{NODE}/status", lambda it: it["status"] == "stale")
    assert status["values"]["last_error"] == "ZeroDivisionError: division by zero"
