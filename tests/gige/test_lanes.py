"""The device's thread is held up while its sockets fill, so nothing here depends on who is faster."""

import select
import socket
import struct
import time
from contextlib import ExitStack, closing
from ipaddress import IPv4Address, IPv4Interface
from unittest.mock import Mock

import pytest

from gvsp_server.errors import UserError
from gvsp_server.gige.device import Device
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.server import Server
from gvsp_server.gige.sockets import Sockets
from tests.gige.wire import CCP, HEARTBEAT, IDENTITY, READREG, RESEND, SCDA, SCP, WRITEREG
from tests.waiting import wait_until
from tools.floods import UdpCounters

HOST = "127.9.0.1"
INTERFACE = Interface("lo", IPv4Interface(f"{HOST}/8"))


@pytest.fixture
def server(private_network):
    device = Device(IDENTITY, INTERFACE)
    device.describe([])
    with closing(Server(device)) as server:
        yield server


@pytest.fixture
def connect(server):
    def connect():
        udp = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.settimeout(30)
        udp.bind(("127.0.0.1", 0))
        return udp

    with ExitStack() as stack:
        yield connect


def send(udp, code, *words):
    udp.sendto(struct.pack(f">BBHHH{len(words)}I", 0x42, 1, code, 4 * len(words), 1, *words), (HOST, 3956))


def write(udp, *words):
    send(udp, WRITEREG, *words)
    assert udp.recv(2) == bytes(2)


def overrun(udp):
    dropped = UdpCounters.of("thread-self").dropped
    for _ in range(1000):
        for _ in range(100):
            send(udp, READREG, 0)
        if UdpCounters.of("thread-self").dropped > dropped:
            return
    pytest.fail("the socket never filled")


def test_each_client_in_turn_is_heard_while_strangers_have_filled_the_socket(server, connect):
    for client, receiver in [(connect(), connect()) for _ in range(2)]:
        write(client, CCP, 2, HEARTBEAT, 60_000, SCDA, int(IPv4Address("127.0.0.1")), SCP, receiver.getsockname()[1])
        with server._handling:
            overrun(connect())
            send(client, READREG, CCP)
            send(receiver, RESEND, 1, 1, 1)
        assert client.recv(100)[8:] == (2).to_bytes(4)
        assert receiver.recv(100)[:2] == b"\x80\x0c"
        write(client, CCP, 0)
        answered_again(connect())


def answered_again(udp):
    udp.settimeout(0.05)
    for _ in range(600):
        send(udp, READREG, 0)
        try:
            return udp.recv(100)
        except TimeoutError:
            continue
    pytest.fail("the device does not answer")


def test_a_heartbeat_that_came_in_time_counts_however_late_it_is_read(server, connect):
    client = connect()
    write(client, CCP, 2, HEARTBEAT, 60_000)
    with server._handling:
        server._device.control.heartbeat_timeout_ms = 1
        send(connect(), READREG, 0)
        send(client, WRITEREG, HEARTBEAT, 50_000)
        time.sleep(0.01)
    assert client.recv(2) == bytes(2)


def test_after_ignored_resend_requests_the_client_is_heard_before_any_stranger(server, connect, monkeypatch):
    monkeypatch.setattr("gvsp_server.gige.server._REST_S", 60)
    client, stranger, lanes = connect(), connect(), server._sockets.lanes
    lanes.wait = Mock(wraps=lanes.wait)
    write(client, CCP, 2, HEARTBEAT, 60_000, SCDA, int(IPv4Address("127.0.0.1")), SCP, client.getsockname()[1])
    server._device.stream._ration._packets = 0
    send(stranger, RESEND, 1, 1, 1)
    wait_until(lambda: lanes.wait.called)
    send(stranger, READREG, 0)
    assert not select.select([stranger], [], [], 0.05)[0]
    write(client, CCP, 0)
    assert stranger.recv(2) == bytes(2)


def test_a_second_device_still_finds_the_port_taken(server):
    with pytest.raises(UserError, match="is in use"):
        Sockets(INTERFACE)
    with socket.socket(type=socket.SOCK_DGRAM) as sharer, pytest.raises(OSError, match="in use"):
        sharer.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sharer.bind((HOST, 3956))
