import socket

import pytest

from gvsp_server.testbench.client.datagrams import FastestReads, SingleReads
from tests.waiting import wait_until


@pytest.mark.parametrize("kind", [SingleReads, FastestReads])
def test_waiting_datagrams_come_in_order_and_cut_to_size(kind):
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        udp.setblocking(False)
        reads, received = kind(udp, 8), []
        assert reads.waiting() == []
        for datagram in (b"one", b"", b"longer than a slot"):
            udp.sendto(datagram, udp.getsockname())
        wait_until(lambda: received.extend(reads.waiting()) or len(received) == 3)
        assert received == [b"one", b"", b"longer t"]
