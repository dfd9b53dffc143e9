import errno
import socket
import time
from contextlib import closing

import pytest

from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.ptp.transport import Transport, explain
from tests.waiting import wait_until


@pytest.fixture
def transport(private_network):
    with closing(Transport(find_interface())) as transport:
        yield transport


def test_an_arrival_is_stamped_when_it_comes_and_not_when_it_is_read(transport, multicast):
    def is_stamped_before_it_is_read():
        before_ns = time.monotonic_ns()
        multicast(b"sync", 319)
        time.sleep(0.02)
        (arrival,) = wait_until(transport.arrivals)
        return before_ns < arrival.at_ns < before_ns + 10**7

    wait_until(is_stamped_before_it_is_read)  # the kernel takes a moment to start stamping


def test_a_departure_is_stamped_by_the_kernel(transport):
    before_ns = transport.send(b"request")
    (departed_ns,) = wait_until(transport.departures)
    assert before_ns < departed_ns < time.monotonic_ns()


def test_a_daemon_on_the_same_ports_keeps_its_unicasts(private_network, multicast):
    with socket.socket(type=socket.SOCK_DGRAM) as daemon:
        daemon.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        daemon.bind(("", 320))
        daemon.settimeout(60)
        with closing(Transport(find_interface())) as transport:
            daemon.sendto(b"for the daemon", ("127.0.0.1", 320))
            multicast(b"for all", 320)
            assert {daemon.recv(99), daemon.recv(99)} == {b"for the daemon", b"for all"}
            assert [arrival.data for arrival in wait_until(transport.arrivals)] == [b"for all"]


def test_the_remedy_for_lacking_privilege_is_named(private_network):
    assert "CAP_NET_BIND_SERVICE" in explain(OSError(errno.EACCES, "Permission denied"), find_interface())
