"""Manual calibration over REST, with rendered views."""

import errno
import json
from dataclasses import replace

import numpy as np
import pytest

from gvsp_server.errors import UserError
from gvsp_server.sensor.delivery import Buffer
from gvsp_server.sensor.features.chunks import rc_visard_chunks
from gvsp_server.sensor.stereo_calibration.adjustments import Adjustments
from gvsp_server.sources.room.knock import Knock
from gvsp_server.sources.room.motion import STILL
from gvsp_server.sources.room.source import RoomSource, WallSource
from gvsp_server.sources.source import Head
from gvsp_server.vision.images import Size
from gvsp_server.vision.recalibration.rows import Twist
from tests.sensor.dynamics.rig import PATIENCE_S
from tests.sensor.rig import Viewer, reference_node_map
from tests.sensor.stereo_calibration.rig import NODE
from tests.waiting import wait_until
from tools.bench_stereo_calibration import ALL_OVER

HEAD = Head(0.16, colour=False)


def lengthen(rig):
    """As a manual calibration would that has found a baseline of 165 mm."""
    rectification = rig.sensor.camera.rectification
    adjustments = Adjustments(Knock(shift_m=(0.005, 0, 0)).applied_to(rectification.factory), 0.1)
    rectification.save(adjustments)
    rectification.apply(adjustments)


def test_a_full_recalibration_finds_the_truth_and_outlasts_a_change_of_firmware(start, room):
    rig = start().switch_on()
    rig.set(self_calibration=False)
    rig.sensor.camera.rectification.apply(Adjustments(twist=Twist(1e-4), counter=2))
    rig.put("/sim/knock", ALL_OVER)
    assert rig.verify() > 0.5
    poses = [f"{side}_{kind}" for side in ("left", "right") for kind in ("front", "left", "right", "top", "bottom")]
    assert rig.gather("mono") == [*poses, "near", "far"]
    result, truth = rig.call("compute_calibration"), room.true_calibration
    assert (result["return_code"]["value"], result["doubts"]) == (0, [])
    assert result["error"] < 0.3
    assert result["calibration"]["baseline"] == pytest.approx(truth.baseline_m, abs=1e-4)
    assert result["calibration"]["left"]["fx"] == pytest.approx(truth.left.fx, abs=0.4)
    assert rig.values(NODE)["origin"] == "factory"
    assert "hand-eye" in rig.call("save_calibration")["return_code"]["message"]
    assert rig.values(NODE) == {"state": "idle", "origin": "manual", "selfcalib_counter": "0", "selfcalib_offset": "0"}
    assert rig.verify() < 0.1
    room.workcell.clear()
    room.motion = STILL
    assert rig.share_of_true_depth(rig.watch_depth()) > 0.54  # 0.58 from the factory

    saved = rig.call("get_calibration")
    rig.put("/v1/system/rollback")
    rig.reboot()
    assert rig.call("get_calibration") == saved == start().call("get_calibration")
    assert saved["calibration"] == result["calibration"]


def test_a_wrong_grid_size_is_flagged_and_can_be_put_right_without_new_views(start, monkeypatch):
    rig = start().switch_on()
    assert (rig.code("compute_calibration"), rig.code("change_state", state="computed")) == (-8, -1)
    assert rig.gather("stereo") == ["near", "far"]
    assert rig.code("save_calibration") == -8
    rig.set(grid_width=0.286, grid_height=0.198)
    assert "the baseline is 176." in rig.call("compute_calibration")["return_code"]["message"]
    assert (rig.code("save_calibration"), rig.values(NODE)["origin"]) == (-4, "factory")
    rig.set(grid_width=0.26, grid_height=0.18)
    assert rig.code("compute_calibration") == 0

    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(rig.system.folder, "write", fail)
        assert (rig.code("save_calibration"), rig.values(NODE)["origin"]) == (-2, "factory")
    rig.set(grid_width=0.286, grid_height=0.198)
    assert (rig.code("compute_calibration"), rig.code("save_calibration", force=True)) == (101, 0)
    assert float(rig.values("rc_camera")["baseline"]) == pytest.approx(0.176, abs=2e-4)


def test_a_wizard_learns_what_to_draw_and_what_is_wrong(start):
    rig = start().switch_on()
    rig.set(snap=False, sensitive_area_size=0.02)
    progress = rig.begin("mono")
    assert "left camera does not find the grid" in progress["problem"]
    held = rig.follow_suggestion(progress)
    assert (held["problem"], held["poses_done"], held["poses_total"]) == ("", 0, 12)
    for area, corner in zip(held["left"]["sensitive_areas"], held["left"]["outline"], strict=True):
        assert (area["center"], area["radius"], area["hit"]) == (pytest.approx(corner, abs=1), 9.6, True)
    assert (rig.values(NODE)["pose_name"], rig.values(NODE)["squares_left"]) == ("left_front", "35")
    rig.set(snap=True)
    progress["suggested_pose"]["orientation"] = {"x": 0, "y": 0, "z": 1, "w": 0}
    assert rig.follow_suggestion(progress)["problem"] == "the grid is upside down"
    assert rig.follow_suggestion(held)["pose_name"] == "left_left"


def test_features_and_odometry_follow_at_once_and_a_frame_in_flight_keeps_its_own_baseline(start, caplog):
    rig = start().switch_on()
    sensor, viewer = rig.sensor, Viewer()
    nodes = reference_node_map(sensor.device)
    chunks = rc_visard_chunks(sensor.components, sensor.matching, is_test=False)
    chunk = next(chunk for chunk in chunks if chunk.feature.name == "ChunkScan3dBaseline")
    sensor.camera.consumers.append(viewer)
    rig.call("start", "rc_dynamics")
    rig.reach("RUNNING")
    old = viewer.next()
    assert nodes.Scan3dBaseline.value == pytest.approx(0.16)
    lengthen(rig)
    baselines_m = [chunk.get(Buffer(frame, {}), "Intensity") for frame in (old, viewer.next())]
    assert baselines_m == pytest.approx([0.16, 0.165])
    assert [nodes.Scan3dBaseline.value, nodes.Baseline.value] == pytest.approx([0.165, 0.165])
    wait_until(lambda: "a new calibration, so the stereo INS starts over" in caplog.text, PATIENCE_S)
    wait_until(lambda: rig.states() == "RUNNING RUNNING IDLE", PATIENCE_S)


def test_a_calibration_belongs_to_its_rig_until_it_is_removed(start, room):
    lengthen(start())
    size = room.calibration.size
    for source, model in ((RoomSource(HEAD, size=Size(320, 240)), "160m"), (room, "160c"), ("pattern", "160m")):
        assert start(source, model).call("get_calibration")["origin"] == "factory"
    assert start(WallSource(HEAD, size=size)).call("get_calibration")["origin"] == "manual"
    rig = start()
    assert (rig.code("remove_calibration"), rig.sensor.camera.geometry.baseline_m) == (0, pytest.approx(0.16))
    assert start().call("get_calibration")["origin"] == "factory"


def test_lenses_that_are_far_from_the_sources_get_a_view_of_their_own(start, room):
    rectification = start().sensor.camera.rectification
    for zoom, focal_zoom in ((1.02, 1), (1.3, 1.3)):
        lens = replace(room.calibration.left, fx=zoom * room.calibration.left.fx, fy=zoom * room.calibration.left.fy)
        rig = replace(room.calibration, left=lens, right=lens, rectified_focal_px=None)
        focal_px = rectification.rectifier_for(Adjustments(rig)).camera.focal_px
        assert focal_px == pytest.approx(focal_zoom * room.calibration.rectified_focal_px, rel=0.02 * (zoom > 1.1))


@pytest.mark.parametrize(
    "damage",
    [
        lambda document: document.pop("manual"),
        lambda document: document["manual"]["left"].update(fx=-1),
        lambda document: document["manual"]["right"].update(distortion=[0.1]),
        lambda document: document["manual"].update(right_from_left=np.eye(4).tolist()),
        lambda document: document["self_calibration"].update(pitch_rad=float("nan")),
    ],
)
def test_a_damaged_file_is_set_aside_and_a_later_one_stops_the_start(start, tmp_path, caplog, damage):
    lengthen(start())
    (path,) = (tmp_path / "state").glob("stereo_calibration-*.json")
    document = json.loads(path.read_text())
    damage(document)
    path.write_text(json.dumps(document))
    assert (start().call("get_calibration")["origin"], "is damaged" in caplog.text) == ("factory", True)
    path.write_text('{"format": 2}')
    with pytest.raises(UserError, match="later release"):
        start()


def test_each_kind_of_calibration_has_its_licence(start):
    rig = start()
    rig.post("/v1/system/license", files={"file": b'{"components": {"self_calibration": false}}'})
    rig.reboot()
    assert (rig.sensor.calibration.self_calibration, rig.code("change_state", state="verify")) == (False, 0)
    rig.put(f"/v1/nodes/{NODE}/parameters?self_calibration=true", status=403)
    rig.post("/v1/system/license", files={"file": b'{"components": {"calibration": false}}'})
    rig.reboot()
    rig.put(f"/v1/nodes/{NODE}/services/remove_calibration", status=403)
    assert rig.sensor.calibration.self_calibration
