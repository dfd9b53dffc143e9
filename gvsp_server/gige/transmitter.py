"""The thread that puts the stream channel's packets on the wire, at the pace of the link."""

import threading
import time
from collections.abc import Callable

from gvsp_server.gige.departures import Departures
from gvsp_server.gige.pacing import Pacer
from gvsp_server.gige.stream import StreamChannel, Transfer
from gvsp_server.health import Health

_SHORTEST_SLEEP_NS = 60_000
"""No sleep is shorter than about this, so a shorter packet delay is waited out awake."""


class Transmitter:
    def __init__(
        self,
        channel: StreamChannel,
        departures: Departures,
        link_speed_mbit: int,
        on_block_sent: Callable[[], None],
        health: Health,
    ) -> None:
        self._channel = channel
        self._departures = departures
        self._on_block_sent, self._health = on_block_sent, health
        self._pacer = Pacer(link_speed_mbit)
        self._was_reply = False
        self._is_resting = False
        self._is_stopping = False
        self._thread = threading.Thread(target=self._run, name="stream", daemon=True)
        self._thread.start()

    @property
    def is_idle(self) -> bool:
        """Whether all that was offered has left, delayed packets too."""
        with self._channel.changed:
            return self._is_resting and not (self._departures.has_delayed or self._channel.next_block())

    def stop(self) -> None:
        with self._channel.changed:
            self._is_stopping = True
            self._channel.changed.notify()
        self._thread.join()

    def _run(self) -> None:
        while not self._is_stopping:
            try:
                self._send_next()
            except Exception as error:  # one faulty block must not end the stream
                self._health.fail(error)
                time.sleep(self._health.pause_s)

    def _send_next(self) -> None:
        self._wait_for_link()
        if self._departures.has_delayed:
            self._departures.send_due(time.monotonic_ns())
        with self._channel.changed:
            transfer = self._next_transfer()
            if transfer is None:
                due_ns = self._departures.due_ns
                self._is_resting = True
                self._channel.changed.wait_for(self._has_work, due_ns and (due_ns - time.monotonic_ns()) / 1e9)
                self._is_resting = False
                return
        if transfer.block and not transfer.taken:
            self._pacer.begin(transfer.settings, is_resend=transfer.is_resend, is_behind=transfer.follows_drop)
        self._send_batches(transfer)
        if transfer.is_done and transfer.block and not transfer.is_resend:
            self._on_block_sent()
            self._health.recover()

    def _send_batches(self, transfer: Transfer) -> None:
        """One, and more while nothing comes between. After a sleep the caches are cold, so each call saved counts."""
        channel, batch_size = self._channel, self._pacer.batch_size(transfer.settings)
        while True:
            start = transfer.taken
            transfer.taken = stop = min(start + batch_size, transfer.packet_count)
            self._departures.send(transfer, start, stop, time.monotonic_ns())
            # The packet delay may be changed in the middle of a block.
            self._pacer.sent(stop - start, channel.settings, time.monotonic_ns())
            if stop == transfer.packet_count:
                return
            self._wait_for_link()
            if self._is_stopping or channel.settings is not transfer.settings or channel.next_reply():
                return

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
