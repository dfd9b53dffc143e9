"""The control channel: takes a datagram, its sender and the time, and returns the datagrams to send."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network

from gvsp_server.gige.endpoint import ALL_HOSTS, ANY_HOST, Datagram, Endpoint
from gvsp_server.gige.privilege import Control, Right
from gvsp_server.gige.registers import WORD_BYTES, RefusedError, RegisterMap, word
from gvsp_server.gige.throttled_log import ThrottledLog
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.gvcp import Code, CommandHeader, Flag
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.status import Status

log = logging.getLogger(__name__)

ANSWER_TIME_MS = 200
"""Within this, a command gets its acknowledge or a PENDING_ACK."""
_REMEMBERED_COMMANDS = 16
REGISTER_ACCESS = {Code.READREG, Code.WRITEREG, Code.READMEM, Code.WRITEMEM}
"""Only these count as a heartbeat, and only these need to be addressed to this device alone."""
_HAS_EFFECT = {Code.WRITEREG, Code.WRITEMEM, Code.ACTION}
_ROUTINE_REFUSALS = {Status.INVALID_ADDRESS, Status.NOT_IMPLEMENTED, Status.INVALID_HEADER}
"""Clients probe for optional registers and commands, so these are nothing to tell the user about."""


@dataclass(frozen=True)
class Request:
    header: CommandHeader
    payload: bytes
    sender: Endpoint


@dataclass(frozen=True)
class Answer:
    payload: bytes = b""
    status: Status = Status.SUCCESS


@dataclass(frozen=True)
class _HeldAck:
    request: Request
    datagram: Datagram
    due_s: float


Handler = Callable[[Request], Answer | None]
"""Returns None for silence. May raise `RefusedError` or `MalformedPacketError`."""


class ControlChannel:
    def __init__(self, registers: RegisterMap, control: Control, network: Callable[[], IPv4Network]) -> None:
        self._registers = registers
        self._control = control
        self._network = network
        self._writer = Endpoint(ANY_HOST, 0)
        self._recent: dict[int, tuple[Request, Answer | None]] = {}
        self._extra_time_s = 0.0
        self._held: _HeldAck | None = None
        self._log = ThrottledLog(log)
        self.is_pending_ack_enabled = False
        self.read: Callable[[int, int], bytes] = lambda address, count: registers.read(address, count)
        """How clients see the registers."""
        self.handlers: dict[int, Handler] = {
            Code.DISCOVERY: self._discover,
            Code.READREG: self._read_registers,
            Code.WRITEREG: self._write_registers,
            Code.READMEM: self._read_memory,
            Code.WRITEMEM: self._write_memory,
        }
        privilege = word(Bootstrap.PRIVILEGE, lambda: control.privilege, lambda v: control.request(self._writer, v))
        registers.add([privilege, *control.registers()])
        for listeners in (control.on_release, control.on_switchover):
            listeners += [self._recent.clear, registers.forget_unfinished_writes]

    def receive(self, data: bytes, sender: Endpoint, now_s: float, *, is_broadcast: bool = False) -> list[Datagram]:
        self._control.expire(now_s)
        try:
            header = CommandHeader.parse(data)
        except MalformedPacketError:
            return []
        if is_broadcast and (header.code in REGISTER_ACCESS or header.code not in self.handlers):
            return []
        request = Request(header, data[gvcp.HEADER_BYTES :][: header.length], sender)
        if self._held and request == self._held.request:
            return self._promise(self._held, now_s)
        self._extra_time_s = 0.0
        answer = self._answer_once(request)
        if header.code in REGISTER_ACCESS and answer and answer.status != Status.INVALID_HEADER:
            self._control.hear(sender, now_s + self._extra_time_s)
        if answer is None or not header.flags & Flag.ACK_WANTED or header.code == Code.PACKETRESEND:
            return []
        destination = self._destination(header, sender, is_broadcast=is_broadcast)
        ack = Datagram(gvcp.build_ack(header, answer.status, answer.payload), destination)
        if not self._extra_time_s:
            return [ack]
        self._held = _HeldAck(request, ack, now_s + self._extra_time_s)
        return self._promise(self._held, now_s)

    def take_time(self, duration_s: float) -> None:
        """For a register's `write`: holds the acknowledge back. Other commands are answered meanwhile.

        A client that has not enabled PENDING_ACK cannot be asked to wait, so for it the time is cut short.
        """
        if self._held:
            raise RefusedError(Status.BUSY, "an earlier command is still running")
        self._extra_time_s = duration_s if self.is_pending_ack_enabled else min(duration_s, ANSWER_TIME_MS / 2000)

    @property
    def deadline_s(self) -> float | None:
        times_s = (self._control.deadline_s, self._held.due_s if self._held else None)
        return min((time_s for time_s in times_s if time_s is not None), default=None)

    def poll(self, now_s: float) -> list[Datagram]:
        self._control.expire(now_s)
        if self._held is None or now_s < self._held.due_s:
            return []
        held, self._held = self._held, None
        return [held.datagram]

    def _promise(self, held: _HeldAck, now_s: float) -> list[Datagram]:
        if not self.is_pending_ack_enabled:
            return []
        wait_ms = min(round(max(held.due_s - now_s, 0) * 1000) + ANSWER_TIME_MS, 0xFFFF)
        payload = gvcp.PendingAck(wait_ms).build()
        header = gvcp.AckHeader(Status.SUCCESS, Code.PENDING_ACK, len(payload), held.request.header.request_id)
        return [Datagram(header.build() + payload, held.request.sender)]

    def _destination(self, header: CommandHeader, sender: Endpoint, *, is_broadcast: bool) -> Endpoint:
        """A client on another subnet may be out of reach, so it can allow a broadcast answer."""
        is_out_of_reach = (
            is_broadcast and header.code == Code.DISCOVERY and IPv4Address(sender.host) not in self._network()
        )
        if (is_out_of_reach or header.code == Code.FORCEIP) and header.flags & Flag.MAY_BROADCAST:
            return Endpoint(ALL_HOSTS, sender.port)
        return sender

    def _answer_once(self, request: Request) -> Answer | None:
        """A command that the primary sends again, because the acknowledge was lost, must not run twice."""
        header = request.header
        earlier, answer = self._recent.get(header.request_id, (None, None))
        if request == earlier and header.code in _HAS_EFFECT:
            return answer
        answer = self._answer(request)
        if request.sender == self._control.primary and header.code in REGISTER_ACCESS | _HAS_EFFECT:
            self._recent.pop(header.request_id, None)
            self._recent[header.request_id] = request, answer
            if len(self._recent) > _REMEMBERED_COMMANDS:
                del self._recent[next(iter(self._recent))]
        return answer

    def _answer(self, request: Request) -> Answer | None:
        header = request.header
        try:
            if header.code not in self.handlers:
                raise RefusedError(Status.NOT_IMPLEMENTED, f"command 0x{header.code:04X} is unknown")
            _check_header(request)
            return self.handlers[header.code](request)
        except MalformedPacketError as error:
            return self._refuse(request, RefusedError(Status.INVALID_HEADER, str(error)))
        except RefusedError as refusal:
            return self._refuse(request, refusal)

    def _discover(self, _: Request) -> Answer:
        return Answer(self._registers.copy(gvcp.DiscoveryAck.LAYOUT.sizeof()))

    def _read_registers(self, request: Request) -> Answer:
        addresses = gvcp.Words.parse(request.payload).words
        self._control.require(Right.READ, request.sender)
        values = b""
        try:
            for address in addresses:
                values += self.read(address, WORD_BYTES)
        except RefusedError as refusal:
            return self._refuse(request, refusal, values)
        return Answer(values)

    def _write_registers(self, request: Request) -> Answer:
        writes = gvcp.WriteRegisters.parse(request.payload).writes
        self._require_write(request.sender, writes[0][0])
        for index, (address, value) in enumerate(writes):
            try:
                self._require_write(request.sender, address)  # an earlier entry may have released control
                self._registers.write(address, value.to_bytes(WORD_BYTES))
            except RefusedError as refusal:
                return self._refuse(request, refusal, gvcp.WriteAck(index).build())
        return Answer(gvcp.WriteAck(len(writes)).build())

    def _read_memory(self, request: Request) -> Answer:
        wanted = gvcp.ReadMemory.parse(request.payload)
        self._control.require(Right.READ, request.sender)
        _check_count(wanted.count)
        return Answer(gvcp.Memory(wanted.address, self.read(wanted.address, wanted.count)).build())

    def _write_memory(self, request: Request) -> Answer:
        memory = gvcp.Memory.parse(request.payload)
        self._require_write(request.sender, memory.address)
        _check_count(len(memory.data))
        try:
            self._registers.write(memory.address, memory.data)
        except RefusedError as refusal:
            return self._refuse(request, refusal, gvcp.WriteAck(refusal.bytes_written).build())
        return Answer(gvcp.WriteAck(len(memory.data)).build())

    def _require_write(self, sender: Endpoint, address: int) -> None:
        self._control.require(Right.TAKE_CONTROL if address == Bootstrap.PRIVILEGE else Right.WRITE, sender)
        self._writer = sender

    def _refuse(self, request: Request, refusal: RefusedError, payload: bytes = b"") -> Answer:
        is_force_ip = request.header.code == Code.FORCEIP  # often sent without asking for an acknowledge
        level = logging.WARNING if is_force_ip else logging.INFO
        if refusal.status in _ROUTINE_REFUSALS:
            level = logging.DEBUG
        self._log.log(level, "refused %s with %s: %s", request.sender, refusal.status.name, refusal)
        return Answer(payload, refusal.status)


def _check_header(request: Request) -> None:
    header = request.header
    if header.length > len(request.payload):
        raise MalformedPacketError(f"the header announces {header.length} bytes, but {len(request.payload)} came")
    if header.code in REGISTER_ACCESS:  # clients in use send discovery and resend requests with id 0
        if header.request_id == 0:
            raise MalformedPacketError("0 is no request id")
        if header.length == 0:
            raise MalformedPacketError("the payload is missing")
    if header.length > gvcp.MAX_PAYLOAD_BYTES:
        raise RefusedError(Status.INVALID_PARAMETER, f"a payload has at most {gvcp.MAX_PAYLOAD_BYTES} bytes")


def _check_count(count: int) -> None:
    if not 0 < count <= gvcp.MAX_MEMORY_BYTES:
        raise RefusedError(Status.INVALID_PARAMETER, f"the count must be 4 to {gvcp.MAX_MEMORY_BYTES}, not {count}")
