import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from lxml import etree

from gvsp_server.cli import main
from gvsp_server.testbench.client import Camera
from gvsp_server.testbench.client.readings import read_tree
from gvsp_server.testbench.conformance.terminal import Terminal
from tests.testbench.client.devices import wait_until
from tests.testbench.conformance.rig import Rig

CHECK = [sys.executable, "-m", "gvsp_server", "check"]
NEED_CONSENT = {
    *("blocks.id-wrap", "clock.reset", "clock.disciplined-reset"),
    *("force-ip.other-mac", "force-ip.under-control", "force-ip.move", "force-ip.restart"),
}


@pytest.fixture
def rig(private_network):
    with Rig() as rig:
        yield rig


def settings(address):
    with Camera.open(address) as camera:
        writable = [reading for reading in read_tree(camera) if reading.access == "RW"]
    # What the automatics set follows the images.
    return {(r.name, *r.selectors.values()): r.value for r in writable if r.name not in ("ExposureTime", "Gain")}


def test_our_camera_passes_and_keeps_its_settings(lab, tmp_path, capsys):
    """Small, quick frames, as many checks wait for several."""
    address = lab("--source", "pattern", "--size", "160x120", "--max-fps", "100").cameras[0].address
    path = tmp_path / "report.json"
    chosen = {"TriggerMode": "On", "GevSCPSPacketSize": 4000, "DeviceUserID": "left", "Gamma": 2}
    with Camera.open(address) as camera:
        for name, value in (chosen | {"AcquisitionFrameRate": 100}).items():
            camera[name] = value
    before = settings(address)
    assert main(["check", address, "--json", str(path), "--timeout", "30"]) == 0
    report = json.loads(path.read_text())
    others = {check["id"]: check["reason"] or "" for check in report["checks"] if check["result"] != "pass"}
    assert {name for name, reason in others.items() if "this host" not in reason} == {*NEED_CONSENT, "blocks.all-in"}
    assert (report["left_changed"], settings(address)) == ([], before)

    capsys.readouterr()
    consent = ["--disruptive", "--spare-address", "10.77.0.99"]
    assert main(["check", address, "--only", "force-ip,clock.reset", *consent]) == 0
    output = capsys.readouterr().out
    assert "5 passed, 0 failed, 0 warned, 0 skipped" in output
    assert "Not put back" not in output


def test_the_reports_hold_each_kind_of_result(rig, tmp_path, capsys):
    rig.reads(0x4, 0x8000_0000)
    rig.on_read(0x68, lambda _: b"<A&B>\x1b[2J\x01".ljust(32, b"\0"))
    rig.device.control.heartbeat_timeout_ms = 6000
    options = ["--only", "24,35,heartbeat.default", "--only", "*.all-in", "--json", "-", "--junit", tmp_path / "j.xml"]
    assert main(["check", str(rig.address), *map(str, options)]) == 1
    output = capsys.readouterr()
    report = json.loads(output.out)
    assert report["summary"] == {"pass": 1, "fail": 1, "warning": 1, "skipped": 1}
    assert [[check[key] for key in ("id", "result", "expected", "observed")] for check in report["checks"][1:]] == [
        ["bootstrap.version", "fail", "1 or 2", "0"],
        ["heartbeat.default", "warning", "3000", "6000"],
        ["blocks.all-in", "skipped", None, None],
    ]
    assert "no certification" in report["note"] and "no certification" in output.err
    assert "the character set: expected 1 or 2, observed 0" in output.err
    assert not {"\x1b", "\r"} & set(output.err)
    junit = etree.parse(tmp_path / "j.xml").getroot()
    assert [junit.get(name) for name in ("tests", "failures", "skipped")] == ["4", "1", "1"]
    assert junit.xpath("//testcase[failure]/@name") == ["bootstrap.version"]
    assert junit.xpath("//skipped/@message") == ["the device has no all-in packets"]
    assert junit.xpath("string(//property[@name='model']/@value)") == r"<A&B>\x1b[2J\x01"


def test_a_terminal_shows_the_check_under_way(rig):
    screen, terminal = pty.openpty()
    command = [*CHECK, str(rig.address), "--only", "34-35"]
    subprocess.run(command, stdout=terminal, check=True, env=os.environ | {"TERM": "xterm"})
    assert b"[2/2] bootstrap.version\r\x1b[K\x1b[32mpass" in os.read(screen, 4096)
    os.close(screen), os.close(terminal)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_device_as_it_was(rig, tmp_path, number):
    rig.device.acquisition.mode, rig.device.stream.offer = "SingleFrame", lambda *_: None  # the check waits for a frame
    before, path = rig.snapshot(), tmp_path / "report.json"
    command = [*CHECK, str(rig.address), "--only", "107,108", "--timeout", "200", "--json", path]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as run:
        wait_until(lambda: rig.device.stream.is_acquiring)
        assert (rig.width, rig.chunks.is_active, rig.device.acquisition.mode) == (32, True, "Continuous")
        run.send_signal(number)
        wait_until(lambda: not rig.device.stream.is_acquiring)
        if rig.device.control.primary:
            run.send_signal(number)  # an impatient user
        assert b"Interrupted: 0 passed, 0 failed, 0 warned, 2 skipped" in run.stdout.read()
    assert rig.snapshot() == before
    assert run.returncode in (130, -number)  # the second may come once all is done
    assert json.loads(path.read_text())["interrupted"]


def test_the_report_is_written_though_the_terminal_has_gone(rig, tmp_path, monkeypatch):
    monkeypatch.setattr(Terminal, "summarise", lambda *_: os.write(-1, b""))
    with suppress(OSError):
        main(["check", str(rig.address), "--only", "35", "--json", str(tmp_path / "report.json")])
    assert json.loads((tmp_path / "report.json").read_text())["summary"]["pass"] == 1


def test_the_list_needs_no_device(capsys):
    assert main(["check", "--list", "--only", "Resend, 1-2", "--skip", "88,resend.d*,resend.flag"]) == 0
    assert [line.split()[1] for line in capsys.readouterr().out.splitlines()] == [
        *("discovery.broadcast", "discovery.unicast", "resend.same-packets", "resend.extended-status")
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give the ADDRESS"),
        (["camera"], "no device address"),
        (["127.9.9.9"], "no answer from 127.9.9.9"),
        (["127.9.9.9", "--only", "hartbeat"], "did you mean heartbeat?"),
        (["127.9.9.9", "--only", "1", "--skip", "discovery"], "leave no check"),
        (["127.9.9.9", "--json", "/absent/report.json"], "there is no folder /absent"),
        (["127.9.9.9", "--json", "-", "--junit", "-"], "a file each"),
        (["127.9.9.9", "--xml", "/absent.xml"], "cannot read /absent.xml"),
        (["127.9.9.9", "--spare-address", "127.9.9.8"], "needs --disruptive"),
        (["127.9.9.9", "--disruptive", "--spare-address", "next"], "--spare-address"),
        (["127.9.9.9", "--timeout", "nan"], "number of seconds"),
    ],
)
def test_bad_usage_gets_one_line(private_network, capsys, monkeypatch, arguments, cause):
    monkeypatch.setattr("gvsp_server.testbench.client.transaction.TRANSMISSIONS", 1)
    assert main(["check", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
