"""One command, from its first transmission to its acknowledge. No I/O: the caller passes the time."""

from dataclasses import dataclass

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.layout import MalformedPacketError

ACK_TIMEOUT_S = 0.4
TRANSMISSIONS = 5
MAX_PENDING_S, MAX_PENDING_READ_S = 60.0, 10.0
"""However often a device asks for more time. A write may erase a flash memory."""
_READS = (gvcp.Code.READREG, gvcp.Code.READMEM)


@dataclass(frozen=True)
class Ack:
    status: int
    payload: bytes


class Transaction:
    def __init__(self, code: int, request_id: int, payload: bytes, now_s: float, *, is_patient: bool = True) -> None:
        """Without patience, a PENDING_ACK gains the device no time."""
        self._datagram = gvcp.build_command(code, request_id, payload)
        self._code, self._request_id = code, request_id
        self._transmissions_left = TRANSMISSIONS
        self._pending_limit_s = now_s + (MAX_PENDING_READ_S if code in _READS else MAX_PENDING_S) * is_patient
        self.is_overdue = False
        """Whether the device has asked for time beyond the limit."""
        self.deadline_s = now_s
        """When `transmit` is due."""

    def transmit(self, now_s: float) -> bytes | None:
        """The datagram, always with the same id so that the device acts only once; None when it is time to give up."""
        if not self._transmissions_left:
            return None
        self._transmissions_left -= 1
        self.deadline_s = now_s + ACK_TIMEOUT_S
        return self._datagram

    def receive(self, datagram: bytes, now_s: float) -> Ack | None:
        """None for anything but this command's acknowledge, such as a late one for an earlier command."""
        try:
            header = gvcp.AckHeader.parse(datagram)
            payload = datagram[gvcp.HEADER_BYTES :][: header.length]
            if header.request_id != self._request_id:
                return None
            if header.code == gvcp.Code.PENDING_ACK:
                wait_s = gvcp.PendingAck.parse(payload).time_to_completion_ms / 1000 + ACK_TIMEOUT_S
                self.deadline_s = max(self.deadline_s, min(now_s + wait_s, self._pending_limit_s))
                if now_s + wait_s > self._pending_limit_s:  # one more try, in case its acknowledge was lost
                    self.is_overdue, self._transmissions_left = True, min(self._transmissions_left, 1)
        except MalformedPacketError:
            return None
        return Ack(header.status, payload) if header.code == self._code + 1 else None
