"""UDP segmentation on Linux: a batch passes the network stack as one datagram, and is split just before it leaves.

On most interfaces the hardware would split it, or on a veth nobody. Captures and Aravis's packet socket would then
see datagrams of many packets. So it is used only where the interface takes one segment at a time, as the lab's do.
"""

import socket
import struct
import sys
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from gvsp_server.gige.batches import BatchedPackets, ConnectedPackets, FastestPackets, Packets, send_messages
from gvsp_server.gige.blocks import Run
from gvsp_server.gige.endpoint import Endpoint

_UDP_SEGMENT = 103
_MAX_SEGMENTS, _MAX_BYTES = 64, 65000
_OPTION = np.dtype([("length", np.uintp), ("level", np.intc), ("type", np.intc), ("size", np.uint16)], align=True)
_MESSAGE = struct.Struct("PIPNPNi0PI0P")
"""An `MMSGHDR`. For a few of them, this is quicker than an array."""
_RTM_GETLINK, _NLM_F_REQUEST, _IFLA_GSO_MAX_SEGS = 18, 1, 40
_LINK_MESSAGE = struct.Struct("=IHH8x4xi8x")


class SegmentedPackets(BatchedPackets):
    def __init__(self, runs: Sequence[Run], destination: Endpoint) -> None:
        super().__init__(runs, destination)
        self._run_ends = list(accumulate(map(len, runs)))
        self._sizes = [run.headers.shape[1] + run.step for run in runs]
        option = socket.CMSG_LEN(2), socket.IPPROTO_UDP, _UDP_SEGMENT
        self._options = np.array([(*option, min(size, _MAX_BYTES)) for size in self._sizes], _OPTION)
        self._addresses = self._address.ctypes.data, self._vectors.ctypes.data, self._options.ctypes.data

    def send(self, sender: socket.socket, start: int, stop: int) -> None:
        while start < stop:
            messages, ends = zip(*self._datagrams(start, stop), strict=True)
            try:
                start = ends[send_messages(sender, b"".join(messages), len(messages)) - 1]
            except OSError:  # such as for packets beyond the MTU, which can only be fragmented one by one
                super().send(sender, start, stop)
                return

    def _datagrams(self, start: int, stop: int) -> Iterator[tuple[bytes, int]]:
        """The message for each, and the packet before which it ends."""
        name, first_vectors, first_option = self._addresses
        while start < stop:
            run = bisect_right(self._run_ends, start)  # only the packets of one run have one size
            end = min(stop, self._run_ends[run], start + min(_MAX_SEGMENTS, _MAX_BYTES // self._sizes[run] or 1))
            vectors = first_vectors + start * self._vectors.strides[0], 2 * (end - start)
            option = first_option + run * _OPTION.itemsize, _OPTION.itemsize
            yield _MESSAGE.pack(name, len(self._address), *vectors, *option, 0, 0), end
            start = end


def packets_for(interface_name: str) -> type[Packets]:
    """The fastest way to send that leaves every packet on that interface a packet of its own."""
    if sys.platform != "linux":
        return FastestPackets
    try:
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.getsockopt(socket.IPPROTO_UDP, _UDP_SEGMENT)  # before Linux 4.18 the option would be ignored
        return SegmentedPackets if _max_segments(interface_name) == 1 else ConnectedPackets
    except OSError:
        return ConnectedPackets


def _max_segments(interface_name: str) -> int | None:
    """Asks netlink directly, because importing pyroute2 would hold up the start."""
    index = socket.if_nametoindex(interface_name)
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as netlink:
        netlink.send(_LINK_MESSAGE.pack(_LINK_MESSAGE.size, _RTM_GETLINK, _NLM_F_REQUEST, index))
        attributes = netlink.recv(2**16)[_LINK_MESSAGE.size :]
    while len(attributes) >= 8:
        length, kind, value = struct.unpack_from("=HHI", attributes)
        if kind == _IFLA_GSO_MAX_SEGS:
            return int(value)
        attributes = attributes[max(length + -length % 4, 4) :]
    return None
