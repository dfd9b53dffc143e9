"""Pairs commands with their acknowledges."""

from collections import OrderedDict
from collections.abc import Callable
from typing import Any

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.captures.messages import TO_ANYONE, Exchange, Message, Stray

ANSWER_WAIT_S = 60.0
MAX_OPEN_COMMANDS = 1024
MAX_ANSWERS = 2048
"""To all open broadcasts together."""
_REPEAT_S = 5.0

_Key = tuple[Endpoint, Endpoint | None, int]
"""Who asks, whom unless it is anyone, and the request id."""


class Pairing:
    def __init__(self, emit: Callable[[Exchange | Stray], None]) -> None:
        self._emit = emit
        self._open: OrderedDict[_Key, Exchange] = OrderedDict()
        self._answered: OrderedDict[_Key, Exchange] = OrderedDict()
        self._latest: OrderedDict[tuple[Endpoint, Endpoint], _Key] = OrderedDict()
        self._answers = 0

    def has_asked(self, asker: Endpoint, asked: Endpoint) -> bool:
        return (asker, asked) in self._latest

    def add_command(self, command: Message) -> None:
        datagram = command.datagram
        self._expire(datagram.time_s)
        is_to_anyone = command.code in TO_ANYONE
        key = (datagram.source, None if is_to_anyone else datagram.destination, command.request_id)
        if earlier := self._open.get(key):
            if not is_to_anyone and earlier.command.datagram.payload == datagram.payload:
                earlier.retransmissions += 1
                earlier.last_sent_s = datagram.time_s
                return
            self._close(key)
        exchange = Exchange(command, last_sent_s=datagram.time_s)
        if not exchange.wants_ack and not is_to_anyone:
            self._emit(exchange)
            return
        pair = (datagram.source, datagram.destination)
        if self._latest.get(pair) == key and (answered := self._answered.get(key)):
            is_recent = 0 <= datagram.time_s - answered.last_sent_s < _REPEAT_S
            exchange.is_repeat = is_recent and answered.command.datagram.payload == datagram.payload
        self._open[key], self._latest[pair] = exchange, key
        _trim(self._latest, pair)

    def add_ack(self, ack: Message) -> None:
        datagram = ack.datagram
        key = (datagram.destination, datagram.source, ack.request_id)
        if exchange := self._open.get(key):
            if ack.code == Code.PENDING_ACK:
                exchange.pending_acks += 1
                return
            exchange.acks = (ack,)
            self._answered[key] = self._open.pop(key)
            _trim(self._answered, key)
            self._emit(exchange)
        elif (exchange := self._broadcast_for(ack)) and self._answers < MAX_ANSWERS:
            exchange.acks += (ack,)
            self._answers += 1
        else:
            latest = self._latest.get((datagram.destination, datagram.source))
            awaited, answered = self._open.get(latest) if latest else None, self._answered.get(key)
            if awaited and abs(datagram.time_s - awaited.last_sent_s) > _REPEAT_S:
                awaited = None
            # The id of an answered command is a mere duplicate only if that command was sent twice, or nothing waits.
            is_duplicate = answered is not None and (
                not awaited or answered.retransmissions > 0 or answered.acks[0].datagram.payload == datagram.payload
            )
            self._emit(Stray(datagram, ack, awaited.command if awaited else None, is_duplicate))

    def finish(self) -> None:
        while self._open:
            self._close(next(iter(self._open)))

    def _broadcast_for(self, ack: Message) -> Exchange | None:
        """The answer may be broadcast too, and then only the port tells whom it is for."""
        if ack.code - 1 not in TO_ANYONE:
            return None
        receiver = ack.datagram.destination
        return self._open.get((receiver, None, ack.request_id)) or next(
            (
                exchange
                for (asker, asked, request_id), exchange in reversed(self._open.items())
                if (asker.port, asked, request_id) == (receiver.port, None, ack.request_id)
            ),
            None,
        )

    def _expire(self, now_s: float) -> None:
        while self._open:
            oldest = next(iter(self._open.values()))
            has_room = len(self._open) < MAX_OPEN_COMMANDS and self._answers < MAX_ANSWERS // 2
            if has_room and abs(now_s - oldest.last_sent_s) < ANSWER_WAIT_S:
                return
            self._close(next(iter(self._open)))

    def _close(self, key: _Key) -> None:
        exchange = self._open.pop(key)
        self._answers -= len(exchange.acks)
        self._emit(exchange)


def _trim(recent: OrderedDict[Any, Any], newest: object) -> None:
    recent.move_to_end(newest)
    if len(recent) > MAX_OPEN_COMMANDS:
        recent.popitem(last=False)
