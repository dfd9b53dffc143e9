"""Aravis's own programs and its GenICam implementation."""

import ctypes
import re
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from lxml import etree

from gvsp_server.sources.pattern import expected_pair
from tests.interop.clients import images, pixels, wait_for
from tools.aravis import AravisCamera, AravisError, call, checked


def test_a_broadcast_finds_every_camera_in_the_lab(lab, tool):
    lab("--source", "pattern", "--size", "64x48", count=2)
    listing = subprocess.check_output([tool("arv-tool-0.8")], text=True)
    assert sorted(listing.splitlines()) == [
        "gvsp-server-rc_visard 160m-02900001 (10.77.0.2)",
        "gvsp-server-rc_visard 160m-02900002 (10.77.0.3)",
    ]


def test_the_command_in_the_start_up_message_streams_on_loopback(serve, tool):
    address = serve("--source", "pattern", "--size", "64x48").address
    assert address in subprocess.check_output([tool("arv-tool-0.8")], text=True)
    command = [tool("arv-camera-test-0.8"), "--name", address, "--no-packet-socket", "--duration", "2"]
    assert int(re.search(r"n_completed_buffers += (\d+)", subprocess.check_output(command, text=True))[1]) > 0


def test_test_packets_lead_aravis_to_the_largest_size_that_the_path_carries(aravis):
    from pyroute2 import IPRoute

    camera = aravis("--source", "pattern", "--size", "64x48")
    with IPRoute() as routes:
        routes.link("set", index=routes.link_lookup(ifname="cable2")[0], mtu=4000)
    assert (
        3900 < checked("arv_camera_gv_auto_packet_size", ctypes.c_int, camera.handle) <= 4004
    )  # a VLAN tag's room is spare


def texts_to_try(node):
    def child(name):
        return node.findtext(f"{{*}}{name}")

    match etree.QName(node).localname:
        case "Enumeration":
            entries = node.iterfind("{*}EnumEntry")
            return [entry.get("Name") for entry in entries if entry.find("{*}pIsAvailable") is None]
        case "Boolean":
            return ["true", "false"]
        case "StringReg":
            return ["a name"]
    return [child("Max"), child("Min")]


def test_aravis_with_its_cache_on_reads_every_feature_and_writes_every_writable_one(aravis):
    camera = aravis("--model", "160c", "--size", "64x48")
    call("arv_camera_set_register_cache_policy", None, camera.handle, 1)
    call("arv_camera_set_range_check_policy", None, camera.handle, 1)
    document = etree.fromstring(camera.xml)
    nodes = [node for node in document if node.find("{*}DisplayName") is not None]
    ports = {port.get("Name") for port in document.iterfind("{*}Port")}
    assert len(nodes) > 150
    for node in nodes:
        name = node.get("Name")
        if etree.QName(node).localname == "Command":
            camera.execute(name)
            continue
        if {f"{name}Port", name.replace("Timestamp", "Port")} & ports:
            continue  # it is read from a buffer or an event
        if node.findtext("{*}ImposedAccessMode") == "WO":
            camera.set(name, 1)
            continue
        before = camera.get(name)
        if node.find("{*}ImposedAccessMode") is None and name != "GevSCPSFireTestPacket":  # which clears itself
            for text in [*texts_to_try(node), before]:
                camera.set(name, text)
                assert camera.get(name) == text or float(camera.get(name)) == float(text), name
    camera.set("ComponentSelector", "Disparity")
    camera.set("DepthQuality", "Medium")
    assert (camera.get("Width"), camera.get("PixelFormat")) == ("16", "Coord3D_C16")


def test_a_killed_client_frees_the_device_for_the_next(lab, tool):
    address = lab("--source", "pattern", "--size", "64x48").cameras[0].address
    command = ["stdbuf", "-oL", tool("arv-camera-test-0.8"), "--name", address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as first:
        next(line for line in first.stdout if "frames/s" in line)
        with AravisCamera(address) as second, pytest.raises(AravisError, match="access-denied"):
            second.set("Gain", 1)
        first.kill()
    deadline_s = time.monotonic() + 60
    while time.monotonic() < deadline_s:
        with AravisCamera(address) as second:
            if call("arv_gv_device_is_controller", ctypes.c_int, second.device):
                second.start()
                assert next(images(second)).width == 64
                return
    pytest.fail("the device stayed with the dead client")


@pytest.mark.alone
def test_arv_test_passes_everything_it_has(lab, tool):
    lab()
    command = [
        tool("arv-test-0.8"),
        "--configuration",
        Path(__file__).with_name("arv-test.cfg"),
        "--cache-check",
        "--packet-socket",
    ]
    report = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    results = dict(re.findall(r"^(\w+:\w+) +(?:\x1b\[[\d;]*m)?([A-Z]+)", report, re.MULTILINE))
    assert set(results.values()) == {"SUCCESS"}, report
    assert {f"{test}:BufferCheck" for test in ("SoftwareTrigger", "Chunks", "Multipart", "SingleAcquisition")} <= set(
        results
    )


def test_eight_cameras_are_discovered_and_stream_at_once(lab, tool):
    cameras = lab("--source", "pattern", "--size", "320x240", count=8).cameras
    assert len(set(subprocess.check_output([tool("arv-tool-0.8")], text=True).splitlines())) == 8
    with ExitStack() as stack:
        clients = [stack.enter_context(AravisCamera(camera.address)) for camera in cameras]
        for client in clients:
            client.start()
        all_started_ns = time.time_ns()
        assert len({client.get("GevMACAddress") for client in clients}) == 8
        for client in clients:
            image = pixels(wait_for(client, lambda image: image.timestamp_ns > all_started_ns))
            assert np.array_equal(image, expected_pair(image)[0])
