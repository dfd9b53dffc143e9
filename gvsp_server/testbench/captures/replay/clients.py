"""The sockets that stand in for a capture's clients. They send to one device, and leave it without a controller."""

import socket
import time
from collections import OrderedDict
from contextlib import suppress
from ipaddress import IPv4Address

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.sockets import open_socket
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, Privilege
from gvsp_server.protocol.status import is_error
from gvsp_server.testbench.captures.choice import is_host_port
from gvsp_server.testbench.captures.replay.rewriting import Command
from gvsp_server.testbench.client.errors import ConnectionLostError
from gvsp_server.testbench.client.route import route_to, unreachable
from gvsp_server.testbench.client.transaction import TRANSMISSIONS, Ack, Transaction

MAX_SOCKETS = 128
_MAX_DATAGRAM_BYTES = 2048
_JANITOR = Endpoint("", 0)


class Clients:
    """A device tells clients apart by their ports, so each recorded one gets a socket of its own."""

    def __init__(self, device: Endpoint) -> None:
        self._device, self._host = device, str(route_to(device).local_address)
        self._sink = open_socket(self._host, 0)
        self._sink.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        self.sink = Endpoint(*self._sink.getsockname())
        """Takes the streams and events, and drops them."""
        self._sockets: OrderedDict[Endpoint, socket.socket] = OrderedDict()
        self._request_id = 0
        self._controller: Endpoint | None = None
        self._open_ports: set[int] = set()

    def send(self, client: Endpoint, command: Command, *, transmissions: int = TRANSMISSIONS) -> Ack | None:
        """None if no acknowledge came."""
        ports = {at: value & LOW_16_BITS for at, value in command.writes if is_host_port(at)}
        opened = {at for at, port in ports.items() if port}
        privilege = dict(command.writes).get(Bootstrap.PRIVILEGE)
        if privilege and opened:  # the destination can be written only with control
            self.send(client, Command.writing((Bootstrap.PRIVILEGE, privilege)))
        for address in opened:  # or else the channel would go wherever the device was last told
            self._transact(client, Command.writing((_destination_of(address), int(IPv4Address(self._host)))))
        self._open_ports |= opened
        before = self._controller
        if privilege:  # noted first, as Ctrl-C may come before the acknowledge
            self._controller = client
        ack = self._transact(client, command, transmissions)
        if ack and is_error(ack.status):
            self._controller = before if len(command.writes) == 1 else self._controller
        elif ack:
            self._open_ports -= ports.keys() - opened
            self._controller = None if privilege == 0 else self._controller
        return ack

    def take_control(self, client: Endpoint) -> None:
        self.send(client, Command.writing((Bootstrap.PRIVILEGE, Privilege.CONTROL.value)))

    def close(self) -> None:
        """Closes the channels and gives control back, if the capture or the replay ended before that."""
        writes = [(address, 0) for address in sorted(self._open_ports)]
        if writes and not self._controller:
            writes.insert(0, (Bootstrap.PRIVILEGE, Privilege.CONTROL.value))
        if writes or self._controller:
            with suppress(ConnectionLostError):
                for write in [*writes, (Bootstrap.PRIVILEGE, 0)]:
                    if not self._transact(self._controller or _JANITOR, Command.writing(write), transmissions=2):
                        break
        for each in (self._sink, *self._sockets.values()):
            each.close()

    def _socket_of(self, client: Endpoint) -> socket.socket:
        if client not in self._sockets:
            if len(self._sockets) >= MAX_SOCKETS:
                self._sockets.pop(next(other for other in self._sockets if other != self._controller)).close()
            self._sockets[client] = open_socket(self._host, 0)
        self._sockets.move_to_end(client)
        return self._sockets[client]

    def _transact(self, client: Endpoint, command: Command, transmissions: int = TRANSMISSIONS) -> Ack | None:
        udp = self._socket_of(client)
        self._request_id = gvcp.next_request_id(self._request_id)
        datagram = gvcp.build_command(command.code, self._request_id, command.payload, command.flags)
        transaction = Transaction(command.code, self._request_id, command.payload, time.monotonic())
        for _ in range(transmissions):
            if not transaction.transmit(time.monotonic()):
                break
            try:
                udp.sendto(datagram, self._device)
            except OSError as error:
                raise ConnectionLostError(str(unreachable(self._device, error))) from error
            if not command.flags & gvcp.Flag.ACK_WANTED:
                break
            while (wait_s := transaction.deadline_s - time.monotonic()) > 0:
                udp.settimeout(wait_s)
                with suppress(TimeoutError):
                    if ack := transaction.receive(udp.recv(_MAX_DATAGRAM_BYTES), time.monotonic()):
                        return ack
        return None


def _destination_of(port_register: int) -> int:
    if port_register == Bootstrap.MESSAGE_PORT:
        return Bootstrap.MESSAGE_DESTINATION
    return port_register + Bootstrap.STREAM_DESTINATION - Bootstrap.STREAM_PORT
