"""Checks each command and acknowledge by itself: form, ids, and whether an answer came."""

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.gvcp import HEADER_BYTES, MAX_MEMORY_BYTES, MAX_PAYLOAD_BYTES, Code
from gvsp_server.protocol.status import is_error, status_name
from gvsp_server.testbench.captures.inspection.findings import Findings, Kind
from gvsp_server.testbench.captures.inspection.naming import Dictionary
from gvsp_server.testbench.captures.inspection.wording import counted
from gvsp_server.testbench.captures.messages import ACCESSES, EVENTS, TO_ANYONE, Exchange, Message, Stray, code_name
from gvsp_server.testbench.captures.pairing import MAX_OPEN_COMMANDS

ANSWER_S = 1.0
"""A command this close to the end of the capture may have been answered after it."""
_SHORTEST: dict[int, int] = {
    Code.FORCEIP: 56,
    Code.PACKETRESEND: 12,
    Code.READREG: 4,
    Code.WRITEREG: 8,
    Code.READMEM: 8,
    Code.WRITEMEM: 8,
    Code.EVENT: 16,
    Code.EVENTDATA: 16,
    Code.ACTION: 12,
}
_DISCOVERY_ACK_BYTES = 248
_REUSE_S = 5.0


def headline(exchange: Exchange, dictionary: Dictionary) -> str:
    """Such as "WRITEREG of Width"."""
    names = [dictionary.name_at(exchange.device, access.address, access.size) for access in exchange.accesses[:3]]
    return code_name(exchange.command.code) + (f" of {', '.join(names)}" if names else "")


class ControlAudit:
    def __init__(self, findings: Findings, dictionary: Dictionary, end_s: float) -> None:
        self._findings, self._dictionary, self._end_s = findings, dictionary, end_s
        self._previous: dict[tuple[Endpoint, Endpoint], Message] = {}

    def check(self, exchange: Exchange) -> None:
        command = exchange.command
        is_event = command.code in EVENTS
        if flaw := _command_problem(exchange):
            self._add(Kind.MALFORMED_EVENT if is_event else Kind.MALFORMED_COMMAND, exchange, flaw)
        if command.code == Code.PACKETRESEND:
            return
        if not command.request_id:
            self._add(Kind.MALFORMED_EVENT if is_event else Kind.REQUEST_ID_ZERO, exchange, "has request id 0")
        elif command.code in ACCESSES:
            self._check_reuse(exchange)
        for ack in exchange.acks:
            if problem := _ack_problem(command, ack, is_command_sound=not flaw):
                self._findings.add(
                    Kind.MALFORMED_ACK, exchange, ack.datagram.source.host, self._tell(exchange, problem)
                )
        times = exchange.retransmissions + exchange.is_repeat + 1
        if exchange.acks and times > 1:
            self._add(Kind.RETRANSMITTED_COMMAND, exchange, f"was sent {times} times")
        elif self._is_unanswered(exchange):
            detail = "got no acknowledge" + (f", though sent {times} times" if times > 1 else "")
            self._add(Kind.UNANSWERED_EVENT if is_event else Kind.UNANSWERED_COMMAND, exchange, detail)

    def note_refusal(self, exchange: Exchange) -> None:
        """For one that no fault explains."""
        self._add(Kind.REFUSED_COMMAND, exchange, f"got {status_name(exchange.acks[0].status)}")

    def check_stray(self, stray: Stray) -> None:
        """An acknowledge for which nothing waits is no fault: its command may have come before the capture."""
        datagram, ack = stray.datagram, stray.ack
        if not ack:
            detail = f"a datagram of {counted(datagram.size, 'byte')} has no GVCP header"
            self._findings.add(Kind.MALFORMED_COMMAND, stray, datagram.destination.host, detail, datagram.source)
        elif stray.is_duplicate:
            self._findings.add(Kind.DUPLICATE_ACK, stray, datagram.source.host, f"that with id {ack.request_id}")
        elif stray.awaited and stray.awaited.code not in EVENTS:
            awaited = f"{code_name(stray.awaited.code)} had the id {stray.awaited.request_id}"
            detail = f"{awaited}, and the acknowledge {ack.request_id}"
            self._findings.add(Kind.WRONG_ACK_ID, stray, datagram.source.host, detail)

    def _is_unanswered(self, exchange: Exchange) -> bool:
        is_owed = exchange.wants_ack and not exchange.acks and exchange.command.code not in TO_ANYONE
        return is_owed and (exchange.retransmissions > 0 or abs(self._end_s - exchange.time_s) > ANSWER_S)

    def _check_reuse(self, exchange: Exchange) -> None:
        """A device may take the second for a retransmission, and not run it."""
        command, datagram = exchange.command, exchange.command.datagram
        previous = self._previous.pop(pair := (datagram.source, datagram.destination), None)
        if len(self._previous) >= MAX_OPEN_COMMANDS:
            self._previous.clear()
        self._previous[pair] = command
        if previous and previous.request_id == command.request_id:
            earlier = previous.datagram
            if earlier.payload != datagram.payload and abs(datagram.time_s - earlier.time_s) < _REUSE_S:
                self._add(Kind.REQUEST_ID_REUSED, exchange, f"has the id {command.request_id} again")

    def _tell(self, exchange: Exchange, predicate: str) -> str:
        return f"{headline(exchange, self._dictionary)} {predicate}"

    def _add(self, kind: Kind, exchange: Exchange, predicate: str) -> None:
        self._findings.add(kind, exchange, exchange.device, self._tell(exchange, predicate), exchange.client)


def _length_problem(message: Message) -> str | None:
    """Bytes beyond the stated length are padding, which receivers ignore."""
    if message.length > (size := message.datagram.size - HEADER_BYTES):
        return f"states a length of {message.length}, but has {size} bytes"
    return (
        f"has {message.length} bytes, beyond the limit of {MAX_PAYLOAD_BYTES}"
        if message.length > MAX_PAYLOAD_BYTES
        else None
    )


def _command_problem(exchange: Exchange) -> str | None:
    command = exchange.command
    if command.code not in _SHORTEST:
        return None
    if problem := _length_problem(command):
        return problem
    if command.length < _SHORTEST[command.code] or command.length % (8 if command.code == Code.WRITEREG else 4):
        return f"cannot have {command.length} bytes"
    for access in exchange.accesses:
        if access.address % 4 or access.size % 4:
            return "is not aligned to 4 bytes"
        if not 0 < access.size <= MAX_MEMORY_BYTES:
            return f"asks for {access.size} bytes"
    return None


def _ack_problem(command: Message, ack: Message, *, is_command_sound: bool) -> str | None:
    if command.code in EVENTS:
        return None
    if ack.code != command.code + 1 & 0xFFFF:
        return f"got an acknowledge with the code 0x{ack.code:04X}"
    if command.code not in (*ACCESSES, Code.DISCOVERY):
        return None
    if problem := _length_problem(ack):
        return f"got an acknowledge that {problem}"
    if is_error(ack.status) or command.datagram.cut_bytes or not is_command_sound:
        return None
    owed: dict[int, tuple[int, ...]] = {
        Code.DISCOVERY: (_DISCOVERY_ACK_BYTES,),
        Code.READREG: (command.length,),
        Code.READMEM: (4 + int.from_bytes(command.body[6:8]),),
        Code.WRITEREG: (4,),
        Code.WRITEMEM: (4, 0),  # version 1.0 had no index
    }
    if ack.length not in owed[command.code]:
        return f"got an acknowledge of {ack.length} bytes, not {owed[command.code][0]}"
    if command.code == Code.READMEM and len(ack.body) >= 4 and ack.body[:4] != command.body[:4]:
        return f"got an acknowledge for the address 0x{ack.body[:4].hex().upper()}"
    return None
