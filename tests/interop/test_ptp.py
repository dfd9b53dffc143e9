"""The slave against linuxptp's ptp4l, which serves the host's time."""

import time
from contextlib import ExitStack, closing
from ipaddress import IPv4Address

import pytest

from gvsp_server.gige.clock import Clock
from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.ptp import transport
from gvsp_server.gige.ptp.service import Ptp
from tests.interop.wireshark import dissect, recording
from tests.waiting import wait_until
from tools.aravis import AravisCamera, AravisError
from tools.ptp_master import FAST, compare_with_host, lab_master, ptp4l, write_register

FIRST_MASTER, SECOND_MASTER = 0x020000FFFE000001, 0x020000FFFE000002


@pytest.fixture(autouse=True)
def linuxptp(tool):
    for name in ("ptp4l", "setpriv"):
        tool(name)


@pytest.fixture
def address(lab):
    options = ("--source", "pattern", "--size", "160x120", "--clock-offset", 5)
    return lab(*options, first_mac="02:11:22:33:44:55").cameras[0].address


@pytest.fixture
def camera(address, tool):
    tool("arv-tool-0.8")
    with AravisCamera(address) as camera:
        yield camera


def follows(camera):
    camera.execute("PtpDataSetLatch")
    return camera.get("PtpStatus") == "Slave" and int(camera.get("PtpParentClockID"), 0)


def test_a_device_five_seconds_off_follows_the_best_master_while_there_is_one(camera, private_network):
    assert compare_with_host(camera, 10).most_ns > 4.99e9
    with (
        lab_master(private_network, FAST, 1) as next_best,
        lab_master(private_network, FAST | {"priority1": 9}, 2) as best,
    ):
        camera.set("PtpEnable", True)
        wait_until(lambda: follows(camera) == SECOND_MASTER)
        wait_until(lambda: compare_with_host(camera, 50).bound_ns < 1e6)
        best.kill()
        wait_until(lambda: follows(camera) == FIRST_MASTER)
        next_best.kill()
        wait_until(lambda: camera.get("GevIEEE1588Status") == "Listening")
    assert compare_with_host(camera, 10).least_ns < 1e8  # it did not go back to its own time


def test_the_timestamp_can_be_reset_only_once_ptp_is_off(camera, private_network):
    with lab_master(private_network, {"logAnnounceInterval": 0, "announceReceiptTimeout": 2}):
        camera.set("GevIEEE1588", True)
        wait_until(lambda: camera.get("PtpStatus") == "Uncalibrated")
        with pytest.raises(AravisError, match="write-protect"):
            write_register(camera, 0x944, 1)
        camera.set("GevIEEE1588", False)
        write_register(camera, 0x944, 1)
    assert compare_with_host(camera, 1).most_ns < -1e18


def test_tshark_decodes_the_delay_requests(camera, address, private_network, tool, tmp_path):
    tshark, capture = tool("tshark"), tmp_path / "ptp.pcapng"
    with lab_master(private_network, FAST), recording(tshark, capture):
        camera.set("PtpEnable", True)
        wait_until(lambda: follows(camera))
    ours = f"ip.src == {address} && udp.port in {{319, 320}}"
    assert (
        dissect(tshark, capture, f"{ours} && (_ws.malformed || _ws.expert.severity >= warning)", "_ws.col.Info") == []
    )
    fields = ("ip.dst", "udp.dstport", "ptp.v2.messagetype", "ptp.v2.messagelength", "ptp.v2.clockidentity")
    requests = {tuple(request) for request in dissect(tshark, capture, ours, *fields)}
    assert requests == {("224.0.1.129", "319", "0x01", "44", "0x021122fffe334455")}


@pytest.mark.parametrize("has_kernel_timestamps", [True, False])
def test_two_slaves_and_their_master_share_one_interface(private_network, monkeypatch, has_kernel_timestamps):
    monkeypatch.setattr(transport, "HAS_KERNEL_TIMESTAMPS", has_kernel_timestamps)
    clocks = [Clock(5), Clock(-3600)]
    with ExitStack() as stack:
        stack.enter_context(ptp4l("lo", FAST))
        slaves = [stack.enter_context(closing(slave_on_loopback(clock, n))) for n, clock in enumerate(clocks, 1)]
        wait_until(lambda: all(slave.is_synchronised for slave in slaves))
        wait_until(lambda: all(abs(clock.now_ns() - time.time_ns()) < 1e6 for clock in clocks))


def slave_on_loopback(clock, number):
    slave = Ptp(clock, lambda: find_interface(address=IPv4Address(f"127.0.0.{number}")), f"02:00:00:00:01:0{number}")
    slave.set_enabled(True)
    return slave
