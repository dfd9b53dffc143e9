import json
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import cv2
import numpy as np
import pytest

LAB = [sys.executable, "-m", "gvsp_server", "lab"]


@pytest.fixture
def quick(private_network, tmp_path):
    """`lab` with a camera that has no matcher to load."""
    cv2.imwrite(str(tmp_path / "one.png"), np.zeros((16, 16), np.uint8))
    return [*LAB, "--source", str(tmp_path / "one.png")]


def run(*arguments):
    return subprocess.run(arguments, capture_output=True, text=True, timeout=120, check=False)


def survivors(mark):
    """The processes that have `mark` on their command line."""
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            found += [path.parent.name] * (str(mark).encode() in path.read_bytes())
        except OSError:
            continue
    return found


def test_the_command_finds_ready_cameras_at_the_exported_addresses(quick):
    script = 'echo "$GVSP_ADDRESS;$GVSP_ADDRESSES;$GVSP_SERIALS;$GVSP_HOST_ADDRESS"; gvsp-server discover --json'
    result = run(*quick, "--cameras", "3", "--serial", "A09", "--", "sh", "-c", script)
    exported, _, listing = result.stdout.partition("\n")
    assert exported == "10.77.0.2;10.77.0.2 10.77.0.3 10.77.0.4;A09 A10 A11;10.77.0.1"
    found = json.loads(listing)
    assert {device["address"]: device["serial"] for device in found} == {
        "10.77.0.2": "A09",
        "10.77.0.3": "A10",
        "10.77.0.4": "A11",
    }
    assert len({device["mac"] for device in found}) == 3


def test_the_network_has_only_loopback_and_the_switch_with_jumbo_frames(quick):
    code = "import pyroute2; print({link.get('ifname'): link.get('mtu') for link in pyroute2.IPRoute().get_links()})"
    assert run(*quick, "--", sys.executable, "-c", code).stdout == "{'lo': 65536, 'lab0': 9000, 'cable2': 9000}\n"


def test_it_needs_no_privilege(quick, tool):
    """Root without any capability is refused a network namespace just as a user is."""
    drop = [tool("setpriv"), "--bounding-set=-all,+setfcap", "--inh-caps=-all"]  # mapping root takes that one
    assert run(*drop, tool("unshare"), "--net", "true").returncode != 0
    assert run(*drop, *quick, "--", "gvsp-server", "features", "10.77.0.2", "Width").returncode == 0


@pytest.mark.parametrize(("script", "exit_code"), [("exit 7", 7), ("kill -9 $$", 137)])
def test_it_returns_the_commands_exit_code_and_leaves_nothing_behind(quick, tmp_path, script, exit_code):
    stray = f"setsid {sys.executable} -c 'import time; time.sleep(200)' {tmp_path} >/dev/null 2>&1 &"
    before = socket.if_nameindex()
    assert run(*quick, "--", "sh", "-c", f"{stray} {script}").returncode == exit_code
    assert survivors(tmp_path) == []
    assert socket.if_nameindex() == before


@pytest.mark.parametrize(("number", "exit_code"), [(signal.SIGTERM, 143), (signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_signal_ends_the_command_and_the_cameras(quick, tmp_path, number, exit_code):
    code = "import signal, time; signal.signal(signal.SIGINT, signal.SIG_DFL); print(flush=True); time.sleep(200)"
    command = [*quick, "--", sys.executable, "-c", code]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, start_new_session=True) as process:
        process.stdout.readline()
        os.kill(process.pid, number)
        assert process.wait(60) == exit_code
        assert process.stdout.read() == b""  # the command has let go of it
    deadline_s = time.monotonic() + 60
    while survivors(tmp_path) and time.monotonic() < deadline_s:
        time.sleep(0.05)
    assert survivors(tmp_path) == []


@pytest.mark.parametrize(
    ("arguments", "exit_code", "cause"),
    [
        (["true"], 2, "needs a command after --"),
        (["--address=10.0.0.1", "--", "true"], 2, "lab sets --address itself"),
        (["--cameras", "2", "--model", "99", "--", "true"], 2, "160m"),
        (["--mac", "nonsense", "--", "true"], 2, "no unicast MAC"),
        (["--", "no-such-program"], 127, "cannot run 'no-such-program'"),
    ],
)
def test_bad_usage_gets_one_line(quick, arguments, exit_code, cause):
    result = run(*quick, *arguments)
    assert (result.returncode, result.stderr.count("\n")) == (exit_code, 1)
    assert cause in result.stderr


def test_a_config_file_gives_the_serial_numbers_and_the_state_folder(quick, tmp_path):
    (tmp_path / "lab.toml").write_text('serial = "7"\nstate-dir = "kept"\n')
    result = run(*quick, "--config", tmp_path / "lab.toml", "--cameras", "2", "--", "sh", "-c", "echo $GVSP_SERIALS")
    assert (result.stdout, sorted(path.name for path in (tmp_path / "kept").iterdir())) == ("7 8\n", ["7", "8"])
