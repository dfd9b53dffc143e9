import pytest

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.optics import load_optics
from gvsp_server.vision.images import Size

K = "[600, 0, 320, 0, 601, 240, 0, 0, 1]"
PINHOLE = "<px>{}</px><py>601</py><u0>320</u0><v0>240</v0>"
VISP_CAMERA = f"""<camera><name>Camera</name><image_width>640</image_width><image_height>480</image_height>
<model><type>perspectiveProjWithDistortion</type>{PINHOLE.format(600)}<kud>-0.1</kud><kdu>0.11</kdu></model>
<model><type>perspectiveProjWithoutDistortion</type>{PINHOLE.format(590)}</model></camera>"""
ROS = f"image_width: 640\nimage_height: 480\ncamera_matrix:\n  data: {K}\ndistortion_coefficients: [-0.1, 0, 0, 0]\n"


@pytest.fixture
def load(tmp_path):
    def run(name, text, size=(640, 480)):
        (tmp_path / name).write_text(text)
        return load_optics(tmp_path / name, Size(*size), stereo=False)

    return run


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("camera.xml", f"<root>{VISP_CAMERA}</root>"),
        ("left.yaml", ROS),
        ("camera.json", '{"fx": 600, "fy": 601, "ppx": 320, "ppy": 240, "coeffs": [-0.1, 0, 0, 0, 0]}'),
        ("camera.txt", "fx = 600\nfy = 601\ncx = 320\ncy = 240\nk1 = -0,1\n"),
        ("kalibr.yaml", "cam0:\n  intrinsics: [600, 601, 320, 240]\n  distortion_coeffs: [-0.1, 0, 0, 0]\n"),
    ],
)
def test_one_camera_is_read_from_each_kind_of_file(load, name, text):
    lens, right = load(name, text)
    assert (lens.fx, lens.fy, lens.cx, lens.cy, *lens.distortion[:2], right) == (600, 601, 320, 240, -0.1, 0, None)


def test_a_stereo_calibration_gives_the_right_camera_too(load):
    _, right = load("rig.yaml", f"M1: {K}\nD1: []\nM2: {K}\nD2: []\nR: [0, 0, 0]\nT: [-0.1, 0, 0]\n")
    assert right.right_from_left.translation_m.tolist() == [-0.1, 0, 0]


def test_the_lens_is_scaled_to_the_images(load):
    lens, _ = load("camera.yaml", ROS, (1280, 960))
    assert (lens.fx, lens.cx) == (1200, 640.5)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("camera.xml", f"<root>{VISP_CAMERA * 2}</root>", "second camera"),
        ("camera.txt", "fx 600\nfy 600\ncx 320\n", "cy is missing"),
        ("camera.txt", "fx 0\nfy 600\ncx 320\ncy 240\n", "not positive"),
        ("camera.yaml", f"K: {K}\n", "distortion .* is missing"),
        ("camera.yaml", "name: left\n", "holds no intrinsics"),
    ],
)
def test_incomplete_files_are_refused(load, name, text, words):
    with pytest.raises(UserError, match=words):
        load(name, text)
