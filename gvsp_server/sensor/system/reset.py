"""Hears the discovery tool's reset packet, for the first two minutes after a start."""

import errno
import logging
import selectors
import socket
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

from gvsp_server.gige.interface import Interface
from gvsp_server.gige.sockets import open_broadcast_sockets, open_socket
from gvsp_server.health import Health
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.reset import PORT, ResetFunction, ResetRequest

log = logging.getLogger(__name__)

WINDOW_S = 120.0
_MAX_DATAGRAM_BYTES = 1500
_MAX_ROUNDS_PER_S = 1000
"""The kernel drops the rest of a flood, which so cannot keep the interpreter from the images."""

_REMEDIES = {
    errno.EACCES: "run as root, with CAP_NET_BIND_SERVICE, or inside `gvsp-server lab`",
    errno.EADDRINUSE: "stop the program that keeps it to itself (see `ss -ulpn`), or use `gvsp-server lab`",
}


class ResetWindow:
    """Accepts one request for its MAC address, until its end. The tool sends each packet several times."""

    def __init__(self, mac: str, ends_s: float) -> None:
        self._mac = mac.lower()
        self._ends_s = ends_s

    def remaining_s(self, now_s: float) -> float:
        return max(self._ends_s - now_s, 0)

    def receive(self, data: bytes, now_s: float) -> ResetFunction | None:
        try:
            request = ResetRequest.parse(data)
        except MalformedPacketError:  # such as plain Wake-on-LAN
            return None
        if request.mac != self._mac or not self.remaining_s(now_s):
            return None
        self._ends_s = now_s
        return request.function


class ResetListener:
    """Calls `on_reset` at most once, on a thread of its own, and after it has closed its sockets."""

    def __init__(
        self, interface: Interface, mac: str, on_reset: Callable[[ResetFunction], None], window_s: float = WINDOW_S
    ) -> None:
        self.health = Health("the reset listener", log)
        self._function: ResetFunction | None = None
        self._window = ResetWindow(mac, time.monotonic() + window_s)
        self._on_reset = on_reset
        self._is_closing, self._has_closed = threading.Event(), threading.Event()
        self._stop_signal, self._stopper = socket.socketpair()
        listeners = _open_listeners(interface)
        threading.Thread(target=self._run, args=[listeners], name="reset", daemon=True).start()

    def close(self) -> None:
        """Waits for the sockets to close, but not for `on_reset`, which may be the caller or be waiting for it."""
        self._is_closing.set()
        self._stopper.close()
        self._has_closed.wait()

    def _run(self, listeners: list[socket.socket]) -> None:
        with ExitStack() as stack:
            stack.callback(self._has_closed.set)
            for udp in (*listeners, self._stop_signal, self._stopper):
                stack.enter_context(udp)
            if listeners:
                self.health.keep_trying(lambda: self._listen(listeners), self._is_closing.wait)
        if self._function:
            log.info("the discovery tool asks for a reset: %s", self._function.name.lower().replace("_", " "))
            try:
                self._on_reset(self._function)
            except Exception as error:  # it is not tried again, as nobody expects a reset long after asking
                self.health.fail(error)

    def _listen(self, listeners: list[socket.socket]) -> None:
        with selectors.DefaultSelector() as selector:
            for source in (*listeners, self._stop_signal):
                source.setblocking(False)
                selector.register(source, selectors.EVENT_READ)
            while remaining_s := self._window.remaining_s(time.monotonic()):
                selector.select(remaining_s)
                if self._is_closing.is_set():
                    break
                for listener in listeners:
                    with suppress(OSError):  # mostly, that this one has nothing
                        if function := self._window.receive(listener.recv(_MAX_DATAGRAM_BYTES), time.monotonic()):
                            self._function = function
                            return
                self.health.recover()
                self._is_closing.wait(1 / _MAX_ROUNDS_PER_S)


def _open_listeners(interface: Interface) -> list[socket.socket]:
    try:
        unicast = open_socket(str(interface.address.ip), PORT, is_shared=True)
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, f"check that {interface.name} has {interface.address.ip}")
        log.info("rcdiscover cannot reset this camera without UDP port %d (%s); %s", PORT, error.strerror, remedy)
        return []
    return [unicast, *open_broadcast_sockets(interface, PORT)]
