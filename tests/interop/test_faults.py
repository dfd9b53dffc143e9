"""Each fault shows in Aravis or in tshark, and Aravis gets whole images again once it is lifted."""

import re
import socket
from contextlib import ExitStack, suppress
from ctypes import c_uint
from dataclasses import replace
from ipaddress import IPv4Address
from itertools import islice, pairwise

import numpy as np
import pytest
import requests

from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.link import Link
from gvsp_server.sensor.sensor import Sensor
from tests.interop.clients import MAX_IMAGES, images, wait_for
from tests.interop.wireshark import complaints, dissect
from tests.sensor.rig import Light, make_sensor
from tests.waiting import wait_until
from tools.aravis import AravisCamera, AravisError, call

ADDRESS = "127.0.99.1"
SCENE = np.random.default_rng(0).integers(0, 256, (120, 160), np.uint8)
TRAILER_ID = 15  # 19,200 bytes fill 14 packets of 1500


class Still(Light):
    is_exposed, is_stereo = True, False


class Bench(ExitStack):
    """A camera that records, and Aravis on it."""

    def __init__(self, tshark, path):
        super().__init__()
        self._tshark, self._path = tshark, path
        link = self.enter_context(Link(record=path))
        hardware = make_sensor(source=Still(SCENE), max_fps=50.0, link=link).hardware
        self.enter_context(Sensor(replace(hardware, interface=find_interface(address=IPv4Address(ADDRESS)))))
        self.faults, self._client = link.faults, self.enter_context(ExitStack())

    def connect(self):
        with suppress(AravisError):  # the client before may have lost control
            self._client.close()
        self.aravis = self._client.enter_context(AravisCamera(ADDRESS, packet_socket=False))
        return self.aravis

    def stream(self):
        self.connect().start()
        return self.aravis

    def until(self, condition):
        return next(True for _ in range(MAX_IMAGES) if (self.aravis.receive(), condition())[1])

    def recovers(self):
        """Ten whole images in a row, none of them taken before the faults were lifted."""
        self.faults.clear()
        self.aravis.execute("TimestampLatch")
        lifted_ns, run = int(self.aravis.get("TimestampLatchValue")), 0
        for image in (self.aravis.receive() for _ in range(MAX_IMAGES)):
            run = run + 1 if image and image.timestamp_ns > lifted_ns and image.data == SCENE.tobytes() else 0
            if run == 10:
                return True
        return False

    def recorded(self, condition, *fields):
        self.close()
        return dissect(self._tshark, self._path, condition, *fields)

    def packet_ids(self, block_id):
        return [int(n) for n in self.recorded(f"gvsp.blockid16 == {block_id}", "gvsp.packetid24")]


@pytest.fixture
def bench(private_network, tool, tmp_path):
    tool("arv-tool-0.8")
    with Bench(tool("tshark"), tmp_path / "faults.pcap") as bench:
        yield bench


def test_tshark_finds_no_fault_in_a_recording_and_the_image_is_in_it(bench, tool, tmp_path):
    block_id = next(images(bench.stream())).block_id
    packets = dict(
        bench.recorded(f"gvsp.blockid16 == {block_id} && gvsp.format == 3", "gvsp.packetid24", "udp.payload")
    )
    assert b"".join(bytes.fromhex(packets[str(n)])[8:] for n in range(1, TRAILER_ID)) == SCENE.tobytes()
    assert len(bench.recorded("gvcp.cmd.command", "frame.number")) == len(bench.recorded("gvcp.ack", "frame.number"))
    assert complaints(tool("tshark"), tmp_path / "faults.pcap", ADDRESS) == []


@pytest.mark.parametrize(
    ("faults", "counter"),
    [
        ({"loss": 0.05}, "n_resent_packets"),
        ({"bursts": 0.02, "burst_length": 3}, "n_resent_packets"),
        ({"lose_packets": [3]}, "n_resent_packets"),
        ({"lose_leaders": 1}, "n_resend_requests"),
        ({"duplicates": 0.2}, "n_duplicated_packets"),
        ({"lose_packets": [3], "refuse_resends": 1}, "n_error_packets"),
        ({"lose_packets": [3], "ignore_resends": 1}, "n_failures"),
        ({"lose_trailers": 1, "ignore_resends": 1}, "n_failures"),
        ({"mtu": 1400}, "n_failures"),
    ],
    ids=lambda value: "+".join(value) if isinstance(value, dict) else value,
)
def test_aravis_counts_a_fault_that_is_set_while_it_streams(bench, faults, counter):
    aravis = bench.stream()
    assert bench.recovers()
    before = aravis.counter(counter)
    bench.faults.set(**faults)
    assert bench.until(lambda: aravis.counter(counter) >= before + 10)
    assert sum(vars(bench.faults.counters).values()) >= 10
    assert bench.recovers()


def test_tshark_sees_packets_out_of_order(bench):
    bench.faults.set(reorder=0.3, only_blocks=[2])
    wait_for(bench.stream(), lambda image: image.block_id > 2)
    assert bench.recovers()
    ids = list(dict.fromkeys(bench.packet_ids(2)))
    assert ids != sorted(ids) == list(range(TRAILER_ID + 1))


def test_tshark_sees_a_frame_leave_late(bench):
    bench.faults.set(delay_ms=300)
    wait_for(bench.stream(), lambda image: image.block_id > 2)
    assert bench.recovers()
    left_s, taken_ns = bench.recorded("gvsp.format == 1", "frame.time_epoch", "gvsp.timestamp")[0]
    assert float(left_s) - int(taken_ns, 0) / 1e9 >= 0.299


def test_aravis_gets_half_of_a_short_frame(bench):
    bench.faults.set(short_frames=1)
    image = next(images(bench.stream()))
    assert (image.height, image.data) == (120, SCENE.tobytes()[: 7 * 1464])
    assert bench.recovers()


def test_aravis_follows_the_ids_through_their_wrap(bench):
    bench.faults.set(blocks_before_wrap=20)
    ids = [image.block_id for image in islice(images(bench.stream()), 30)]
    assert ids[0] >= 65516 and [later < earlier for earlier, later in pairwise(ids)].count(True) == 1
    assert bench.recovers()


def test_aravis_finds_the_packet_size_that_the_path_carries(bench):
    aravis = bench.connect()
    bench.faults.set(mtu=1200)
    assert 576 <= call("arv_camera_gv_auto_packet_size", c_uint, aravis.handle, None) <= 1200
    aravis.start()
    assert bench.recovers()


@pytest.mark.parametrize("faults", [{"lose_acks": 0.5}, {"late_acks": 0.5, "ack_delay_ms": 700}], ids=["lost", "late"])
def test_aravis_repeats_a_command_whose_ack_does_not_come(bench, faults):
    aravis = bench.stream()
    bench.faults.set(**faults)
    assert bench.until(lambda: aravis.get("Width") and any(vars(bench.faults.counters).values()))
    assert bench.recovers()
    ids = bench.recorded("gvcp.cmd.command >= 0x80", "gvcp.cmd.req_id")
    assert len(set(ids)) < len(ids)


def test_aravis_reports_a_busy_device(bench):
    aravis = bench.stream()
    with bench.faults.during(busy_acks=1), pytest.raises(AravisError, match="busy"):
        aravis.set("Gamma", 2)
    assert bench.recovers()


def test_aravis_is_denied_once_it_has_lost_control(bench):
    bench.faults.set(lose_control_after=5)
    aravis = bench.stream()
    wait_until(lambda: bench.faults.counters.control_losses)
    with pytest.raises(AravisError, match="access-denied"):
        aravis.set("Gamma", 2)
    bench.stream()
    assert bench.recovers()


def test_a_pulled_cable_silences_both_channels(bench):
    aravis = bench.stream()
    aravis.set("GevHeartbeatTimeout", 60_000)
    bench.faults.inject("unplug", seconds=600)
    with pytest.raises(TimeoutError):
        for _ in range(MAX_IMAGES):
            aravis.receive(0.3)
    with socket.socket(type=socket.SOCK_DGRAM) as probe, pytest.raises(TimeoutError):
        probe.settimeout(0.3)
        probe.sendto(bytes.fromhex("4201 0002 0000 0001"), (ADDRESS, 3956))  # a discovery
        probe.recv(1024)
    assert bench.recovers()


def test_aravis_sees_timestamps_go_back(bench):
    aravis = bench.stream()
    first = next(images(aravis))
    bench.faults.inject("clock_jump", seconds=-3600)
    later = wait_for(aravis, lambda image: image.timestamp_ns < first.timestamp_ns)
    assert 3500 < (first.timestamp_ns - later.timestamp_ns) / 1e9 < 3600
    assert bench.recovers()


@pytest.mark.parametrize(
    ("faults", "url"),
    [
        ({"url_lower_case": True}, r"local:[a-z0-9_]+\.zip;[0-9a-f]+;[0-9a-f]+"),
        ({"url_schema_version": True}, r"Local:.*\.zip;\w+;\w+\?SchemaVersion=1\.1\.0"),
        ({"xml_trailing_nuls": 100}, r"Local:.*\.xml;\w+;\w+"),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_aravis_opens_the_camera_through_an_odd_url(bench, faults, url):
    aravis = bench.connect()
    bench.faults.set(**faults)
    assert re.fullmatch(url, aravis.read(0x200, 512).rstrip(b"\0").decode())
    assert bench.stream().get("Width") == "160"
    assert bench.recovers()


def test_flags_and_rest_reach_one_device_which_reboots_and_streams_again(serve, tool):
    tool("arv-tool-0.8")
    device = serve("--source", "pattern", "--size", "64x48", "--fault", "reboot_after=5", "--fault", "duplicates=50%")
    session = requests.Session()
    session.trust_env = False

    def get(path):
        return session.get(f"{device.url}/api{path}", timeout=60).json()

    with suppress(AravisError), AravisCamera(device.address, packet_socket=False) as aravis:
        aravis.set("Gamma", 2)
        aravis.start()
        wait_until(lambda: get("/sim/faults/counters")["reboots"] and get("/v1/system")["ready"])
    assert (get("/sim/faults")["duplicates"], get("/sim/faults")["reboot_after"]) == (0.5, 0)
    with AravisCamera(device.address, packet_socket=False) as aravis:
        aravis.start()
        assert (float(aravis.get("Gamma")), next(images(aravis)).width) == (1, 64)
