"""Commands and acknowledges as they were captured, and the memory that they read or write."""

import struct
from dataclasses import dataclass, field
from typing import NamedTuple

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.gvcp import HEADER_BYTES, Code, ExtendedResend, Flag, Resend
from gvsp_server.protocol.status import is_error
from gvsp_server.testbench.captures.datagrams import Datagram

MAX_MESSAGE_BYTES = 9000
"""That are kept. The standard allows 548, but some devices fill a frame."""
EVENTS = (Code.EVENT, Code.EVENTDATA)
TO_ANYONE = (Code.DISCOVERY, Code.FORCEIP, Code.ACTION)
"""These may be broadcast, so any number of devices may answer."""
ACCESSES = (Code.READREG, Code.WRITEREG, Code.READMEM, Code.WRITEMEM)

_HEADER, _WRITE = struct.Struct(">HHHH"), struct.Struct(">I4s")
_RESEND, _EXTENDED_RESEND = struct.Struct(">HHII"), struct.Struct(">H2xIIQ")
_KEPT_ACCESSES = 8
"""A longer list is made anew each time, as it takes forty times the memory of its command."""
_CODE_NAMES = {code.value: code.name for code in Code}
_ACK_WANTED, _EXTENDED_IDS = Flag.ACK_WANTED.value, Flag.EXTENDED_IDS.value


def code_name(code: int) -> str:
    return _CODE_NAMES.get(code) or f"0x{code:04X}"


class Message(NamedTuple):
    """A command or an acknowledge. Only its header is sure to be there."""

    datagram: Datagram
    status: int
    """In a command, the key and the flags."""
    code: int
    length: int
    request_id: int

    @classmethod
    def of(cls, datagram: Datagram) -> "Message":
        if (excess := len(datagram.payload) - MAX_MESSAGE_BYTES) > 0:
            datagram = datagram._replace(payload=datagram.payload[:-excess], cut_bytes=datagram.cut_bytes + excess)
        return cls(datagram, *_HEADER.unpack_from(datagram.payload))

    @property
    def flags(self) -> int:
        return self.status & 0xFF

    @property
    def body(self) -> bytes:
        return self.datagram.payload[HEADER_BYTES : HEADER_BYTES + self.length]


def resend_of(command: Message) -> Resend | None:
    """Not through construct, as a lossy stream has these by the hundred thousand."""
    if command.code != Code.PACKETRESEND:
        return None
    body = command.body
    if command.flags & _EXTENDED_IDS and len(body) >= _EXTENDED_RESEND.size:
        channel, first_id, last_id, block_id = _EXTENDED_RESEND.unpack_from(body)
        return ExtendedResend(channel, block_id, first_id, last_id)
    if len(body) >= _RESEND.size:
        channel, block_id, first_id, last_id = _RESEND.unpack_from(body)
        return Resend(channel, block_id, first_id & 0xFF_FFFF, last_id & 0xFF_FFFF)
    return None


class Access(NamedTuple):
    """One register of a READREG or WRITEREG, or the range of a READMEM or WRITEMEM."""

    address: int
    size: int
    data: bytes
    """Empty for a read that brought nothing."""
    is_write: bool
    is_done: bool
    """The device acknowledged it, or it is a write that asked for no acknowledge."""

    @property
    def value(self) -> int:
        return int.from_bytes(self.data)


@dataclass(slots=True)
class Exchange:
    """A command and what came of it. An event is a command that the device sends."""

    command: Message
    acks: tuple[Message, ...] = ()
    """Several only from several devices."""
    retransmissions: int = 0
    """How often the command was sent again before its acknowledge."""
    pending_acks: int = 0
    is_repeat: bool = False
    """The same command, with the same id, had been acknowledged just before."""
    last_sent_s: float = 0.0
    _accesses: list[Access] | None = field(default=None, init=False, repr=False, compare=False)

    @property
    def ack(self) -> Message | None:
        return self.acks[0] if self.acks else None

    @property
    def number(self) -> int:
        return self.command.datagram.number

    @property
    def time_s(self) -> float:
        return self.command.datagram.time_s

    @property
    def device(self) -> str:
        """Its address, or that of a broadcast."""
        datagram = self.command.datagram
        return (datagram.source if self.command.code in EVENTS else datagram.destination).host

    @property
    def client(self) -> Endpoint:
        datagram = self.command.datagram
        return datagram.destination if self.command.code in EVENTS else datagram.source

    @property
    def wants_ack(self) -> bool:
        return bool(self.command.flags & _ACK_WANTED) and self.command.code != Code.PACKETRESEND

    @property
    def is_refused(self) -> bool:
        return bool(self.acks) and is_error(self.acks[0].status)

    @property
    def accesses(self) -> list[Access]:
        """Of a list that fails, those before the failure are done. Only for an exchange that is over."""
        if self._accesses is not None:
            return self._accesses
        accesses = self._find_accesses() if self.command.code in ACCESSES else []
        self._accesses = accesses if len(accesses) <= _KEPT_ACCESSES else None
        return accesses

    def _find_accesses(self) -> list[Access]:
        code, body, ack = self.command.code, self.command.body, self.ack
        answer = ack.body if ack and ack.code == code + 1 else b""
        is_done = not self.is_refused if ack else not self.wants_ack
        if code == Code.READREG:
            addresses = struct.unpack_from(f">{len(body) // 4}I", body)
            answer = answer[: 4 * min(len(answer) // 4, len(addresses) - (not is_done))]
            return [
                Access(at, 4, data := answer[4 * index : 4 * index + 4], False, bool(data))
                for index, at in enumerate(addresses)
            ]
        if code == Code.WRITEREG:
            pairs = list(_WRITE.iter_unpack(body[: len(body) - len(body) % _WRITE.size]))
            count = len(pairs) if is_done else min(int.from_bytes(answer[2:4]), len(pairs) - 1)
            return [Access(at, 4, data, True, index < count) for index, (at, data) in enumerate(pairs)]
        if code == Code.READMEM and len(body) >= 8:
            size = int.from_bytes(body[6:8])
            data = answer[4 : 4 + size] if is_done else b""
            return [Access(int.from_bytes(body[:4]), size, data, False, bool(data))]
        if code == Code.WRITEMEM and len(body) >= 4:
            return [Access(int.from_bytes(body[:4]), self.command.length - 4, body[4:], True, is_done)]
        return []


class Stray(NamedTuple):
    """An acknowledge that belongs to no open command, or a datagram on the control port that is no GVCP."""

    datagram: Datagram
    ack: Message | None = None
    awaited: Message | None = None
    """The command that its receiver was waiting for."""
    is_duplicate: bool = False

    @property
    def number(self) -> int:
        return self.datagram.number

    @property
    def time_s(self) -> float:
        return self.datagram.time_s
