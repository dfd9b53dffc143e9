"""The thread between the stream socket and whoever wants blocks."""

import select
import socket
import threading
import time
from collections import deque
from contextlib import suppress

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol import gvcp
from gvsp_server.testbench.client.assembler import REORDER_S, Assembler
from gvsp_server.testbench.client.block import Block
from gvsp_server.testbench.client.datagrams import MAX_BATCH, FastestReads

MAX_QUEUED_BLOCKS = 256
MAX_QUEUED_BYTES = 128 << 20
_IDLE_WAIT_S = 0.05


class Receiver:
    """A reader that falls behind loses the oldest blocks."""

    def __init__(self, udp: socket.socket, device: Endpoint, assembler: Assembler, max_datagram_bytes: int) -> None:
        udp.setblocking(False)
        self._socket, self._device, self._assembler = udp, device, assembler
        self._reads = FastestReads(udp, max_datagram_bytes)
        self._queue: deque[tuple[Block, int]] = deque()
        self._arrival = threading.Condition()
        self._request_id = 0
        self._is_closed = False
        self._thread = threading.Thread(target=self._run, name="GVSP receiver", daemon=True)
        self._thread.start()

    def take(self, timeout_s: float) -> Block | None:
        with self._arrival:
            return self._queue.popleft()[0] if self._arrival.wait_for(lambda: self._queue, timeout_s) else None

    def close(self) -> None:
        self._is_closed = True
        self._thread.join()

    def _run(self) -> None:
        assembler = self._assembler
        while not self._is_closed:
            select.select([self._socket], [], [], REORDER_S if assembler.held_bytes else _IDLE_WAIT_S)
            now_s = time.monotonic()
            packets = self._reads.waiting()
            for packet in packets:
                if block := assembler.receive(packet, now_s):
                    self._put(block)
            if len(packets) < MAX_BATCH:  # or else what seems missing may be waiting in the socket
                for request in assembler.poll(now_s):
                    self._ask(request)

    def _put(self, block: Block) -> None:
        with self._arrival:
            self._queue.append((block, block.held_bytes))
            while len(self._queue) > MAX_QUEUED_BLOCKS or self._older_bytes() > MAX_QUEUED_BYTES:
                self._queue.popleft()
                self._assembler.counters.unread_blocks += 1
            self._arrival.notify()

    def _older_bytes(self) -> int:
        """The newest block is kept whatever its size."""
        return sum(size for _, size in self._queue) - self._queue[-1][1]

    def _ask(self, request: gvcp.Resend) -> None:
        """From the stream's socket: the command gets no acknowledge, and must not wait behind one that does."""
        self._request_id = gvcp.next_request_id(self._request_id)
        flags = gvcp.Flag.EXTENDED_IDS if isinstance(request, gvcp.ExtendedResend) else 0
        command = gvcp.build_command(gvcp.Code.PACKETRESEND, self._request_id, request.build(), flags)
        with suppress(OSError):  # as good as lost on the way
            self._socket.sendto(command, self._device)
