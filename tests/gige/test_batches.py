import socket
import sys

import numpy as np
import pytest

from gvsp_server.gige.batches import FastestPackets, SinglePackets
from gvsp_server.gige.blocks import Run
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.segmentation import SegmentedPackets, packets_for

KINDS = [SinglePackets, FastestPackets, *[SegmentedPackets] * (sys.platform == "linux")]


@pytest.mark.parametrize("kind", KINDS)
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


@pytest.mark.parametrize("kind", KINDS)
def test_a_batch_may_be_longer_than_a_datagram_has_segments(kind):
    numbers = np.arange(150, dtype=np.uint8)
    with socket.socket(type=socket.SOCK_DGRAM) as receiver, socket.socket(type=socket.SOCK_DGRAM) as sender:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(30)
        kind([Run(numbers.reshape(-1, 1), numbers, 1)], Endpoint(*receiver.getsockname())).send(sender, 3, 150)
        assert [receiver.recv(99) for _ in range(147)] == [bytes([n, n]) for n in range(3, 150)]


@pytest.mark.parametrize("kind", KINDS)
def test_a_failure_to_send_is_raised(kind):
    with socket.socket(type=socket.SOCK_DGRAM) as sender, pytest.raises(OSError, match="too long"):
        kind([Run.single(b"head", bytes(70_000))], Endpoint("127.0.0.1", 9)).send(sender, 0, 1)


def test_only_an_interface_that_splits_batches_is_given_them(lab):
    camera = lab("--source", "pattern", "--size", "64x48").cameras[0]
    assert packets_for("lo") is packets_for("lab0") is packets_for("absent0") is FastestPackets
    with camera.host.entered():
        assert packets_for("eth0") is SegmentedPackets
