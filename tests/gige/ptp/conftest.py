import socket

import pytest


@pytest.fixture
def multicast(private_network):
    """Sends to PTP's group on loopback."""
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        yield lambda data, port: sender.sendto(data, ("224.0.1.129", port))
