"""The session line by line, with its routine folded."""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.captures.block import Block
from gvsp_server.testbench.captures.inspection import wording
from gvsp_server.testbench.captures.inspection.findings import Finding
from gvsp_server.testbench.captures.inspection.naming import Dictionary, Namer
from gvsp_server.testbench.captures.inspection.stream_audit import content_of
from gvsp_server.testbench.captures.messages import EVENTS, Exchange, Stray
from gvsp_server.testbench.captures.session import Record

_MAX_FIRSTS = 4096
_BACKGROUND = {"heartbeat", "repeated read", "repeated discovery request"}
"""These alone are worth no line between two others, unless they go on for a while."""
_A_WHILE_S = 1.0


class Line(NamedTuple):
    number: int
    time_s: float
    device: str
    client: str
    """Empty where the line is about no one client's command."""
    text: str


@dataclass
class _Fold:
    """The routine of one device since its last line."""

    since_s: float
    counts: Counter[str] = field(default_factory=Counter)
    number: int = 0
    time_s: float = 0.0

    @property
    def is_worth_a_line(self) -> bool:
        return self.time_s - self.since_s >= _A_WHILE_S or not self.counts.keys() <= _BACKGROUND

    def line(self, device: str) -> Line:
        text = ", ".join(wording.counted(count, noun) for noun, count in self.counts.items())
        return Line(self.number, self.time_s, device, "", f"...   {text}")


class Story:
    def __init__(self, dictionary: Dictionary, *, folds: bool) -> None:
        self._dictionary, self._namer, self._folds = dictionary, Namer(dictionary), folds
        self._folded: dict[str, _Fold] = {}
        self._told: set[object] = set()

    def lines(self, records: Iterable[Record], findings: Iterable[Finding]) -> Iterator[Line]:
        marks = sorted(
            Line(example.number, example.time_s, each.device, "", f"FAULT {each.kind.id}: {example.detail}")
            for each in findings
            for example in each.examples
            if each.kind.is_fault
        )
        for item in heapq.merge(records, marks, key=lambda item: item.number):
            device = _device_of(item)
            routine = None if isinstance(item, Line) else self._routine(item)
            if routine and self._folds:
                fold = self._folded.setdefault(device if device in self._dictionary.devices else "", _Fold(item.time_s))
                fold.counts[routine] += 1
                fold.number, fold.time_s = item.number, item.time_s
                continue
            if device in self._folded and self._folded[device].is_worth_a_line:
                yield self._folded.pop(device).line(device)
            elif device in self._folded:
                self._folded[device].since_s = self._folded[device].time_s = item.time_s
            yield item if isinstance(item, Line) else self._line(item, device)
        yield from sorted(fold.line(device) for device, fold in self._folded.items() if fold.is_worth_a_line)

    def _routine(self, record: Record) -> str | None:
        """What the record is counted as, unless it deserves a line of its own."""
        if isinstance(record, Exchange):
            return self._routine_of_exchange(record)
        if isinstance(record, Block):
            if self._is_first((record.flow, record.leader and content_of(record))):
                return None
            return "complete block" if record.is_complete else "incomplete block"
        if isinstance(record, Stray):
            return None if self._is_first((record.datagram.source, record.ack and record.ack.code)) else "stray packet"
        return None

    def _routine_of_exchange(self, exchange: Exchange) -> str | None:
        code, device, accesses = exchange.command.code, exchange.device, exchange.accesses
        is_news = any([self._namer.note(device, access) for access in accesses])  # noqa: C419 - each must be noted
        if code == Code.PACKETRESEND:
            return "resend request"
        if code == Code.DISCOVERY:
            answers = tuple(ack.body for ack in exchange.acks)
            return None if self._is_first((exchange.client.host, hash(answers))) else "repeated discovery request"
        if code in EVENTS:
            return None if self._is_first((device, *wording.event_names(exchange, self._dictionary))) else "event"
        if not accesses or exchange.retransmissions or not all(each.is_done and not each.is_write for each in accesses):
            return None
        if self._dictionary.is_in_xml_file(device, accesses[0].address):
            return "XML read"
        if is_news:
            return None
        return "heartbeat" if any(access.address == Bootstrap.PRIVILEGE for access in accesses) else "repeated read"

    def _is_first(self, key: object) -> bool:
        if key in self._told or len(self._told) >= _MAX_FIRSTS:
            return False
        self._told.add(key)
        return True

    def _line(self, record: Record, device: str) -> Line:
        client = ""
        if isinstance(record, Exchange):
            client, text = str(record.client), wording.tell_exchange(record, self._namer, self._dictionary)
        elif isinstance(record, Stray):
            text = wording.tell_stray(record)
        elif isinstance(record, Block):
            text = wording.tell_block(record)
        else:
            text = f"test packet of {record.packet_size} bytes"
        return Line(record.number, record.time_s, device, client, text)


def _device_of(item: Record | Line) -> str:
    if isinstance(item, Stray):
        return (item.datagram.source if item.ack else item.datagram.destination).host
    return item.device if isinstance(item, Exchange | Line) else item.flow.device
