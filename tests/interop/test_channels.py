"""Events, triggers, actions, multicast, slow commands and addresses, against third parties."""

import socket
import struct
import subprocess
import time
from itertools import islice

import numpy as np
import pytest
import viva_genicam
from pyroute2 import IPRoute

from gvsp_server.gige.interface import host_interfaces
from gvsp_server.sources.pattern import expected_pair
from tests.gige.test_addressing import force_payload
from tests.interop.clients import COMPONENTS, Viva, component_of, enable, images
from tests.interop.genapi import event_value, parser_for
from tests.interop.wireshark import complaints, dissect, recording
from tools.aravis import AravisCamera

CAMERA = "10.77.0.2"
SMALL = ("--source", "pattern", "--size", "160x120")
MAC = "02:11:22:33:44:55"


@pytest.fixture
def udp(private_network):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        sender.settimeout(30)
        yield sender


def broadcast(udp, code, payload, flags=1):
    udp.sendto(struct.pack(">BBHHH", 0x42, flags, code, len(payload), 1) + payload, ("255.255.255.255", 3956))


@pytest.mark.parametrize("id_mode", ["Off", "On"])
def test_viva_receives_and_acknowledges_events(lab, tool, tmp_path, id_mode):
    lab(*SMALL)
    capture = tmp_path / "events.pcapng"
    with Viva(CAMERA) as client, recording(tool("tshark"), capture):
        client.set("GevGVSPExtendedIDMode", id_mode)
        with client.camera.events(["ExposureEnd", "Test"]) as events:
            client.set("GevMCTT", 10_000)
            client.set("ExposureAuto", "Off")
            client.set("AcquisitionMode", "SingleFrame")
            client.execute("TestEventGenerate")
            client.start()
            image = client.receive()
            test, exposure_end = (client.camera.event_features(event) for event in islice(events, 2))
    assert int(test["EventTestTimestamp"]) < image.timestamp_ns
    assert int(exposure_end["EventExposureEndTimestamp"]) == image.timestamp_ns + 2_500_000
    assert complaints(tool("tshark"), capture, CAMERA) == []
    assert dissect(tool("tshark"), capture, "gvcp.cmd.command == 0xc0", "gvcp.cmd.req_id")[:2] == ["0x0001", "0x0002"]


@pytest.mark.parametrize("id_mode", ["Off", "On"])
def test_the_reference_genapi_reads_an_event_that_is_repeated_until_acknowledged(aravis, udp, id_mode):
    camera, nodes = aravis(*SMALL), parser_for("160m", "pattern")
    udp.bind(("10.77.0.1", 7000))
    nodes.GevGVSPExtendedIDMode.value = id_mode
    settings = {
        "GevGVSPExtendedIDMode": id_mode,
        "GevMCDA": 0x0A4D0001,
        "GevMCTT": 20,
        "GevMCRC": 1000,
        "GevMCPHostPort": 7000,
    }
    for name, value in settings.items():
        camera.set(name, value)
    camera.execute("TestEventGenerate")
    camera.execute("TimestampLatch")
    camera.execute("TestEventGenerate")
    message, sender = udp.recvfrom(999)
    assert (udp.recv(999), sender[1]) == (message, int(camera.get("GevMCSP")))
    udp.sendto(bytes.fromhex("0000 00c1 0000") + message[6:8], sender)
    second = next(data for data in iter(lambda: udp.recv(999), None) if data != message)
    stamps = [event_value(nodes, data, "EventTestTimestamp") for data in (message, second)]
    assert stamps[0] < int(camera.get("TimestampLatchValue")) < stamps[1] < stamps[0] + 60 * 10**9


def test_a_multi_frame_acquisition_gives_each_frame_all_its_components_and_ends(aravis):
    camera = aravis(*SMALL)
    enable(camera, *COMPONENTS)
    camera.set("AcquisitionMode", "MultiFrame")
    camera.set("AcquisitionFrameCount", 3)
    camera.start()
    received = [camera.receive() for _ in range(15)]
    assert list(map(component_of, received)) == list(COMPONENTS) * 3
    assert [len({image.timestamp_ns for image in received[at : at + 5]}) for at in (0, 5, 10)] == [1, 1, 1]
    assert camera.get("AcquisitionStatus") == "false"


def test_a_broadcast_action_triggers_a_frame_at_its_time(aravis, udp, tool, tmp_path):
    camera, capture = aravis(*SMALL), tmp_path / "action.pcapng"
    for name, value in (
        ("ActionDeviceKey", 7),
        ("ActionGroupKey", 8),
        ("ActionGroupMask", 1),
        ("TriggerSource", "Action0"),
    ):
        camera.set(name, value)
    camera.set("TriggerMode", "On")
    camera.start()
    with recording(tool("tshark"), capture):
        camera.execute("TimestampLatch")
        at_ns = int(camera.get("TimestampLatchValue")) + 10**9
        broadcast(udp, 0x100, struct.pack(">IIIQ", 7, 8, 1, at_ns), flags=0x81)
        assert next(images(camera)).timestamp_ns >= at_ns
    assert complaints(tool("tshark"), capture, CAMERA) == []
    assert len(dissect(tool("tshark"), capture, "gvcp.ack == 0x101", "gvcp.cmd.status")) == 1


def test_aravis_waits_for_a_slow_command_after_a_pending_ack(aravis, tool, tmp_path):
    camera, capture = aravis(*SMALL), tmp_path / "pending.pcapng"
    camera.set("GevGVCPPendingAck", True)
    with recording(tool("tshark"), capture):
        started_s = time.monotonic()
        camera.set("TestPendingAck", 1200)
        assert time.monotonic() - started_s >= 1.2
    assert complaints(tool("tshark"), capture, CAMERA) == []
    assert dissect(tool("tshark"), capture, "gvcp.ack == 0x89", "frame.number")


def test_a_monitor_receives_the_multicast_stream_of_the_client_in_control(lab):
    lab(*SMALL)
    with Viva(CAMERA, multicast="239.77.0.1") as controller:
        controller.start()
        (found,) = viva_genicam.discover(iface="lab0")
        with viva_genicam.connect_gige(found, monitor=True) as monitor, monitor.stream(monitor=True) as stream:
            frame = stream.next_frame(30_000)
            assert monitor.get("GevCCP") == "ControlAccess"
        own = next(image for image in images(controller) if image.block_id >= frame.block_id)
    image = np.frombuffer(frame.payload(), np.uint8).reshape(120, 160)
    assert np.array_equal(image, expected_pair(image)[0])
    assert own.width == 160


def addresses_of(camera):
    with camera.host.entered():
        return [str(interface.address) for interface in host_interfaces() if interface.name == "eth0"]


def test_in_the_lab_a_forced_address_is_real(lab, udp, tool, tmp_path):
    camera, capture = lab(*SMALL, first_mac=MAC).cameras[0], tmp_path / "force.pcapng"
    with recording(tool("tshark"), capture):
        for address, netmask, shown in (("10.99.0.5", "255.255.0.0", "/16"), ("10.77.0.40", "255.255.255.0", "/24")):
            broadcast(udp, 0x04, force_payload(address, netmask))
            assert udp.recvfrom(99) == (bytes.fromhex("0000 0005 0000 0001"), (address, 3956))
            assert addresses_of(camera) == [address + shown]
            assert address in subprocess.check_output([tool("arv-tool-0.8")], text=True)
    assert complaints(tool("tshark"), capture, "10.77.0.40") == []
    with AravisCamera("10.77.0.40") as client:
        client.start()
        assert (next(images(client)).width, client.get("GevIPConfigurationStatus")) == (160, "ForceIP")
    camera.process.terminate()
    assert (camera.process.wait(), addresses_of(camera)) == (0, ["10.77.0.2/24"])


def test_a_persistent_address_set_by_viva_is_taken_when_the_configuration_restarts(lab, udp):
    camera = lab(*SMALL, first_mac=MAC).cameras[0]
    with Viva(CAMERA) as client:
        client.camera.set_persistent_ip("10.77.0.60", "255.255.255.0", "10.77.0.1")
        client.set("GevCurrentIPConfigurationPersistentIP", True)  # viva-genicam 0.10 sets the DHCP bit instead
        client.set("DeviceUserID", "left arm")
    broadcast(udp, 0x04, force_payload("0.0.0.0", "0.0.0.0"), flags=0)
    with Viva("10.77.0.60") as client:
        assert (client.get("DeviceUserID"), client.get("GevIPConfigurationStatus")) == ("left arm", "PersistentIP")
    assert addresses_of(camera) == ["10.77.0.60/24"]


def test_an_interface_that_was_not_handed_over_keeps_its_address(lab, udp, serve):
    lab(*SMALL)
    before = host_interfaces()
    serve(*SMALL, "--mac", MAC, "--interface", "lab0", address="10.77.0.1")
    broadcast(udp, 0x04, force_payload("10.77.0.40"))
    assert udp.recv(99)[:2] == b"\x80\x06"
    assert host_interfaces() == before


def test_cameras_at_several_addresses_of_one_interface_all_answer_one_broadcast(lab, serve):
    lab(*SMALL)
    with IPRoute() as routes:
        for number in (101, 102):
            routes.addr("add", index=socket.if_nametoindex("lab0"), address=f"10.77.0.{number}", prefixlen=24)
            serve(*SMALL, "--serial", number, address=f"10.77.0.{number}")
    found = {(info.ip, info.mac) for info in viva_genicam.discover(timeout_ms=2000)}
    assert {ip for ip, _ in found} == {CAMERA, "10.77.0.101", "10.77.0.102"}
    assert len({mac for _, mac in found}) == 3


@pytest.mark.parametrize(
    "settings",
    [
        {"DepthQuality": "Full"},
        {"DepthQuality": "StaticHigh"},
        {"LineSource": "ExposureAlternateActive"},
        {"LineSource": "ExposureAlternateActive", "DepthDoubleShot": True, "DepthStaticScene": True},
    ],
    ids=str,
)
@pytest.mark.one_camera
def test_every_trigger_of_a_quick_series_gives_a_frame_with_its_depth(aravis, settings):
    camera = aravis("--source", "pattern", "--size", "640x480", "--max-fps", 200, "--link-speed", 0)
    enable(camera, "Intensity", "Disparity")
    plain = {"DepthQuality": "High", "LineSource": "Low", "DepthDoubleShot": False, "DepthStaticScene": False}
    series = {"TriggerMode": "On", "AcquisitionMode": "MultiFrame", "AcquisitionFrameCount": 5}
    for name, value in (*plain.items(), *settings.items(), *series.items()):
        camera.set(name, value)
    camera.start()
    for _ in range(5):
        camera.execute("TriggerSoftware")
    received = [camera.receive() for _ in range(10)]
    assert list(map(component_of, received)) == ["Intensity", "Disparity"] * 5
    assert len({image.timestamp_ns for image in received}) == 5
