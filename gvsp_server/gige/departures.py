"""The last step of stream packets: through the link's faults, onto the socket, and into the recording."""

import errno
import logging
import socket
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

from gvsp_server.gige.batches import Packets
from gvsp_server.gige.blocks import Run
from gvsp_server.gige.faults.packets import PacketFaults, Plan
from gvsp_server.gige.link import Link
from gvsp_server.gige.sockets import set_do_not_fragment
from gvsp_server.gige.stream import Transfer
from gvsp_server.protocol.pcap import Flow

log = logging.getLogger(__name__)

MAX_DELAYED_BYTES = 256 << 20
"""Beyond this, the oldest delayed packets leave early."""


@dataclass(frozen=True)
class _Batch:
    transfer: Transfer
    packets: Packets
    indices: Sequence[int]
    taken_ns: int

    @property
    def size(self) -> int:
        return len(self.indices) * self.transfer.settings.packet_size


class Departures:
    def __init__(self, sender: socket.socket, packets: type[Packets], link: Link, mac: str) -> None:
        self._socket, self._packets, self._link, self._mac = sender, packets, link, mac
        self._source: tuple[str, int] = sender.getsockname()
        self._faults = PacketFaults(link.faults)
        self._prepared: WeakKeyDictionary[Transfer, tuple[Packets, Plan | None]] = WeakKeyDictionary()
        self._delayed: deque[_Batch] = deque()
        self._delayed_bytes = 0
        self._do_not_fragment: bool | None = None
        self._last_failure: object = None

    def send(self, transfer: Transfer, start: int, stop: int, now_ns: int) -> None:
        packets, plan = self._prepared.get(transfer) or self._prepare(transfer)
        indices = plan.between(start, stop).tolist() if plan else range(start, stop)
        if self._link.faults.settings.delay_ms:
            self._link.faults.count(delayed_packets=len(indices))
        elif not self._delayed:
            self._put_on_wire(transfer, packets, indices)
            return
        self._delayed.append(batch := _Batch(transfer, packets, indices, now_ns))
        self._delayed_bytes += batch.size
        self.send_due(now_ns)

    @property
    def has_delayed(self) -> bool:
        return bool(self._delayed)

    @property
    def due_ns(self) -> int | None:
        """When the next delayed packets are to leave."""
        return self._delayed[0].taken_ns + round(self._link.faults.settings.delay_ms * 1e6) if self._delayed else None

    def send_due(self, now_ns: int) -> None:
        while (due_ns := self.due_ns) is not None and (due_ns <= now_ns or self._delayed_bytes > MAX_DELAYED_BYTES):
            batch = self._delayed.popleft()
            self._delayed_bytes -= batch.size
            self._put_on_wire(batch.transfer, batch.packets, batch.indices)

    def _prepare(self, transfer: Transfer) -> tuple[Packets, Plan | None]:
        assert transfer.settings.destination
        prepared = self._packets(transfer.runs, transfer.settings.destination), self._faults.plan(transfer)
        self._prepared[transfer] = prepared
        return prepared

    def _put_on_wire(self, transfer: Transfer, packets: Packets, indices: Sequence[int]) -> None:
        settings = transfer.settings
        if not (indices and self._link.passes(len(indices))):
            return
        try:
            if settings.do_not_fragment != self._do_not_fragment:
                set_do_not_fragment(self._socket, settings.do_not_fragment)
                self._do_not_fragment = settings.do_not_fragment
            if isinstance(indices, range):
                packets.send(self._socket, indices.start, indices.stop)
            else:
                packets.send_chosen(self._socket, indices)
        except OSError as error:
            self._complain(transfer, error)
            return
        for recorder in self._link.recorders:
            assert settings.destination
            flow = Flow(self._source, settings.destination, settings.do_not_fragment, self._mac)
            recorder.add(flow, partial(_datagrams, transfer.runs, indices), len(indices) * settings.packet_size)

    def _complain(self, transfer: Transfer, error: OSError) -> None:
        settings = transfer.settings
        if not transfer.is_probe and (error.errno, settings) != self._last_failure:
            self._last_failure = error.errno, settings
            remedy = "; lower GevSCPSPacketSize or raise the MTU" if error.errno == errno.EMSGSIZE else ""
            log.warning(
                "cannot send packets of %d bytes to %s: %s%s",
                *(settings.packet_size, settings.destination, error.strerror, remedy),
            )


def _datagrams(runs: Sequence[Run], indices: Sequence[int]) -> Iterator[bytes]:
    for index in indices:
        for run in runs:
            if index < len(run):
                yield run.packet(index)
                break
            index -= len(run)
