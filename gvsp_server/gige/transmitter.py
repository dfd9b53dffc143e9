"""The thread that puts the stream channel's packets on the wire, at the pace of the link."""

import errno
import logging
import socket
import threading
import time
from weakref import WeakKeyDictionary

from gvsp_server.gige.batches import Packets
from gvsp_server.gige.pacing import Pacer
from gvsp_server.gige.sockets import set_do_not_fragment
from gvsp_server.gige.stream import StreamChannel, Transfer

log = logging.getLogger(__name__)

_SHORTEST_SLEEP_NS = 60_000
"""No sleep is shorter than about this, so a shorter packet delay is waited out awake."""


class Transmitter:
    def __init__(
        self, channel: StreamChannel, sender: socket.socket, link_speed_mbit: int, packets: type[Packets]
    ) -> None:
        self._channel = channel
        self._socket = sender
        self._packets = packets
        self._pacer = Pacer(link_speed_mbit)
        self._prepared: WeakKeyDictionary[Transfer, Packets] = WeakKeyDictionary()
        self._do_not_fragment: bool | None = None
        self._last_failure: object = None
        self._was_reply = False
        self._is_stopping = False
        self._thread = threading.Thread(target=self._run, name="stream", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        with self._channel.changed:
            self._is_stopping = True
            self._channel.changed.notify()
        self._thread.join()

    def _run(self) -> None:
        while not self._is_stopping:
            try:
                self._send_batch()
            except Exception:  # one faulty block must not end the stream
                log.exception("failed to send a block")

    def _send_batch(self) -> None:
        self._wait_for_link()
        with self._channel.changed:
            transfer = self._next_transfer()
            if transfer is None:
                self._channel.changed.wait_for(self._has_work)
                return
            start = transfer.taken
            transfer.taken = min(start + self._pacer.batch_size(transfer.settings), transfer.packet_count)
        self._send(transfer, start, transfer.taken)

    def _has_work(self) -> bool:
        return bool(self._is_stopping or self._channel.next_reply() or self._channel.next_block())

    def _next_transfer(self) -> Transfer | None:
        """Resends and fresh packets take turns, so that neither can starve the other."""
        reply = self._channel.next_reply()
        transfer = reply if reply and not self._was_reply else self._channel.next_block() or reply
        self._was_reply = transfer is reply and reply is not None
        return transfer

    def _wait_for_link(self) -> None:
        while (wait_ns := self._pacer.due_ns - time.monotonic_ns()) > 0:
            if wait_ns > _SHORTEST_SLEEP_NS or not self._channel.settings.packet_delay_ns:
                time.sleep(wait_ns / 1e9)

    def _send(self, transfer: Transfer, start: int, stop: int) -> None:
        settings = transfer.settings
        assert settings.destination
        if transfer not in self._prepared:
            self._prepared[transfer] = self._packets(transfer.runs, settings.destination)
        try:
            if settings.do_not_fragment != self._do_not_fragment:
                set_do_not_fragment(self._socket, settings.do_not_fragment)
                self._do_not_fragment = settings.do_not_fragment
            self._prepared[transfer].send(self._socket, start, stop)
        except OSError as error:
            if not transfer.is_probe and (error.errno, settings) != self._last_failure:
                self._last_failure = error.errno, settings
                remedy = "; lower GevSCPSPacketSize or raise the MTU" if error.errno == errno.EMSGSIZE else ""
                log.warning(
                    "cannot send packets of %d bytes to %s: %s%s",
                    *(settings.packet_size, settings.destination, error.strerror, remedy),
                )
        # The packet delay may be changed in the middle of a block.
        self._pacer.sent(stop - start, self._channel.settings, time.monotonic_ns())
