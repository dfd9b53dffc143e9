"""One UDP port that talks to the device: properly, as a `Channel`, or in whatever way a check wants to try."""

import select
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.interface import Interface
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap
from gvsp_server.protocol.gvcp import Code, Flag
from gvsp_server.protocol.status import Status, status_name
from gvsp_server.testbench.client.channel import Channel
from gvsp_server.testbench.client.discovery import broadcast
from gvsp_server.testbench.client.transaction import ACK_TIMEOUT_S, TRANSMISSIONS, Ack, Transaction
from gvsp_server.testbench.conformance.watch import Watch

SILENCE_S = 0.1
"""How long a reply may trail the acknowledge of a later command."""
_BEAT_PERIOD_S = 0.25
_REMEMBERED_REPLIES = 256


@dataclass(frozen=True)
class Reply:
    """A datagram as it came. Where none came, it is empty and false."""

    data: bytes = b""
    source: Endpoint | None = None
    arrival_s: float = 0.0

    def __bool__(self) -> bool:
        return self.source is not None

    def __str__(self) -> str:
        return f"{status_text(self.header.status)} with length {self.header.length}" if self else "no acknowledge"

    @cached_property
    def header(self) -> gvcp.AckHeader:
        return gvcp.AckHeader.parse(self.data.ljust(gvcp.HEADER_BYTES, b"\0"))

    @property
    def payload(self) -> bytes:
        return self.data[gvcp.HEADER_BYTES :]

    @property
    def is_success(self) -> bool:
        return bool(self) and self.header.status == Status.SUCCESS


def status_text(status: int) -> str:
    return f"{status_name(status)} (0x{status:04X})" if status in list(Status) else status_name(status)


class Application(Channel):
    def __init__(self, device: Endpoint, watch: Watch, local_host: str | None = None) -> None:
        super().__init__(device, local_host)
        self.port: int = self._socket.getsockname()[1]
        self.heard: deque[Reply] = deque(maxlen=_REMEMBERED_REPLIES)
        self.asked_s = 0.0
        """When the last proper command was first sent."""
        self.has_contended = False
        """Whether it has asked for control since it last gave it up."""
        self._watch = watch
        self._is_waiting = False
        self._beat_id, self._beat_s = 0, 0.0

    def build(
        self, code: int, payload: bytes = b"", flags: int = Flag.ACK_WANTED, request_id: int | None = None
    ) -> bytes:
        """A command with the next id, or with the one from which to count on."""
        self._request_id = request_id or gvcp.next_request_id(self._request_id)
        return gvcp.build_command(code, self._request_id, payload, flags)

    def send(self, datagram: bytes) -> None:
        self._socket.sendto(datagram, self.device)

    def broadcast(self, interface: Interface, datagram: bytes) -> None:
        broadcast(self._socket, interface, datagram)

    def listen(self, duration_s: float) -> Iterator[Reply]:
        self._is_waiting = True
        try:
            for slice_s in self._watch.slices(duration_s):
                if select.select([self._socket], [], [], slice_s)[0]:
                    data, source = self._socket.recvfrom(LOW_16_BITS)
                    self.heard.append(reply := Reply(data, Endpoint(*source), time.monotonic()))
                    yield reply
        finally:
            self._is_waiting = False

    def exchange(self, command: bytes, transmissions: int = TRANSMISSIONS) -> Reply:
        """The acknowledge with the command's id, whatever else is wrong with it."""
        request_id = gvcp.CommandHeader.parse(command).request_id
        for _ in range(transmissions):
            self.send(command)
            for reply in self.listen(ACK_TIMEOUT_S):
                if reply.header.request_id == request_id and reply.header.code != Code.PENDING_ACK:
                    return reply
        return Reply()

    def replies_to(self, *datagrams: bytes, silence_s: float = SILENCE_S) -> list[Reply]:
        """All that comes back. A read follows, whose acknowledge shows that the device has dealt with them."""
        self.heard.clear()
        for datagram in datagrams:
            self.send(datagram)
        self._watch.sleep(silence_s / 2)  # a small device holds one command at a time
        self.transact(Code.READREG, gvcp.Words((Bootstrap.VERSION,)).build())
        list(self.listen(silence_s / 2))
        return [reply for reply in self.heard if reply.header.request_id not in (self._request_id, self._beat_id or -1)]

    def ask(self, code: int, payload: bytes = b"", flags: int = Flag.ACK_WANTED) -> Reply:
        return self.exchange(self.build(code, payload, flags))

    def readreg(self, *addresses: int) -> Reply:
        return self.ask(Code.READREG, gvcp.Words(addresses).build())

    def writereg(self, *writes: tuple[int, int]) -> Reply:
        return self.ask(Code.WRITEREG, gvcp.WriteRegisters(writes).build())

    def readmem(self, address: int, count: int) -> Reply:
        return self.ask(Code.READMEM, gvcp.ReadMemory(address, count).build())

    def writemem(self, address: int, data: bytes) -> Reply:
        return self.ask(Code.WRITEMEM, gvcp.Memory(address, data).build())

    def contend(self, privilege: int) -> Reply:
        self.has_contended = True
        return self.writereg((Bootstrap.PRIVILEGE, privilege))

    def resign(self, transmissions: int = TRANSMISSIONS) -> None:
        """Gives up whatever control it may have."""
        if self.has_contended:
            release = gvcp.WriteRegisters(((Bootstrap.PRIVILEGE, 0),)).build()
            self.has_contended = not self.exchange(self.build(Code.WRITEREG, release), transmissions)

    def beat(self) -> None:
        """Keeps control alive without waiting for the answer, as a stream may be coming in."""
        if self._is_waiting:
            self._beat_s = time.monotonic()
        elif time.monotonic() - self._beat_s > _BEAT_PERIOD_S:
            self.send(self.build(Code.READREG, gvcp.Words((Bootstrap.PRIVILEGE,)).build()))
            self._beat_id, self._beat_s = self._request_id, time.monotonic()

    def transact(self, code: int, payload: bytes = b"") -> Ack:
        self.asked_s = time.monotonic()
        return super().transact(code, payload)

    def _wait_for_ack(self, transaction: Transaction) -> Ack | None:
        while (wait_s := transaction.deadline_s - time.monotonic()) > 0:
            for reply in self.listen(wait_s):
                if ack := transaction.receive(reply.data, reply.arrival_s):
                    return ack
        return None
