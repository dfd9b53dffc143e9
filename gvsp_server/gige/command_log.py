"""The last commands and their acknowledges as they were on the wire. Nothing is decoded until somebody looks."""

import time
from collections import deque
from dataclasses import dataclass
from itertools import islice

from gvsp_server.gige.endpoint import Datagram, Endpoint
from gvsp_server.protocol import gvcp

KEPT_COMMANDS = 2048
CODE, REQUEST_ID = slice(2, 4), slice(6, 8)
"""Where they lie in a command and in an acknowledge."""
_LONGEST_BYTES = gvcp.HEADER_BYTES + gvcp.MAX_PAYLOAD_BYTES
_OVERTAKERS = 64
"""An acknowledge that comes after more further commands than this is not noted."""
_RESEND = gvcp.Code.PACKETRESEND.to_bytes(2)


@dataclass(slots=True, eq=False)
class Exchange:
    time_s: float
    """Since 1970."""
    client: Endpoint
    command: bytes
    ack: bytes = b""
    count: int = 1
    """Resend requests in a row share one exchange, which holds the last. They would soon push all else out."""


class CommandLog:
    """The control channel's thread writes to it, and any may read."""

    def __init__(self) -> None:
        self._exchanges: deque[Exchange] = deque(maxlen=KEPT_COMMANDS)
        self.resend_requests = 0

    def exchanges(self) -> deque[Exchange]:
        """The oldest first."""
        return self._exchanges.copy()

    def note_command(self, data: bytes, client: Endpoint) -> None:
        command = data[:_LONGEST_BYTES]
        if command[CODE] == _RESEND:
            self.resend_requests += 1
            if self._exchanges and (last := self._exchanges[-1]).client == client and last.command[CODE] == _RESEND:
                last.command, last.count = command, last.count + 1
                return
        self._exchanges.append(Exchange(time.time(), client, command))

    def note_ack(self, ack: Datagram) -> None:
        """Only the port is compared, since an acknowledge may be broadcast."""
        for exchange in islice(reversed(self._exchanges), _OVERTAKERS):
            if exchange.command[REQUEST_ID] == ack.data[REQUEST_ID] and exchange.client.port == ack.destination.port:
                exchange.ack = ack.data
                return
