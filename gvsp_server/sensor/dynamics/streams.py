"""Who gets each stream, and sending to them without ever waiting."""

import ctypes
import logging
import os
import re
import socket
import struct
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from ipaddress import IPv4Address

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.link import Link
from gvsp_server.gige.sockets import open_socket
from gvsp_server.protocol.dynamics import STREAMS

log = logging.getLogger(__name__)

MAX_DESTINATIONS = 10


class TooManyDestinationsError(Exception):
    pass


def parse_destination(text: object) -> Endpoint:
    """Raises `ValueError` with the cause."""
    match = re.fullmatch(r"([0-9.]{7,15}):([0-9]{1,5})", text.strip()) if isinstance(text, str) else None
    with suppress(ValueError):
        if match and 0 < int(match[2]) <= 0xFFFF:
            host = IPv4Address(match[1])
            if host.packed[0] and not host.is_reserved:  # which leaves out 0.0.0.0 and 255.255.255.255
                return Endpoint(str(host), int(match[2]))
    raise ValueError(
        f"{text!r:.80} is no destination; give a host's IPv4 address and a port from 1 to 65535, as IP:PORT"
    )


class Streams:
    """Any thread may change destinations or send. `address` gives the device's present one."""

    def __init__(self, address: Callable[[], IPv4Address], link: Link) -> None:
        self._address, self._link = address, link
        self._outlets: dict[str, dict[Endpoint, _Outlet]] = {name: {} for name in STREAMS}
        self._locks = {name: threading.Lock() for name in STREAMS}
        self.on_change: list[Callable[[], None]] = []

    def destinations(self, stream: str) -> list[Endpoint]:
        return list(self._outlets[stream])

    def is_wanted(self, stream: str) -> bool:
        return bool(self._outlets[stream])

    def add(self, stream: str, destinations: Iterable[Endpoint]) -> None:
        """All of them, or none."""
        with self._locks[stream]:
            outlets = {destination: _Outlet(stream, destination) for destination in destinations}
            outlets = {**self._outlets[stream], **outlets, **self._outlets[stream]}
            if len(outlets) > MAX_DESTINATIONS:
                raise TooManyDestinationsError(
                    f"{stream} takes at most {MAX_DESTINATIONS} destinations; delete those that nobody reads"
                )
            self._outlets[stream] = outlets
        for listener in self.on_change:
            listener()

    def remove(self, stream: str, destinations: Iterable[Endpoint]) -> None:
        with self._locks[stream]:
            for destination in destinations:
                if outlet := self._outlets[stream].pop(destination, None):
                    outlet.close()

    def send(self, stream: str, datagram: bytes) -> None:
        with self._locks[stream]:
            address = self._address()
            for outlet in self._outlets[stream].values():
                if self._link.passes():
                    outlet.send(datagram, address)

    def close(self) -> None:
        for stream in STREAMS:
            self.remove(stream, self.destinations(stream))


class _Outlet:
    """Each has its own socket, since datagrams for a host that does not answer ARP fill a socket's buffer."""

    def __init__(self, stream: str, destination: Endpoint) -> None:
        self._stream, self._destination = stream, destination
        self._socket: socket.socket | None = None
        self._source: IPv4Address | None = None
        self._has_warned = False

    def send(self, datagram: bytes, source: IPv4Address) -> None:
        try:
            if self._socket is None or source != self._source:
                self.close()
                self._socket, self._source = open_socket(str(source), 0), source
                self._socket.setblocking(False)
            _send_to(self._socket, datagram, self._destination)
        except OSError as error:
            if not self._has_warned:
                log.warning("cannot send %s from %s to %s: %s", self._stream, source, self._destination, error.strerror)
            self._has_warned = True

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None


if sys.platform == "linux":
    _sendto = ctypes.PyDLL(None, use_errno=True).sendto
    _sendto.argtypes = [ctypes.c_int, ctypes.c_char_p, ctypes.c_size_t, ctypes.c_int, ctypes.c_char_p, ctypes.c_uint]

    def _send_to(sender: socket.socket, datagram: bytes, destination: Endpoint) -> None:
        """Keeps the GIL. Sending takes microseconds, but getting the GIL back can take a millisecond each time."""
        address = struct.pack(
            "=H2s4s8x", socket.AF_INET, destination.port.to_bytes(2), socket.inet_aton(destination[0])
        )
        if _sendto(sender.fileno(), datagram, len(datagram), 0, address, len(address)) < 0:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))

else:

    def _send_to(sender: socket.socket, datagram: bytes, destination: Endpoint) -> None:
        sender.sendto(datagram, destination)
