import socket
import sys
from contextlib import ExitStack, closing

import numpy as np
import pytest

from gvsp_server.gige.batches import ConnectedPackets, FastestPackets, SinglePackets
from gvsp_server.gige.blocks import Run
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.segmentation import SegmentedPackets, packets_for
from gvsp_server.gige.sockets import Sockets

KINDS = [SinglePackets, FastestPackets, *[ConnectedPackets, SegmentedPackets] * (sys.platform == "linux")]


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


@pytest.mark.parametrize("kind", KINDS)
def test_packets_that_bounce_cost_none_of_those_that_follow(kind):
    numbers = np.arange(9, dtype=np.uint8)
    with socket.socket(type=socket.SOCK_DGRAM) as gone:
        gone.bind(("127.0.0.1", 0))
        port = Endpoint(*gone.getsockname())
    with socket.socket(type=socket.SOCK_DGRAM) as late, socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind(("127.0.0.2", 0))
        packets = kind([Run(numbers.reshape(-1, 1), numbers, 1)], port)
        packets.send(sender, 0, 3)
        packets.send_chosen(sender, [3, 4])
        late.bind(port)
        late.settimeout(30)
        packets.send(sender, 5, 9)
        assert [late.recv(9)[0] for _ in range(4)] == [5, 6, 7, 8]


@pytest.mark.parametrize("kind", KINDS)
def test_each_destination_gets_its_own_packets_from_one_socket(kind):
    with ExitStack() as stack:
        sender, *receivers = (stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(3))
        for receiver in receivers:
            receiver.bind(("127.0.0.1", 0))
            receiver.settimeout(30)
        first, second = (kind([Run.single(b"%d" % n)], Endpoint(*receivers[n].getsockname())) for n in range(2))
        first.send(sender, 0, 1)
        second.send_chosen(sender, [0])
        first.send(sender, 0, 1)
        assert [receivers[n].recv(9) for n in (0, 1, 0)] == [b"0", b"1", b"0"]


@pytest.mark.skipif(sys.platform != "linux", reason="the stream's socket is connected only there")
def test_a_datagram_that_opens_a_firewall_does_not_bounce_while_the_stream_goes_elsewhere(private_network):
    with closing(Sockets(find_interface())) as sockets, socket.socket(type=socket.SOCK_DGRAM) as listener:
        ConnectedPackets([Run.single(b"x")], Endpoint("127.0.0.1", 9)).send(sockets.stream, 0, 1)
        listener.connect(sockets.stream.getsockname())
        listener.send(b"open")  # on loopback, a bounce is back when this returns
        assert listener.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) == 0


def test_only_an_interface_that_splits_batches_is_given_them(lab):
    camera = lab("--source", "pattern", "--size", "64x48").cameras[0]
    assert packets_for("lo") is packets_for("lab0") is packets_for("absent0") is ConnectedPackets
    with camera.host.entered():
        assert packets_for("eth0") is SegmentedPackets
