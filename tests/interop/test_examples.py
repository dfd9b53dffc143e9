import os
import re
import shutil
import subprocess
import sys
import sysconfig
from functools import partial
from pathlib import Path

import cv2
import numpy as np
import pytest
import yaml

from gvsp_server import ImageCamera, RcVisard
from gvsp_server.api.camera import BaseCamera
from gvsp_server.sources.pattern import expected_pair
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Head
from gvsp_server.testbench.client import Camera as Client
from gvsp_server.testbench.lab import processes
from gvsp_server.vision.images import Size
from tests.interop.clients import COMPONENTS, Aravis, enable, images, pixels
from tools.gentl import gentl_producers

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
SCRIPTS = sysconfig.get_path("scripts")
OUR_PLUGIN_ALONE = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": "-p gvsp_server"}  # others take seconds


@pytest.mark.skipif(not gentl_producers(), reason="GENICAM_GENTL64_PATH names no GenTL producer")
def test_the_harvesters_example_gets_all_components_and_the_true_distance(lab):
    lab()
    *lines, distance = subprocess.check_output(
        [sys.executable, EXAMPLES / "harvesters_depth.py"], text=True
    ).splitlines()
    assert tuple(line.split()[0] for line in lines) == COMPONENTS
    true_px = RoomSource(Head(0.16, colour=False)).true_disparity(0.0, Size(640, 480))[240, 320]
    assert float(distance.removesuffix(" m")) == pytest.approx(543.25 * 0.16 / true_px, rel=0.03)


@pytest.fixture
def debian_s_python(tool):
    python = tool("/usr/bin/python3")
    if subprocess.run([python, "-c", "import gi; gi.require_version('Aravis', '0.8')"]).returncode:
        tool("python3-gi with gir1.2-aravis-0.8")  # skips, or fails in CI
    return python


def snippets(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)


def test_the_aravis_example_gets_the_frames_of_the_numpy_example(private_network, debian_s_python, tmp_path):
    with processes.start([sys.executable, EXAMPLES / "own_frames.py"], stdout=subprocess.PIPE, text=True) as program:
        try:
            address = program.stdout.readline().split()[-1]
            with Client.open(address) as client:
                client["Speed"] = 0
            assert program.stdout.readline() == "Speed is 0\n"
            subprocess.run([debian_s_python, EXAMPLES / "aravis_grab.py", address, tmp_path / "a.pgm"], check=True)
        finally:
            program.terminate()
    rows, columns = np.indices((480, 512))
    first_call = 1  # it moves the ramp by the first speed
    assert np.array_equal(cv2.imread(tmp_path / "a.pgm", cv2.IMREAD_UNCHANGED), (rows + columns - first_call) % 256)


def test_the_ci_job_s_test_steps_pass_as_they_stand(private_network, debian_s_python, tmp_path):
    steps = yaml.safe_load((EXAMPLES / "github-actions.yml").read_text())["jobs"]["test"]["steps"]
    commands = {step["name"]: step["run"] for step in steps if "run" in step}
    packages = re.search(r"apt-get install -y (.*)", commands["Install"])[1].split()
    assert set(packages) <= set(re.split(r"[\s()]+", (ROOT / ".ci" / "run").read_text()))

    shutil.copytree(EXAMPLES, tmp_path / "examples")
    environment = os.environ | OUR_PLUGIN_ALONE | {"PATH": os.pathsep.join([SCRIPTS, os.environ["PATH"]])}
    run = partial(subprocess.check_output, cwd=tmp_path, env=environment, text=True)
    report, _ = (run(["bash", "-ec", command]) for name, command in commands.items() if name.startswith("Test"))
    assert ("6 passed" if gentl_producers() else "5 passed, 1 skipped") in report
    frame = cv2.imread(tmp_path / "frame.pgm", cv2.IMREAD_UNCHANGED)
    assert np.array_equal(frame, expected_pair(frame)[0])
    assert (tmp_path / steps[-1]["with"]["path"]).stat().st_size > frame.size


def test_the_snippets_about_testing_pass(private_network, tmp_path):
    (tmp_path / "test_snippets.py").write_text("\n\n".join(snippets("testing.md")))
    command = [sys.executable, "-m", "pytest"]
    assert "3 passed" in subprocess.check_output(command, cwd=tmp_path, env=os.environ | OUR_PLUGIN_ALONE, text=True)


def test_aravis_gets_what_the_snippets_about_python_promise(private_network, tool, tmp_path, monkeypatch, capsys):
    """Wherever a snippet waits for a client, Aravis comes."""
    tool("arv-tool-0.8")
    received, drain = [], ImageCamera.drain

    def receive(camera, *_, until=lambda: None):
        with Aravis(camera.address, packet_socket=False) as client:
            if isinstance(camera, RcVisard):
                enable(client, "Disparity")
            client.start()
            until()
            received.append(next(images(client)))

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(BaseCamera, "wait", receive)
    monkeypatch.setattr(ImageCamera, "drain", lambda camera, **_: receive(camera, until=partial(drain, camera)))
    exec("\n".join(snippets("python.md")), {})

    noise, queued, flat, room, wall, level, faulty = received
    assert pixels(noise).std() == pytest.approx(256 / 12**0.5, rel=0.02)
    assert queued.data == bytes([queued.block_id - 1, 0, 0]) * 640 * 480
    assert (pixels(flat) == 25 * 16).all()
    assert pixels(room).shape == (60, 80) and pixels(room).any()
    assert np.median(pixels(wall)) / 16 == pytest.approx(20 / 2, abs=0.2)
    assert (pixels(level) == 200).all() and "\n200\n" in capsys.readouterr().out
    assert faulty.data == bytes(640 * 480 * 3) and (tmp_path / "session.pcap").stat().st_size > len(faulty.data)
