import logging
import socket
import threading
from contextlib import ExitStack, closing
from ipaddress import IPv4Address
from queue import SimpleQueue

import pytest

from gvsp_server.gige.interface import find_interface
from gvsp_server.protocol.reset import ResetFunction
from gvsp_server.sensor.system.reset import ResetListener, ResetWindow
from gvsp_server.testbench.lab.wiring import CAMERA_INTERFACE, Switch
from tests.waiting import wait_until

MAC, OTHER_MAC = "02:00:00:00:00:aa", "02:00:00:00:00:bb"


def packet(mac, function="aa"):
    return bytes.fromhex("ff" * 6 + mac.replace(":", "") * 16 + "eeeeee" + function)


def send(data, host):
    """Three times, as rcdiscover does."""
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        for _ in range(3):
            udp.sendto(data, (host, 9))


def is_listening():
    return any(thread.name == "reset" for thread in threading.enumerate())


def take_port():
    udp = socket.socket(type=socket.SOCK_DGRAM)
    udp.bind(("", 9))
    return udp


@pytest.fixture(scope="module")
def camera_host(private_network):
    with closing(Switch(private_network)) as switch:
        host = switch.plug_in(IPv4Address("10.77.0.2"), MAC)
        wait_until(switch.is_forwarding)
        yield host


@pytest.fixture
def loopback(private_network):
    return find_interface()


def test_a_request_counts_only_before_the_window_ends():
    assert ResetWindow(MAC, ends_s=120).receive(packet(MAC), 119.9) is ResetFunction.PARAMETERS
    assert ResetWindow(MAC, ends_s=120).receive(packet(MAC), 120) is None


def test_only_the_first_request_for_this_device_counts():
    window = ResetWindow(MAC.upper(), ends_s=120)
    packets = [b"", packet(MAC)[:102], packet(OTHER_MAC), packet(MAC, "cc"), packet(MAC, "cc"), packet(MAC)]
    assert [window.receive(data, 1) for data in packets] == [None] * 3 + [ResetFunction.SWITCH_PARTITION] + [None] * 2


@pytest.mark.parametrize("destination", ["10.77.0.2", "10.77.0.255", "255.255.255.255"])
def test_a_request_from_another_host_resets_once(camera_host, destination):
    resets = []
    with camera_host.entered():
        listener = ResetListener(find_interface(CAMERA_INTERFACE), MAC, resets.append)
    with closing(listener):
        send(b"rubbish", destination)
        send(packet(MAC, "bb"), destination)
        wait_until(lambda: not is_listening())
    assert resets == [ResetFunction.NETWORK]


def test_cameras_on_one_host_each_hear_their_own_request(private_network):
    resets = {MAC: SimpleQueue(), OTHER_MAC: SimpleQueue()}
    with ExitStack() as stack:
        for number, mac in enumerate(resets, 1):
            interface = find_interface(address=IPv4Address(f"127.0.9.{number}"))
            stack.enter_context(closing(ResetListener(interface, mac, resets[mac].put)))
        send(packet(MAC, "aa"), "127.255.255.255")
        send(packet(OTHER_MAC, "ff"), "127.255.255.255")
        assert [queue.get(timeout=60).name for queue in resets.values()] == ["PARAMETERS", "ALL"]


def test_the_port_is_given_back_when_the_window_ends(loopback):
    with closing(ResetListener(loopback, MAC, pytest.fail, window_s=0.01)):
        wait_until(lambda: not is_listening())
        take_port().close()


def test_the_port_is_held_until_close_returns(loopback):
    with closing(ResetListener(loopback, MAC, pytest.fail)), pytest.raises(OSError, match="in use"):
        take_port()
    take_port().close()


def test_it_can_be_closed_from_inside_the_reset_and_from_outside_meanwhile(loopback):
    inside, outside = threading.Event(), threading.Event()

    def on_reset(_):
        listener.close()
        inside.set()
        outside.wait()

    listener = ResetListener(loopback, MAC, on_reset)
    send(packet(MAC), "127.0.0.1")
    assert inside.wait(60)
    listener.close()
    outside.set()
    wait_until(lambda: not is_listening())


def test_a_port_that_is_taken_costs_one_line_with_the_remedy(loopback, caplog):
    caplog.set_level(logging.INFO, "gvsp_server")
    with take_port(), closing(ResetListener(loopback, MAC, pytest.fail)):
        wait_until(lambda: not is_listening())
    (record,) = caplog.records
    assert record.levelname == "INFO"
    assert "UDP port 9 (Address already in use); stop the program" in record.message
