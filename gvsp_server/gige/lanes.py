"""Sockets on the control port that only the client in control can fill, so that no flood crowds out its heartbeat."""

import contextlib
import select
import socket
import sys

from gvsp_server.gige.endpoint import Endpoint


class Lanes:
    """Linux gives a datagram to the socket that is connected to its sender, if any. Elsewhere there are no lanes.

    One is for the receiver of the stream, which sends resend requests, and the last for the primary.
    """

    def __init__(self, control: socket.socket) -> None:
        self._control = control
        self._nobody = Endpoint(*control.getsockname())
        with contextlib.ExitStack() as stack:
            count = 2 if sys.platform == "linux" else 0
            self.sockets = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(count)]
            share_port(control, self.sockets)
            self.close = stack.pop_all().close
        self._peers = dict.fromkeys(self.sockets, self._nobody)

    def reserve_for(self, primary: Endpoint, receiver: Endpoint | None) -> None:
        """What waits in them stays there."""
        peers = (receiver if receiver and receiver != primary else self._nobody, primary)
        for lane, peer in zip(self.sockets, peers, strict=False):
            if self._peers[lane] != peer:
                self._peers[lane] = peer
                with contextlib.suppress(OSError):  # such as a broadcast address, from which nothing comes
                    lane.connect(peer)
                    lane.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)  # clears what bounced from the last peer

    def socket_for(self, destination: Endpoint) -> socket.socket:
        """Answers to hosts that do not exist wait for ARP, and could fill a shared send buffer."""
        is_primary = self.sockets and destination == self._peers[self.sockets[-1]]
        return self.sockets[-1] if is_primary else self._control

    def is_primarys(self, udp: socket.socket) -> bool:
        return udp in self.sockets[-1:]

    def wait(self, longest_s: float) -> None:
        """Until the client sends something. Without lanes there is no telling, so it returns at once."""
        if self.sockets:
            lanes = select.poll()
            for lane in self.sockets:
                lanes.register(lane, select.POLLIN)
            lanes.poll(longest_s * 1000)

    @property
    def has_word_from_primary(self) -> bool:
        for lane in self.sockets[-1:]:
            with contextlib.suppress(OSError):
                return bool(lane.recv(1, socket.MSG_PEEK))
        return False


def share_port(owner: socket.socket, lanes: list[socket.socket]) -> None:
    """Only for this moment, so that a second camera still finds the port taken. The lanes hear nobody as yet."""
    for udp in (owner, *lanes):
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    for lane in lanes:
        lane.bind(owner.getsockname())
        lane.connect(owner.getsockname())
    for udp in (owner, *lanes):
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
