"""The message channel: takes events, acknowledges and the time, and returns the datagrams to send."""

import logging
import math
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from ipaddress import IPv4Address

from gvsp_server.gige.endpoint import Datagram, Endpoint
from gvsp_server.gige.registers import Register, word
from gvsp_server.gige.throttled_log import ThrottledLog
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap
from gvsp_server.protocol.layout import MalformedPacketError

log = logging.getLogger(__name__)

MAX_WAITING_EVENTS = 64


@dataclass
class _Unacknowledged:
    datagram: Datagram
    due_s: float
    retries_left: int


class MessageChannel:
    """One message is under way at a time, so events arrive in order. `post` may be called from any thread."""

    def __init__(self, source_port: Callable[[], int]) -> None:
        self._source_port = source_port
        self._lock = threading.Lock()
        self._waiting: deque[gvcp.Event] = deque(maxlen=MAX_WAITING_EVENTS)
        self._sent: _Unacknowledged | None = None
        self._request_id = 0
        self._log = ThrottledLog(log)
        self.port = self.host = self.timeout_ms = self.retries = 0

    def registers(self) -> list[Register]:
        def plain(address: int, name: str) -> Register:
            return word(address, lambda: getattr(self, name), lambda value: setattr(self, name, value))

        return [
            word(Bootstrap.MESSAGE_CHANNEL_COUNT, 1),
            word(Bootstrap.MESSAGE_CAPABILITY, 0x8000_0000),  # the source port can be read
            word(Bootstrap.MESSAGE_PORT, lambda: self.port, lambda value: self.open(value & LOW_16_BITS)),
            plain(Bootstrap.MESSAGE_DESTINATION, "host"),
            plain(Bootstrap.MESSAGE_TIMEOUT, "timeout_ms"),
            plain(Bootstrap.MESSAGE_RETRIES, "retries"),
            word(Bootstrap.MESSAGE_SOURCE_PORT, self._source_port),
        ]

    def open(self, port: int) -> None:
        """Port 0 closes the channel."""
        with self._lock:
            if port != self.port:
                self.port, self._sent = port, None
                self._waiting.clear()

    def reset(self) -> None:
        self.open(0)
        self.host = self.timeout_ms = self.retries = 0

    def post(self, event: gvcp.Event) -> None:
        """If the client is too slow to acknowledge, the oldest waiting events are lost."""
        with self._lock:
            if self.port and self.host:
                self._waiting.append(event)

    def receive(self, data: bytes, sender: Endpoint) -> None:
        """Anything but the awaited acknowledge is ignored: clients send here to open their firewalls, too."""
        try:
            ack = gvcp.AckHeader.parse(data)
        except MalformedPacketError:
            return
        is_awaited = (ack.code, ack.request_id) == (gvcp.Code.EVENT + 1, self._request_id)
        if self._sent and is_awaited and sender.host == self._sent.datagram.destination.host:
            self._sent = None

    @property
    def deadline_s(self) -> float | None:
        return self._sent.due_s if self._sent else -math.inf if self._waiting else None

    def poll(self, now_s: float) -> list[Datagram]:
        with self._lock:
            if (sent := self._sent) and now_s >= sent.due_s:
                if sent.retries_left and self.timeout_ms:
                    sent.retries_left, sent.due_s = sent.retries_left - 1, now_s + self.timeout_ms / 1000
                    return [sent.datagram]
                self._log.warning("%s did not acknowledge an event", sent.datagram.destination)
                self._sent = None
            datagrams = []
            while self._waiting and not self._sent:
                datagrams.append(self._begin(self._waiting.popleft(), now_s))
            return datagrams

    def _begin(self, event: gvcp.Event, now_s: float) -> Datagram:
        host = IPv4Address(self.host)
        wants_ack = self.timeout_ms > 0 and not host.is_multicast
        flags = gvcp.Flag.ACK_WANTED * wants_ack | gvcp.Flag.EXTENDED_IDS * isinstance(event, gvcp.ExtendedEvent)
        self._request_id = gvcp.next_request_id(self._request_id)
        command = gvcp.build_command(gvcp.Code.EVENT, self._request_id, event.build(), flags)
        datagram = Datagram(command, Endpoint(str(host), self.port))
        if wants_ack:
            self._sent = _Unacknowledged(datagram, now_s + self.timeout_ms / 1000, self.retries)
        return datagram
