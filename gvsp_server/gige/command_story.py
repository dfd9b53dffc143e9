"""Tells the logged commands as a person would: by feature name, with values and status, and the routine folded."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

from gvsp_server.gige.command_log import CODE, KEPT_COMMANDS, REQUEST_ID, Exchange
from gvsp_server.gige.register_names import RegisterNames
from gvsp_server.gige.registers import WORD_BYTES
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.gvcp import HEADER_BYTES, Code, Flag
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.status import Status, status_name

NO_ACK = "NO_ACK"
_PATIENCE_S = 0.25
"""A command that is younger, and waits for its acknowledge, is not told yet."""
_XML_FILE, _ACK_STATUS = "XML file", slice(0, 2)


class Verb(StrEnum):
    READ = auto()
    WRITE = auto()
    RUN = auto()
    RESEND = auto()
    OTHER = auto()


class Deed(NamedTuple):
    verb: Verb
    name: str
    value: str = ""
    status: str = ""
    """Empty if no acknowledge was asked for."""


class _Access(NamedTuple):
    verb: Verb
    address: int
    size: int
    data: bytes
    status: str


@dataclass
class Line:
    time_s: float
    client: str
    deed: Deed
    """Of folded resend requests, the last."""
    count: int


def story(exchanges: Iterable[Exchange], names: RegisterNames) -> list[Line]:
    """The oldest first. What repeats the last line about its name joins that, unless something was written since."""
    lines: list[Line] = []
    open_lines: dict[tuple[str, str], Line] = {}
    for line in _lines(exchanges, names):
        earlier = open_lines.get((line.client, line.deed.name))
        if earlier and (earlier.deed == line.deed or earlier.deed.verb is line.deed.verb is Verb.RESEND):
            earlier.deed, earlier.count = line.deed, earlier.count + line.count
            continue
        if line.deed.verb in (Verb.WRITE, Verb.RUN):
            open_lines.clear()
        open_lines[line.client, line.deed.name] = line
        lines.append(line)
    return lines


def _lines(exchanges: Iterable[Exchange], names: RegisterNames) -> Iterator[Line]:
    settled_s = time.time() - _PATIENCE_S
    for exchange in exchanges:
        for deed in _deeds(names, _without_id(exchange.command), _without_id(exchange.ack)):
            if deed.status != NO_ACK or exchange.time_s < settled_s:
                yield Line(exchange.time_s, str(exchange.client), deed, exchange.count)


def _without_id(packet: bytes) -> bytes:
    """So that every heartbeat is the same, and is decoded once."""
    if len(packet) < HEADER_BYTES:
        return packet
    return packet[: REQUEST_ID.start] + bytes(2) + packet[REQUEST_ID.stop :]


@lru_cache(maxsize=KEPT_COMMANDS)
def _deeds(names: RegisterNames, command: bytes, ack: bytes) -> tuple[Deed, ...]:
    status = status_name(int.from_bytes(ack[_ACK_STATUS])) if ack else ""
    is_pending = int.from_bytes(ack[CODE]) == Code.PENDING_ACK
    try:
        header = gvcp.CommandHeader.parse(command)
        payload = command[HEADER_BYTES:][: header.length]
        if header.code == Code.PACKETRESEND:
            return (_resend(header, payload),)
        if is_pending or (header.flags & Flag.ACK_WANTED and not ack):
            status = Code.PENDING_ACK.name if is_pending else NO_ACK
        accesses = _accesses(header.code, payload, b"" if is_pending else ack[HEADER_BYTES:], status)
        deeds = tuple(_deed(access, names) for access in _joined(accesses, names))
    except MalformedPacketError:
        return (Deed(Verb.OTHER, "Malformed command", f"{len(command)} bytes", status),)
    name = Code(header.code).name if header.code in list(Code) else f"Command 0x{header.code:04X}"
    return deeds or (Deed(Verb.OTHER, name, status=status),)


def _resend(header: gvcp.CommandHeader, payload: bytes) -> Deed:
    wanted = gvcp.parse_resend(header.flags, payload)
    first, last = wanted.first_packet_id, wanted.last_packet_id
    packets = f"packet {first}" if first == last else f"packets {first} to {last}"
    return Deed(Verb.RESEND, Code.PACKETRESEND.name, f"block {wanted.block_id}, {packets}")


def _accesses(code: int, payload: bytes, answer: bytes, status: str) -> Iterator[_Access]:
    """Of several registers, those before a refused one were reached, and those after it were not tried."""
    is_refused = status not in ("", NO_ACK, Status.SUCCESS.name, Code.PENDING_ACK.name)
    if code == Code.READMEM:
        wanted = gvcp.ReadMemory.parse(payload)
        yield _Access(Verb.READ, wanted.address, wanted.count, answer[WORD_BYTES:], status)
    elif code == Code.WRITEMEM:
        memory = gvcp.Memory.parse(payload)
        yield _Access(Verb.WRITE, memory.address, len(memory.data), memory.data, status)
    elif code in (Code.READREG, Code.WRITEREG):
        if code == Code.READREG:
            verb, done = Verb.READ, len(answer) // WORD_BYTES
            addresses = enumerate(gvcp.Words.parse(payload).words)
            words = [(address, answer[index * WORD_BYTES :][:WORD_BYTES]) for index, address in addresses]
        else:
            verb, done = Verb.WRITE, gvcp.WriteAck.parse(answer).index if answer else 0
            words = [(at, value.to_bytes(WORD_BYTES)) for at, value in gvcp.WriteRegisters.parse(payload).writes]
        for index, (address, data) in enumerate(words[: done + 1] if is_refused else words):
            yield _Access(verb, address, WORD_BYTES, data, Status.SUCCESS.name if index < done else status)


def _joined(accesses: Iterable[_Access], names: RegisterNames) -> list[_Access]:
    """The words of a long number make one access."""
    joined: list[_Access] = []
    for access in accesses:
        if joined and access.address == joined[-1].address + joined[-1].size and names.continues(access.address):
            last = joined.pop()
            joined.append(
                last._replace(size=last.size + access.size, data=last.data + access.data, status=access.status)
            )
        else:
            joined.append(access)
    return joined


def _deed(access: _Access, names: RegisterNames) -> Deed:
    verb, address, size, data, status = access
    if verb is Verb.READ and status == Status.SUCCESS.name and names.is_in_xml(address):
        return Deed(verb, _XML_FILE, status=status)
    name, value = names.describe(address, size, data if len(data) == size else b"")
    return Deed(Verb.RUN if verb is Verb.WRITE and names.is_command(address) else verb, name, value, status)
