"""Finds the largest stream packet that gets from the device to us, by having it send test packets."""

import select
import socket
import time
from collections.abc import Callable
from contextlib import suppress

from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, PacketSizeFlag
from gvsp_server.protocol.gvsp import IP_AND_UDP_BYTES
from gvsp_server.testbench.client.channel import Channel
from gvsp_server.testbench.client.errors import RefusedError
from gvsp_server.testbench.client.route import ETHERNET_MTU

MIN_PACKET_SIZE, MAX_PACKET_SIZE = 576, 9000
_STEP = 4
_TRIES, _WAIT_S = 2, 0.05


def largest_size(arrives: Callable[[int], bool], limit: int) -> int | None:
    """None if not even the smallest arrives. Each failure costs a wait, so the usual answers are tried first."""
    good, bad = None, limit + 1
    for size in sorted({limit, min(ETHERNET_MTU, limit), min(MIN_PACKET_SIZE, limit)}, reverse=True):
        if arrives(size):
            good = size
            break
        bad = size
    if good is None:
        return None
    size = good + _STEP
    while good < size < bad:
        good, bad = (size, bad) if arrives(size) else (good, size)
        size = (good + bad) // 2 // _STEP * _STEP
    return good


def negotiate(channel: Channel, udp: socket.socket) -> int:
    """The stream channel must be open and lead to `udp`. A device that sends no test packets keeps its size."""
    before = channel.read_register(Bootstrap.STREAM_PACKET_SIZE)
    size = largest_size(lambda size: _test(channel, udp, size), min(channel.route.mtu, MAX_PACKET_SIZE))
    return size or min(before & LOW_16_BITS or ETHERNET_MTU, channel.route.mtu)


def set_size(channel: Channel, size: int) -> int:
    """Returns the size in effect, as a device rounds to one that it supports."""
    channel.write_register(Bootstrap.STREAM_PACKET_SIZE, size | PacketSizeFlag.DO_NOT_FRAGMENT)
    return channel.read_register(Bootstrap.STREAM_PACKET_SIZE) & LOW_16_BITS


def _test(channel: Channel, udp: socket.socket, size: int) -> bool:
    with suppress(RefusedError):
        size = set_size(channel, size)
        fire = size | PacketSizeFlag.DO_NOT_FRAGMENT | PacketSizeFlag.FIRE_TEST_PACKET
        for _ in range(_TRIES):
            channel.write_register(Bootstrap.STREAM_PACKET_SIZE, fire)
            deadline_s = time.monotonic() + _WAIT_S
            while (wait_s := deadline_s - time.monotonic()) > 0 and select.select([udp], [], [], wait_s)[0]:
                if len(udp.recv(LOW_16_BITS)) == size - IP_AND_UDP_BYTES:
                    return True
    return False
