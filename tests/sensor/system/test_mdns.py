"""The queries are packed by hand and cross the lab's cable, so that zeroconf does not merely agree with itself."""

import re
import socket
import struct
import threading
from contextlib import closing, suppress
from ipaddress import IPv4Address, IPv4Interface

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gvsp_server.gige.interface import Interface, find_interface
from gvsp_server.health import Health
from gvsp_server.sensor.system import mdns
from gvsp_server.sensor.system.mdns import HostName, host_name
from gvsp_server.testbench.lab.wiring import CAMERA_INTERFACE, HOST_INTERFACE, Switch
from tests.waiting import wait_until

GROUP, PORT = "224.0.0.251", 5353
A, PTR, SRV = 1, 12, 33
NAME, ADDRESS = "rc-visard-02912345", "10.77.0.2"


def query(name, kind):
    labels = b"".join(bytes([len(label)]) + label.encode() for label in name.split("."))
    return struct.pack(">6H", 7, 0, 1, 0, 0, 0) + labels + struct.pack(">xHH", kind, 1)


def name_at(message, offset):
    """Returns the name, and the offset after it."""
    length = message[offset]
    if length >= 0xC0:
        return name_at(message, int.from_bytes(message[offset : offset + 2]) & 0x3FFF)[0], offset + 2
    if not length:
        return "", offset + 1
    rest, end = name_at(message, offset + 1 + length)
    return f"{message[offset + 1 : offset + 1 + length].decode()}.{rest}", end


def records(message):
    """Gives the time to live of each (name, value)."""
    questions, *counts = struct.unpack_from(">4H", message, 4)
    offset, found = 12, {}
    for _ in range(questions):
        offset = name_at(message, offset)[1] + 4
    for _ in range(sum(counts)):
        name, offset = name_at(message, offset)
        kind, _, ttl_s, length = struct.unpack_from(">HHIH", message, offset)
        offset += 10
        if kind == A:
            found[name, socket.inet_ntoa(message[offset : offset + 4])] = ttl_s
        elif kind == PTR:
            found[name, name_at(message, offset)[0]] = ttl_s
        elif kind == SRV:
            found[name, (name_at(message, offset + 6)[0], int.from_bytes(message[offset + 4 : offset + 6]))] = ttl_s
        offset += length
    return found


def ask(name, kind):
    def answer():
        with socket.socket(type=socket.SOCK_DGRAM) as udp, suppress(TimeoutError):
            udp.settimeout(1.1)  # the same question within a second is taken for an echo
            udp.sendto(query(name, kind), (GROUP, PORT))
            return records(udp.recv(9000))

    return wait_until(answer)


def member_of_group():
    udp = socket.socket(type=socket.SOCK_DGRAM)
    udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    udp.bind((GROUP, PORT))
    udp.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, socket.inet_aton(GROUP) + socket.inet_aton("10.77.0.1"))
    udp.settimeout(60)
    return udp


def await_record(udp, record, *, is_alive):
    wait_until(lambda: (ttl_s := records(udp.recv(9000)).get(record)) is not None and bool(ttl_s) == is_alive)


@pytest.fixture(scope="module")
def camera_host(private_network):
    with closing(Switch(private_network)) as switch:
        host = switch.plug_in(IPv4Address(ADDRESS), "02:00:00:00:00:aa")
        wait_until(switch.is_forwarding)
        yield host


def start(host, name, health=None):
    with host.entered():
        return closing(HostName(name, find_interface(CAMERA_INTERFACE), 8080, health))


@pytest.fixture(scope="module")
def announced(camera_host):
    with member_of_group() as udp, start(camera_host, NAME):
        await_record(udp, (f"{NAME}.local.", ADDRESS), is_alive=True)
        yield


@pytest.mark.parametrize("name", [NAME, NAME.upper()])
def test_the_name_resolves_to_the_devices_address(announced, name):
    assert (f"{NAME}.local.", ADDRESS) in ask(f"{name}.local", A)


def test_a_browser_for_web_servers_finds_the_port(announced):
    service = f"{NAME}._http._tcp.local."
    expected = {("_http._tcp.local.", service), (service, (f"{NAME}.local.", 8080))}
    assert ask("_http._tcp.local", PTR).keys() >= expected


def test_a_question_on_another_interface_finds_nobody(announced, camera_host):
    with camera_host.entered(), socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.settimeout(60)
        udp.connect(("127.0.0.1", PORT))
        udp.send(query(f"{NAME}.local", A))
        with pytest.raises(ConnectionRefusedError):
            udp.recv(9000)


def test_the_name_comes_after_two_crashes_and_closing_withdraws_it(camera_host, monkeypatch, caplog):
    health, confine = Health("multicast DNS", mdns.log), mdns.confine

    def crash_twice(*arguments):
        if health.failures < 2:
            raise RuntimeError("a bug")
        confine(*arguments)

    monkeypatch.setattr(mdns, "confine", crash_twice)
    with member_of_group() as udp:
        with start(camera_host, "short-lived", health):
            await_record(udp, ("short-lived.local.", ADDRESS), is_alive=True)
            wait_until(lambda: not health.is_failing)
            assert (health.failures, caplog.text.count("(a bug)"), caplog.text.count("works again")) == (2, 1, 1)
        await_record(udp, ("short-lived.local.", ADDRESS), is_alive=False)


def test_closing_at_once_leaves_no_thread_and_no_complaint(camera_host, caplog):
    before = set(threading.enumerate())
    with start(camera_host, "never-heard"):
        pass
    assert set(threading.enumerate()) <= before
    assert caplog.text == ""


def test_a_name_that_another_camera_has_is_left_to_it(announced, caplog):
    with closing(HostName(NAME, find_interface(HOST_INTERFACE), 80)):
        wait_until(lambda: caplog.records)
    (record,) = caplog.records
    assert "another device has it" in record.message


def test_an_address_that_is_gone_costs_one_warning(private_network, caplog):
    with closing(HostName(NAME, Interface("eth9", IPv4Interface("10.99.0.2/24")), 80)):
        wait_until(lambda: caplog.records)
    (record,) = caplog.records
    assert (record.levelname, record.name) == ("WARNING", "gvsp_server.sensor.system.mdns")
    assert f"{NAME}.local" in record.message


def test_a_plain_serial_number_appears_as_it_is():
    assert host_name("02912345") == NAME


@given(st.text(max_size=80))
@example("x" * 45 + "." + "x" * 30)
@example("\udc80")
def test_any_serial_number_gives_a_valid_label(serial):
    assert re.fullmatch("rc-visard-[a-z0-9-]{0,52}[a-z0-9]", host_name(serial))


def test_odd_serial_numbers_keep_different_names():
    serials = ["a-b", "a.b", "a b", "a--b", "ä", "ö", "", "x" * 60, "x" * 61]
    assert len(set(map(host_name, serials))) == len(serials)
