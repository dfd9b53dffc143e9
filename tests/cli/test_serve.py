import contextlib
import logging
import os
import signal
import socket
import subprocess
import sys
from itertools import takewhile

import pytest

from gvsp_server.cli.console_log import RateLimit
from gvsp_server.errors import UserError
from gvsp_server.testbench.client import Camera

SERVE = [sys.executable, "-m", "gvsp_server", "serve"]
SMALL = ("--source", "pattern", "--size", "64x48")


def refusal(*options):
    result = subprocess.run([*SERVE, *options], capture_output=True, text=True, timeout=60, check=False)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    return result.stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--interface", "nope0"], "there is no interface 'nope0'; choose one of: lo (127.0.0.1)"),
        (["--address", "192.0.2.1"], "does not have the address 192.0.2.1; choose one of: lo"),
        (["--address", "camera"], "--address"),
        (["--model", "99"], "160m"),
        (["--ready-fd", "4"], "--ready-fd 4 is not open"),
        (["--size", "large"], "write one like 640x480"),
        (["--max-fps", "nan"], "between 1 and"),
        (["--serial", "12345678901234567"], "1 to 16 bytes"),
        (["--source", "no such folder"], "no such folder"),
    ],
)
def test_bad_usage_gets_one_line_that_names_the_cause(private_network, options, cause):
    assert cause in refusal(*options)


def test_a_port_in_use_gets_one_line_with_the_remedy(private_network):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 3956))
        assert "in use; stop the other camera, or choose another --address, such as 127.0.0.2" in refusal()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_says_how_to_connect_and_stops_cleanly_while_streaming(private_network, stop):
    with subprocess.Popen([*SERVE, *SMALL], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            welcome = "".join(takewhile(lambda line: "Ctrl-C" not in line, process.stdout))
            with contextlib.suppress(UserError), Camera.open("127.0.0.1") as camera:
                next(iter(camera.stream()))
                process.send_signal(stop)
                assert process.wait(60) == 0
        finally:
            process.kill()
        log = process.stderr.read()
    assert all(
        part in welcome
        for part in ("127.0.0.1", "UDP 3956", "UDP 50010", "http://127.0.0.1/api/", "grab 127.0.0.1", "loopback")
    )
    assert "acquisition started" in log
    assert log.endswith("stopped\n")
    assert "Traceback" not in log


def test_control_answers_while_the_kernels_compile_and_a_stop_does_not_wait_for_them(private_network, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen([*SERVE, *SMALL], stdout=subprocess.PIPE, env=environment) as process:
        try:
            process.stdout.readline()
            with Camera.open("127.0.0.1") as camera:
                assert next(iter(camera.stream())).pixels.shape == (48, 64)
                assert camera["RcSystemReady"] is False
            process.terminate()
            assert process.wait(60) == 0
        finally:
            process.kill()


def test_identity_and_limits_are_as_given(serve):
    options = ["--serial", "X1", "--vendor", "A & <B>", "--model-name", "Cam", "--mac", "02:00:00:00:01:02"]
    with Camera.open(serve(*SMALL, *options, "--max-fps", 500, "--link-speed", 100).address) as camera:
        names = (
            "DeviceID",
            "DeviceVendorName",
            "DeviceModelName",
            "GevMACAddress",
            "AcquisitionFrameRate",
            "GevLinkSpeed",
        )
        assert [camera[name] for name in names] == ["X1", "A & <B>", "Cam", 0x020000000102, 500, 100]


def test_help_imports_no_heavy_library():
    code = "import sys; from gvsp_server.cli import main; main(['--help']); print(*sys.modules, file=sys.stderr)"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "serve" in result.stdout
    assert not {"numpy", "cv2", "numba", "lxml", "pyroute2"} & set(result.stderr.split())


def test_a_flood_of_one_message_is_thinned_and_hides_no_other():
    limit = RateLimit()

    def shown(line, at_s):
        return limit.filter(logging.makeLogRecord({"lineno": line, "created": at_s}))

    assert sum(shown(1, 0.0) for _ in range(1000)) == 20
    assert shown(2, 0.0)
    assert sum(shown(1, 10.0) for _ in range(1000)) == 5


def test_an_http_port_in_use_gets_one_line_with_the_remedy(private_network):
    with socket.create_server(("127.0.0.1", 8123)):
        assert "TCP port 8123 on 127.0.0.1 is in use; choose another with --http-port" in refusal(
            *SMALL, "--http-port", "8123"
        )


def test_without_port_80_it_takes_8080(serve):
    with socket.create_server(("127.0.0.9", 80)):
        assert serve(*SMALL, address="127.0.0.9").url == "http://127.0.0.9:8080"


def test_a_config_file_gives_options_and_parameters_and_flags_win(serve, tmp_path):
    config = tmp_path / "camera.toml"
    config.write_text('source = "pattern"\nsize = "64x48"\nserial = "1"\n[parameters.rc_camera]\nfps = 5\n')
    with Camera.open(serve("--config", config, "--serial", "2").address) as camera:
        assert (camera["Width"], camera["DeviceID"], camera["AcquisitionFrameRate"]) == (64, "2", 5)
