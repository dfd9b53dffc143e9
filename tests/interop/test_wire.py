"""What is on the wire, as tshark decodes it."""

import subprocess
from itertools import pairwise

import numpy as np
import pytest
from pyroute2 import IPRoute

from gvsp_server.sources.pattern import expected_pair
from tests.interop.clients import COMPONENTS, enable, images, one_exposure, pixels
from tests.interop.loss import dropping
from tests.interop.wireshark import complaints, dissect, recording
from tools.aravis import AravisCamera, call

CAMERA = "10.77.0.2"
SMALL = ("--source", "pattern", "--size", "160x120")


@pytest.fixture
def tshark(tool):
    return tool("tshark")


@pytest.mark.one_camera
def test_a_session_of_any_client_has_no_malformed_packet(any_client, tshark, tmp_path):
    client, capture = any_client(*SMALL, "--model", "160c"), tmp_path / "session.pcapng"
    with recording(tshark, capture):
        enable(client, *COMPONENTS)
        client.start()
        one_exposure(client, *COMPONENTS)
        client.stop()
    assert complaints(tshark, capture, CAMERA) == []
    leaders = dissect(tshark, capture, "gvsp.sizex", "gvsp.pixel", "gvsp.sizex", "gvsp.sizey")
    assert {tuple(leader) for leader in leaders} == {
        ("0x020c005a", "160", "120"),
        ("0x020c005a", "160", "240"),
        ("0x011000b8", "80", "60"),
        ("0x010800c6", "80", "60"),
        ("0x81080001", "80", "60"),
    }


def test_discovery_the_xml_and_refusals_decode(lab, tshark, tool, tmp_path):
    lab(*SMALL)
    capture = tmp_path / "control.pcapng"
    with recording(tshark, capture):
        subprocess.run(
            [tool("arv-tool-0.8"), "control", "R[0x8000]", "R[0x0]=1", "Gain=3"], capture_output=True, check=False
        )
    assert complaints(tshark, capture, CAMERA) == []
    fields = ("gvcp.bootstrap.modelname", "gvcp.bootstrap.serialnumber", "gvcp.bootstrap.currentip")
    assert ["rc_visard 160m", "02900001", CAMERA] in dissect(tshark, capture, "gvcp.ack == 3", *fields)
    assert set(dissect(tshark, capture, "gvcp.ack", "gvcp.cmd.status")) == {"0x0000", "0x8003", "0x8004"}


@pytest.mark.parametrize("do_not_fragment", [True, False])
@pytest.mark.one_camera
def test_packets_keep_their_size_delay_and_fragment_bit(aravis, tshark, tmp_path, do_not_fragment):
    camera, capture = aravis(*SMALL), tmp_path / "stream.pcapng"
    for name, value in (("GevSCPSPacketSize", 1000), ("GevSCPD", 300_000), ("GevSCPSDoNotFragment", do_not_fragment)):
        camera.set(name, value)
    call("arv_camera_gv_set_packet_size_adjustment", None, camera.handle, 0)
    with recording(tshark, capture):
        camera.start()
        next(images(camera))
        camera.stop()
    rows = dissect(
        tshark, capture, "gvsp.blockid16 == 1", "frame.time_relative", "ip.len", "ip.flags.df", "udp.srcport"
    )
    times_s, sizes, bits, ports = zip(*rows[:22], strict=True)
    assert list(map(int, sizes)) == [28 + 8 + 36, *[1000] * 19, 36 + 160 * 120 - 19 * 964, 28 + 8 + 8]
    assert min(float(later) - float(earlier) for earlier, later in pairwise(times_s)) >= 300e-6
    assert set(bits) <= ({"1", "True"} if do_not_fragment else {"0", "False"})
    assert set(ports) == {camera.get("GevSCSP")} == {"50010"}


@pytest.mark.parametrize("id_mode", ["Off", "On"])
@pytest.mark.one_camera
def test_lost_packets_are_resent(aravis, tshark, tool, tmp_path, id_mode):
    camera, capture = aravis(*SMALL), tmp_path / "resend.pcapng"
    camera.set("GevGVSPExtendedIDMode", id_mode)
    camera.set("GevGVCPExtendedStatusCodes", True)
    # Data packet 5 of every block, unless its status says that it is resent.
    packet_5 = "@th,192,32 5" if id_mode == "On" else "@th,104,24 5"
    with dropping(tool("nft"), f"udp sport 50010 @th,64,16 0 {packet_5}"), recording(tshark, capture):
        camera.start()
        image = pixels(next(images(camera)))
        camera.stop()
    assert np.array_equal(image, expected_pair(image)[0])
    assert complaints(tshark, capture, CAMERA) == []
    assert "5" in dissect(tshark, capture, "gvsp.status == 0x0100", f"gvsp.packetid{32 if id_mode == 'On' else 24}")


@pytest.mark.alone
def test_with_one_percent_lost_aravis_completes_999_of_1000_frames(aravis, tool):
    camera = aravis("--source", "pattern", "--size", "640x480", "--max-fps", 100)
    with dropping(tool("nft"), "udp sport 50010 numgen random mod 100 0"):
        camera.start()
        complete = [image for image in (camera.receive(with_data=False) for _ in range(2000)) if image]
        assert camera.counter("n_resent_packets") > 3000
    assert len(complete) >= 2 * 999


def test_packets_beyond_the_mtu_are_fragmented_if_the_client_allows_it(lab, tool):
    tool("arv-tool-0.8")
    with lab(*SMALL).cameras[0].host.entered(), IPRoute() as routes:
        routes.link("set", index=routes.link_lookup(ifname="eth0")[0], mtu=1500)
    with AravisCamera(CAMERA, packet_socket=False) as camera:
        call("arv_camera_gv_set_packet_size_adjustment", None, camera.handle, 0)
        camera.set("GevSCPSPacketSize", 4000)
        camera.start()
        image = pixels(next(images(camera)))
        assert camera.get("GevSCPSPacketSize") == "4000"
    assert np.array_equal(image, expected_pair(image)[0])
