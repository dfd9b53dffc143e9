import json
import shutil

import cv2
import numpy as np
import pytest
import yaml
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from gvsp_server.cli import hand_eye, main
from gvsp_server.sources.robot_poses.notation import FORMATS
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.targets.chessboard import Chessboard
from tests.vision.targets.pictures import LENS, chessboard_print, grid_print, picture, tag_print
from tools.hand_eye_trials import Noise, distance, make_trial, pixels_of

VISP = Pose.from_rotation_vector((0.00178, 0.00918, 1.58178), (0.05771, -0.03393, -0.04227))


def save_cell(folder, paint, **options):
    """Eight images, img5 to img12, their poses as x y z and a quaternion, and the intrinsics."""
    trial = make_trial(1, Noise(), **options)
    for number, seen in enumerate(trial.seen, 5):
        cv2.imwrite(str(folder / f"img{number}.png"), picture(paint, seen))
    poses = [view.base_from_flange for view in trial.views]
    np.savetxt(folder / "poses.txt", [(*pose.translation_m, *pose.quaternion) for pose in poses])
    (folder / "camera.json").write_text(json.dumps({name: getattr(LENS, name) for name in ("fx", "fy", "cx", "cy")}))
    return trial


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cell")
    return folder, save_cell(folder, tag_print("36h11_3", 0.06, (-0.21, 0), beside=grid_print()))


@pytest.fixture
def run(capsys):
    """Gives the exit code, the JSON and what else was said. An option that is given again overrides."""

    def call(folder, *options, board="grid", intrinsics="camera.json"):
        arguments = [folder, "--board", board, "--poses", folder / "poses.txt", "--json", "-"]
        arguments += ["--calibration", folder / intrinsics] if intrinsics else []
        code = main(["hand-eye", *map(str, [*arguments, *options])])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out.startswith("{") else None, err

    return call


def pose_in(reply):
    position, orientation = reply["pose"]["position"], reply["pose"]["orientation"]
    return Pose.from_quaternion([orientation[axis] for axis in "xyzw"], [position[axis] for axis in "xyz"])


def is_near(reply, truth, mm=0.5, deg=0.05):
    return np.all(np.array(distance(pose_in(reply), truth)) < (mm, deg))


def test_the_answer_has_the_shape_of_the_calibrate_response(cell, run):
    folder, trial = cell
    code, reply, said = run(folder, "--tag-ids", "36h11_3,36h11_4")
    assert set(reply) == {
        *("success", "status", "message", "pose", "error", "robot_mounted", "tags"),
        *("translation_error_meter", "rotation_error_degree"),
    }
    assert (code, reply["success"], reply["status"], reply["robot_mounted"]) == (0, True, 0, True)
    assert is_near(reply, trial.truth)
    (tag,) = reply["tags"]
    assert tag["size"] == pytest.approx(0.06, abs=2e-4)
    assert is_near(tag, trial.target_pose @ Pose(translation_m=(-0.21, 0, 0)), 0.5, 0.5)
    assert "read as with --pose-format quaternion " in said and "No image shows tag 36h11_4" in said


def test_six_numbers_are_read_as_the_images_demand_and_the_intrinsics_estimated(cell, run, tmp_path):
    folder, trial = cell
    table = np.loadtxt(folder / "poses.txt")
    np.savetxt(
        tmp_path / "fanuc.txt", np.c_[table[:, :3] * 1000, Rotation.from_quat(table[:, 3:]).as_euler("xyz", True)]
    )
    _, reply, said = run(folder, "--poses", tmp_path / "fanuc.txt", intrinsics=None)
    assert is_near(reply, trial.truth, 0.5, 0.1)
    assert "--pose-format xyzrpy --length-unit mm --angle-unit deg" in reply["message"] and "Estimated" in said


def test_a_bad_image_and_a_bad_pose_are_named_and_left_out(cell, run, tmp_path):
    folder = shutil.copytree(cell[0], tmp_path / "cell")
    cv2.imwrite(str(folder / "img6.png"), np.zeros((480, 640), np.uint8))
    table = np.loadtxt(folder / "poses.txt")
    table[5, 0] += 0.02
    np.savetxt(folder / "poses.txt", table)
    _, reply, _ = run(folder, "--pose-format", "quaternion")
    assert "img6.png was left out: the image is too dark" in reply["message"]
    assert "poses.txt, line 6 (img10.png) disagrees with the rest by 20." in reply["message"]
    assert is_near(reply, cell[1].truth)


def test_a_static_camera_and_a_4_axis_robot_with_a_symmetric_chessboard(run, tmp_path):
    trial = save_cell(tmp_path, chessboard_print(Chessboard(7, 5, 0.025)), robot_mounted=False, axis=2)
    board, offset_m = "chessboard:7x5:0.025", trial.setup.four_axis.offset_m
    _, reply, _ = run(tmp_path, "--static", "--tcp-rotation-axis", "z", "--tcp-offset", offset_m, board=board)
    assert is_near(reply, trial.truth) and not reply["robot_mounted"]
    code, reply, said = run(tmp_path, "--static", board=board)
    assert (code, reply["status"]) == (2, 4) and "--tcp-rotation-axis 2 and --tcp-offset" in said


def test_a_chessboard_may_be_given_by_its_squares(run, tmp_path, monkeypatch):
    monkeypatch.setattr("gvsp_server.cli.saved_views._SAMPLES", 1)  # a search in vain is slow
    trial = save_cell(tmp_path, chessboard_print(Chessboard(7, 5, 0.025)), count=4)
    _, reply, _ = run(tmp_path, "--pose-format", "quaternion", board="chessboard:6x8:0.025")
    assert is_near(reply, trial.truth) and "has 5 x 7 inner corners" in reply["message"]


def test_pairs_with_a_stereo_calibration_use_both_images(cell, run, tmp_path):
    folder, trial = cell
    for side in ("left", "right"):
        (tmp_path / side).mkdir()
    for number, seen in enumerate(trial.seen, 5):
        shutil.copy(folder / f"img{number}.png", tmp_path / "left")
        right = picture(grid_print(), Pose(translation_m=(-0.065, 0, 0)) @ seen)
        cv2.imwrite(str(tmp_path / "right" / f"img{number}.png"), right)
    errors_px = []
    for baseline_m in (0.065, 0.067):
        rig = {"M1": LENS.matrix.tolist(), "M2": LENS.matrix.tolist(), "D1": [], "D2": [], "R": [0, 0, 0]}
        (tmp_path / "rig.json").write_text(json.dumps(rig | {"T": [-baseline_m, 0, 0]}))
        options = "--poses", folder / "poses.txt", "--pose-format", "quaternion"
        errors_px.append(run(tmp_path, *options, intrinsics="rig.json")[1]["error"])
    assert errors_px[0] < 0.05 and errors_px[1] > 0.3


def test_one_tag_will_do_as_the_board(run, tmp_path):
    trial = save_cell(tmp_path, tag_print("36h11_0", 0.1), robot_mounted=False)
    for number in range(1, 9):  # the names of a Middlebury scene
        (tmp_path / f"img{number + 4}.png").rename(tmp_path / f"im{number}.png")
    assert is_near(run(tmp_path, "--static", board="tag:36h11_0:0.1")[1], trial.truth)


def test_a_failure_does_not_overwrite_an_earlier_result(cell, run, tmp_path):
    table = np.loadtxt(cell[0] / "poses.txt") * [1000, 1000, 1000, 1, 1, 1, 1]
    np.savetxt(tmp_path / "mm.txt", table)
    options = "--poses", tmp_path / "mm.txt", "--json", tmp_path / "result.json"
    assert run(cell[0], *options)[0] == 0
    assert "look like millimetres" in (tmp_path / "result.json").read_text()
    code, _, said = run(cell[0], *options, "--pose-format", "quaternion")
    assert code == 2 and "look like millimetres" in said and "--length-unit" in said and said.count("\n") == 1
    assert is_near(json.loads((tmp_path / "result.json").read_text()), cell[1].truth)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--board", "chessboard:9x6"], "is not like"),
        (["--board", "chessboard:9x6:23.6"], "in metres"),
        (["--board", "chessboard:2x6:0.02"], "at least 3 x 3"),
        (["--board", "tag:36h11:0.05"], "no tag ID"),
        (["--board", "tag:16h5_0:0.05"], "found in 0 of 8 images"),
        (["--tcp-offset", "0.1"], "needs both"),
        (["--poses", "nothing.txt"], "cannot be read"),
    ],
)
def test_bad_requests_get_one_line(cell, run, options, words):
    code, _, said = run(cell[0], *options)
    assert code == 2 and words in said and said.count("\n") == 1


def test_the_flag_offers_every_format():
    assert tuple(FORMATS) == hand_eye.POSE_FORMATS


def test_on_a_real_robot_the_result_reprojects_better_than_visps(shared_data, run, monkeypatch):
    folder, board = shared_data / "handeye" / "franka_eye_in_hand", Chessboard(9, 6, 0.0236)
    _, reply, _ = run(folder, "--poses", folder, board="chessboard:9x6:0.0236", intrinsics="franka_camera.xml")
    lens, robot, corners = Lens(607.5931, 607.5750, 323.4628, 243.2553), [], []
    for number in range(1, 9):
        numbers = np.ravel(yaml.safe_load((folder / f"franka_pose_rPe_{number}.yaml").read_text())["data"])
        robot.append(Pose.from_rotation_vector(numbers[3:], numbers[:3]))
        image = cv2.imread(str(folder / f"franka_image-{number}.png"), cv2.IMREAD_GRAYSCALE)
        found = cv2.findChessboardCorners(image, (9, 6))[1]
        corners.append(cv2.cornerSubPix(image, found, (5, 5), (-1, -1), (3, 30, 0.001)).reshape(-1, 2))

    def error_px(camera):
        """With the board wherever it suits this camera best."""
        _, *motion = cv2.solvePnP(board.points_m, corners[0], lens.matrix, None)
        start = robot[0] @ camera @ Pose.from_rotation_vector(*motion)

        def misses(step):
            placed = start @ Pose.from_rotation_vector(step[:3], step[3:])
            pixels = [pixels_of(board.points_m, (pose @ camera).inverse() @ placed, lens) for pose in robot]
            return np.ravel(np.subtract(pixels, corners))

        return np.sqrt(2 * np.mean(least_squares(misses, np.zeros(6)).fun ** 2))

    assert reply["error"] == pytest.approx(error_px(pose_in(reply)), abs=0.05)
    assert reply["error"] < error_px(VISP) - 0.05
    assert is_near(reply, VISP, 3, 0.5) and "disagrees" not in reply["message"]
    monkeypatch.setattr("gvsp_server.vision.hand_eye.polish._LEEWAY_SIGMAS", 0)
    _, likeliest, _ = run(folder, "--poses", folder, board="chessboard:9x6:0.0236", intrinsics="franka_camera.xml")
    assert error_px(pose_in(likeliest)) < error_px(VISP) - 0.05
