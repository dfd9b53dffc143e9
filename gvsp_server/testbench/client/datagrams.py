"""Receives many datagrams with one system call where the platform can.

Each call gives up the GIL, and getting it back from a busy thread takes 5 ms: the time of 400 packets.
"""

import ctypes
import socket
import sys
from contextlib import suppress

import numpy as np

from gvsp_server.gige.batches import IOVEC, MMSGHDR

MAX_BATCH = 1024


class SingleReads:
    """The portable way. The socket must not block."""

    def __init__(self, udp: socket.socket, max_datagram_bytes: int) -> None:
        self._socket, self._max_datagram_bytes = udp, max_datagram_bytes

    def waiting(self) -> list[bytes]:
        datagrams: list[bytes] = []
        with suppress(BlockingIOError):
            while len(datagrams) < MAX_BATCH:
                datagrams.append(self._socket.recv(self._max_datagram_bytes))
        return datagrams


class BatchedReads(SingleReads):
    """Linux's `recvmmsg`, into slots of one buffer."""

    def __init__(self, udp: socket.socket, max_datagram_bytes: int) -> None:
        super().__init__(udp, max_datagram_bytes)
        slots = np.empty(MAX_BATCH * max_datagram_bytes, np.uint8)
        self._slots, self._starts = slots.data, range(0, len(slots), max_datagram_bytes)
        self._vectors = np.array([(slots.ctypes.data + start, max_datagram_bytes) for start in self._starts], IOVEC)
        self._messages = np.zeros(MAX_BATCH, MMSGHDR)
        self._messages["message"]["vectors"] = self._vectors.ctypes.data + np.arange(MAX_BATCH) * IOVEC.itemsize
        self._messages["message"]["vector_count"] = 1
        self._lengths = self._messages["sent_bytes"]  # for this call, the bytes received
        self._first_message = self._messages.ctypes.data

    def waiting(self) -> list[bytes]:
        count = max(_recvmmsg(self._socket.fileno(), self._first_message, MAX_BATCH, 0, None), 0)
        places = zip(self._starts, self._lengths[:count].tolist(), strict=False)
        return [self._slots[start : start + length].tobytes() for start, length in places]


FastestReads: type[SingleReads] = SingleReads
if sys.platform == "linux":
    # PyDLL keeps the GIL, which does no harm in a call that never waits.
    _recvmmsg = ctypes.PyDLL(None).recvmmsg
    _recvmmsg.argtypes = [ctypes.c_int, ctypes.c_void_p, ctypes.c_uint, ctypes.c_int, ctypes.c_void_p]
    FastestReads = BatchedReads
