import socket

import numpy as np
import pytest

from gvsp_server.gige.batches import FastestPackets, SinglePackets
from gvsp_server.gige.blocks import Run
from gvsp_server.gige.endpoint import Endpoint


@pytest.mark.parametrize("kind", [FastestPackets, SinglePackets])
def test_each_datagram_is_its_header_and_its_piece_of_the_data(kind):
    headers, data = np.frombuffer(b"AaBbCc", np.uint8).reshape(3, 2), np.frombuffer(b"0123456789", np.uint8)
    runs = [Run.single(b"head", b"er"), Run(headers, data, 4), Run.single(b"bare")]
    with socket.socket(type=socket.SOCK_DGRAM) as receiver, socket.socket(type=socket.SOCK_DGRAM) as sender:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(30)
        packets = kind(runs, Endpoint(*receiver.getsockname()))
        packets.send(sender, 0, 2)
        packets.send(sender, 2, 5)
        assert [receiver.recv(99) for _ in range(5)] == [b"header", b"Aa0123", b"Bb4567", b"Cc89", b"bare"]


@pytest.mark.parametrize("kind", [FastestPackets, SinglePackets])
def test_a_failure_to_send_is_raised(kind):
    with socket.socket(type=socket.SOCK_DGRAM) as sender, pytest.raises(OSError, match="too long"):
        kind([Run.single(b"head", bytes(70_000))], Endpoint("127.0.0.1", 9)).send(sender, 0, 1)
