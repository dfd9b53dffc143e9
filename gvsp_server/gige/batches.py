"""Sends many datagrams with one system call, outside the GIL, where the platform can."""

import ctypes
import errno
import os
import socket
import struct
import sys
from collections.abc import Sequence
from typing import Protocol

import numpy as np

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
        self._vectors = np.empty((sum(map(len, runs)), 2), IOVEC)
        start = 0
        for run in runs:
            rows, index = self._vectors[start : start + len(run)], np.arange(len(run))
            rows["base"][:, 0] = run.headers.ctypes.data + index * run.headers.strides[0]
            rows["length"][:, 0] = run.headers.shape[1]
            rows["base"][:, 1] = run.data.ctypes.data + index * run.step
            rows["length"][:, 1] = np.clip(len(run.data) - index * run.step, 0, run.step)
            start += len(run)
        self._messages = np.zeros(len(self._vectors), MMSGHDR)
        message = self._messages["message"]
        message["name"], message["name_length"] = self._address.ctypes.data, len(self._address)
        message["vectors"] = self._vectors.ctypes.data + np.arange(len(message)) * self._vectors.strides[0]
        message["vector_count"] = 2
        self._first_message = self._messages.ctypes.data

    def send(self, sender: socket.socket, start: int, stop: int) -> None:
        send_messages(sender, self._first_message + start * MMSGHDR.itemsize, min(stop, len(self._messages)) - start)

    def send_chosen(self, sender: socket.socket, indices: Sequence[int]) -> None:
        messages = self._messages.take(indices)
        send_messages(sender, messages.ctypes.data, len(messages))


def send_messages(sender: socket.socket, address: int, count: int) -> None:
    """`address` is that of an array of `MMSGHDR`."""
    while count > 0:
        sent = _sendmmsg(sender.fileno(), address, count, 0)
        if sent >= 0:
            address, count = address + sent * MMSGHDR.itemsize, count - sent
        elif (code := ctypes.get_errno()) != errno.EINTR:
            raise OSError(code, os.strerror(code))


FastestPackets: type[Packets] = SinglePackets
if sys.platform == "linux":
    _sendmmsg = ctypes.CDLL(None, use_errno=True).sendmmsg
    _sendmmsg.argtypes = [ctypes.c_int, ctypes.c_void_p, ctypes.c_uint, ctypes.c_int]
    FastestPackets = BatchedPackets
