"""Each format, found where its tool leaves it, gives the rig that was written into it."""

import logging
from pathlib import Path

import cv2
import numpy as np
import pytest
import yaml

from gvsp_server.sources.spec import open_source
from gvsp_server.vision.calibration import Lens, LensModel
from gvsp_server.vision.rectification import Rectifier
from tests.sources.samples import (
    COLOUR,
    EXTRINSICS,
    GREY,
    INTRINSICS,
    LEFT_DISTORTION,
    LEFT_MATRIX,
    MIDDLEBURY,
    RIGHT_DISTORTION,
    RIGHT_MATRIX,
    ROTATION,
    TRANSLATION_M,
    capture,
    levels,
    refusal,
    write,
    write_flat,
    write_storage,
)

RIGHT_FROM_LEFT = np.block([[ROTATION, TRANSLATION_M], [np.zeros(3), 1]])
OPENCV = INTRINSICS | EXTRINSICS


@pytest.fixture
def folder(tmp_path):
    return write_flat(tmp_path / "images", {"left.png": 1, "right.png": 2})


def calibration_of(folder, head=GREY, **options):
    return open_source(str(folder), head, **options).calibration


def assert_is_sample_rig(calibration):
    assert calibration.left == Lens(60.5, 61.5, 31.25, 23.75, (-0.25, 0.07, 0.001, -0.002, 0.01))
    assert calibration.right == Lens(62.5, 63.5, 32.25, 24.75, (-0.21, 0.05, -0.001, 0.003, 0.02))
    assert np.allclose(calibration.right_from_left.matrix, RIGHT_FROM_LEFT, atol=1e-7)


def matrix(values):
    return {"rows": values.shape[0], "cols": values.shape[1], "data": values.ravel().tolist()}


def rectification():
    """R1, R2, P1 and P2."""
    return cv2.stereoRectify(*INTRINSICS.values(), (64, 48), ROTATION, TRANSLATION_M)[:4]


def write_opencv_sample(folder):
    write_storage(folder / "intrinsics.yml", INTRINSICS)
    write_storage(
        folder / "extrinsics.yml", EXTRINSICS | dict(zip(("R1", "R2", "P1", "P2"), rectification(), strict=True))
    )


def write_ros(folder, **right_changes):
    turns_and_projections = rectification()
    for index, (side, changes) in enumerate((("left", {}), ("right", right_changes))):
        camera_info = {
            "image_width": 64,
            "image_height": 48,
            "camera_name": f"narrow_stereo/{side}",
            "camera_matrix": matrix((LEFT_MATRIX, RIGHT_MATRIX)[index]),
            "distortion_model": "plumb_bob",
            "distortion_coefficients": matrix((LEFT_DISTORTION, RIGHT_DISTORTION)[index]),
            "rectification_matrix": matrix(turns_and_projections[index]),
            "projection_matrix": matrix(turns_and_projections[2 + index]),
        }
        write(folder / f"{side}.yaml", yaml.dump(camera_info | changes, default_flow_style=None))


def euroc_cameras(distortion_key):
    return [
        {
            "camera_model": "pinhole",
            "intrinsics": camera_matrix[(0, 1, 0, 1), (0, 1, 2, 2)].tolist(),
            distortion_key: distortion.ravel().tolist(),
            "resolution": [64, 48],
        }
        for camera_matrix, distortion in ((LEFT_MATRIX, LEFT_DISTORTION), (RIGHT_MATRIX, RIGHT_DISTORTION))
    ]


def write_euroc(folder):
    body_from_left = np.array([[0, -1, 0, 0.1], [1, 0, 0, 0.2], [0, 0, 1, 0.3], [0, 0, 0, 1]])
    poses = body_from_left, body_from_left @ np.linalg.inv(RIGHT_FROM_LEFT)
    for index, camera in enumerate(euroc_cameras("distortion_coefficients")):
        camera |= {"T_BS": matrix(poses[index]), "distortion_model": "radial-tangential"}
        write(folder / f"cam{index}" / "sensor.yaml", yaml.dump(camera, default_flow_style=None))


def write_kalibr(folder, **changes):
    left, right = (camera | changes for camera in euroc_cameras("distortion_coeffs"))
    right |= {"T_cn_cnm1": RIGHT_FROM_LEFT.tolist(), "resolution": left["resolution"]}  # dumped as an alias
    write(folder / "camchain-run1.yaml", yaml.dump({"cam0": left, "cam1": right}))


@pytest.mark.parametrize("write_files", [write_opencv_sample, write_ros, write_kalibr])
@pytest.mark.parametrize("place", ["", "calib"])
def test_a_calibration_beside_the_images_is_found(folder, write_files, place):
    write_files(folder / place)
    assert_is_sample_rig(calibration_of(folder))


def test_eurocs_sensor_files_are_found_beside_each_camera(tmp_path):
    write_flat(tmp_path, {"mav0/cam0/data/5.png": 1, "mav0/cam1/data/5.png": 2})
    write_euroc(tmp_path / "mav0")
    assert_is_sample_rig(calibration_of(tmp_path))


@pytest.mark.parametrize(
    ("write_files", "given"),
    [
        (write_opencv_sample, ""),
        (write_opencv_sample, "intrinsics.yml"),
        (write_opencv_sample, "extrinsics.yml"),
        (write_ros, "right.yaml"),
        (write_euroc, ""),
        (write_euroc, "cam0/sensor.yaml"),
    ],
)
def test_a_given_calibration_brings_its_other_half_and_overrides_the_folders(tmp_path, folder, write_files, given):
    write(folder / "calib.txt", "broken")
    write_files(tmp_path / "elsewhere")
    assert_is_sample_rig(calibration_of(folder, calibration=tmp_path / "elsewhere" / given))


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("rig.yml", "M1 D1 M2 D2 R T"),
        ("rig.XML", "K1 D1 K2 D2 R T"),
        ("rig.json", "K0 D0 K1 D1 R T"),
        ("rig.yaml", "cameraMatrixL distCoeffsL cameraMatrixR distCoeffsR rotation translation"),
        ("rig.xml", "cameraMatrix1 distCoeffs1 cameraMatrix2 distCoeffs2 R T"),
        ("rig.yml", "left_camera_matrix left_distortion right_camera_matrix right_distortion rot trans"),
        ("rig.yml", "K_left D_left K_right D_right ROTATION_MATRIX TRANSLATION_VECTOR"),
    ],
)
def test_opencv_storage_is_read_in_each_syntax_and_common_spelling(folder, name, keys):
    write_storage(folder / name, dict(zip(keys.split(), OPENCV.values(), strict=True)))
    assert_is_sample_rig(calibration_of(folder))


def test_the_example_in_the_manual_is_a_calibration(tmp_path):
    manual = (Path(__file__).parents[3] / "docs" / "sources.md").read_text()
    write(tmp_path / "rig.yaml", manual.partition("```yaml\n")[2].partition("```")[0])
    calibration = calibration_of(write_flat(tmp_path, {"left.png": 1, "right.png": 2}, (720, 1280)))
    assert calibration.right == Lens(701, 701, 642, 361, (-0.17, 0.03, 0, 0))
    assert calibration.baseline_m == pytest.approx(0.12)


def test_a_rotation_may_be_a_vector(folder):
    write_storage(folder / "rig.yml", OPENCV | {"R": np.array([0.01, -0.02, 0.03])})
    assert_is_sample_rig(calibration_of(folder))


@pytest.mark.parametrize(("per_metre", "level", "unit"), [(1000, "INFO", "mm"), (100, "WARNING", "cm")])
def test_a_baseline_too_long_for_metres_is_converted_and_logged(folder, caplog, per_metre, level, unit):
    caplog.set_level(logging.INFO)
    write_storage(folder / "rig.yml", OPENCV | {"T": TRANSLATION_M * per_metre})
    assert_is_sample_rig(calibration_of(folder))
    assert [record.levelname for record in caplog.records if f"to be in {unit};" in record.message] == [level]


def test_a_stated_unit_ends_the_guessing(folder):
    write_storage(folder / "rig.yml", OPENCV | {"T": np.array([-4.0, 0, 0]), "baseline_unit": "mm"})
    assert calibration_of(folder).baseline_m == pytest.approx(0.004)


def test_an_equidistant_lens_is_a_fisheye(folder):
    write_kalibr(folder, distortion_model="equidistant", distortion_coeffs=[0.01, 0.02, 0.0, 0.0])
    assert calibration_of(folder).right == Lens(62.5, 63.5, 32.25, 24.75, (0.01, 0.02, 0, 0), LensModel.FISHEYE)


def test_middleburys_baseline_is_in_millimetres_and_doffs_is_in_the_principal_points(folder):
    write(folder / "calib.txt", MIDDLEBURY)
    source = open_source(str(folder), GREY)
    assert (source.calibration.left, source.calibration.right) == (
        Lens(80.5, 80.5, 30.25, 22.5),
        Lens(80.5, 80.5, 33.5, 22.5),
    )
    assert source.description.endswith("calibrated by calib.txt, baseline 193.0 mm")


def test_a_calibration_for_larger_images_of_the_same_shape_is_scaled(folder):
    centred = "[800 0 319.5; 0 800 239.5; 0 0 1]"
    write(folder / "calib.txt", f"cam0={centred}\ncam1={centred}\nbaseline=100\nwidth=640\nheight=480")
    calibration = calibration_of(folder)
    assert calibration.size == (64, 48)
    assert np.allclose(calibration.right.matrix, [[80, 0, 31.5], [0, 80, 23.5], [0, 0, 1]])
    assert calibration.baseline_m == pytest.approx(0.1)


def kitti_projections(key="P{}", focal_px=70):
    """Grey cameras 0.54 m apart and colour cameras 0.5 m apart."""
    return "".join(
        f"{key.format(camera)}: {focal_px:e} 0 32 {-x_m * focal_px:e} 0 {focal_px:e} 24 {camera // 2 * 0.02} 0 0 1 0\n"
        for camera, x_m in enumerate((0, 0.54, -0.06, 0.44))
    )


@pytest.mark.parametrize(("head", "baseline_m"), [(GREY, 0.54), (COLOUR, 0.5)])
def test_kitti_odometry_gives_the_baseline_of_the_cameras_in_use(tmp_path, head, baseline_m):
    write_flat(tmp_path, {f"image_{camera}/000000.png": 0 for camera in range(4)})
    write(tmp_path / "calib.txt", kitti_projections() + "Tr: 1 0 0 0 0 1 0 0 0 0 1 0\n")
    write(tmp_path / "times.txt", "0.0\n")
    calibration = calibration_of(tmp_path, head)
    assert calibration.left == calibration.right == Lens(70, 70, 32, 24)
    assert np.allclose(calibration.right_from_left.translation_m, (-baseline_m, 0, 0))


@pytest.mark.parametrize(("calibrations", "key"), [("calib", "P{}"), ("calib_cam_to_cam", "P_rect_0{}")])
def test_a_kitti_benchmark_plays_the_scenes_that_share_the_first_ones_rig(tmp_path, caplog, calibrations, key):
    for scene, (focal_px, width) in enumerate(((70, 64), (71, 62), (70, 64))):
        write_flat(
            tmp_path, {f"image_{camera}/00000{scene}_10.png": 10 * scene + camera for camera in (2, 3)}, (48, width)
        )
        write(tmp_path / calibrations / f"00000{scene}.txt", kitti_projections(key, focal_px))
    source = open_source(str(tmp_path), GREY)
    assert levels(source, 3) == [(2, 3), (22, 23), (2, 3)]
    assert source.calibration.baseline_m == pytest.approx(0.5)
    assert "playing the 2 of 3 pairs" in caplog.text


def write_kitti_drive(day, shape):
    rows = {"S_00": (64, 48), "K_00": LEFT_MATRIX, "D_00": LEFT_DISTORTION, "R_00": np.eye(3), "T_00": np.zeros(3)}
    rows |= {
        "K_01": RIGHT_MATRIX,
        "D_01": RIGHT_DISTORTION,
        "R_01": ROTATION,
        "T_01": TRANSLATION_M,
        "S_rect_00": (60, 40),
    }
    text = "".join(f"{key}: {' '.join(map(str, np.ravel(values)))}\n" for key, values in rows.items())
    write(day / "calib_cam_to_cam.txt", f"calib_time: 09-Jan-2012 13:57:47\n{text}{kitti_projections('P_rect_0{}')}")
    write(day / "calib_imu_to_velo.txt", "R: 1 0 0 0 1 0 0 0 1\nT: 1 2 3\n")
    return write_flat(day / "drive_0001", {"image_00/data/0.png": 0, "image_01/data/0.png": 0}, shape)


def test_a_raw_kitti_drive_is_rectified_or_not_according_to_its_size(tmp_path):
    assert_is_sample_rig(calibration_of(write_kitti_drive(tmp_path / "extract", (48, 64))))
    assert calibration_of(write_kitti_drive(tmp_path / "sync", (40, 60))).right == Lens(70, 70, 32, 24)


@pytest.mark.parametrize("inner", ["", "mav0"])
def test_real_euroc_images_rectify_onto_the_same_rows(shared_data, inner):
    source = open_source(str(shared_data / "euroc_mh01" / inner), GREY)
    pair, rectifier, orb = capture(source), Rectifier(source.calibration), cv2.ORB.create(1000)
    left, left_descriptors = orb.detectAndCompute(rectifier.left(pair.left), None)
    right, right_descriptors = orb.detectAndCompute(rectifier.right(pair.right), None)
    matches = cv2.BFMatcher(cv2.NORM_HAMMING, crossCheck=True).match(left_descriptors, right_descriptors)
    offsets = np.array([np.subtract(left[match.queryIdx].pt, right[match.trainIdx].pt) for match in matches])
    assert source.calibration.baseline_m == pytest.approx(0.11, abs=0.001)
    assert np.median(offsets[:, 0]) > 5
    assert np.median(abs(offsets[:, 1])) < 1


def test_files_that_are_no_calibration_are_left_alone(folder):
    write(folder / "stereo_calib.xml", "<opencv_storage><imagelist>left.png right.png</imagelist></opencv_storage>")
    write(folder / "matcher.yaml", "P1: 200\nP2: 800\nk: [1, 2]\n")
    write(folder / "labels.json", "{not even json")
    write(folder / "left.txt", "0.1 left.png")
    assert calibration_of(folder).baseline_m == GREY.baseline_m


def test_none_takes_the_images_as_rectified_whatever_lies_beside_them(folder):
    write_ros(folder)
    assert calibration_of(folder, calibration=Path("none")).left.is_pinhole


def test_a_calibration_beside_single_images_gets_the_hint_to_write_sbs(tmp_path, caplog):
    write(write_flat(tmp_path, {"0.png": 0}, (48, 128)) / "calib.txt", MIDDLEBURY)
    assert not open_source(str(tmp_path), GREY).is_stereo
    assert "write sbs:" in caplog.text
    assert calibration_of(f"sbs:{tmp_path}").left.fx == 80.5


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"M2": None}, "has only one camera matrix, M1"),
        ({"D2": None}, "the distortion (an empty list for none) of camera '2' is missing"),
        ({"T": None}, "the translation between the cameras is missing"),
        ({"D1": np.zeros(6)}, "D1 holds 6 numbers instead of"),
        ({"M1": LEFT_MATRIX.T.copy()}, "transpose it"),
        ({"M1": LEFT_MATRIX * np.nan}, "which is not a usable number"),
        ({"R": ROTATION * 2}, "R is not a rotation"),
        ({"T": -TRANSLATION_M}, "left and right are swapped"),
        ({"T": np.zeros(3)}, "the baseline is zero"),
        ({"image_width": 64, "image_height": 36}, "is for images of 64 x 36, but these are 64 x 48"),
        ({"image_width": 64}, "the height is missing"),
        ({"M1": np.diag([2, 2, 1]) @ LEFT_MATRIX}, "states no image size"),
        ({"baseline_unit": "furlong"}, "use m, cm or mm"),
    ],
)
def test_a_wrong_opencv_calibration_is_refused_with_its_cause(folder, changes, cause):
    values = {name: value for name, value in (OPENCV | changes).items() if value is not None}
    path = write_storage(folder / "rig.yml", values)
    message = refusal(calibration_of, folder)
    assert message.startswith(str(path))
    assert cause in message


@pytest.mark.parametrize(
    ("write_files", "changes", "cause"),
    [
        (write_ros, {"image_width": 128}, "one camera is 64 x 48 and the other 128 x 48"),
        (write_ros, {"projection_matrix": matrix(np.eye(3, 4))}, "the baseline is zero"),
        (write_ros, {"distortion_model": "fov"}, "distortion_model is 'fov', which is not supported"),
        (write_kalibr, {"camera_model": "omni"}, "camera_model is 'omni', which is not supported; use pinhole"),
    ],
)
def test_a_ros_or_kalibr_rig_that_cannot_be_served_is_refused(folder, write_files, changes, cause):
    write_files(folder, **changes)
    assert cause in refusal(calibration_of, folder)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("calib.txt", "", "is empty"),
        ("calib.txt", MIDDLEBURY.replace("baseline", "base"), "the baseline in millimetres is missing"),
        ("calib.txt", MIDDLEBURY.replace("193.001", "n/a"), "line 4: baseline holds 'n/a'"),
        ("calib.txt", MIDDLEBURY + "baseline=1", "line 8: baseline contradicts line 4"),
        ("stereo_calibration.yaml", "just words", "holds no named values"),
        ("left.yaml", "camera_matrix: [1, 0, 1, 0, 1, 1, 0, 0, 1]", "has only one camera matrix"),
        ("anything.yml", "M1: !!opencv-matrix\n  data: [1, 2\n", "is not valid YAML"),
        ("intrinsics.xml", "<opencv_storage><M1>", "is not valid XML"),
        ("calibration.npz", b"PK\x03\x04\x00\x00", "is not a text file"),
    ],
)
def test_a_broken_calibration_is_never_ignored(folder, name, content, cause):
    path = write(folder / name, content)
    message = refusal(calibration_of, folder)
    assert message.startswith(str(path))
    assert cause in message


def test_two_calibrations_that_disagree_are_refused(folder):
    write_storage(folder / "monday.yml", OPENCV)
    write_storage(folder / "tuesday.yml", OPENCV | {"T": 2 * TRANSLATION_M})
    assert "choose a file with --calibration" in refusal(calibration_of, folder)


@pytest.mark.parametrize(("name", "cause"), [("gone.yml", "cannot be read"), ("images", "has no calibration files")])
def test_a_given_calibration_that_is_not_there_is_refused(folder, name, cause):
    assert cause in refusal(calibration_of, folder, calibration=folder.parent / name)
