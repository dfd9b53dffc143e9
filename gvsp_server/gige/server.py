"""Puts a device on the network: its sockets, and the threads that serve them."""

import contextlib
import logging
import selectors
import socket
import threading
import time
from collections import deque
from collections.abc import Iterable

from gvsp_server.errors import UserError
from gvsp_server.gige.departures import Departures
from gvsp_server.gige.device import Device
from gvsp_server.gige.endpoint import Datagram, Endpoint
from gvsp_server.gige.faults import incidents
from gvsp_server.gige.faults.blocks import BlockFaults
from gvsp_server.gige.faults.commands import CommandFaults
from gvsp_server.gige.faults.injector import Incident
from gvsp_server.gige.faults.oddities import Oddities
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.interface_watch import InterfaceWatch, trouble_with
from gvsp_server.gige.link import Link
from gvsp_server.gige.own_interface import OwnInterface
from gvsp_server.gige.registers import RefusedError
from gvsp_server.gige.segmentation import packets_for
from gvsp_server.gige.sockets import Sockets
from gvsp_server.gige.throttled_log import ThrottledLog
from gvsp_server.gige.transmitter import Transmitter
from gvsp_server.protocol.pcap import Flow
from gvsp_server.protocol.status import Status

log = logging.getLogger(__name__)

_MAX_DATAGRAM_BYTES = 0xFFFF
_ALL_STATIONS = "ff:ff:ff:ff:ff:ff"
_TURN_S = 0.001
"""How long one socket is read before the others, and the deadlines, have their turn."""
_REST_S = 0.004
"""How long only the client is heard after a turn of futile resend requests. Reading on would take a whole core."""
_LONGEST_WAIT_S = 1.0
"""The system may overshoot a wait by a thousandth, and cannot wait as long as a heartbeat timeout can be."""


class Server:
    """Answers from the moment it is made until it is closed."""

    def __init__(self, device: Device, own: OwnInterface | None = None, link: Link | None = None) -> None:
        """Only with `own` can the address change."""
        self._device = device
        self._own = own
        self._link = link or Link()
        self._commands = CommandFaults(device, self._link.faults)
        self._incidents: deque[Incident] = deque()
        self._handling = threading.RLock()
        """Whoever holds it may change the device."""
        self._is_stopping = False
        self._log = ThrottledLog(log)
        self._install_faults()
        self._link.commands.resend_requests = 0  # as the stream's counters
        with contextlib.ExitStack() as stack:
            self._selector = stack.enter_context(selectors.DefaultSelector())
            self._alarm, self._bell = map(stack.enter_context, socket.socketpair())
            self._alarm.setblocking(False)
            self._bell.setblocking(False)
            self._selector.register(self._alarm, selectors.EVENT_READ, self._alarm)
            self._open(device.interface)
            stack.callback(lambda: self._connection.close())
            stack.callback(device.ptp.close)
            device.wake = self._wake
            device.addressing.move = self._move if self._own else None
            device.addressing.configure()
            watch = InterfaceWatch(lambda: device.interface, self._reopen, device.interface_health, self._handling)
            stack.callback(watch.close)
            self._thread = threading.Thread(target=self._serve, name="control", daemon=True)
            self._thread.start()
            self._resources = stack.pop_all()
        self._link.faults.perform = self._perform

    @property
    def has_sent_all(self) -> bool:
        return self._transmitter.is_idle

    def close(self) -> None:
        self._link.faults.perform = None
        self._is_stopping = True
        self._wake()
        self._thread.join()
        self._resources.close()

    def _install_faults(self) -> None:
        device, blocks = self._device, BlockFaults(self._link.faults)
        device.stream.make_block = blocks.make_block
        device.stream.on_restart.append(blocks.restart)
        device.channel.read = Oddities(device, self._link.faults).read
        device.ptp.is_connected = lambda: not self._link.faults.is_unplugged

    def _perform(self, incident: Incident, seconds: float) -> None:
        with self._handling:
            incidents.perform(self._device, self._link.faults, incident, seconds)

    def _block_sent(self) -> None:
        """On the transmitter's thread, which a change of address waits for; so it must not wait in turn."""
        if due := self._link.faults.count_down():
            self._incidents.extend(due)
            self._wake()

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
            departures = Departures(sockets.stream, packets_for(interface.name), self._link, device.identity.mac)
            self._transmitter = Transmitter(
                device.stream, departures, device.link_speed_mbit, self._block_sent, device.stream_health
            )
            stack.callback(self._transmitter.stop)
            self._connection = stack.pop_all()

    def _reopen(self) -> None:
        self._connection.close()
        self._open(self._device.interface)
        self._device.addressing.tell_moved()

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
        health = self._device.control_health
        while not self._is_stopping:
            try:
                ready = self._wait()
                with self._handling:
                    self._handle(ready)
                health.recover()
            except Exception as error:  # a fault in one feature must not take the device off the network
                health.fail(error)
                time.sleep(health.pause_s)

    def _handle(self, ready: list[socket.socket]) -> None:
        device = self._device
        ignored_resends = device.stream.counters.ignored_resends
        device.actions.run_due(device.clock.now_ns())
        # What a client has sent from another port before a command takes effect before it, as with one socket.
        for source in sorted(ready, key=self._sockets.lanes.is_primarys):
            end_s = time.monotonic() + (0 if self._sockets.lanes.is_primarys(source) else _TURN_S)
            while self._receive(source) and time.monotonic() < end_s:
                pass
        self._send(self._sockets.control, self._commands.poll(self._patient_now_s()))
        self._send(self._sockets.message, device.messages.poll(time.monotonic()))
        while self._incidents and not self._is_stopping:
            self._link.faults.inject(self._incidents.popleft())
        if device.stream.counters.ignored_resends > ignored_resends:
            self._sockets.lanes.wait(_REST_S)

    def _wait(self) -> list[socket.socket]:
        times_s = [time_s for time_s in (self._device.deadline_s, self._commands.deadline_s) if time_s is not None]
        wait_s = min(max(min(times_s) - time.monotonic(), 0), _LONGEST_WAIT_S) if times_s else None
        return [key.data for key, _ in self._selector.select(wait_s)]

    def _patient_now_s(self, sender: Endpoint | None = None) -> float:
        """A heartbeat that has waited here to be read is not late: the delay is the device's, or its host's."""
        control, now_s = self._device.control, time.monotonic()
        is_overdue = control.deadline_s is not None and now_s >= control.deadline_s
        if is_overdue and (sender == control.primary or self._sockets.lanes.has_word_from_primary):
            control.wait_for_primary(now_s)
        return now_s

    def _receive(self, source: socket.socket) -> bool:
        """Returns whether there may be more."""
        try:
            data, sender = source.recvfrom(_MAX_DATAGRAM_BYTES)
        except OSError:  # it is empty, an earlier datagram has bounced, or a change of address has closed it
            return False
        if source is not self._alarm and self._link.passes():
            self._dispatch(source, data, Endpoint(*sender))
        return True

    def _dispatch(self, source: socket.socket, data: bytes, sender: Endpoint) -> None:
        is_broadcast = source in self._sockets.broadcast
        for recorder in self._link.recorders:
            mac = _ALL_STATIONS if is_broadcast else self._device.identity.mac
            recorder.add(Flow(sender, source.getsockname(), destination_mac=mac), lambda: [data], len(data))
        if source is self._sockets.message:
            self._device.messages.receive(data, sender)
        else:
            self._link.commands.note_command(data, sender)
            replies = self._commands.receive(data, sender, self._patient_now_s(sender), is_broadcast=is_broadcast)
            if primary := self._device.control.primary:
                self._sockets.lanes.reserve_for(primary, self._device.stream.settings.destination)
            self._send(self._sockets.control, replies)

    def _send(self, sender: socket.socket, datagrams: Iterable[Datagram]) -> None:
        for datagram in datagrams:
            if self._link.passes():
                self._put_on_wire(sender, datagram)

    def _put_on_wire(self, sender: socket.socket, datagram: Datagram) -> None:
        is_ack = sender is self._sockets.control
        try:
            (self._sockets.lanes.socket_for(datagram.destination) if is_ack else sender).sendto(*datagram)
        except OSError as error:
            if not trouble_with(self._device.interface):  # which the watch reports, and only once
                self._log.warning("cannot send to %s: %s", datagram.destination, error.strerror)
            return
        if is_ack:
            self._link.commands.note_ack(datagram)
        for recorder in self._link.recorders:
            flow = Flow(sender.getsockname(), datagram.destination, source_mac=self._device.identity.mac)
            recorder.add(flow, lambda: [datagram.data], len(datagram.data))
