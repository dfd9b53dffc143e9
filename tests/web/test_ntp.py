"""The device's clock against a server on loopback, whose packets are written here from RFC 4330."""

import socket
import struct
import threading
import time
from contextlib import closing, suppress
from dataclasses import replace
from ipaddress import IPv4Interface

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.gige.interface import Interface
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.ntp import Message, since_1970_ns
from gvsp_server.sensor.system import ntp
from gvsp_server.sensor.system.folder import open_folder
from gvsp_server.sensor.system.system import System
from gvsp_server.web.guards import Origins
from tests.sensor.rig import make_sensor
from tests.waiting import wait_until
from tests.web.conftest import Offline

NTP, SERVER, NOBODY = "/v2/system/ntp", "127.0.0.123", "127.0.0.124"
YEAR_2001_S, YEAR_2040_S = 10**9, 2_208_988_800
SET_TIME = "/v2/system/time?utc=2020-01-01 00:00:00"


def stamp(unix_s):
    return int((unix_s + 2_208_988_800) * 2**32) % 2**64


class Server:
    def __init__(self):
        self.flags, self.requests, self.ahead_s = 0x24, [], YEAR_2001_S - time.monotonic()
        self._udp = socket.socket(type=socket.SOCK_DGRAM)
        self._udp.bind((SERVER, 123))
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def _serve(self):
        while (arrival := self._udp.recvfrom(100))[0]:
            request, client = arrival
            self.requests.append(request)
            now = stamp(time.monotonic() + self.ahead_s)
            head = struct.pack(">BB2xII12x", self.flags, 2, 0, 2**16 // 4)  # 250 ms of root dispersion
            stale = head + struct.pack(">3Q", 1, stamp(5), stamp(5))
            for reply in (b"short", stale, head + request[40:48] + struct.pack(">2Q", now, now)):
                self._udp.sendto(reply, client)

    def close(self):
        with suppress(OSError):
            self._udp.shutdown(socket.SHUT_RD)
        self._thread.join()
        self._udp.close()


@pytest.fixture
def offline(tmp_path, monkeypatch):
    for name, time_s in {"POLL_S": 0.01, "RETRY_S": 0.01, "PATIENCE_S": 30}.items():
        monkeypatch.setattr(ntp, name, time_s)
    hardware = replace(make_sensor(source="pattern").hardware, interface=Interface("lo", IPv4Interface("127.0.0.1/8")))
    with open_folder(tmp_path, "1") as folder:
        yield Offline(System(hardware, folder), Origins())


@pytest.fixture
def server(private_network, offline):
    with closing(Server()) as running, closing(offline.system.ntp):
        yield running


def until_synchronised(device, is_wanted=True):
    return device.wait_for(NTP, lambda answer: answer["ntp"]["synchronized"] is is_wanted)["ntp"]


def test_the_clock_follows_the_first_server_that_answers_until_that_is_removed(offline, server):
    offline.put(NTP, {"manual_ntp_servers": [NOBODY, SERVER]})
    assert until_synchronised(offline)["selected_ntp_servers"] == [SERVER]
    system = offline.get("/v1/system")
    assert YEAR_2001_S - 60 < system["time"] < YEAR_2001_S + 300
    assert int(system["ntp_status"]["accuracy"].removesuffix(" ms")) >= 250
    assert (server.requests[0][0], len(server.requests[0])) == (0x23, 48)
    assert SERVER in offline.put(SET_TIME, status=403)["message"]
    server.ahead_s += YEAR_2040_S - YEAR_2001_S  # beyond the wrap of NTP's seconds
    offline.wait_for("/v1/system", lambda system: YEAR_2040_S - 60 < system["time"] < YEAR_2040_S + 300)
    assert offline.put(NTP, {"manual_ntp_servers": []})["ntp"]["enabled"] is False
    offline.put(SET_TIME)


def test_a_small_offset_is_slewed_away_without_a_step(offline, server, monkeypatch):
    monkeypatch.setattr(ntp, "_STEP_NS", 100 * 10**9)  # beyond any stall of a loaded machine
    clock, steps = offline.system.sensor.device.clock, []
    clock.on_step.append(lambda: steps.append(1))
    offline.put(NTP, {"manual_ntp_servers": [SERVER]})
    until_synchronised(offline)
    server.ahead_s += 50
    offline.wait_for(NTP, lambda answer: answer["ntp"]["offset"] < -25)
    assert (len(steps), clock.course.slew_ns > 25 * 10**9) == (1, True)


def test_a_server_without_the_time_is_not_believed_and_ptp_comes_first(offline, server, caplog):
    server.flags = 0xE4
    offline.put(NTP, {"manual_ntp_servers": [SERVER]})
    wait_until(lambda: len(server.requests) > 2)
    assert caplog.text.count("127.0.0.123: it is not synchronised") == 1
    assert offline.get("/v1/system")["time"] == pytest.approx(time.time(), abs=300)
    server.flags = 0x24
    until_synchronised(offline)
    offline.system.sensor.device.clock.is_disciplined = True
    assert until_synchronised(offline, False)["enabled"] is False


def test_a_reading_lies_in_the_middle_of_the_round_trip():
    reply = Message(root_delay_ns=2000, root_dispersion_ns=5, receive=stamp(100), transmit=stamp(101))
    assert ntp.Reading.of(reply, 7 * 10**9, 10 * 10**9) == ntp.Reading(8_500_000_000, 100_500_000_000, 10**9 + 1005)


@given(st.binary(min_size=40, max_size=56))
def test_any_datagram_is_refused_or_gives_a_time_that_the_clock_can_hold(data):
    with suppress(MalformedPacketError):
        assert 0 <= since_1970_ns(Message.parse(data).transmit) < 2**62
        assert len(data) >= 48
