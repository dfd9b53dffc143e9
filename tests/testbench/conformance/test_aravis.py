"""What the checks find in Aravis's fake camera, and that tshark sees the same on the wire."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from ipaddress import IPv4Address

import pytest

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.testbench.client import discover
from gvsp_server.testbench.conformance.runner import run
from gvsp_server.testbench.conformance.selection import select
from gvsp_server.testbench.lab.wiring import Switch
from tests.interop.wireshark import dissect, recording
from tests.testbench.client.devices import wait_until

CAMERAS = [Endpoint(f"10.77.0.{number}", 3956) for number in range(2, 14)]
"""Several share the checks, which spend their time waiting for answers that never come."""
WITNESSED = [
    "framing.unacknowledged-write, framing.datagram-size, access.unaligned-register, access.read-only",
    "privilege.exclusive-access, blocks.image-leader",
]


@pytest.fixture
def fake_cameras(tool, private_network):
    with ExitStack() as stack:
        switch = stack.enter_context(closing(Switch(private_network)))
        for number, camera in enumerate(CAMERAS):
            with switch.plug_in(IPv4Address(camera.host), f"02:00:00:00:01:{number:02}").entered():
                command = [tool("arv-fake-gv-camera-0.8"), "-i", "eth0"]
                stack.callback(stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL)).kill)
        hosts = [camera.host for camera in CAMERAS]
        wait_until(lambda: switch.is_forwarding() and len(discover(hosts, wait_s=0.3)) == len(hosts))
        yield


def witnessed_by(tshark, path):
    with recording(tshark, path, traffic=f"udp and (host {CAMERAS[0].host} or dst host 10.77.0.255)"):
        witnessed = run(CAMERAS[0], select(WITNESSED))
    assert [result.verdict for result in witnessed.results] == ["fail"] * 6
    fields = ("gvcp.cmd.req_id", "udp.srcport", "udp.dstport", "gvcp.cmd.command", "gvcp.cmd.flag.acq_required")
    fields += ("gvcp.cmd.status", "ip.len", "udp.payload")
    rows = dissect(tshark, path, "gvcp", *fields)
    acks = {(row[0], row[2]): row for row in rows if row[1] == "3956"}
    exchanges = [(row, acks[row[0], row[1]]) for row in rows if (row[0], row[1]) in acks]
    granted = [command for command, ack in exchanges if int(ack[5], 0) == 0]
    accesses = [(int(command[3], 0), command[7][16:]) for command in granted]

    assert any(command[4] in ("0", "False") for command in granted)  # acknowledged unasked
    assert max(int(ack[6]) for _, ack in exchanges) > 576
    assert (0x80, "00000002") in accesses  # an unaligned read
    assert (0x82, "0000000000000001") in accesses  # a write to the version
    exclusive = accesses.index((0x82, "00000a0000000001"))
    assert granted[exclusive + 1][1] != granted[exclusive][1]  # and then an answer to another port
    assert set(dissect(tshark, path, "gvsp.format == 2", "gvsp.sizey")) == {"0"}  # trailers without rows
    return witnessed


def test_all_checks_finish_and_tshark_confirms_their_findings(fake_cameras, tool, tmp_path):
    others = CAMERAS[1:]
    shares = [select(skip=WITNESSED)[start :: len(others)] for start in range(len(others))]
    with ThreadPoolExecutor(len(others)) as pool:
        running = pool.map(run, others, shares)
        reports = [witnessed_by(tool("tshark"), tmp_path / "check.pcapng"), *running]
    results = {result.check.id: result.verdict for report in reports for result in report.results}
    assert {results[name] for name in ("discovery.broadcast", "blocks.packet-sizes", "xml.references")} == {"pass"}
    assert {results[name] for name in ("framing.unknown-command", "channel.test-packet", "blocks.ids")} == {"fail"}
    assert not [change for report in reports for change in report.left_changed]
