"""Puts a device on the network: its sockets, and the threads that serve them."""

import logging
import selectors
import socket
import threading
import time
from contextlib import ExitStack

from gvsp_server.gige.device import Device
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.sockets import open_broadcast_sockets, open_control_socket, open_stream_socket
from gvsp_server.gige.transmitter import Transmitter

log = logging.getLogger(__name__)

_MAX_DATAGRAM_BYTES = 0xFFFF
_LONGEST_WAIT_S = 3600.0
"""A heartbeat timeout can be longer than the system is able to wait."""


class Server:
    """Answers from the moment it is made until it is closed."""

    def __init__(self, device: Device) -> None:
        self._device = device
        with ExitStack() as stack:
            self._control = stack.enter_context(open_control_socket(device.interface))
            listeners = [stack.enter_context(listener) for listener in open_broadcast_sockets(device.interface)]
            stream = stack.enter_context(open_stream_socket(device.interface))
            device.stream_source_port = stream.getsockname()[1]
            stack.callback(Transmitter(device.stream, stream, device.link_speed_mbit).stop)

            self._stop_signal, stopper = map(stack.enter_context, socket.socketpair())
            self._selector = stack.enter_context(selectors.DefaultSelector())
            for source in (self._control, *listeners, self._stop_signal):
                source.setblocking(False)
                self._selector.register(source, selectors.EVENT_READ, source)
            thread = threading.Thread(target=self._serve, name="control", daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(stopper.close)
            self._resources = stack.pop_all()

    def close(self) -> None:
        self._resources.close()

    def _serve(self) -> None:
        control = self._device.control
        while True:
            deadline_s = control.deadline_s
            wait_s = None if deadline_s is None else min(deadline_s - time.monotonic(), _LONGEST_WAIT_S)
            ready = [key.data for key, _ in self._selector.select(wait_s)]
            if self._stop_signal in ready:
                return
            try:
                for source in ready:
                    self._answer(source)
                control.expire(time.monotonic())
            except OSError as error:
                log.warning("cannot answer a client: %s", error.strerror)
            except Exception:  # a fault in one feature must not take the device off the network
                log.exception("failed to handle a command")

    def _answer(self, source: socket.socket) -> None:
        try:
            data, sender = source.recvfrom(_MAX_DATAGRAM_BYTES)
        except BlockingIOError:  # the datagram had a bad checksum
            return
        is_broadcast = source is not self._control
        for reply in self._device.channel.receive(data, Endpoint(*sender), time.monotonic(), is_broadcast=is_broadcast):
            self._control.sendto(reply.data, reply.destination)
