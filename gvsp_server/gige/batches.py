"""Sends many datagrams with one system call, outside the GIL, where the platform can."""

import contextlib
import ctypes
import errno
import os
import socket
import struct
import sys
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from gvsp_server.gige.blocks import Run
from gvsp_server.gige.endpoint import Endpoint


class Packets(Protocol):
    """Datagrams made ready for one destination."""

    def __init__(self, runs: Sequence[Run], destination: Endpoint) -> None: ...

    def send(self, sender: socket.socket, start: int, stop: int) -> None: ...

    def send_chosen(self, sender: socket.socket, indices: Sequence[int]) -> None: ...


class SinglePackets:
    """The portable way: a copy and a call for each."""

    def __init__(self, runs: Sequence[Run], destination: Endpoint) -> None:
        self._packets = [packet for run in runs for packet in run]
        self._destination = destination

    def send(self, sender: socket.socket, start: int, stop: int) -> None:
        self.send_chosen(sender, range(len(self._packets))[start:stop])

    def send_chosen(self, sender: socket.socket, indices: Sequence[int]) -> None:
        for index in indices:
            sender.sendto(self._packets[index], self._destination)


IOVEC = np.dtype([("base", np.uintp), ("length", np.uintp)])
_MSGHDR = np.dtype(
    [
        ("name", np.uintp),
        ("name_length", np.uint32),
        ("vectors", np.uintp),
        ("vector_count", np.uintp),
        ("control", np.uintp),
        ("control_length", np.uintp),
        ("flags", np.intc),
    ],
    align=True,
)
MMSGHDR = np.dtype([("message", _MSGHDR), ("sent_bytes", np.uintc)], align=True)


class BatchedPackets:
    """Linux's `sendmmsg`. Each message points at its header and at its piece of the image, so nothing is copied."""

    def __init__(self, runs: Sequence[Run], destination: Endpoint) -> None:
        self._runs = runs  # the pointers below do not keep anything alive
        address = struct.pack("=H", socket.AF_INET) + destination.port.to_bytes(2) + socket.inet_aton(destination.host)
        self._address = np.frombuffer(address + bytes(8), np.uint8)
        self._vectors = _vectors(runs)

    def send(self, sender: socket.socket, start: int, stop: int) -> None:
        messages, first = self._messages
        _send_all(sender, first + start * MMSGHDR.itemsize, min(stop, len(messages)) - start)

    def send_chosen(self, sender: socket.socket, indices: Sequence[int]) -> None:
        messages = self._messages[0].take(indices)
        _send_all(sender, messages.ctypes.data, len(messages))

    @cached_property
    def _messages(self) -> tuple[NDArray[np.void], int]:
        """One for each packet, and the address of the first."""
        messages = np.zeros(len(self._vectors), MMSGHDR)
        message, first, stride = messages["message"], self._vectors.ctypes.data, self._vectors.strides[0]
        message["name"], message["name_length"] = self._address.ctypes.data, len(self._address)
        message["vectors"], message["vector_count"] = np.arange(first, first + self._vectors.nbytes, stride), 2
        return messages, messages.ctypes.data


class ConnectedPackets(BatchedPackets):
    """They connect the socket to their destination. Linux then looks the route up once, and not for each packet."""

    def __init__(self, runs: Sequence[Run], destination: Endpoint) -> None:
        super().__init__(runs, destination)
        self._destination, self._address = destination, self._address[:0]

    def send(self, sender: socket.socket, start: int, stop: int) -> None:
        self._connect(sender)
        super().send(sender, start, stop)

    def send_chosen(self, sender: socket.socket, indices: Sequence[int]) -> None:
        self._connect(sender)
        super().send_chosen(sender, indices)

    def _connect(self, sender: socket.socket) -> None:
        with contextlib.suppress(OSError):  # it has no peer
            if sender.getpeername() == self._destination:
                return
        sender.connect(self._destination)


def _vectors(runs: Sequence[Run]) -> NDArray[np.uintp]:
    """A row of two `IOVEC`s for each packet."""
    vectors, start = np.empty((sum(map(len, runs)), 4), np.uintp), 0
    for run in runs:
        count, rows = len(run), vectors[start : start + len(run)]
        rows[:] = run.headers.ctypes.data, run.headers.shape[1], run.data.ctypes.data, run.step
        if count > 1:
            index = np.arange(count, dtype=np.uintp)
            rows[:, 0] += index * run.headers.strides[0]
            rows[:, 2] += index * run.step
        rows[-1, 3] = len(run.data) - (count - 1) * run.step
        start += count
    return vectors


def _send_all(sender: socket.socket, address: int, count: int) -> None:
    while count > 0:
        try:
            sent = send_messages(sender, address, count)
        except OSError:  # a connected socket tells in this way, once, that an earlier packet has bounced
            sent = send_messages(sender, address, count)
        address, count = address + sent * MMSGHDR.itemsize, count - sent


def send_messages(sender: socket.socket, messages: int | bytes, count: int) -> int:
    """Takes an array of `MMSGHDR`, or its address. Returns how many have left, and raises if the first cannot."""
    while (sent := int(_sendmmsg(sender.fileno(), messages, count, 0))) < 0:
        if (code := ctypes.get_errno()) != errno.EINTR:
            raise OSError(code, os.strerror(code))
    return sent


FastestPackets: type[Packets] = SinglePackets
if sys.platform == "linux":
    _sendmmsg = ctypes.CDLL(None, use_errno=True).sendmmsg
    _sendmmsg.argtypes = [ctypes.c_int, ctypes.c_void_p, ctypes.c_uint, ctypes.c_int]
    FastestPackets = BatchedPackets
