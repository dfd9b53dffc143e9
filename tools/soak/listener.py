"""Takes the device's pose streams and events."""

import socket
import threading
from collections.abc import Callable
from contextlib import suppress

from gvsp_server.testbench.lab.wiring import HOST

_LOOK_S = 0.2


def acknowledge_event(message: bytes) -> bytes:
    """An EVENT_ACK with SUCCESS and the message's request id."""
    return bytes.fromhex("0000 00c1 0000") + message[6:8]


class Listener:
    def __init__(self, answer: Callable[[bytes], bytes] | None = None) -> None:
        self._socket, self._answer = socket.socket(type=socket.SOCK_DGRAM), answer
        self._socket.bind((str(HOST.ip), 0))
        self._socket.settimeout(_LOOK_S)
        self.port: int = self._socket.getsockname()[1]
        self._has_news = self._is_closing = False
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def take_news(self) -> bool:
        """Whether anything has come since the last call."""
        has_news, self._has_news = self._has_news, False
        return has_news

    def close(self) -> None:
        self._is_closing = True
        self._thread.join()
        self._socket.close()

    def _run(self) -> None:
        while not self._is_closing:
            with suppress(TimeoutError):
                data, sender = self._socket.recvfrom(4096)
                self._has_news = True
                if self._answer:
                    self._socket.sendto(self._answer(data), sender)
