import json
import shutil

import cv2
import numpy as np
import pytest

from gvsp_server.cli import main
from gvsp_server.sources.tum import read_tum, write_tum
from gvsp_server.vision.pose import Pose
from tests.vision.ins.flight import IMU, MS, Flight
from tests.vision.odometry.stage import CAMERA, pair

FIRST_NS = 1403636584763555584
FLIGHT = Flight(reach_m=0.25, turn_rad=0.2)
TIMES_NS = range(0, 1500 * MS, 50 * MS)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A second and a half at 20 Hz, with its truth."""
    folder, lens = tmp_path_factory.mktemp("recording"), CAMERA.lens
    for side, name in enumerate(("cam0", "cam1")):
        (folder / name / "data").mkdir(parents=True)
        mounting = IMU.imu_from_camera @ Pose(translation_m=(side * CAMERA.baseline_m, 0, 0))
        (folder / name / "sensor.yaml").write_text(
            f"T_BS: {mounting.matrix.ravel().tolist()}\nresolution: [320, 240]\n"
            f"intrinsics: {[lens.fx, lens.fy, lens.cx, lens.cy]}\n"
            "distortion_model: radial-tangential\ndistortion_coefficients: [0, 0, 0, 0]\n"
        )
    cameras = {FIRST_NS + ns: FLIGHT.pose(ns / 1e9) @ IMU.imu_from_camera for ns in TIMES_NS}
    for timestamp_ns, camera in cameras.items():
        for name, image in zip(("cam0", "cam1"), pair(cameras[FIRST_NS].inverse() @ camera), strict=True):
            cv2.imwrite(folder / name / "data" / f"{timestamp_ns}.png", image)
    rows = ((FIRST_NS + s.timestamp_ns, *s.angular_velocity_rad_s, *s.acceleration_m_s2) for s in FLIGHT.samples(6))
    (folder / "imu0").mkdir()
    (folder / "imu0/data.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    write_tum(folder / "groundtruth.txt", ((FIRST_NS + ns, FLIGHT.pose(ns / 1e9)) for ns in TIMES_NS))
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "recording")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "poses {é}.txt"


def odometry(folder, out, *options):
    return main(["odometry", str(folder), "--out", str(out), *map(str, options)])


def darken(folder, times_ns):
    for name in ("cam0", "cam1"):
        for ns in times_ns:
            cv2.imwrite(folder / name / "data" / f"{FIRST_NS + ns}.png", np.zeros((240, 320), np.uint8))


def test_on_euroc_evo_finds_a_centimetre_and_a_degree_at_most(shared_data, out, capsys, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))  # Importing evo writes its settings there.
    from evo.core import metrics, sync
    from evo.tools.file_interface import read_tum_trajectory_file

    assert odometry(shared_data / "euroc_mh01", out, "--json") == 0
    output = capsys.readouterr().out
    accuracy = json.loads(output[output.index("{\n") :])["accuracy"]
    files = shared_data / "euroc_mh01/groundtruth_tum.txt", out
    truth, estimate = sync.associate_trajectories(*map(read_tum_trajectory_file, files))
    assert estimate.num_poses == 200
    ups = (np.array(trajectory.poses_se3)[:, 2, :3] for trajectory in (truth, estimate))
    gravity_deg = np.degrees(np.arccos(np.einsum("ij,ij->i", *ups).min()))
    alignment, _, _ = estimate.align(truth)
    ape = metrics.APE(metrics.PoseRelation.translation_part)
    ape.process_data((truth, estimate))
    rms_m = ape.get_statistic(metrics.StatisticsType.rmse)
    assert rms_m <= 0.01
    assert max(gravity_deg, np.degrees(np.arccos(alignment[2, 2]))) <= 1
    assert (accuracy["position_rms_m"], accuracy["gravity_max_deg"]) == pytest.approx((rms_m, gravity_deg), rel=1e-3)


@pytest.mark.parametrize("options", [(), ("--slam",)])
def test_it_writes_the_imus_pose_in_the_manuals_world_for_each_pair_and_a_plot(original, out, capsys, options):
    assert odometry(original, out, *options) == 0
    poses = read_tum(out)
    assert (poses.timestamps_ns - FIRST_NS).tolist() == list(TIMES_NS)
    for timestamp_ns, pose in poses:
        np.testing.assert_allclose(pose.matrix, FLIGHT.pose((timestamp_ns - FIRST_NS) / 1e9).matrix, atol=0.02)
    report = capsys.readouterr().out
    assert f"{out}: 30 poses of 30 pairs" in report
    assert "mm RMS" in report
    assert ("loop closures" in report) == bool(options)
    blue, _, red = cv2.split(cv2.imread(out.with_suffix(".png")).astype(int))
    assert (blue - red > 100).sum() > 1000


def test_a_faulty_truth_that_nobody_asked_for_costs_only_the_score(folder, out, capsys):
    write_tum(folder / "groundtruth.txt", ((ns, Pose()) for ns in TIMES_NS))
    assert odometry(folder, out, "--json") == 0
    output = capsys.readouterr()
    assert "no poses at the times of the images" in output.err
    assert json.loads(output.out).items() >= {"poses": 30, "accuracy": None, "plot": None}.items()


def test_after_a_long_loss_it_keeps_the_poses_so_far_and_exits_with_1(folder, out, capsys):
    darken(folder, range(1500 * MS, 6000 * MS, 400 * MS))
    assert odometry(folder, out) == 1
    assert "The INS stopped early: the images showed too little texture" in capsys.readouterr().out
    assert read_tum(out).timestamps_ns[-1] - FIRST_NS == 4300 * MS


@pytest.mark.parametrize(
    ("spoil", "options", "cause"),
    [
        (lambda folder: darken(folder, TIMES_NS), (), "could not start"),
        (lambda folder: (folder / f"cam1/data/{FIRST_NS + 200 * MS}.png").write_text("?"), (), ".png"),
        (lambda folder: shutil.rmtree(folder / "imu0"), (), "has no imu0/data.csv"),
        (lambda folder: (folder / "groundtruth.txt").unlink(), ("--plot", "plot.png"), "no truth to plot"),
        (None, ("--truth", "absent.txt"), "absent.txt"),
        (None, ("--out", "groundtruth.txt"), "needed for something else"),
        (None, ("--out", "absent/poses.txt"), "choose another --out"),
        (None, ("--plot", "cam0"), "choose another --plot"),
        (None, ("--nkey", "5"), "--nkey"),
    ],
)
def test_bad_input_gets_one_line_and_costs_no_file(folder, out, capsys, monkeypatch, spoil, options, cause):
    monkeypatch.chdir(folder)
    out.write_text("earlier poses")
    if spoil:
        spoil(folder)
    assert odometry(folder, out, *options) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert (out.read_text(), out.with_suffix(".png").exists()) == ("earlier poses", False)
