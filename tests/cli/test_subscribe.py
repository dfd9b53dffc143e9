import json
import subprocess
import sys

import numpy as np
import pytest

from gvsp_server.cli import main
from gvsp_server.sources.tum import read_tum
from gvsp_server.testbench.client.datastream import Api


def test_it_prints_a_stream_and_leaves_the_device_as_it_was(serve, capsys, tmp_path):
    device = serve("--size", "320x240")
    api = Api(device.url)
    assert main(["subscribe", device.url, "pose", "--timeout", "0.1"]) == 2
    assert "rc_dynamics is IDLE; add --start" in capsys.readouterr().err

    assert main(["subscribe", device.address, "imu", "--count", "2", "--json"]) == 0
    sample, _ = map(json.loads, capsys.readouterr().out.splitlines())
    assert np.linalg.norm(list(sample["linear_acceleration"].values())) == pytest.approx(9.81, abs=0.3)

    assert main(["subscribe", device.url, "pose", "--start", "--count", "3", "--timeout", "120"]) == 0
    (tmp_path / "poses.txt").write_text(capsys.readouterr().out)
    assert (len(read_tum(tmp_path / "poses.txt")), api.dynamics_state) == (3, "IDLE")

    api.call_dynamics("start")
    command = [sys.executable, "-m", "gvsp_server", "subscribe", device.url, "dynamics", "--slam"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        heading, row = process.stdout.readline().split(), process.stdout.readline().split()
        process.terminate()
        process.communicate()
    assert (len(heading) - 1, process.returncode, api.dynamics_state) == (len(row), 130, "RUNNING")
    assert not any(stream["destinations"] for stream in api.request("GET", "/datastreams"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("127.0.0.1:1 imu", "no REST API at 127.0.0.1, port 1"),
        ("camera imu", "no device address"),
        ("::1 x", "pose_rt"),
    ],
)
def test_bad_input_gets_one_line(private_network, capsys, arguments, cause):
    assert main(["subscribe", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
