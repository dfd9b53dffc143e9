import json
import signal
import subprocess
import sys

import cv2
import numpy as np
import pytest

from gvsp_server.cli import main
from gvsp_server.testbench.client import Camera
from gvsp_server.testbench.client.readings import read_tree
from tests.testbench.client.devices import Puppet, aravis_camera, image_packets

DISPARITY_PX = 24


def grab(capsys, address, out, *options):
    assert main(["grab", address, "--out", str(out), "--json", *options]) == 0
    return json.loads(capsys.readouterr().out)


def settings(address):
    with Camera.open(address) as camera:
        tree = read_tree(camera)
    return [(each.name, each.selectors, each.value) for each in tree if each.access == "RW" or each.name == "GevCCP"]


@pytest.fixture
def red_wall(serve, tmp_path):
    """A colour camera that looks straight at a wall with a red texture."""
    texture = cv2.resize(np.random.default_rng(0).integers(40, 255, (60, 86), np.uint8), (320 + DISPARITY_PX, 240))
    bgr = np.dstack([texture // 4, texture // 2, texture])
    (tmp_path / "wall").mkdir()
    cv2.imwrite(tmp_path / "wall/left.png", bgr[:, :320])
    cv2.imwrite(tmp_path / "wall/right.png", bgr[:, DISPARITY_PX:])
    address = serve("--source", tmp_path / "wall", "--model", "160c").address
    assert main(["features", address, "ExposureAuto=Off", "BalanceWhiteAuto=Off"]) == 0
    return address


def test_a_stereo_camera_gives_four_images_and_a_coloured_cloud_in_metres(red_wall, tmp_path, capsys):
    before, out = settings(red_wall), tmp_path / "new/folder"
    capsys.readouterr()
    report = grab(capsys, red_wall, out, "--count", "2", "--timeout", "120")
    names = ["cloud-{}.ply", "confidence-{}.png", "disparity-{}.png", "error-{}.png", "intensity-{}.png"]
    assert sorted(path.name for path in out.iterdir()) == [name.format(n) for name in names for n in ("0000", "0001")]
    assert report["sets"][0]["timestamp"] < report["sets"][1]["timestamp"]

    disparity = cv2.imread(out / "disparity-0000.png", cv2.IMREAD_UNCHANGED)
    assert np.median(disparity) == pytest.approx(DISPARITY_PX / 2 * 16, abs=2)  # half the size, in sixteenths
    blue, green, red = cv2.imread(out / "intensity-0000.png").mean(axis=(0, 1))
    assert red > green > blue

    vertices = np.frombuffer((out / "cloud-0000.ply").read_bytes().split(b"end_header\n", 1)[1], "3<f4, 3u1")
    focal_px = 160 / np.tan(np.radians(61 / 2))
    assert len(vertices) == np.count_nonzero(disparity)
    assert np.median(vertices["f0"][:, 2]) == pytest.approx(focal_px * 0.16 / DISPARITY_PX, rel=0.01)
    assert vertices["f1"].mean(axis=0) == pytest.approx([red, green, blue], rel=0.05)
    assert settings(red_wall) == before


def test_components_can_be_chosen_and_ctrl_c_puts_them_back(serve, tmp_path, capsys):
    address = serve("--source", "pattern", "--size", "320x240").address
    before = settings(address)
    assert main(["grab", address, "--out", str(tmp_path), "--components", "Depth"]) == 2
    assert "it has Intensity, IntensityCombined, Disparity" in capsys.readouterr().err

    options = ["--out", tmp_path, "--components", "intensitycombined", "--count", "5000"]
    command = [sys.executable, "-m", "gvsp_server", "grab", address, *options]
    # A shell that runs the tests in the background has them ignore SIGINT.
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        first_line = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert first_line == f"{tmp_path}/intensitycombined-0000.png: 320 x 480 Mono8\n"
    assert process.returncode == 130
    assert settings(address) == before


def test_the_camera_of_aravis_gives_pngs_in_each_of_its_formats(tool, private_network, tmp_path, capsys):
    formats = {"Mono16": ((), "u2"), "RGB8": ((3,), "u1"), "BayerRG8": ((3,), "u1"), "Mono8": ((), "u1")}
    with aravis_camera(tool, private_network) as address:
        for name, (channels, dtype) in formats.items():
            with Camera.open(address) as camera:
                camera["Width"], camera["Height"], camera["PixelFormat"] = 64, 48, name
            [image] = grab(capsys, address, tmp_path, "--packet-size", "1400")["sets"][0]["images"]
            png = cv2.imread(image["path"], cv2.IMREAD_UNCHANGED)
            assert (image["pixel_format"], png.shape, png.dtype) == (name, (48, 64, *channels), dtype)
    # It draws a diagonal ramp.
    assert np.array_equal(png[1:, :-1], png[:-1, 1:]) and np.median(np.diff(png)) == 1


def test_an_unknown_format_is_saved_raw_and_without_test_packets_the_size_is_kept(tmp_path, capsys):
    with Puppet(packets=image_packets(1, b"abcdefgh", 2, 1, pixel_format=0x8120_0042)) as puppet:
        puppet.write(0x0D04, (1234).to_bytes(4))
        assert main(["grab", puppet.address, "--out", str(tmp_path)]) == 0
    out = capsys.readouterr().out
    assert "as raw bytes: there is no decoder for the pixel format 0x81200042" in out
    assert "packet size 1234" in out
    assert (tmp_path / "image-0000.raw").read_bytes() == b"abcdefgh"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--timeout", "0.05", "--packet-size", "576"], "no packet came"),
        (["--components", "Disparity"], "has no components"),
        (["--out", __file__], "cannot make the folder"),
    ],
)
def test_a_failure_gets_one_line(options, message, tmp_path, capsys):
    with Puppet() as puppet:
        assert main(["grab", puppet.address, "--out", str(tmp_path), *options]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
