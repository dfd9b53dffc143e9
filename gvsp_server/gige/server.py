"""Puts a device on the network: its sockets, and the threads that serve them."""

import contextlib
import logging
import selectors
import socket
import threading
import time
from collections.abc import Iterable

from gvsp_server.errors import UserError
from gvsp_server.gige.device import Device
from gvsp_server.gige.endpoint import Datagram, Endpoint
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.own_interface import OwnInterface
from gvsp_server.gige.registers import RefusedError
from gvsp_server.gige.segmentation import packets_for
from gvsp_server.gige.sockets import Sockets
from gvsp_server.gige.transmitter import Transmitter
from gvsp_server.protocol.status import Status

log = logging.getLogger(__name__)

_MAX_DATAGRAM_BYTES = 0xFFFF
_LONGEST_WAIT_S = 1.0
"""The system may overshoot a wait by a thousandth, and cannot wait as long as a heartbeat timeout can be."""


class Server:
    """Answers from the moment it is made until it is closed."""

    def __init__(self, device: Device, own: OwnInterface | None = None) -> None:
        """Only with `own` can the address change."""
        self._device = device
        self._own = own
        self._is_stopping = False
        with contextlib.ExitStack() as stack:
            self._selector = stack.enter_context(selectors.DefaultSelector())
            self._alarm, self._bell = map(stack.enter_context, socket.socketpair())
            self._bell.setblocking(False)
            self._selector.register(self._alarm, selectors.EVENT_READ, self._alarm)
            self._open(device.interface)
            stack.callback(lambda: self._connection.close())
            stack.callback(device.ptp.close)
            device.wake = self._wake
            device.addressing.move = self._move if self._own else None
            device.addressing.configure()
            self._thread = threading.Thread(target=self._serve, name="control", daemon=True)
            self._thread.start()
            self._resources = stack.pop_all()

    def close(self) -> None:
        self._is_stopping = True
        self._wake()
        self._thread.join()
        self._resources.close()

    def _wake(self) -> None:
        with contextlib.suppress(OSError):  # it is ringing already, or the server is closed
            self._bell.send(b"\0")

    def _open(self, interface: Interface) -> None:
        device = self._device
        with contextlib.ExitStack() as stack:
            self._sockets = sockets = stack.enter_context(contextlib.closing(Sockets(interface)))
            for listener in sockets.listeners:
                self._selector.register(listener, selectors.EVENT_READ, listener)
                stack.callback(self._selector.unregister, listener)
            device.stream_source_port = sockets.stream.getsockname()[1]
            device.message_source_port = sockets.message.getsockname()[1]
            stack.callback(
                Transmitter(device.stream, sockets.stream, device.link_speed_mbit, packets_for(interface.name)).stop
            )
            self._connection = stack.pop_all()

    def _move(self, wanted: Interface) -> None:
        assert self._own
        old = self._device.interface
        self._connection.close()
        try:
            self._own.change(wanted)
            self._open(wanted)
        except (OSError, UserError) as error:
            with contextlib.suppress(OSError):
                self._own.change(old)
            self._open(old)
            reason = error.strerror if isinstance(error, OSError) else error
            raise RefusedError(Status.ERROR, f"cannot move to {wanted.address}: {reason}") from error

    def _serve(self) -> None:
        device = self._device
        while not self._is_stopping:
            try:
                ready = self._wait()
                device.actions.run_due(device.clock.now_ns())
                for source in ready:
                    if source.fileno() >= 0:  # a change of address closes sockets
                        self._receive(source)
                self._send(self._sockets.control, device.channel.poll(time.monotonic()))
                self._send(self._sockets.message, device.messages.poll(time.monotonic()))
            except Exception:  # a fault in one feature must not take the device off the network
                log.exception("failed to handle a command")

    def _wait(self) -> list[socket.socket]:
        deadline_s = self._device.deadline_s
        wait_s = None if deadline_s is None else min(max(deadline_s - time.monotonic(), 0), _LONGEST_WAIT_S)
        return [key.data for key, _ in self._selector.select(wait_s)]

    def _receive(self, source: socket.socket) -> None:
        try:
            data, sender = source.recvfrom(_MAX_DATAGRAM_BYTES)
        except (BlockingIOError, ConnectionError):  # a bad checksum; or, on Windows, an earlier datagram bounced
            return
        if source is self._sockets.message:
            self._device.messages.receive(data, Endpoint(*sender))
        elif source is not self._alarm:
            is_broadcast = source is not self._sockets.control
            replies = self._device.channel.receive(data, Endpoint(*sender), time.monotonic(), is_broadcast=is_broadcast)
            self._send(self._sockets.control, replies)

    def _send(self, sender: socket.socket, datagrams: Iterable[Datagram]) -> None:
        for datagram in datagrams:
            try:
                sender.sendto(*datagram)
            except OSError as error:
                log.warning("cannot send to %s: %s", datagram.destination, error.strerror)
