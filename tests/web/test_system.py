import contextlib
import errno
import gc
import io
import json
import os
import socket
import subprocess
import tarfile
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from gvsp_server.errors import UserError
from gvsp_server.gige.interface import find_interface
from gvsp_server.sensor.system.folder import open_folder
from gvsp_server.sensor.system.system import System
from gvsp_server.testbench.client import Camera
from gvsp_server.web.guards import Origins
from gvsp_server.web.server import WebServer
from tests.gige.test_addressing import force_payload
from tests.gige.wire import primary
from tests.interop.test_channels import MAC, addresses_of, broadcast
from tests.sensor.rig import Light, make_sensor, reference_node_map
from tests.web.conftest import TINY, Api
from tests.web.test_nodes import CAMERA, IO, MATCHING, values

SETTINGS = "/v2/system/network/settings"
PERSISTENT = {
    "persistent_ip_enabled": True,
    "persistent_ip_address": "10.77.0.70",
    "persistent_subnet_mask": "255.255.255.0",
}


def save_fps(device, fps):
    device.put(f"{CAMERA}/parameters?fps={fps}")
    return device.put(f"{CAMERA}/services/save_parameters")["response"]["return_code"]


def test_only_saved_parameters_outlast_a_reboot_and_the_process(make_offline):
    device = make_offline()
    save_fps(device, 7)
    device.put(f"{CAMERA}/parameters?fps=9")
    device.put(f"{MATCHING}/parameters?seg=1")
    device.reboot()
    assert values(device, CAMERA, "fps") + values(device, MATCHING, "seg") == [7, 200]
    device = make_offline()
    assert values(device, CAMERA, "fps") == [7]
    device.put(f"{CAMERA}/services/reset_defaults")
    assert values(device, CAMERA, "fps") == values(make_offline(), CAMERA, "fps") == [25]


def test_initial_parameters_give_way_to_saved_ones(make_offline):
    initial = {"rc_camera": {"fps": 5}, "rc_stereomatching": {"quality": "Low"}}
    device = make_offline(initial=initial)
    assert values(device, CAMERA, "fps") == [5]
    save_fps(device, 7)
    device = make_offline(initial=initial)
    assert values(device, CAMERA, "fps") + values(device, MATCHING, "quality") == [7, "L"]


@pytest.mark.parametrize(
    ("initial", "cause"), [({"rc_x": {}}, "no node 'rc_x'"), ({"rc_camera": {"fps": 99}}, "fps takes 1.0 to 25.0")]
)
def test_faulty_initial_parameters_are_refused(make_offline, initial, cause):
    with pytest.raises(UserError, match=cause):
        make_offline(initial=initial)


def test_a_full_disk_is_named_and_loses_nothing(make_offline, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    device = make_offline()
    save_fps(device, 7)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert save_fps(device, 9) == {"value": -2, "message": "cannot write the state folder: No space left on device"}
        assert "No space left" in device.put(SETTINGS, PERSISTENT, status=507)["message"]
        assert device.get(SETTINGS)["persistent_ip_enabled"] is False
    assert values(make_offline(), CAMERA, "fps") == [7]


def test_network_settings_and_the_name_are_one_with_genicams_and_are_kept(make_offline):
    device = make_offline()
    device.put(SETTINGS, PERSISTENT)
    nodes = reference_node_map(device.system.sensor.device)
    assert (nodes.GevPersistentIPAddress.to_string(), nodes.GevCurrentIPConfigurationPersistentIP.value) == (
        "10.77.0.70",
        True,
    )
    nodes.DeviceUserID.value, nodes.GevCurrentIPConfigurationDHCP.value = "Zelle ä", False
    device = make_offline()
    assert device.get(SETTINGS) == PERSISTENT | {"dhcp_enabled": False, "persistent_default_gateway": ""}
    assert str(device.system.sensor.device.user_name) == "Zelle ä"
    primary(device.system.sensor.device)
    device.put(SETTINGS, PERSISTENT, status=403)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"persistent_ip_address": "10.77"}, "must be an IPv4 address"),
        ({"persistent_subnet_mask": "255.0.255.0"}, "no netmask"),
        ({"dhcp_enabled": "yes"}, "dhcp_enabled must be true or false, not a string"),
        ({"dns": ""}, "no setting 'dns'"),
    ],
)
def test_faulty_network_settings_are_refused(offline, change, cause):
    assert cause in offline.put(SETTINGS, PERSISTENT | change, status=400)["message"]
    assert offline.get(SETTINGS)["persistent_ip_enabled"] is False


def test_the_time_is_the_clock_that_stamps_images(offline):
    host_s, clock = time.time(), offline.system.sensor.device.clock
    assert offline.put("/v2/system/time", params={"utc": "2001-09-09 01:46:40"})["utc"].startswith("2001-09-09 01:4")
    assert 10**18 <= clock.now_ns() < 10**18 + 300 * 10**9
    assert time.time() >= host_s
    for text in ("tomorrow", "1969-01-01 00:00:00", "9999-01-01 00:00:00"):
        assert text in offline.put("/v2/system/time", params={"utc": text}, status=400)["message"]
    clock.is_disciplined = True
    offline.put("/v2/system/time", params={"utc": "2001-09-09 01:46:40"}, status=403)


def test_a_backup_is_restored_and_saved_whole_or_not_at_all(make_offline):
    device = make_offline()
    device.put(f"{CAMERA}/parameters?fps=7&exp_auto=0")
    backup = device.get("/v2/system/backup")
    assert device.get("/v2/system/backup?pipelines=false")["pipelines"] == {}
    device.reboot()
    nodes = backup["pipelines"]["0"]["nodes"]
    nodes["rc_stereomatching"]["seg"] = -1
    assert "seg takes" in device.post("/v2/system/backup", backup, status=400)["message"]
    assert values(device, CAMERA, "fps") == [25]
    nodes["rc_stereomatching"] |= {"seg": 1, "novelty": 1}
    nodes["rc_tag_detect"] = {}
    assert len(device.post("/v2/system/backup", backup)["warnings"]) == 2
    assert values(device, CAMERA, "fps", "exp_auto") == values(make_offline(), CAMERA, "fps", "exp_auto") == [7, False]


@pytest.fixture
def artifact(tool, tmp_path):
    (tmp_path / "rootfs").write_bytes(bytes(4096))
    options = ["-t", "rc_visard", "-n", "rc_visard_v26.01.2", "-T", "rootfs-image", "-f", tmp_path / "rootfs"]
    subprocess.run(
        [tool("mender-artifact"), "write", "module-image", *options, "-o", tmp_path / "new.mender"], check=True
    )
    return (tmp_path / "new.mender").read_bytes()


def slots(device):
    firmware = device.get("/v1/system/update")
    return (
        firmware["active_image"]["image_version"],
        firmware["inactive_image"]["image_version"],
        firmware["next_boot_image"],
    )


def test_update_and_rollback_switch_slots_and_reset_parameters_but_not_the_network(make_offline, artifact):
    old, new, device = "rc_visard_v25.04.0", "rc_visard_v26.01.2", make_offline()
    save_fps(device, 7)
    device.put(SETTINGS, PERSISTENT)
    assert "Mender" in device.post("/v1/system/update", files={"file": artifact[:1500]}, status=400)["message"]
    assert "curl -F" in device.post("/v1/system/update", data=artifact, status=400)["message"]
    assert slots(device) == (old, old, "active_image")
    device.post("/v1/system/update", files={"file": artifact})
    assert slots(device) == (old, new, "inactive_image")
    device.put("/v1/system/rollback", status=400)
    device.reboot()
    assert slots(device) == (new, old, "active_image")
    assert (values(device, CAMERA, "fps"), device.get(SETTINGS)["persistent_ip_address"]) == ([25], "10.77.0.70")
    assert reference_node_map(device.system.sensor.device).DeviceVersion.value == "26.01.2"
    save_fps(device, 7)
    device.put("/v1/system/rollback")
    device = make_offline()
    assert (slots(device), values(device, CAMERA, "fps")) == ((old, new, "active_image"), [25])


def install_licence(device, **components):
    device.post("/v1/system/license", files={"file": json.dumps({"components": components}).encode("utf-16")})
    assert all(device.get("/v2/system/license")["components"].values())
    device.reboot()
    assert components.items() <= device.get("/v2/system/license")["components"].items()
    return reference_node_map(device.system.sensor.device)


def test_without_the_stereo_licence_there_is_no_depth(offline):
    nodes = install_licence(offline, stereo=False)
    assert "no licence" in offline.put(f"{MATCHING}/parameters?seg=1", status=403)["message"]
    offline.put(f"{MATCHING}/services/save_parameters", status=403)
    offline.put(f"{CAMERA}/parameters?fps=1")
    assert (nodes.ComponentSelector.symbolics, nodes.HeightMax.value) == (("Intensity", "IntensityCombined"), 1920)


def test_drivers_can_tell_the_optional_licences_by_write_access(offline):
    nodes = install_licence(offline, stereo_plus=False, iocontrol=False)
    for change in (
        f"{MATCHING}/parameters?quality=F",
        f"{MATCHING}/parameters?smooth=1",
        f"{IO}/parameters?out1_mode=High",
    ):
        offline.put(change, status=403)
    offline.put(f"{MATCHING}/parameters?quality=L&smooth=0")
    assert "Full" not in nodes.DepthQuality.symbolics
    assert {nodes.DepthSmooth.get_access_mode(), nodes.LineSource.get_access_mode()} == {
        nodes.Baseline.get_access_mode()
    }


def test_what_a_licence_forbids_is_still_saved_when_it_allows_it_again(offline):
    offline.put(f"{MATCHING}/parameters?quality=F")
    offline.put(f"{MATCHING}/services/save_parameters")
    backup = offline.get("/v2/system/backup")
    install_licence(offline, stereo_plus=False)
    assert len(offline.post("/v2/system/backup", backup)["warnings"]) == 2
    offline.put(f"{MATCHING}/services/save_parameters")
    offline.post("/v1/system/license", files={"file": b'{"components": {}}'})
    offline.reboot()
    assert values(offline, MATCHING, "quality", "smooth") == ["F", True]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xff\x00", "not JSON"),
        (b"[]", "looks like"),
        (b'{"components": {"x": true}}', "no component 'x'"),
        (b" " * 5000, "at most"),
    ],
    ids=lambda value: value[:9],
)
def test_a_faulty_licence_is_refused(offline, data, cause):
    assert cause in offline.post("/v1/system/license", files={"file": data}, status=400)["message"]


def test_a_reboot_drops_the_client_and_is_not_ready_meanwhile(api):
    device = api(*TINY)
    client = Camera.open(device.device.address)
    client["Gain"] = 5
    device.put("/v1/system/reboot")
    assert (device.get("/v1/system")["ready"], device.get(CAMERA)["status"]) == (False, "down")
    device.wait_for("/v1/system", lambda system: system["ready"])
    with pytest.raises(UserError, match="control"), client:
        client["Gain"] = 6
    with Camera.open(device.device.address) as client:
        assert (client["Gain"], next(iter(client.stream())).width) == (0, 64)


def test_a_reboot_drops_the_client_of_a_device_that_is_still_starting(private_network, tmp_path):
    class Slow(Light):
        def prepare(self):
            assert may_finish.wait(60)

    def first_ready():
        raise KeyboardInterrupt

    may_finish = threading.Event()
    hardware = replace(make_sensor(source=Slow(np.zeros((16, 16)))).hardware, interface=find_interface())
    with open_folder(tmp_path, "1") as folder, System(hardware, folder) as system, ThreadPoolExecutor() as pool:
        running = pool.submit(system.run, first_ready)
        system.reboot()
        try:
            while discover_at("127.0.0.1"):
                assert not running.done()
        finally:
            may_finish.set()
        assert isinstance(running.exception(120), KeyboardInterrupt)
        assert system.sensor.is_ready


def test_the_collector_passes_over_a_ready_sensor_but_frees_it_after_a_reboot(private_network, tmp_path, monkeypatch):
    def first_ready():
        assert not any(item is first() for item in gc.get_objects())
        monkeypatch.setattr(gc, "freeze", ready_again)
        system.reboot()

    def ready_again():
        raise KeyboardInterrupt

    hardware = replace(make_sensor(source="pattern").hardware, interface=find_interface())
    with open_folder(tmp_path, "1") as folder, System(hardware, folder) as system:
        first = weakref.ref(system.sensor)
        with pytest.raises(KeyboardInterrupt):
            system.run(first_ready)
        assert first() is None


def test_a_web_server_that_cannot_have_its_port_is_no_part_of_the_device(private_network, tmp_path):
    hardware = replace(make_sensor(source="pattern").hardware, interface=find_interface())
    with open_folder(tmp_path, "1") as folder, socket.create_server(("127.0.0.1", 0)) as taken:
        system = System(hardware, folder)
        with pytest.raises(UserError, match="is in use"):
            WebServer(system, taken.getsockname()[1], Origins())
    assert "the REST API" not in [health.name for health in system.healths]


def discover_at(address):
    with socket.socket(type=socket.SOCK_DGRAM) as udp, contextlib.suppress(TimeoutError):
        udp.settimeout(0.5)
        udp.sendto(bytes.fromhex("4201000200000001"), (address, 3956))
        return udp.recv(999)
    return None


def test_logs_tell_what_happened_as_json_text_and_archive(api):
    device = api(*TINY)
    with Camera.open(device.device.address) as client:
        client["Gain"] = 5
    (entry,) = device.get("/v1/logs/gige.log?limit=1")["log"]
    assert (entry["level"], entry["message"].endswith("released control")) == ("INFO", True)
    text = device.request("GET", "/v1/logs/gige.log?format=raw").text
    assert "took control" in text
    assert "self-calibration offset is 0.00, update counter is 0" in device.request("GET", "/v1/logs/camera.log").text
    with tarfile.open(fileobj=io.BytesIO(device.request("GET", "/v1/logs/all.tar.gz").content)) as archive:
        assert [archive.extractfile(m).read().decode() for m in archive if m.name.endswith("gige.log")] == [text]
    device.get("/v1/logs/gige.log?limit=-1", status=400)


def answers_at(session, address):
    """Waits until the API there says that the device is ready."""
    device, deadline_s = Api(SimpleNamespace(url=f"http://{address}"), session), time.monotonic() + 120
    while time.monotonic() < deadline_s:
        with contextlib.suppress(OSError):
            if session.get(f"http://{address}/api/v1/system", timeout=1).json()["ready"]:
                return device
        time.sleep(0.1)
    raise AssertionError(f"nothing answers at {address}")


def test_the_api_follows_the_address_and_the_reset_packet_brings_the_first_one_back(lab, session):
    camera = lab(*TINY, first_mac=MAC).cameras[0]
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        broadcast(udp, 0x04, force_payload("10.77.0.40", "255.255.255.0"))
        device = answers_at(session, "10.77.0.40")
        assert device.get("/v2/system/network")["current_method"] == "TemporaryIP"
        save_fps(device, 7)
        device.put(SETTINGS, PERSISTENT)
        device.put("/v1/system/reboot")
        device = answers_at(session, "10.77.0.70")
        assert (device.get("/v2/system/network")["current_method"], addresses_of(camera)) == (
            "PersistentIP",
            ["10.77.0.70/24"],
        )
        device.put("/v2/system/dns", {"manual_dns_servers": ["10.77.0.1"]})
        device.reboot()  # the API has to stay at this address all the while
        udp.sendto(b"\xff" * 6 + bytes.fromhex(MAC.replace(":", "")) * 16 + b"\xee\xee\xee\xbb", ("255.255.255.255", 9))
    device = answers_at(session, "10.77.0.2")
    assert (device.get(SETTINGS)["persistent_ip_enabled"], values(device, CAMERA, "fps")) == (False, [7])
    assert device.get("/v2/system/dns")["dns"]["manual_dns_servers"] == []
